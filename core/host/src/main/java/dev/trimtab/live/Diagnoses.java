package dev.trimtab.live;

import dev.trimtab.host.ApplicationHost;
import dev.trimtab.host.Caller;
import dev.trimtab.metrics.ApplicationLog;
import dev.trimtab.profile.Profiler;
import dev.trimtab.spi.Report;
import java.io.IOException;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.util.Utils;
import org.jspecify.annotations.Nullable;

/** Runs the job {@code diagnose} on the application's own log. The job's classes load only when a report is wanted. */
final class Diagnoses implements AutoCloseable {
    static final String JOB = "diagnose";

    /** Later code may read the cache, or need the memory. */
    private static final String BEYOND_A_BLOCK = "--ignore=unused-cache,too-much-memory";

    final SparkContext spark;
    final ApplicationLog log;
    final Profiler profiler;
    /** The UI's threads and the JVM's shutdown hooks have other loaders. */
    final ClassLoader loader = Utils.getContextOrSparkClassLoader();

    private @Nullable ApplicationHost host;

    Diagnoses(SparkContext spark, ApplicationLog log) {
        this.spark = spark;
        this.log = log;
        this.profiler = new Profiler(spark);
    }

    /** Brings the record up to this moment, as far as it gets in that time. */
    void catchUp(long mostMs) {
        profiler.log();
        log.catchUp(mostMs);
    }

    /** One at a time, so that memory holds one model at most. */
    synchronized Report of(ApplicationLog.Part part) throws IOException {
        List<String> words = part == log.whole() ? List.of(part.location()) : List.of(part.location(), BEYOND_A_BLOCK);
        return host().run(JOB, words, Caller.of(spark));
    }

    synchronized void write(Report report, String file) throws IOException {
        host().write(JOB, report, file, Caller.of(spark));
    }

    private ApplicationHost host() throws IOException {
        if (host == null) {
            host = new ApplicationHost(loader, List.of());
        }
        return host;
    }

    @Override
    public synchronized void close() {

        log.close();
        if (host != null) {
            host.close();
        }
    }
}
