package dev.trimtab.metrics;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.metrics.text.Names;
import dev.trimtab.metrics.text.PositionalCalls;
import dev.trimtab.spi.Secrets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.lang3.StringUtils;

/** Folds events into a {@link Run}. Any event or field may be missing. */
final class RunBuilder implements EventSink {
    private static final int MOST_CALLS = 200;

    private static final Set<String> HANDLED = Set.copyOf(new RunBuilder().handlers.keySet());
    private static final int MOST_REASONS = 8;
    private static final Pattern SCOPE_NAME = Pattern.compile("\"name\":\"([^\"]*)");

    private final Run run = new Run();
    private final Map<Long, Stage> stages = new HashMap<>();
    private final Map<Integer, SparkJob> jobs = new LinkedHashMap<>();
    private final Map<String, Integer> executors = new HashMap<>();
    private final Map<String, Long> unifiedBytes = new HashMap<>();
    private final Queries plans = new Queries();
    private final Blocks blocks = new Blocks();
    private final SessionSettings session = new SessionSettings();
    private final Map<String, Consumer<JsonNode>> handlers = new HashMap<>();
    private final Ending ending = new Ending();
    private final Streams streams = new Streams();
    private final Profiles profiles = new Profiles(run);
    private boolean lossy;

    RunBuilder() {
        handlers.put(
                "LogStart",
                event -> run.sparkVersion = event.path("Spark Version").asText());
        handlers.put("ApplicationStart", this::applicationStarted);
        handlers.put("ApplicationEnd", this::applicationEnded);
        handlers.put("EnvironmentUpdate", this::environmentSeen);
        handlers.put("BlockManagerAdded", this::blockManagerAdded);
        handlers.put("ExecutorAdded", this::executorAdded);
        handlers.put("ExecutorRemoved", this::executorRemoved);
        handlers.put("StageExecutorMetrics", this::peaksSeen);
        handlers.put("JobStart", this::jobStarted);
        handlers.put("JobEnd", this::jobEnded);
        handlers.put("StageSubmitted", event -> {
            Stage stage = stage(event.path("Stage Info"));
            plans.submitted(queryOf(event), stage);
            profiles.submitted(stage);
        });
        handlers.put("StageCompleted", event -> profiles.completed(stage(event.path("Stage Info"))));
        handlers.put("TrimtabProfile", event -> {
            tick(run.ended ? 0 : event.path("time").asLong());
            profiles.sampled(event);
        });
        handlers.put("TrimtabFailure", ending::raised);
        handlers.put(
                "UnpersistRDD",
                event -> run.unpersisted.put(event.path("RDD ID").asInt(), run.end));
        handlers.put(
                "BlockUpdated", event -> blocks.update(event.path("Block Updated Info"), run.unpersisted.keySet()));
        handlers.put("SQLExecutionStart", event -> {
            tick(event.path("time"));
            ending.queryStarted(event);
            if (!Query.isBookkeeping(event.path("description").asText())) {
                event.path(EventParser.POSITIONAL_CALLS).forEach(call -> positionalCallSeen(call.asText()));
            }
            PositionalCalls.inStack(event.path("details").asText(), run.positionalCalls::add);
            plans.planned(event);
        });
        handlers.put("SQLAdaptiveExecutionUpdate", plans::planned);
        handlers.put("SQLExecutionEnd", event -> {
            ending.queryEnded(event);
            plans.ended(event.path("executionId").asLong(), tick(event.path("time")));
        });
        handlers.put("QueryStartedEvent", event -> ending.streamStarted());
        handlers.put("QueryProgressEvent", event -> streams.progressed(event.path("progress")));
        handlers.put(
                "QueryTerminatedEvent",
                event -> ending.streamEnded(event.path("exception").asText(""), run.end));
        handlers.put(
                "DriverAccumUpdates",
                event -> event.path("accumUpdates")
                        .forEach(update -> plans.measured(
                                update.path(0).asLong(), update.path(1).asLong(), null)));
    }

