package dev.trimtab.metrics;

import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.toolkit.Durations;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** One Spark application, or a stretch of one. Times are epoch milliseconds. Credentials are already masked. */
public final class Run {
    /** How an application ended. */
    public enum Outcome {
        SUCCEEDED,
        FAILED,
        /** The log has no end: the application is still running or was killed, or events were lost. */
        UNFINISHED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Sums over all task attempts. */
    public record Totals(
            int jobs, long succeededTasks, long executorRunTimeMs, long diskSpillBytes, long shuffleWriteBytes) {
        public Totals plus(Totals other) {
            return new Totals(
                    jobs + other.jobs,
                    succeededTasks + other.succeededTasks,
                    executorRunTimeMs + other.executorRunTimeMs,
                    diskSpillBytes + other.diskSpillBytes,
                    shuffleWriteBytes + other.shuffleWriteBytes);
        }
    }

    /** What became of one RDD's cached blocks. Known only if block updates were logged. */
    public record Cache(
            int partitions,
            int inMemory,
            int copies,
            long largestBytes,
            int evictions,
            long memoryBytes,
            long diskBytes) {}

    // The parser fills these in.
    String name = "";
    String id = "";
    String sparkVersion = "";
    long start = Long.MAX_VALUE;
    long driverReady;
    long end;
    final Map<String, String> settings = new TreeMap<>();
    final Map<String, Integer> settingHashes = new HashMap<>();
    final Map<String, String> setInCode = new TreeMap<>();
    final List<SparkJob> jobs = new ArrayList<>();
    final List<Stage> stages = new ArrayList<>();
    final List<Executor> executors = new ArrayList<>();

    final List<Query> queries = new ArrayList<>();
    final List<StreamProgress> streams = new ArrayList<>();
    final Set<String> programFiles = new TreeSet<>();
    final Set<String> positionalCalls = new TreeSet<>();
    final Stacks driverStacks = new Stacks();
    boolean ended;
    boolean missesWork;

    @Nullable
    Failure failure;

    long driverPeakHeapBytes = Metric.UNKNOWN;
    final Map<Integer, Cache> caches = new TreeMap<>();
    final Map<Integer, Long> unpersisted = new HashMap<>();
    final Set<String> gaps = new LinkedHashSet<>();

    Run() {}

    public String name() {
        return name;
    }

    public String id() {
        return id;
    }

    public String sparkVersion() {
        return sparkVersion;
    }

    public long start() {
        return Math.min(start, end);
    }

    /** When the driver was up and could ask for executors. */
    public long driverReady() {
        return Math.max(start(), driverReady);
    }

    public long end() {
        return end;
    }

    public long duration() {
        return end - start();
    }

    public Map<String, String> settings() {
        return Collections.unmodifiableMap(settings);
    }

    /** Whether another run had a setting's value, also where that is masked. */
    public boolean sharesSetting(String name, Run other) {
        return Objects.equals(settings.get(name), other.settings.get(name))
                && Objects.equals(settingHashes.get(name), other.settingHashes.get(name));
    }

    /** The SQL settings that the application changed once it had started, and kept for most of its queries' time. */
    public Map<String, String> setInCode() {
        return Collections.unmodifiableMap(setInCode);
    }

    /** {@link #settings()}, as {@link #setInCode()} left them. */
    public Map<String, String> effectiveSettings() {
        Map<String, String> effective = new TreeMap<>(settings);
        effective.putAll(setInCode);
        return effective;
    }

    public boolean isEnabled(String setting) {
        return Boolean.parseBoolean(settings.getOrDefault(setting, "").strip());
    }

    /** In order of start. */
    public List<SparkJob> jobs() {
        return Collections.unmodifiableList(jobs);
    }

    /** Those that ran, in order of submission. */
    public List<Stage> stages() {
        return Collections.unmodifiableList(stages);
    }

    public List<Executor> executors() {
        return Collections.unmodifiableList(executors);
    }

    /** The operators that ran for any query. */
    public Stream<Step> steps() {
        return queries.stream().flatMap(Query::steps);
    }

    /** The SQL queries, in order of id. */
    public List<Query> queries() {
        return Collections.unmodifiableList(queries);
    }

    public List<StreamProgress> streams() {
        return Collections.unmodifiableList(streams);
    }

    /** The names of the scripts and jars on the driver's command line. Known only from a log. */
    public Set<String> programFiles() {
        return Collections.unmodifiableSet(programFiles);
    }

