package dev.trimtab.tune.advice;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Executor;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.ShuffledJoin;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.Fault;
import dev.trimtab.rules.Problem;
import dev.trimtab.rules.Rules;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import dev.trimtab.tune.search.Knob;
import dev.trimtab.tune.search.Move;
import dev.trimtab.tune.search.Objective;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Reads from a run which settings matter to it, and which way to move them. */
final class Advisor {
    private static final long PIECE = 64 * Sizes.MIB;

    private final Run run;
    private final Map<String, String> settings;
    private final int slots;
    private final long taskMemory;
    private final List<Move> moves = new ArrayList<>();

    private Advisor(Run run, Map<String, String> settings) {
        this.run = run;
        this.settings = settings;
        Executor executor = run.executors().get(0);
        this.slots = Math.max(1, run.peakExecutors()) * run.slotsEach();
        long unified = executor.unifiedBytes() > 0
                ? executor.unifiedBytes()
                : Rescues.heapKnob(run).amountIn(settings) / 2;
        this.taskMemory = Math.max(Sizes.MIB, unified / run.slots(executor));
    }

    static List<Move> moves(Run run, Map<String, String> settings, Objective objective) {
        if (run.executors().isEmpty()) {
            return List.of();
        }
        Advisor advisor = new Advisor(run, settings);
        Rules.check(run).forEach(problem -> advisor.fix(problem, objective));
        advisor.shuffles();
        advisor.splits();
        advisor.joins();
        advisor.compression();
        advisor.moves.addAll(Defaults.of(run, settings, advisor.slots, advisor.partitionsWanted()));
        advisor.moves.addAll(ExecutorAdvice.of(run, settings, objective));
        return advisor.moves;
    }

    private void fix(Problem problem, Objective objective) {
        Map<Knob, String> changes = new TreeMap<>();
        problem.finding().settings().forEach((key, value) -> Knob.of(key).ifPresent(knob -> changes.put(knob, value)));
        boolean onlySavesMemory = problem.fault() == Fault.TOO_MUCH_MEMORY;
        if (!changes.isEmpty() && (objective == Objective.COST || !onlySavesMemory)) {
            double promise = Math.max(
                    onlySavesMemory ? 0.1 : 0, Math.min(1, (double) problem.lostMs() / Math.max(1, run.jobTime())));
            boolean critical = problem.finding().severity() == Severity.CRITICAL;
            double hope = critical ? Math.max(0.3, promise) : promise;
            moves.add(new Move(changes, problem.finding().message(), hope, Move.Source.DIAGNOSIS));
        }
    }

    private void shuffles() {
        List<Stage> readers = stages(stage ->
                stage.total(Metric.SHUFFLE_READ_BYTES) > 0 && stage.query().isPresent());
        if (readers.isEmpty()) {
            return;
        }
        boolean adaptive = isOn(Knob.ADAPTIVE);
        boolean coalesces = adaptive && isOn(Knob.COALESCE);
        double reading = share(readers);
        double writing = share(stages(stage -> stage.total(Metric.SHUFFLE_WRITE_BYTES) > 0));
        long wanted = partitionsWanted();
        Knob count =
                coalesces && Knob.FIRST_PARTITIONS.amountIn(settings) > 0 ? Knob.FIRST_PARTITIONS : Knob.PARTITIONS;
        long now = count.amountIn(settings);
        String seen = Text.format(
                "The largest shuffle is %s, cut into %s for %s.",
                Quantity.bytes(largestShuffle()), Text.count(now, "partition"), Text.count(slots, "core"));
        if (now >= 3 * wanted) {
            add(count, count.spell(wanted), seen, coalesces ? 0.25 * writing : 0.7 * reading + 0.25 * writing);
        } else if (now > 0 && (now < slots || 2 * now < wanted)) {
            add(count, count.spell(wanted), seen, 0.5 * reading);
        }
        if (!coalesces && !run.sparkVersion().startsWith("2.")) {
            String why = "Spark may not re-plan joins or merge small partitions as the query runs.";
            double promise = (now >= 3 * wanted ? 0.6 : 0.15) * reading;
            moves.add(Move.hint(Map.of(Knob.ADAPTIVE, "true", Knob.COALESCE, "true"), why, promise));
        }
        List<Stage> tiny = readers.stream()
                .filter(stage -> stage.tasks() > 4 * slots && stage.durations().median() < 200)
                .toList();
        if (coalesces && Knob.ADVISORY_SIZE.amountIn(settings) < PIECE / 4) {
            String why = "Merged shuffle partitions still make very short tasks.";
            add(Knob.ADVISORY_SIZE, "64m", why, 0.5 * share(tiny));
        }
    }

    private long largestShuffle() {
        return Distribution.of(
                        stages(stage -> stage.query().isPresent()), stage -> stage.total(Metric.SHUFFLE_READ_BYTES))
                .max();
    }

    /** Rows take several times their shuffled size in memory. */
    private long partitionsWanted() {
        return slots
                * Math.max(2, (long) Math.ceil((double) largestShuffle() / Math.min(PIECE, taskMemory / 8) / slots));
    }

