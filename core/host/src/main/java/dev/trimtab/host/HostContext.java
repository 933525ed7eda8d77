package dev.trimtab.host;

import dev.trimtab.data.Storage;
import dev.trimtab.engine.place.RunPlaces;
import dev.trimtab.render.Cells;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.JobContext;
import dev.trimtab.spi.Text;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.Validate;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.pf4j.ExtensionPoint;

/** Starts Spark when a job first asks for it, and stops it afterwards. */
public final class HostContext implements JobContext, AutoCloseable {
    private final Supplier<SparkConf> settings;
    private final Map<String, String> given;
    private final @Nullable PrintStream err;
    private final List<Path> jars;
    private final Extensions extensions;
    private final @Nullable Supplier<SparkSession> shared;
    private final @Nullable ProgressBar bar;
    private @Nullable SparkConf conf;
    private @Nullable Configuration hadoopConf;
    private @Nullable JavaSparkContext sparkContext;
    private @Nullable SparkSession session;
    private String step = "Working";

    HostContext(CommonOptions options, String job, List<Path> jars, List<LoadedFormat> formats, PrintStream err) {
        this.extensions = new Extensions(formats);
        this.settings = () -> SparkSettings.resolve(options, job);
        // Which format a job will meet is not known before Spark starts.
        this.jars = Stream.concat(jars.stream(), formats.stream().map(LoadedFormat::jar))
                .distinct()
                .toList();
        this.shared = null;
        this.given = options.settings();
        this.err = err;
        this.bar = Installation.onTerminal() && !options.verbose ? new ProgressBar(err) : null;
    }

    /** A context on a running Spark, which it leaves running. {@code --conf} applies to this job's SQL session. */
    public HostContext(Supplier<SparkSession> running, CommonOptions options) {
        this.settings = () -> {
            SparkConf merged = new SparkConf();
            options.conf.forEach(merged::set);
            return merged;
        };
        this.jars = List.of();
        this.extensions = new Extensions(List.of());
        this.bar = null;
        this.given = options.settings();
        this.err = null;
        this.shared = () -> {
            SparkSession own = running.get().newSession();
            options.conf.forEach((key, value) -> own.conf().set(key, value));
            SparkSession.setActiveSession(own);
            return own;
        };
    }

    @Override
    public <T extends ExtensionPoint> List<T> extensions(Class<T> type) {
        return extensions.of(type);
    }

    @Override
    public SparkConf sparkConf() {
        if (conf == null) {
            conf = settings.get();
        }
        return conf;
    }

    @Override
    public Configuration hadoopConf() {
        if (hadoopConf == null) {
            hadoopConf = RunPlaces.bind(hadoopConf(sparkConf()), this);
        }
        return hadoopConf;
    }

    static Configuration hadoopConf(SparkConf settings) {
        Preloading.beforeHadoop();
        return Storage.configure(org.apache.spark.deploy.SparkHadoopUtil.get().newConfiguration(settings));
    }

    @Override
    public JavaSparkContext sparkContext() {
        if (sparkContext == null && shared != null) {
            session = shared.get();
            sparkContext = JavaSparkContext.fromSparkContext(session.sparkContext());
        }
        if (sparkContext == null) {
            SparkConf starting = withJars(sparkConf().clone());
            Preloading.beforeSpark();
            try {
                sparkContext = new JavaSparkContext(starting);
            } catch (Exception e) {
                if (e instanceof IllegalArgumentException
                        || String.valueOf(e.getMessage()).contains("Master URL")) {
                    throw new InputException(
                            e, "Spark refused its settings: %s. Check --master and --conf.", Text.summary(e));
                }
                throw e;
            }

            sparkContext.setJobDescription(step);
            if (bar != null) {
                bar.watch(sparkContext.statusTracker());
            }
        }
        return sparkContext;
    }

    /**
     * The jars must be named before Spark starts. On Spark 4, one added later never reaches an executor whose first
     * task belongs to a SQL query.
     */
    private SparkConf withJars(SparkConf starting) {
        // In local mode tasks find the plugin through the context class loader.
        if (starting.get("spark.master").matches("local(\\[.*)?")) {
            return starting;
        }
        String named = starting.get("spark.jars", "");
        String submitted = named + "," + starting.get("spark.yarn.dist.jars", "") + ",";
        Stream<String> ours = Stream.concat(
                        Installation.hostJar().filter(jar -> Installation.ownsJvm()).stream(), jars.stream())
                .filter(jar -> !submitted.contains("/" + jar.getFileName() + ","))
                .map(jar -> jar.toUri().toString().replace(",", "%2C"));
        return starting.set(
                "spark.jars",
                Stream.concat(Stream.of(named), ours)
                        .filter(jar -> !jar.isEmpty())
                        .collect(Collectors.joining(",")));
    }

    @Override
    public SparkSession spark() {
        sparkContext();
        if (session == null) {
            session = SparkSession.builder().getOrCreate();
        }
        return session;
    }

    @Override
    public void restartSpark() {
        Validate.validState(embedded(), "Only an embedded Spark can be restarted");
        if (sparkContext != null) {
            sparkContext.stop();
        }
        sparkContext = null;
        session = null;
    }

    @Override
    public boolean embedded() {
        return shared == null && Installation.ownsJvm();
    }

    @Override
    public void progress(String name) {
        step = name;
        if (sparkContext != null) {
            sparkContext.setJobDescription(name);
        }
        if (bar != null) {
            bar.step(name);
        }
    }

    @Override
    public void announce(String milestone) {
        if (bar != null) {
            bar.printAbove(Cells.line(milestone));
        } else if (err != null) {
            err.println(Cells.line(milestone));
        }
    }

    @Override
    public Map<String, String> givenSettings() {
        return given;
    }

    @Override
    public List<String> ownCommand() {
        return embedded() ? Installation.command() : List.of();
    }

    @Override
    public Map<String, String> callerEnvironment() {
        return Installation.callerEnvironment();
    }

    /** In YARN's cluster mode an application that never started Spark counts as failed, whatever it did. */
    void announceSuccess() {
        if ("yarn".equals(System.getProperty("spark.master"))
                && "cluster".equals(System.getProperty("spark.submit.deployMode"))) {
            sparkContext();
        }
    }

    void endProgress() {
        if (bar != null) {
            bar.close();
        }
    }

    @Override
    public void close() {
        endProgress();
        if (sparkContext != null && shared == null) {
            sparkContext.stop();
        }
    }
}
