package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Executor;
import dev.trimtab.metrics.Memory;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.SparkJob;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.StreamProgress;
import dev.trimtab.rules.profile.Profile;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A run, with the figures that several rules need. */
final class Evidence {
    static final long PARTITION_BYTES = 128 * Sizes.MIB;
    static final int SKEW = 3;

    private final Run run;
    private final Map<Long, Query> queries = new HashMap<>();
    private final Map<Integer, Stage> stages = new HashMap<>();
    private final Map<String, String> settings;
    private final Memory memory;
    private final long activeTime;
    private final Pauses pauses;
    private final Profile profile;
    private @Nullable Lineage lineage;
    private @Nullable List<List<long[]>> idleSpans;

    Evidence(Run run) {
        this.run = run;
        this.settings = run.effectiveSettings();
        this.memory = new Memory(run);
        this.pauses = new Pauses(run);
        this.profile = new Profile(run);
        this.activeTime = profile.exists()
                ? Math.min(run.duration(), run.jobTime() + run.driverStacks().total())
                : run.duration();
        run.queries().forEach(query -> queries.put(query.id(), query));
        run.stages().forEach(stage -> stages.put(stage.id(), stage));
    }

    Run run() {
        return run;
    }

    /** As the program left them. */
    Map<String, String> settings() {
        return settings;
    }

    Memory memory() {
        return memory;
    }

    Pauses pauses() {
        return pauses;
    }

    Profile profile() {
        return profile;
    }

    /** The run's length, less what the profile shows to be a wait for a person or for a stream's next batch. */
    long activeTime() {
        return activeTime;
    }

    /** The part of a stage's length that so much of its task time stands for. A wait for executors is no part of it. */
    double wallTime(Stage stage, long taskTime) {
        long all = Math.max(stage.stacks().total(), stage.total(Metric.RUN_TIME));
        long first = stage.tasks() == 0 || !stage.running().isEmpty()
                ? stage.submitted()
                : stage.distribution(Metric.LAUNCH).min();
        return Math.min(
                taskTime,
                (stage.completed() - Math.max(first, stage.submitted())) * (double) taskTime / Math.max(1, all));
    }

    /** Its last attempt. */
    Optional<Stage> stage(int id) {
        return Optional.ofNullable(stages.get(id));
    }

    Optional<Query> query(long id) {
        return Optional.ofNullable(queries.get(id));
    }

    List<Query> batchesOf(StreamProgress stream) {
        return run.queries().stream()
                .filter(query -> query.stream().equals(stream.name()))
                .toList();
    }

    /** Task slots on the executors that were alive as the stage ended. */
    int slots(Stage stage) {
        return slotsAt(stage.completed());
    }

    int slotsAt(long time) {
        int slots = run.executors().stream()
                .filter(executor -> executor.added() <= time && executor.removed() >= time)
                .mapToInt(run::slots)
                .sum();
        return Math.max(1, slots);
    }

    /**
     * Whether more tasks could have shortened the stage: it ran in full, no others took the free cores, and its time
     * was more than a cold start.
     */
    boolean wantsMoreTasks(Stage stage) {
        boolean large = stage.total(rowsRead(stage)) >= 100_000 || stage.total(bytesRead(stage)) >= 4 * Sizes.MIB;
        // How long Spark took to start shows how quick the machine is.
        long cold = Math.min(6000, 5 * (run.driverReady() - run.start()) / 2);
        return stage.attempt() == 0
                && stage.succeeded().count() >= stage.partitions()
                && (large || stage.distribution(Metric.RUN_TIME).max() >= cold + 2000)
                && !isCrowded(stage);
    }

    /** Whether other stages kept the cores busy that this one left free. */
    private boolean isCrowded(Stage stage) {
        double others = 0;
        for (Stage other : run.stages()) {
            long shared =
                    Math.min(other.completed(), stage.completed()) - Math.max(other.submitted(), stage.submitted());
            if (shared > 0 && !other.equals(stage)) {
                others += (double) other.total(Metric.RUN_TIME) * shared / other.duration();
            }
        }
        return others >= 0.25 * slots(stage) * stage.duration();
    }

    /** Task slots at the run's largest. */
    int slots() {
        return Math.max(1, run.peakExecutors() * run.slotsEach());
    }

    /** An executor's memory for execution and storage. */
    long unifiedBytes() {
        return run.executors().stream()
                .mapToLong(Executor::unifiedBytes)
                .filter(bytes -> bytes > 0)
                .findFirst()
                .orElse((long) (0.6 * (memory.heapBytes() - 300 * Sizes.MIB)));
    }

    long taskBytes() {
        return Math.max(1, unifiedBytes() / run.slotsEach());
    }

    /** The heap setting, at the size that {@link Memory} advises. Empty if that is the size it had. */
    Map<String, String> advisedHeap() {
        long bytes = memory.advisedHeapBytes();
        return bytes == memory.heapBytes() ? Map.of() : Map.of(memory.heapSetting(), Sizes.setting(bytes));
    }