    static boolean handles(String type) {
        return HANDLED.contains(type);
    }

    @Override
    public void accept(String type, JsonNode event) {
        requireNonNull(handlers.get(type)).accept(event);
    }

    void gap(String reason) {
        run.gaps.add(reason);
    }

    /** A gap in the middle: work ran that the record does not show. */
    void hole(String reason) {
        gap(reason);
        run.missesWork = true;
    }

    /** Any event may be missing, so an end that was not heard of proves nothing. */
    void lost(String reason) {
        hole(reason);
        lossy = true;
    }

    private long tick(JsonNode time) {
        return tick(time.asLong());
    }

    private long tick(long time) {
        if (time > 0) {
            run.start = Math.min(run.start, time);
            run.end = Math.max(run.end, time);
        }
        return time;
    }

    private void applicationStarted(JsonNode event) {
        run.name = Secrets.mask(event.path("App Name").asText());
        run.id = event.path("App ID").asText("unknown");
        tick(event.path("Timestamp"));
    }

    private void applicationEnded(JsonNode event) {
        run.ended = tick(event.path("Timestamp")) > 0;

        ending.applicationEnded(run.end, event.path("ExitCode").asInt());
    }

    private void environmentSeen(JsonNode event) {
        run.settings.putAll(session.atStart(event.path("Spark Properties")));
        event.path("Spark Properties")
                .fields()
                .forEachRemaining(setting -> run.settingHashes.put(
                        setting.getKey(), setting.getValue().asText().hashCode()));
        event.path(EventParser.PROGRAM_FILES).forEach(file -> run.programFiles.add(file.asText()));
    }

    private void positionalCallSeen(String call) {
        run.positionalCalls.add(run.positionalCalls.size() < MOST_CALLS ? call : "many unknown functions");
    }

    private int executorIndex(String id) {
        return executors.computeIfAbsent(id, unseen -> {
            run.executors.add(new Executor(id));
            return run.executors.size() - 1;
        });
    }

    private Executor executor(String id) {
        return run.executors.get(executorIndex(id));
    }

    private void executorAdded(JsonNode event) {
        Executor executor = executor(event.path("Executor ID").asText());
        executor.added = tick(event.path("Timestamp"));
        executor.host = event.at("/Executor Info/Host").asText();
        executor.cores = event.at("/Executor Info/Total Cores").asInt();
    }

    private void blockManagerAdded(JsonNode event) {
        String id = event.at("/Block Manager ID/Executor ID").asText();
        unifiedBytes.put(
                id,
                event.path("Maximum Onheap Memory")
                        .asLong(event.path("Maximum Memory").asLong(Metric.UNKNOWN)));
        if (id.equals("driver")) {
            run.driverReady = tick(event.path("Timestamp"));
        }
    }

    private void executorRemoved(JsonNode event) {
        Executor executor = executor(event.path("Executor ID").asText());
        if (executor.removalReason.isEmpty()) {
            executor.removed = tick(event.path("Timestamp"));
            executor.removalReason = Names.brief(
                    StringUtils.normalizeSpace(event.path("Removed Reason").asText("unknown")));
        }
    }

    private void peaksSeen(JsonNode event) {
        String id = event.path("Executor ID").asText();
        JsonNode peaks = event.path("Executor Metrics");
        heapSeen(id, peaks.path("JVMHeapMemory").asLong());
        long resident = Stream.of("JVM", "Python", "Other")
                .mapToLong(
                        kind -> peaks.path("ProcessTree" + kind + "RSSMemory").asLong())
                .sum();
        if (resident > 0 && executors.containsKey(id)) {
            Executor executor = executor(id);
            executor.peakProcessBytes = Math.max(executor.peakProcessBytes, resident);
        }
    }

