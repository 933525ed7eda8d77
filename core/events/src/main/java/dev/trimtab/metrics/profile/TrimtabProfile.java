package dev.trimtab.metrics.profile;

import java.util.List;
import java.util.Map;
import org.apache.spark.scheduler.SparkListenerEvent;

/**
 * The samples since the last such event.
 *
 * @param stacks folded {@link Stacks}, by {@code STAGE.ATTEMPT} or {@link #DRIVER}
 * @param groups how often a Python function was called for a group, by the same keys
 * @param running the tasks that had run longest at that time
 */
public record TrimtabProfile(
        long time, Map<String, Map<String, Long>> stacks, Map<String, Long> groups, List<Task> running)
        implements SparkListenerEvent {
    public static final String DRIVER = "driver";

    /**
     * A task that has not ended.
     *
     * @param stack where its thread was, folded
     */
    public record Task(int stage, int attempt, int partition, String executor, long ms, String stack) {
        public Task later(long moreMs) {
            return new Task(stage, attempt, partition, executor, ms + moreMs, stack);
        }
    }
}
