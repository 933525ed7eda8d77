package dev.trimtab.live;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.host.ApplicationHost;
import dev.trimtab.host.Caller;
import dev.trimtab.host.Failures;
import dev.trimtab.metrics.ApplicationLog;
import dev.trimtab.metrics.ErrorText;
import dev.trimtab.render.Renderings;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.Utils;

/** All that the Python package calls. Only text, Java's collections and DataFrames cross, since Scala's differ by version. */
public final class PythonCalls {
    private PythonCalls() {}

    /** Before Spark starts: puts the built-in plugins on the driver's class path, and gives what {@code spark.jars} needs. */
    public static String prepareJars() throws IOException {
        List<Path> jars = ApplicationHost.ownJars();
        SharedJars.addToDriver(jars, Utils.getContextOrSparkClassLoader());
        return Text.joined(jars, ",", jar -> jar.toUri().toString().replace(",", "%2C"));
    }

    public static boolean isRunning() {
        return Driver.running().isPresent();
    }

    /** Makes the plugins' classes usable in this session, also if it was started with {@code spark.plugins} alone. */
    public static void sharePlugins(SparkSession session, List<String> folders) throws IOException {
        ClassLoader loader = running().loader;
        List<Path> jars = ApplicationHost.pluginJars(loader, folders);
        SharedJars.addToDriver(jars, loader);
        SharedJars.addToExecutors(jars, session);
    }

    /**
     * Runs any job, and gives its {@link Renderings}.
     *
     * @param frames by the name that the arguments use after {@code table:}
     */
    public static String run(SparkSession session, String job, List<String> arguments, Map<String, Dataset<Row>> frames)
            throws IOException {
        List<String> words = List.copyOf(arguments);
        List<String> folders = ApplicationHost.pluginFolders(words);
        if (!job.equals(Diagnoses.JOB)) {
            sharePlugins(session, folders);
        }
        Caller caller = new Caller(session.sparkContext(), session, Map.copyOf(frames));
        try (ApplicationHost host = new ApplicationHost(running().loader, folders)) {
            return Renderings.render(host.nameOf(job), host.run(job, words, caller));
        }
    }

    /** What a job takes in place of a log's path, for all that the application has done so far. */
    public static String ownLog() {
        running().catchUp(10_000);
        return running().log.whole().location();
    }

    /** Where the driver's Python is to put its samples; empty if the profile is off. */
    public static String samplesFile() {
        return running().profiler.pythonFile();
    }

    /** Logs the error that is ending the program. */
    public static void raised(String traceback) {
        running().profiler.log();
        running().spark.listenerBus().post(ErrorText.raised(traceback));
    }

    /** Records the jobs that the calling thread starts from now on. */
    public static Watch watch() {
        return new Watch(running());
    }

    /** One block of code. */
    public static final class Watch {
        private final Diagnoses diagnoses;
        private final ApplicationLog.Part part;

        private Watch(Diagnoses diagnoses) {
            this.diagnoses = diagnoses;
            // Samples from before the block are no part of it.
            diagnoses.catchUp(1000);
            this.part = diagnoses.log.startBlock();
            diagnoses.spark.addJobTag(part.location());
        }

        /** @param error the traceback of what the block raised, or empty */
        public String finish(String error) throws IOException {
            try (part) {
                diagnoses.spark.removeJobTag(part.location());
                diagnoses.profiler.log();
                part.end(error);
                return Renderings.render(Diagnoses.JOB, diagnoses.of(part));
            }
        }
    }

    /** The command's exit status and message for an error, as JSON. */
    public static String explain(Throwable error) throws IOException {
        return new ObjectMapper()
                .writeValueAsString(Map.of("status", Failures.statusOf(error), "message", Warnings.cause(error)));
    }

    private static Diagnoses running() {
        return Driver.running().orElseThrow(() -> new InputException("The Spark session has been stopped."));
    }
}
