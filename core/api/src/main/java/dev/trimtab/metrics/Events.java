package dev.trimtab.metrics;

import dev.trimtab.spi.Internal;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * What stands behind {@link EventLog} and {@link Recorder}. See {@code engine.events.EventSources}.
 *
 * @hidden
 */
@Internal
public interface Events {
    /** Its {@code toString} is the log's name. */
    interface Log {
        Run read(Configuration conf) throws IOException;

        /** By a look at its start. */
        default boolean holdsEvents(Configuration conf) throws IOException {
            return true;
        }

        default boolean isOwn() {
            return false;
        }

        default long modified() {
            return 0;
        }

        default Optional<String> listedName() {
            return Optional.empty();
        }
    }

    interface Recording {
        Run finish();

        void close();
    }

    List<Log> find(String path, Configuration conf) throws IOException;

    /** @param session whose settings and queries to record too */
    Recording record(SparkContext spark, @Nullable SparkSession session);
}