    /**
     * Its calls that are not known to give the same values wherever a row lies. Those that end in a bracket are as a plan
     * prints them, such as {@code rand(}. The others are in no plan, such as {@code approxQuantile}. Known only from a log.
     */
    public Set<String> positionalCalls() {
        return Collections.unmodifiableSet(positionalCalls);
    }

    /** Success means that no failure was logged. Only Trimtab's Python package logs an error in the driver's own code. */
    public Outcome outcome() {
        return !ended ? Outcome.UNFINISHED : failure == null ? Outcome.SUCCEEDED : Outcome.FAILED;
    }

    /** The error that the run's last work ended in. One that was caught or retried is none. */
    public Optional<Failure> failure() {
        return Optional.ofNullable(failure);
    }

    /** {@link Metric#UNKNOWN} unless Spark sampled the driver's heap. */
    public long driverPeakHeapBytes() {
        return driverPeakHeapBytes;
    }

    /** Where the driver's main thread was while no job ran. Empty without the plugin's profile. */
    public Stacks driverStacks() {
        return driverStacks;
    }

    /** By RDD id. */
    public Map<Integer, Cache> caches() {
        return Collections.unmodifiableMap(caches);
    }

    /** When a cached RDD was released, or the run's end. */
    public long cachedUntil(int rdd) {
        return unpersisted.getOrDefault(rdd, end);
    }

    /** Why the record is partial; empty when it is whole. */
    public List<String> gaps() {
        return List.copyOf(gaps);
    }

    /** Whether work ran that the record does not show, so that a quiet stretch or a small stage proves nothing. */
    public boolean missesWork() {
        return missesWork;
    }

    public long total(Metric metric) {
        return stages.stream().mapToLong(stage -> stage.total(metric)).sum();
    }

    public Totals totals() {
        long tasks = Distribution.of(stages, stage -> stage.succeeded().count()).sum();
        long shuffled = total(Metric.SHUFFLE_WRITE_BYTES);
        return new Totals(jobs.size(), tasks, total(Metric.RUN_TIME), total(Metric.DISK_SPILL), shuffled);
    }

    /** The time during which at least one job ran. */
    public long jobTime() {
        return covered(jobs, SparkJob::start, SparkJob::end);
    }

    /** The executors' lifetimes, summed. */
    public long executorTime() {
        return Distribution.of(executors, executor -> executor.removed() - executor.added())
                .sum();
    }

    /** True when the driver ran the tasks itself. */
    public boolean isLocal() {
        return executors.stream().allMatch(executor -> executor.id().equals("driver"));
    }

    /** Whether a master, which may be unset, is Spark's own cluster manager. */
    public static boolean isStandalone(@Nullable String master) {
        return StringUtils.startsWithAny(master, "spark:", "local-cluster");
    }

    /** The most executors that were alive at one time. */
    public int peakExecutors() {
        TreeMap<Long, Integer> changes = new TreeMap<>();
        executors.forEach(executor -> {
            changes.merge(executor.added(), 1, Integer::sum);
            changes.merge(executor.removed(), -1, Integer::sum);
        });
        int alive = 0;
        int peak = 0;
        for (int change : changes.values()) {
            alive += change;
            peak = Math.max(peak, alive);
        }
        return peak;
    }

    /** How many tasks an executor runs at once. */
    public int slots(Executor executor) {
        double perTask = NumberUtils.toDouble(settings.get("spark.task.cpus"), 1);
        return (int) Math.max(1, executor.cores() / Math.max(0.01, perTask));
    }

    /** The slots of the first executor, which the others usually share. */
    public int slotsEach() {
        return executors.isEmpty() ? 1 : slots(executors.get(0));
    }

    /** A duration setting in milliseconds; a bare number counts seconds. */
    public long millis(String setting, long fallback) {
        return Durations.parse(settings.getOrDefault(setting, "")).orElse(fallback);
    }

    /** The time during which at least one of these lasted. */
    public static <T> long covered(List<T> things, ToLongFunction<T> start, ToLongFunction<T> end) {
        return covered(things.stream()
                .map(one -> new long[] {start.applyAsLong(one), end.applyAsLong(one)})
                .toList());
    }

    /** The length of the union of {@code {start, end}} intervals. */
    public static long covered(List<long[]> intervals) {
        long total = 0;
        long reached = Long.MIN_VALUE;
        for (long[] interval : intervals.stream()
                .sorted(Comparator.comparingLong(span -> span[0]))
                .toList()) {
            total += Math.max(0, interval[1] - Math.max(reached, interval[0]));
            reached = Math.max(reached, interval[1]);
        }
        return total;
    }
}
