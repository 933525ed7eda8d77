package dev.trimtab.profile;

import java.lang.management.ThreadInfo;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.function.Failable;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.spark.TaskContext;

/** On Spark 3.5 the work before a Python function runs on a second thread, while the task's own only waits. */
final class Feeders {
    private Feeders() {}

    /** Each with the id of its task. */
    static Map<Thread, Long> find(Thread task) {
        ThreadGroup group = task.getThreadGroup();
        if (group == null || !org.apache.spark.package$.MODULE$.SPARK_VERSION().startsWith("3.")) {
            return Map.of();
        }
        Thread[] all = new Thread[group.activeCount() + 16];
        Map<Thread, Long> feeders = new HashMap<>();
        int count = group.enumerate(all);
        for (Thread thread : Arrays.copyOf(all, count)) {
            for (Field field : thread.getName().startsWith("stdout writer for")
                    ? FieldUtils.getAllFields(thread.getClass())
                    : new Field[0]) {
                if (field.getType() == TaskContext.class
                        && Failable.call(() -> FieldUtils.readField(field, thread, true))
                                instanceof TaskContext context) {
                    feeders.put(thread, context.taskAttemptId());
                }
            }
        }
        return feeders;
    }

    /** One that is making rows, so that Python waits for it and not it for Python. */
    static Optional<ThreadInfo> busy(Map<Thread, Long> feeders, long task, Map<Long, ThreadInfo> stacks) {
        return feeders.entrySet().stream()
                .filter(feeder -> feeder.getValue() == task)
                .map(feeder -> stacks.get(feeder.getKey().getId()))
                .filter(thread -> thread != null && thread.getStackTrace().length > 0 && !Frames.waitsForPython(thread))
                .findFirst();
    }
}