    private void heapSeen(String id, long bytes) {
        if (bytes > 0 && id.equals("driver")) {
            run.driverPeakHeapBytes = Math.max(run.driverPeakHeapBytes, bytes);
        }
        if (bytes > 0 && executors.containsKey(id)) {
            Executor executor = executor(id);
            executor.peakHeapBytes = Math.max(executor.peakHeapBytes, bytes);
        }
    }

    private void jobStarted(JsonNode event) {
        int id = event.path("Job ID").asInt();
        session.jobStarted(id, event.path("Properties"), run.settings);
        long submitted = event.has("Submission Time") ? tick(event.path("Submission Time")) : run.end;
        SparkJob job =
                new SparkJob(id, submitted, Long.MAX_VALUE, false, integers(event.path("Stage IDs")), queryOf(event));
        jobs.put(id, job);
        ending.jobStarted(job, event.path("Properties"));
    }

    private static long queryOf(JsonNode event) {
        return event.at("/Properties/spark.sql.execution.id").asLong(-1);
    }

    private void jobEnded(JsonNode event) {
        long end = tick(event.path("Completion Time"));
        ending.jobEnded(event.path("Job ID").asInt(), end, event.path("Job Result"));
        boolean failed = !event.at("/Job Result/Result").asText().equals("JobSucceeded");
        jobs.computeIfPresent(
                event.path("Job ID").asInt(),
                (id, job) ->
                        new SparkJob(id, job.start(), Math.max(end, job.start()), failed, job.stageIds(), job.query()));
    }

    private Stage stage(int id, int attempt) {
        return stages.computeIfAbsent((long) id << 32 | attempt, unseen -> new Stage(id, attempt));
    }

    private Stage stage(JsonNode info) {
        Stage stage = stage(
                info.path("Stage ID").asInt(), info.path("Stage Attempt ID").asInt());
        stage.name = Names.brief(Names.withoutFolder(info.path("Stage Name").asText()));
        stage.byLibrary |= Names.isLibrarysCall(info.path("Details").asText());
        PositionalCalls.inStack(info.path("Details").asText(), run.positionalCalls::add);
        stage.parents = integers(info.path("Parent IDs"));
        stage.failure = Names.brief(info.path("Failure Reason").asText());
        if (info.has("Failure Reason")) {
            ending.stageFailed(stage.id());
        }
        if (info.has("Submission Time")) {
            stage.submitted = Math.min(stage.submitted, tick(info.path("Submission Time")));
        }
        long ended = Math.max(
                tick(info.path("Completion Time")), info.path("Submission Time").asLong());
        stage.completed = Math.max(stage.completed, ended);
        List<Stage.Rdd> rdds = new ArrayList<>();
        for (JsonNode rdd : info.path("RDD Info")) {
            boolean cached = rdd.at("/Storage Level/Use Memory").asBoolean()
                    || rdd.at("/Storage Level/Use Disk").asBoolean();
            Matcher scope = SCOPE_NAME.matcher(rdd.path("Scope").asText());
            String name = Names.brief(rdd.path("Name").asText()).intern();
            String site = Names.brief(Names.withoutFolder(rdd.path("Callsite").asText()))
                    .intern();
            String call = scope.find() ? Names.brief(scope.group(1)).intern() : "";
            List<Integer> parents = integers(rdd.path("Parent IDs"));
            int partitions = rdd.path("Number of Partitions").asInt();
            rdds.add(new Stage.Rdd(rdd.path("RDD ID").asInt(), name, site, parents, partitions, cached, call));
        }
        stage.rdds = List.copyOf(rdds);
        info.path("Accumulables")
                .forEach(value -> plans.measured(
                        value.path("ID").asLong(), value.path("Value").asLong(), stage));
        return stage;
    }