    /** Adaptive execution follows the first of these limits only while its own is not set. */
    Map<String, String> broadcastLimit(String size) {
        String adaptive = "spark.sql.adaptive.autoBroadcastJoinThreshold";
        Map<String, String> limits = new TreeMap<>(Map.of("spark.sql.autoBroadcastJoinThreshold", size));
        if (settings.containsKey(adaptive)) {
            limits.put(adaptive, size);
        }
        return limits;
    }

    Lineage lineage() {
        if (lineage == null) {
            lineage = new Lineage(run);
        }
        return lineage;
    }

    /** Per executor, the {@code {start, end}} spans in which it ran no task. */
    List<List<long[]>> idleSpans() {
        if (idleSpans == null) {
            List<List<long[]>> busy = run.executors().stream()
                    .<List<long[]>>map(executor -> new ArrayList<>())
                    .toList();
            for (Stage stage : run.stages()) {
                // One span a stage and executor keeps this small; pauses within a stage are not idleness.
                Map<Integer, long[]> spans = new HashMap<>();
                for (int task = 0; task < stage.tasks(); task++) {
                    spans.merge(
                            (int) stage.value(task, Metric.EXECUTOR),
                            new long[] {stage.value(task, Metric.LAUNCH), stage.value(task, Metric.FINISH)},
                            (one, other) -> new long[] {Math.min(one[0], other[0]), Math.max(one[1], other[1])});
                }
                spans.forEach((executor, span) -> busy.get(executor).add(span));
            }
            idleSpans = IntStream.range(0, busy.size())
                    .mapToObj(index -> gaps(run.executors().get(index), busy.get(index)))
                    .toList();
        }
        return idleSpans;
    }

    private static List<long[]> gaps(Executor executor, List<long[]> busy) {
        busy.sort(Comparator.comparingLong(span -> span[0]));
        busy.add(new long[] {executor.removed(), executor.removed()});
        List<long[]> gaps = new ArrayList<>();
        long from = executor.added();
        for (long[] span : busy) {
            if (span[0] > from) {
                gaps.add(new long[] {from, span[0]});
            }
            from = Math.max(from, span[1]);
        }
        return gaps;
    }

    /** " (save at Main.scala:12)", or nothing if none of the job's stages ran. */
    String sourceOf(SparkJob job) {
        return run.stages().stream()
                .filter(stage -> job.stageIds().contains(stage.id()))
                .reduce((first, last) -> last)
                .map(stage -> " (" + stage + ")")
                .orElse("");
    }

    long idleTimeout() {
        return run.millis("spark.dynamicAllocation.executorIdleTimeout", 60_000);
    }

    static Metric bytesRead(Stage stage) {
        return stage.readsShuffle() ? Metric.SHUFFLE_READ_BYTES : Metric.INPUT_BYTES;
    }

    static OptionalInt slowest(Stage stage) {
        return stage.succeeded()
                .reduce((one, other) ->
                        stage.value(other, Metric.RUN_TIME) > stage.value(one, Metric.RUN_TIME) ? other : one);
    }

    private static Metric rowsRead(Stage stage) {
        return stage.readsShuffle() ? Metric.SHUFFLE_READ_RECORDS : Metric.INPUT_RECORDS;
    }

    /** Of the tasks that took at least half as long as the slowest, the one with the most data. */
    static int heaviest(Stage stage) {
        long longest = stage.distribution(Metric.RUN_TIME).max();
        Metric rows = rowsRead(stage);
        Metric bytes = bytesRead(stage);
        double allRows = Math.max(1, stage.total(rows));
        double allBytes = Math.max(1, stage.total(bytes));
        return stage.succeeded()
                .filter(task -> 2 * stage.value(task, Metric.RUN_TIME) >= longest)
                .boxed()
                .max(Comparator.comparingDouble(
                        task -> stage.value(task, rows) / allRows + stage.value(task, bytes) / allBytes))
                .orElse(0);
    }

    static IntStream withData(Stage stage) {
        Metric rows = rowsRead(stage);
        return stage.succeeded().filter(task -> stage.value(task, rows) != 0);
    }

    /** The median of the other tasks that had data. An empty task is quick, and says nothing about the rest. */
    static long usual(Stage stage, int task, Metric metric) {
        IntStream others = withData(stage).filter(other -> other != task);
        return new Distribution(
                        others.mapToLong(other -> stage.value(other, metric)).toArray())
                .median();
    }

    /** A task's data over that of the others. Rows count too, because a hot key's bytes compress well. */
    static double dataRatio(Stage stage, int task) {
        return Stream.of(bytesRead(stage), rowsRead(stage))
                .mapToDouble(metric -> stage.value(task, metric)
                        / (double) Math.max(metric == rowsRead(stage) ? 1000 : 65_536, usual(stage, task, metric)))
                .max()
                .orElse(0);
    }

    static String amountRead(Stage stage, int task) {
        return amount(stage.value(task, rowsRead(stage)), stage.value(task, bytesRead(stage)));
    }

    /** Spark's count of the bytes read from Parquet can be far too low, and is then left out. */
    static String amount(long rows, long bytes) {
        return rows <= 0
                ? Quantity.bytes(Math.max(0, bytes)).toString()
                : Text.count(rows, "row") + (bytes >= rows ? " (" + Quantity.bytes(bytes) + ")" : "");
    }
}
