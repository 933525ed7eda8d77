package dev.trimtab.profile;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.profile.TrimtabProfile;
import java.lang.management.ThreadInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.collections4.SetUtils;
import org.apache.commons.io.function.Uncheck;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskFailedReason;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.jspecify.annotations.Nullable;

/** Samples an executor's tasks, and sends the totals to the driver. */
public final class TaskProfiler implements ExecutorPlugin {
    private static final long WORTH_SENDING_MS = 150;
    private static final int MOST_TASKS = 4;
    private static final String FOLDER = "tasks";

    private record Task(TaskContext context, long start, Watched watched) {
        String place() {
            return context.stageId() + "." + context.stageAttemptNumber();
        }
    }

    private final Sampler sampler = new Sampler();
    private final Map<Thread, Task> tasks = new HashMap<>();
    private final Totals totals = new Totals();
    private @Nullable PluginContext spark;
    private long sent;
    private long busySince;
    private boolean showedTasks;

    private TaskProfiler() {}

    public static ExecutorPlugin create() {
        return new TaskProfiler();
    }

    @Override
    public synchronized void init(PluginContext context, Map<String, String> fromDriver) {
        if (fromDriver.containsKey(Profiler.SETTING)) {
            spark = context;
            sampler.start(FOLDER, this::round);
        }
    }

    @Override
    public synchronized void onTaskStart() {
        if (sampler.isOn()) {
            tasks.put(
                    Thread.currentThread(),
                    new Task(TaskContext.get(), System.currentTimeMillis(), new Watched(false)));
        }
    }

    @Override
    public void onTaskSucceeded() {
        ended(true);
    }

    @Override
    public void onTaskFailed(TaskFailedReason reason) {
        ended(false);
    }

    private synchronized void ended(boolean succeeded) {
        Task task = tasks.remove(Thread.currentThread());
        if (task == null || !sampler.isOn()) {
            return;
        }
        String place = task.place();
        long groups = PythonSamples.takeCount(FOLDER, task.context().taskAttemptId());
        totals.addGroups(place, succeeded ? groups : 0);
        task.watched().settle(totals.of(place));
        // The application may end with this task, so a stage's last samples go before its result does.
        if ((groups > 0 || totals.of(place).total() >= WORTH_SENDING_MS)
                && tasks.values().stream().noneMatch(other -> other.place().equals(place))) {
            send();
        }
    }

    private void round(long ms, Map<Long, List<PythonSamples.Sample>> python) {
        Map<Thread, Task> running;
        synchronized (this) {
            running = Map.copyOf(tasks);
        }
        Map<Thread, Long> feeders = running.isEmpty()
                ? Map.of()
                : Feeders.find(running.keySet().iterator().next());
        Map<Long, ThreadInfo> stacks = sampler.stacksOf(SetUtils.union(running.keySet(), feeders.keySet()));
        synchronized (this) {
            running.forEach((thread, task) -> {
                long id = task.context().taskAttemptId();
                ThreadInfo own = stacks.get(thread.getId());
                if (own != null && task.equals(tasks.get(thread))) {
                    ThreadInfo working = Frames.waitsForPython(own)
                            ? Feeders.busy(feeders, id, stacks).orElse(own)
                            : own;
                    task.watched().sampled(working, python.getOrDefault(id, List.of()), ms, totals.of(task.place()));
                }
            });

            long now = System.currentTimeMillis();
            busySince = running.isEmpty() ? now : busySince;
            // Less often the longer it is busy, so that a large cluster does not flood its driver.
            if (now - sent >= Math.min(10_000, 1000 + (now - busySince) / 10) && (showedTasks || !totals.isEmpty())) {
                send();
            }
        }
    }

    private void send() {
        PluginContext context = requireNonNull(spark);
        sent = System.currentTimeMillis();
        showedTasks = !tasks.isEmpty();
        Stream<TrimtabProfile.Task> running = tasks.values().stream()
                .map(task -> new TrimtabProfile.Task(
                        task.context().stageId(),
                        task.context().stageAttemptNumber(),
                        task.context().partitionId(),
                        context.executorID(),
                        sent - task.start(),
                        String.join(";", task.watched().stack())));
        Profiler.Message message = new Profiler.Message(context.executorID(), totals.take(running, MOST_TASKS));
        // As text, since Spark reads messages with a class loader that lacks this jar.
        Uncheck.run(() -> context.send(Profiler.JSON.writeValueAsString(message)));
    }

    @Override
    public void shutdown() {
        sampler.close();
    }
}
