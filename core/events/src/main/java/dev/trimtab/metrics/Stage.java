package dev.trimtab.metrics;

import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.profile.TrimtabProfile;
import dev.trimtab.metrics.text.Names;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One attempt at a stage, with a few numbers for each of its task attempts. Times are epoch milliseconds. */
public final class Stage {
    /**
     * An RDD that the stage computes or reads from a cache.
     *
     * @param scope the call or operator that made it, such as {@code map} or {@code Scan text}; may be empty
     */
    public record Rdd(
            int id,
            String name,
            String callSite,
            List<Integer> parents,
            int partitions,
            boolean cached,
            String scope) {}

    private static final int METRICS = Metric.values().length;

    // The parser fills these in.
    String name = "";
    List<Integer> parents = List.of();
    List<Rdd> rdds = List.of();
    long submitted = Long.MAX_VALUE;
    long completed;
    String failure = "";
    boolean byLibrary;

    @Nullable
    Query query;

    List<Step> steps = List.of();
    final Map<String, Integer> taskFailures = new LinkedHashMap<>();

    final Stacks stacks = new Stacks();
    long groups;
    List<TrimtabProfile.Task> running = List.of();

    private final int id;
    private final int attempt;
    /** One array a metric, made only once the metric is other than zero. */
    private final long[] @Nullable [] columns = new long[METRICS][];

    private int tasks;

    Stage(int id, int attempt) {
        this.id = id;
        this.attempt = attempt;
    }

    public int id() {
        return id;
    }

    public int attempt() {
        return attempt;
    }

    /** The action and source line that led to it, such as {@code count at Main.scala:12}. */
    public String name() {
        return name;
    }

    /** The SQL query that it worked for. */
    public Optional<Query> query() {
        return Optional.ofNullable(query);
    }

    /** The operators that it ran, the last one first. */
    public List<Step> steps() {
        return steps;
    }

    /** What it does, from its first notable operator to its last; empty outside SQL. */
    public String work() {
        Predicate<Step> special = step -> step.isPython() || step.name().matches(".*(Generate|Range).*");
        List<String> notable = steps.stream()
                .filter(special.or(step ->
                        step.isScan() || step.combinesRows() || !step.table().isEmpty()))
                .map(Step::toString)
                .distinct()
                .collect(Collectors.toList());
        Collections.reverse(notable);
        if (notable.isEmpty()) {
            return steps.isEmpty() ? "" : steps.get(0).name();
        }
        return notable.size() <= 3
                ? String.join(", ", notable)
                : notable.get(0) + ", " + (notable.size() - 2) + " more, " + notable.get(notable.size() - 1);
    }

    /** The user's own source line, or empty if Spark recorded only one of its own. */
    public String source() {
        return Names.isSparksOwnLine(name) ? "" : name;
    }

    /** Whether a library, such as Spark's own for machine learning, started it rather than the user's code. */
    public boolean isByLibrary() {
        return byLibrary;
    }

    /** Where its tasks' threads were. Empty without the plugin's profile. */
    public Stacks stacks() {
        return stacks;
    }

    /** The groups that {@code applyInPandas} worked on. Zero unless the profile counted them. */
    public long groups() {
        return groups;
    }

    /** Its longest tasks that had not ended when the record did, the longest first. Known only from the profile. */
    public List<TrimtabProfile.Task> running() {
        return running;
    }

    public List<Integer> parents() {
        return parents;
    }

    public List<Rdd> rdds() {
        return rdds;
    }

    public long submitted() {
        return Math.min(submitted, completed);
    }

    /** Its end, or its last task's if the log stops sooner. */
    public long completed() {
        return completed;
    }

    public long duration() {
        return completed - submitted();
    }

    /** Why the stage failed, or empty. */
    public String failure() {
        return failure;
    }

    /** The first few distinct reasons for which its tasks failed, with counts. */
    public Map<String, Integer> taskFailures() {
        return Collections.unmodifiableMap(taskFailures);
    }

    /** The number of task attempts that ended. */
    public int tasks() {
        return tasks;
    }

    /** How many tasks it has, however often each was tried, and whether or not all ran. */
    public int partitions() {
        return rdds.stream()
                .max(Comparator.comparingInt(Rdd::id))
                .map(Rdd::partitions)
                .orElse(tasks);
    }

    public long value(int task, Metric metric) {
        long[] column = columns[metric.ordinal()];
        return column == null || task >= column.length ? 0 : column[task];
    }

    public long taskDuration(int task) {
        return Math.max(0, value(task, Metric.FINISH) - value(task, Metric.LAUNCH));
    }

    public IntStream succeeded() {
        return IntStream.range(0, tasks).filter(task -> value(task, Metric.OUTCOME) == 0);
    }

    /** The known values of the tasks that succeeded. */
    public Distribution distribution(Metric metric) {
        return new Distribution(succeeded()
                .mapToLong(task -> value(task, metric))
                .filter(value -> value >= 0)
                .toArray());
    }

    public Distribution durations() {
        return new Distribution(succeeded().mapToLong(this::taskDuration).toArray());
    }

    /** The sum of the known values over all attempts. */
    public long total(Metric metric) {
        return IntStream.range(0, tasks)
                .mapToLong(task -> Math.max(0, value(task, metric)))
                .sum();
    }

    void add(long[] task) {
        for (int metric = 0; metric < METRICS; metric++) {
            long[] column = columns[metric];
            if (task[metric] != 0) {
                if (column == null || tasks >= column.length) {
                    column = Arrays.copyOf(column == null ? new long[0] : column, tasks + tasks / 4 + 1);
                    columns[metric] = column;
                }
                column[tasks] = task[metric];
            }
        }
        tasks++;
        if (task[Metric.LAUNCH.ordinal()] > 0) {
            submitted = Math.min(submitted, task[Metric.LAUNCH.ordinal()]);
        }
    }

    @Override
    public String toString() {
        String about =
                Stream.of(work(), source()).filter(part -> !part.isEmpty()).collect(Collectors.joining("; "));
        return "stage " + id + (attempt > 0 ? "." + attempt : "") + (about.isEmpty() ? "" : " (" + about + ")");
    }

    /** The size of the files that it scanned, or else Spark's count of its input, which is far too low for Parquet. */
    public long inputBytes() {
        long files = steps.stream()
                .filter(step -> step.isScan() && !step.stages().isEmpty())
                .mapToLong(scan -> Math.max(0, scan.figure(Step.Figure.BYTES))
                        * tasks
                        / Math.max(
                                1,
                                scan.stages().stream().mapToLong(Stage::tasks).sum()))
                .sum();
        // A stage that ended early, as under a limit, has not read the files that its scan lists.
        boolean early = tasks < partitions()
                || steps.stream().anyMatch(step -> step.name().matches("(Collect|Local)Limit"));
        return Math.max(early ? 0 : files, total(Metric.INPUT_BYTES));
    }

    public boolean readsShuffle() {
        return total(Metric.SHUFFLE_READ_BYTES) > total(Metric.INPUT_BYTES);
    }

    /** The operator that a stage's partitioning serves: the first join, window or aggregate after its shuffle, or else its scan. */
    public Optional<Step> mainStep() {
        Predicate<Step> joins = step -> step.isJoin() && !step.name().contains("Broadcast");
        Predicate<Step> keyed =
                joins.or(Step::isWindow).or(Step::isGroupFunction).or(Step::isAggregate);
        Stream<Step> fitting = steps.stream().filter(readsShuffle() ? keyed : Step::isScan);
        return fitting.reduce((later, earlier) -> earlier);
    }
}