    @Override
    public void taskEnded(EventSink.TaskEnd task) {
        String reason = task.reason.path("Reason").asText("Success");
        // This repeats an earlier success whose output was lost; it is no attempt of its own.
        if (reason.equals("Resubmitted")) {
            return;
        }
        Stage stage = stage(task.stage, task.stageAttempt);
        int index = executorIndex(task.executor);
        Executor executor = run.executors.get(index);
        executor.host = executor.host.isEmpty() ? task.host : executor.host;
        long finish = Math.max(tick(task.values[Metric.FINISH.ordinal()]), tick(task.values[Metric.LAUNCH.ordinal()]));
        task.values[Metric.FINISH.ordinal()] = finish > 0 ? finish : run.end;
        if (task.values[Metric.LAUNCH.ordinal()] <= 0) {
            task.values[Metric.LAUNCH.ordinal()] = task.values[Metric.FINISH.ordinal()];
        }
        executor.added = Math.min(executor.added, task.values[Metric.LAUNCH.ordinal()]);
        heapSeen(task.executor, task.heap);
        boolean killed = reason.equals("TaskKilled") || reason.equals("TaskCommitDenied");
        task.values[Metric.EXECUTOR.ordinal()] = index;
        task.values[Metric.OUTCOME.ordinal()] = reason.equals("Success") ? 0 : killed ? 2 : 1;
        stage.add(task.values);
        if (!killed) {
            stage.completed = Math.max(stage.completed, finish);
        }
        if (!killed && !reason.equals("Success")) {
            JsonNode why = task.reason;
            ending.taskFailed(stage.id(), why);
            String text = Names.brief(why.path("Class Name").asText(reason) + ": "
                    + why.path("Description")
                            .asText(why.path("Loss Reason")
                                    .asText(why.path("Message").asText())));
            // Reasons that differ only in their numbers are one reason.
            String kind = text.replaceAll("[0-9a-f-]*\\d[0-9a-f-]*", "0");
            Predicate<String> alike = earlier ->
                    earlier.replaceAll("[0-9a-f-]*\\d[0-9a-f-]*", "0").equals(kind);
            String known = org.apache.commons.collections4.IterableUtils.find(stage.taskFailures.keySet(), alike::test);
            Map<String, Integer> failures = stage.taskFailures;
            String sort = why.path("Class Name").asText(why.path("Reason").asText());
            failures.merge(known != null ? known : failures.size() < MOST_REASONS ? text : sort, 1, Integer::sum);
        }
    }

    /** @param whole whether the events should cover an application from start to end */
    Run build(boolean whole) {
        if (whole && run.id.isEmpty()) {
            gap("the application's start is missing");
        }
        if (whole && !run.ended && !lossy) {
            gap("the application had not ended");
        }
        profiles.finish();
        for (SparkJob job : jobs.values()) {
            long end = Math.min(job.end(), run.end);
            run.jobs.add(new SparkJob(job.id(), job.start(), end, job.failed(), job.stageIds(), job.query()));
        }
        run.jobs.sort(Comparator.comparingLong(SparkJob::start));
        stages.values().stream()
                .filter(stage -> stage.completed() > 0)
                .sorted(Comparator.comparingLong(Stage::submitted).thenComparingInt(Stage::id))
                .forEach(run.stages::add);
        for (Executor executor : run.executors) {
            executor.removed = Math.min(executor.removed, run.end);
            executor.unifiedBytes = unifiedBytes.getOrDefault(executor.id(), Metric.UNKNOWN);
            executor.cores = executor.cores > 0
                    ? executor.cores
                    : org.apache.commons.lang3.math.NumberUtils.toInt(run.settings.get("spark.executor.cores"), 1);
        }
        run.queries.addAll(plans.all(run.end));

        run.streams.addAll(streams.all());
        run.failure = (lossy ? ending.lastError() : ending.failure()).orElse(null);
        run.ended &= !lossy || run.failure != null;
        run.caches.putAll(blocks.caches());
        run.setInCode.putAll(session.prevailing(run.jobs));
        return run;
    }

    private static List<Integer> integers(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false)
                .map(JsonNode::asInt)
                .toList();
    }
}
