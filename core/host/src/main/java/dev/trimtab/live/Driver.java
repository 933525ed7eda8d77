package dev.trimtab.live;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.ApplicationLog;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.SparkContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.jspecify.annotations.Nullable;

/** The plugin's life in a driver. Spark fails the application over any error from here, so none gets out. */
public final class Driver implements DriverPlugin {
    private static final long MOST_MEMORY = 32L << 20;
    private static final long LEAST_MEMORY = 64L << 10;
    /** A JVM has one Spark context at a time. */
    private static volatile @Nullable Diagnoses running;

    private @Nullable Diagnoses own;

    private Driver() {}

    public static DriverPlugin create() {
        return new Driver();
    }

    static Optional<Diagnoses> running() {
        return Optional.ofNullable(running);
    }

    @Override
    public Map<String, String> init(SparkContext spark, PluginContext context) {
        Map<String, String> forExecutors = new HashMap<>();
        Warnings.guarded("Trimtab is off", () -> {
            Diagnoses diagnoses = new Diagnoses(spark, new ApplicationLog(spark, memory(spark)));
            own = diagnoses;
            running = diagnoses;
            Warnings.guarded("Trimtab's profile is off", () -> forExecutors.putAll(diagnoses.profiler.start()));
            if (spark.ui().isDefined()) {
                Warnings.guarded(
                        "The Spark UI has no Trimtab tab",
                        () -> ReportTab.attach(spark.ui().get(), diagnoses));
            }
        });
        return forExecutors;
    }

    @Override
    public @Nullable Object receive(Object message) {
        Warnings.guarded(
                "Trimtab lost some samples", () -> requireNonNull(own).profiler.receive((String) message));
        return null;
    }

    private static long memory(SparkContext spark) {
        String name = "spark.trimtab.memory";
        long usual = Math.min(MOST_MEMORY, Runtime.getRuntime().maxMemory() / 100);
        try {
            return Math.max(LEAST_MEMORY, spark.getConf().getSizeAsBytes(name, usual));
        } catch (NumberFormatException e) {
            Warnings.LOG.warn("{} is not a size such as 64m, so its default holds.", name);
            return usual;
        }
    }

    @Override
    public void shutdown() {
        Diagnoses diagnoses = own;
        if (diagnoses != null) {
            running = null;
            Warnings.guarded("Trimtab made no report", () -> FinalReport.makeInTime(diagnoses));
        }
    }
}
