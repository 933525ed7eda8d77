package dev.trimtab.host;

import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Job;
import dev.trimtab.spi.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.function.IOSupplier;
import org.apache.spark.util.Utils;
import org.jspecify.annotations.Nullable;

/** Runs jobs inside a user's application, where {@link Host} runs them as a command. */
public final class ApplicationHost implements AutoCloseable {
    /** One for the JVM, since a jar stays on a class path when its Spark context has gone. */
    private static @Nullable Path scratch;

    private final ClassLoader application;
    private final PluginCatalog catalog;

    /** @param application the loader of the application's own jars */
    public ApplicationHost(ClassLoader application, List<String> folders) throws IOException {
        this.application = application;
        this.catalog = PluginCatalog.inApplication(pluginJars(application, folders), scratch(), application);
    }

    /** Spark removes it after its contexts have stopped. A hook of our own would race with the last report. */
    private static synchronized Path scratch() throws IOException {
        if (scratch == null) {
            scratch = Utils.createTempDir(System.getProperty("java.io.tmpdir"), "trimtab")
                    .toPath()
                    .toRealPath();
        }
        return scratch;
    }

    /** {@code trimtab.jar}, and the plugins inside it as files of their own. */
    public static synchronized List<Path> ownJars() throws IOException {
        List<Path> jars = new ArrayList<>(Installation.hostJar().stream().toList());
        jars.addAll(PluginJars.builtIns(scratch()));
        return jars;
    }

    public static synchronized List<Path> pluginJars(ClassLoader application, List<String> folders) throws IOException {
        return within(application, () -> PluginJars.find(folders, scratch()));
    }

    public static List<String> pluginFolders(List<String> arguments) {
        return Host.valuesOf("--plugins-dir", arguments);
    }

    /** The job's own name, for any word that runs it. */
    public String nameOf(String word) {
        return find(word).name();
    }

    /** A command prints these problems as warnings. Here they would go unseen. */
    private LoadedJob find(String word) {
        try {
            return catalog.find(word);
        } catch (InputException e) {
            throw new InputException("%s", (e.getMessage() + " " + String.join(" ", catalog.problems())).strip());
        }
    }

    public Report run(String word, List<String> arguments, Caller caller) throws IOException {
        LoadedJob loaded = find(word);
        Job job = loaded.create();
        return within(JobClassLoader.of(job, catalog.formatLoaders()), () -> {
            Invocation call = Invocation.parse(loaded.name(), job, arguments);
            if (call.options().help) {
                throw new InputException("'trimtab %s --help' in a terminal lists the options.", loaded.name());
            }
            try (SessionContext context = new SessionContext(caller, call.options(), catalog.formats())) {
                return call.run(context, report -> {});
            }
        });
    }

    /** With the checks of {@code --report}. */
    public void write(String job, Report report, String file, Caller caller) throws IOException {
        within(application, () -> {
            try (SessionContext context = new SessionContext(caller, new CommonOptions(), catalog.formats())) {
                ReportFile.check(file, context, List.of()).write(job, report);
                return report;
            }
        });
    }

    private static <T> T within(ClassLoader loader, IOSupplier<T> work) throws IOException {
        Thread thread = Thread.currentThread();
        ClassLoader previous = thread.getContextClassLoader();
        thread.setContextClassLoader(loader);
        try {
            return work.get();
        } finally {
            thread.setContextClassLoader(previous);
        }
    }

    @Override
    public void close() {
        catalog.unload();
    }
}