    private void splits() {
        List<Stage> scans = stages(stage ->
                stage.query().isPresent() && stage.total(Metric.INPUT_BYTES) > stage.total(Metric.SHUFFLE_READ_BYTES));
        List<Stage> tiny = scans.stream()
                .filter(stage -> stage.tasks() > 4 * slots && stage.durations().median() < 1000)
                .toList();
        long split = Knob.SPLIT.amountIn(settings);
        String seen = Text.format(
                "Scans ran as %,d tasks of under a second, on %s.",
                tiny.stream().mapToLong(Stage::tasks).sum(), Text.count(slots, "core"));
        if (split < PIECE) {
            add(Knob.SPLIT, "128m", seen, 0.5 * share(tiny));
        } else if (Defaults.readsSmallFiles(run, slots)) {
            String cost = Knob.OPEN_COST.spell(Knob.OPEN_COST.amountIn(settings) / 16.0);
            add(Knob.OPEN_COST, cost, seen + " Each small file counts as far larger than it is.", 0.3 * share(tiny));
        }
        scans.stream()
                .filter(stage -> stage.durations().max() > 1000
                        && stage.durations().sum() < 0.7 * slots * stage.duration()
                        && stage.tasks() <= 2 * slots)
                .max(Comparator.comparingLong(Stage::duration))
                .ifPresent(stage -> {
                    // The size holds for every table, so it must not shred the largest.
                    double least = Distribution.of(scans, Advisor::bytesScanned).max() / (8.0 * slots);
                    double even = Math.max(least, Math.min(split / 2.0, bytesScanned(stage) / (2.0 * slots)));
                    String idle = Text.format("In %s, %s left cores idle.", stage, Text.count(stage.tasks(), "task"));
                    double promise = even < split ? 0.3 * share(List.of(stage)) : 0;
                    add(Knob.SPLIT, Knob.SPLIT.spell(Math.max(Sizes.MIB, even)), idle, promise);
                });
    }

    /** Spark cuts files by their size, of which tasks may read, or count, only a small part. */
    private static long bytesScanned(Stage stage) {
        return stage.steps().stream()
                .filter(Step::isScan)
                .mapToLong(scan -> scan.figure(Step.Figure.BYTES))
                .reduce(stage.total(Metric.INPUT_BYTES), Math::max);
    }

    private void joins() {
        List<Step> sorted = run.steps()
                .filter(step -> step.name().contains("SortMergeJoin"))
                .toList();
        double joining = share(sorted.stream()
                .flatMap(join -> join.stages().stream())
                .distinct()
                .toList());
        long most = Math.min(256 * Sizes.MIB, taskMemory / 4);
        boolean adapts =
                isOn(Knob.ADAPTIVE) && !Knob.ADAPTIVE_BROADCAST.in(settings).isEmpty();
        Knob knob = adapts ? Knob.ADAPTIVE_BROADCAST : Knob.BROADCAST;
        long now = knob.amountIn(settings);
        ShuffledJoin largest = run.steps()
                .flatMap(step -> ShuffledJoin.of(step).stream())
                .filter(join -> join.smallBytes() > now / 2 && join.smallBytes() < most)
                .filter(join -> join.otherBytes() > 1.5 * join.smallBytes())
                .max(Comparator.comparingLong(ShuffledJoin::smallBytes))
                .orElse(null);
        long limit = largest == null ? 0 : Math.max(10 * Sizes.MIB, largest.smallBytes() * 5 / 4);
        if (largest != null && limit > now) {
            String sides = Quantity.bytes(largest.otherBytes()) + " to meet " + Quantity.bytes(largest.smallBytes());
            String seen = "A join shuffled " + sides + ", which could be broadcast.";
            add(knob, knob.spell(limit), seen, 0.1 + 0.5 * joining);
        }
        // Spark takes this limit only if it is at least the advisory size.
        long hashed = Math.max(PIECE, Knob.ADVISORY_SIZE.amountIn(settings));
        if (isOn(Knob.ADAPTIVE)
                && Knob.HASH_JOIN.amountIn(settings) < hashed
                && 4 * hashed < taskMemory
                && run.total(Metric.DISK_SPILL) == 0) {
            String why = "Joins sort both sides, though a partition's hash table would fit in memory.";
            add(Knob.HASH_JOIN, Knob.HASH_JOIN.spell(hashed), why, 0.25 * joining);
        }
    }

    private void compression() {
        double taskTime = Math.max(1, run.total(Metric.RUN_TIME));
        long written = run.total(Metric.SHUFFLE_WRITE_BYTES);
        double waiting = run.total(Metric.FETCH_WAIT) / taskTime;
        // A rough price of packing and unpacking, at 100 MB of output a second.
        double packing = written / 100_000.0 / taskTime;
        String shuffled = Text.format(
                "Tasks shuffled %s, and waited on the network for %s of their time.",
                Quantity.bytes(written), Quantity.share(waiting, 1));
        if (waiting > 0.1) {
            moves.add(Move.hint(Map.of(Knob.COMPRESS_SHUFFLE, "true", Knob.CODEC, "zstd"), shuffled, waiting / 3));
        } else if (Knob.CODEC.in(settings).toLowerCase(Locale.ROOT).contains("zst")) {
            add(Knob.CODEC, "lz4", shuffled, Math.min(0.2, 3 * packing));
        } else if (run.isLocal()) {
            add(Knob.COMPRESS_SHUFFLE, "false", shuffled, Math.min(0.1, packing));
        }
    }

    private boolean isOn(Knob knob) {
        return Boolean.parseBoolean(knob.in(settings));
    }

    private List<Stage> stages(Predicate<Stage> which) {
        return run.stages().stream().filter(which).toList();
    }

    private double share(List<Stage> stages) {
        return (double) Run.covered(stages, Stage::submitted, Stage::completed) / Math.max(1, run.jobTime());
    }

    private void add(Knob knob, String value, String reason, double promise) {
        if (promise > 0) {
            moves.add(Move.hint(Map.of(knob, value), reason, promise));
        }
    }
}
