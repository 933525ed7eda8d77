package dev.trimtab.metrics;

import dev.trimtab.spi.Durations;
import dev.trimtab.spi.Internal;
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
            int jobs, long succeededTasks, long executorRunTimeMs, long diskSpillBytes, long shuffleWriteBytes) {}

    /** What became of one RDD's cached blocks. Known only if block updates were logged. */
    public record Cache(
            int partitions,
            int inMemory,
            int copies,
            long largestBytes,
            int evictions,
            long memoryBytes,
            long diskBytes) {}

    /**
     * What the event parser fills in.
     *
     * @hidden
     */
    @Internal
    public static final class State {
        public String name = "";
        public String id = "";
        public String sparkVersion = "";
        public long start = Long.MAX_VALUE;
        public long driverReady;
        public long end;
        public final Map<String, String> settings = new TreeMap<>();
        public final Map<String, Integer> settingHashes = new HashMap<>();
        public final Map<String, String> setInCode = new TreeMap<>();
        public final List<SparkJob> jobs = new ArrayList<>();
        public final List<Stage> stages = new ArrayList<>();
        public final List<Executor> executors = new ArrayList<>();
        public final List<Operator> operators = new ArrayList<>();
        public final List<Query> queries = new ArrayList<>();
        public final List<StreamProgress> streams = new ArrayList<>();
        public final Set<String> programFiles = new TreeSet<>();
        public final Set<String> positionalCalls = new TreeSet<>();
        public boolean ended;
        public boolean missesWork;
        public @Nullable Failure failure;
        public long driverPeakHeapBytes = Metric.UNKNOWN;
        public final Map<Integer, Cache> caches = new TreeMap<>();
        public final Map<Integer, Long> unpersisted = new HashMap<>();
        public final Set<String> gaps = new LinkedHashSet<>();
    }

    private final State state = new State();

    /** @hidden */
    @Internal
    public Run() {}

    public String name() {
        return state.name;
    }

    public String id() {
        return state.id;
    }

    public String sparkVersion() {
        return state.sparkVersion;
    }

    public long start() {
        return Math.min(state.start, state.end);
    }

    /** When the driver was up and could ask for executors. */
    public long driverReady() {
        return Math.max(start(), state.driverReady);
    }

    public long end() {
        return state.end;
    }

    public long duration() {
        return state.end - start();
    }

    public Map<String, String> settings() {
        return Collections.unmodifiableMap(state.settings);
    }

    /** Whether another run had a setting's value, also where that is masked. */
    public boolean sharesSetting(String name, Run other) {
        return Objects.equals(state.settings.get(name), other.state.settings.get(name))
                && Objects.equals(state.settingHashes.get(name), other.state.settingHashes.get(name));
    }

    /** The SQL settings that the application changed once it had started, and kept for most of its queries' time. */
    public Map<String, String> setInCode() {
        return Collections.unmodifiableMap(state.setInCode);
    }

    /** {@link #settings()}, as {@link #setInCode()} left them. */
    public Map<String, String> effectiveSettings() {
        Map<String, String> effective = new TreeMap<>(state.settings);
        effective.putAll(state.setInCode);
        return effective;
    }

    public boolean isEnabled(String setting) {
        return Boolean.parseBoolean(state.settings.getOrDefault(setting, "").strip());
    }

    /** In order of start. */
    public List<SparkJob> jobs() {
        return Collections.unmodifiableList(state.jobs);
    }

    /** Those that ran, in order of submission. */
    public List<Stage> stages() {
        return Collections.unmodifiableList(state.stages);
    }

    public List<Executor> executors() {
        return Collections.unmodifiableList(state.executors);
    }

    public List<Operator> operators() {
        return Collections.unmodifiableList(state.operators);
    }

    /** The SQL queries, in order of id. */
    public List<Query> queries() {
        return Collections.unmodifiableList(state.queries);
    }

    public List<StreamProgress> streams() {
        return Collections.unmodifiableList(state.streams);
    }

    /** The names of the scripts and jars on the driver's command line. Known only from a log. */
    public Set<String> programFiles() {
        return Collections.unmodifiableSet(state.programFiles);
    }

    /**
     * Its calls that are not known to give the same values wherever a row lies. Those that end in a bracket are as a plan
     * prints them, such as {@code rand(}. The others are in no plan, such as {@code approxQuantile}. Known only from a log.
     */
    public Set<String> positionalCalls() {
        return Collections.unmodifiableSet(state.positionalCalls);
    }

    /** An error that Spark never sees, such as one in the driver's own Python code, leaves no trace in a log. */
    public Outcome outcome() {
        return !state.ended ? Outcome.UNFINISHED : state.failure == null ? Outcome.SUCCEEDED : Outcome.FAILED;
    }

    /** The error that the run's last work ended in. One that was caught or retried is none. */
    public Optional<Failure> failure() {
        return Optional.ofNullable(state.failure);
    }

    /** {@link Metric#UNKNOWN} unless Spark sampled the driver's heap. */
    public long driverPeakHeapBytes() {
        return state.driverPeakHeapBytes;
    }

    /** By RDD id. */
    public Map<Integer, Cache> caches() {
        return Collections.unmodifiableMap(state.caches);
    }

    /** When a cached RDD was released, or the run's end. */
    public long cachedUntil(int rdd) {
        return state.unpersisted.getOrDefault(rdd, state.end);
    }

    /** Why the record is partial; empty when it is whole. */
    public List<String> gaps() {
        return List.copyOf(state.gaps);
    }

    /** Whether work ran that the record does not show, so that a quiet stretch or a small stage proves nothing. */
    public boolean missesWork() {
        return state.missesWork;
    }

    public long total(Metric metric) {
        return state.stages.stream().mapToLong(stage -> stage.total(metric)).sum();
    }

    public Totals totals() {
        return new Totals(
                state.jobs.size(),
                Distribution.of(state.stages, stage -> stage.succeeded().count())
                        .sum(),
                total(Metric.RUN_TIME),
                total(Metric.DISK_SPILL),
                total(Metric.SHUFFLE_WRITE_BYTES));
    }

    /** The time during which at least one job ran. */
    public long jobTime() {
        return covered(state.jobs, SparkJob::start, SparkJob::end);
    }

    /** The executors' lifetimes, summed. */
    public long executorTime() {
        return Distribution.of(state.executors, executor -> executor.removed() - executor.added())
                .sum();
    }

    /** True when the driver ran the tasks itself. */
    public boolean isLocal() {
        return state.executors.stream().allMatch(executor -> executor.id().equals("driver"));
    }

    /** Whether a master, which may be unset, is Spark's own cluster manager. */
    public static boolean isStandalone(@Nullable String master) {
        return StringUtils.startsWithAny(master, "spark:", "local-cluster");
    }

    /** The most executors that were alive at one time. */
    public int peakExecutors() {
        TreeMap<Long, Integer> changes = new TreeMap<>();
        state.executors.forEach(executor -> {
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
        double perTask = NumberUtils.toDouble(state.settings.get("spark.task.cpus"), 1);
        return (int) Math.max(1, executor.cores() / Math.max(0.01, perTask));
    }

    /** The slots of the first executor, which the others usually share. */
    public int slotsEach() {
        return state.executors.isEmpty() ? 1 : slots(state.executors.get(0));
    }

    /** A duration setting in milliseconds; a bare number counts seconds. */
    public long millis(String setting, long fallback) {
        return Durations.parse(state.settings.getOrDefault(setting, "")).orElse(fallback);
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

    /** @hidden */
    @Internal
    public State state() {
        return state;
    }
}
