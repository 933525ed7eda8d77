package dev.trimtab.rules;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.profile.Profile;
import dev.trimtab.spi.Severity;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Applies every rule, and ranks what they find. */
public final class Rules {
    private static final long TRIVIAL_JOB_TIME = 2000;
    private static final int MOST_PER_RULE = 3;
    private static final Pattern POSITIONAL =
            Pattern.compile("(?i)(randn?|monotonically_increasing_id|spark_partition_id)\\(");
    private static final Pattern MOVES_ROWS =
            Pattern.compile("(?i)partition|coalesce|parallelism|skewJoin|spreadNull|BroadcastJoin");
    private static final List<Rule> ALL = List.of(
            new ApplicationFailed(),
            new StateGrows(),
            new StreamFallsBehind(),
            new LargePlan(),
            new ActionLoop(),
            new CoalescedWork(),
            new UnsplittableInput(),
            new SchemaInference(),
            new ExplodingGenerate(),
            new ManyDistincts(),
            new RepeatedRead(),
            new DataSkew(),
            new SlowHost(),
            new Straggler(),
            new TooFewPartitions(),
            new TinyTasks(),
            new OversizedPartitions(),
            new SmallFiles(),
            new Spill(),
            new GcPressure(),
            new TooLittleMemory(),
            new TooMuchMemory(),
            new ExecutorsLost(),
            new FailedWork(),
            new Recomputation(),
            new UnusedCache(),
            new CacheDoesNotFit(),
            new IdleExecutors(),
            new DriverTime(),
            new ShouldBeDynamic(),
            new CacheHoldsExecutors(),
            new SmallSideJoin(),
            new OversizedBroadcast(),
            new ExplodingJoin(),
            new CrossJoin(),
            new WindowWithoutPartition(),
            new RepeatedScan(),
            new UnprunedScan(),
            new PythonUdf(),
            new LongFilter(),
            new DriverMemory(),
            new WriteAmplification(),
            new StuckTask(),
            new HotSpot(),
            new SlowStage());

    private static final Comparator<Problem> FIRST_TO_READ = Comparator.<Problem>comparingInt(
                    problem -> problem.fault().endsTheRun() ? problem.fault().ordinal() : Integer.MAX_VALUE)
            .thenComparing(problem -> problem.fault() != Fault.STUCK_TASK)
            .thenComparing(problem -> problem.finding().severity() == Severity.INFO)
            .thenComparing(Problem::isUnexplained)
            .thenComparing(Comparator.comparingLong(Problem::lostMs).reversed())
            .thenComparing(Problem::fault)
            .thenComparing(problem -> problem.finding().message());

    private Rules() {}

    /** What ends the run or holds it up now comes first, then the costliest; at most three of a kind. */
    public static List<Problem> check(Run run) {
        return check(run, Set.of());
    }

    /** @param ignored left out together with their symptoms */
    public static List<Problem> check(Run run, Set<Fault> ignored) {
        return check(run, ignored, (rule, error) -> ExceptionUtils.rethrow(error));
    }

