package dev.trimtab;

import dev.trimtab.live.Driver;
import dev.trimtab.profile.TaskProfiler;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Name it in {@code spark.plugins} for a profile, a Trimtab tab in the Spark UI, and a diagnosis when the application ends. */
public final class TrimtabPlugin implements SparkPlugin {
    @Override
    public @Nullable DriverPlugin driverPlugin() {
        try {
            return Driver.create();
        } catch (LinkageError e) {
            LoggerFactory.getLogger(TrimtabPlugin.class).warn("Trimtab is off: it does not fit this Spark.", e);
            return null;
        }
    }

    @Override
    public @Nullable ExecutorPlugin executorPlugin() {
        try {
            return TaskProfiler.create();
        } catch (LinkageError e) {
            LoggerFactory.getLogger(TrimtabPlugin.class)
                    .warn("Trimtab's profile is off: it does not fit this Spark.", e);
            return null;
        }
    }
}