    /** @param broken hears of a rule that throws, by its name. The others still run */
    public static List<Problem> check(Run run, Set<Fault> ignored, BiConsumer<String, Throwable> broken) {
        Evidence evidence = new Evidence(run);
        List<Problem> found = new ArrayList<>();
        for (Rule rule : ALL) {
            List<Problem> own = new ArrayList<>();
            try {
                rule.check(evidence, own);
                found.addAll(own);
            } catch (RuntimeException | LinkageError | StackOverflowError e) {
                broken.accept(rule.getClass().getSimpleName(), e);
            }
        }
        found.removeIf(problem -> run.missesWork() && problem.fault().restsOnAbsence());
        found.removeIf(Mends::isMended);
        List<Problem> all = List.copyOf(found);
        found.removeIf(problem -> Causes.isAccountedFor(problem, all));
        found.replaceAll(problem -> withProfile(evidence, keepingValues(run, problem.costingAtMost(run.duration()))));
        found.replaceAll(problem -> Mends.offering(run, problem));
        boolean trivial = run.jobTime() < TRIVIAL_JOB_TIME;
        Map<Problem, List<Problem>> causes = new IdentityHashMap<>();
        Causes.fold(oncePerStream(run, found))
                .forEach((cause, symptoms) ->
                        causes.put(graded(cause.explaining(symptoms), run.duration(), trivial), symptoms));
        return fewOfEach(causes.keySet().stream()
                .filter(cause -> !ignored.contains(cause.fault()))
                .sorted(FIRST_TO_READ)
                .flatMap(cause -> Stream.concat(
                        Stream.of(cause),
                        requireNonNull(causes.get(cause)).stream()
                                .filter(symptom -> Causes.isStillListed(symptom) || symptom.isMeasured())
                                .filter(symptom -> !ignored.contains(symptom.fault()))
                                .map(symptom -> symptom.following(cause)))));
    }

    /** Some functions give other values when rows move to other partitions. */
    private static Problem keepingValues(Run run, Problem problem) {
        Optional<String> call = run.positionalCalls().stream()
                .filter(POSITIONAL.asMatchPredicate())
                .findFirst();
        return call.isPresent()
                        && MOVES_ROWS.matcher(problem.finding().snippet()).find()
                ? problem.withFix("Other partitions would mend this, but the run calls " + call.get()
                        + "), whose values depend on them. Compute those values from a key first, or save them.")
                : problem;
    }

    /** A finding on a stage also says what the stage was measured to do. */
    private static Problem withProfile(Evidence evidence, Problem problem) {
        boolean speaks = problem.isMeasured()
                || problem.fault() == Fault.STUCK_TASK
                || problem.fault().endsTheRun();
        return evidence.stage(speaks ? -1 : problem.stage())
                .filter(stage -> stage.stacks().total() >= 1000)
                .flatMap(stage -> evidence.profile().of(stage).stream()
                        .findFirst()
                        .filter(spot -> 3 * spot.ms() >= stage.stacks().total())
                        .map(spot -> problem.adding(
                                ("By the profile, " + Profile.share(stage, spot) + ". " + spot.detail()).strip())))
                .orElse(problem);
    }

    private static List<Problem> fewOfEach(Stream<Problem> ranked) {
        Map<Fault, Integer> counts = new EnumMap<>(Fault.class);
        return ranked.filter(problem -> counts.merge(problem.fault(), 1, Integer::sum) <= MOST_PER_RULE)
                .toList();
    }

    /** Every batch of a stream has the same faults. The costliest speaks for them all, with their whole cost. */
    private static List<Problem> oncePerStream(Run run, List<Problem> found) {
        Map<Step, String> streams = new HashMap<>();
        run.queries().stream()
                .filter(query -> !query.stream().isEmpty())
                .forEach(query -> query.steps().forEach(step -> streams.put(step, query.stream())));
        List<Problem> all = new ArrayList<>();
        Map<String, List<Problem>> alike = new LinkedHashMap<>();
        for (Problem problem : found) {
            String stream = streams.get(problem.step());
            (stream == null ? all : alike.computeIfAbsent(problem.fault() + " " + stream, first -> new ArrayList<>()))
                    .add(problem);
        }
        alike.values().forEach(batches -> all.add(Problem.sum(batches)));
        return all;
    }

    /** @param trivial whether the jobs were too short for their time to matter */
    private static Problem graded(Problem problem, long duration, boolean trivial) {
        if (trivial && problem.fault() != Fault.LARGE_PLAN && problem.fault() != Fault.ACTION_LOOP) {
            return problem;
        }
        double share = (double) problem.lostMs() / Math.max(1, duration);
        return problem.atLeast(
                problem.lostMs() >= 60_000 && share >= 0.3
                        ? Severity.CRITICAL
                        : problem.lostMs() >= 1000 && share >= 0.05 ? Severity.WARNING : Severity.INFO);
    }
}
