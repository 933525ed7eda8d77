package dev.trimtab.rules;

import static dev.trimtab.rules.Fault.ACTION_LOOP;
import static dev.trimtab.rules.Fault.APPLICATION_FAILED;
import static dev.trimtab.rules.Fault.CACHE_HOLDS_EXECUTORS;
import static dev.trimtab.rules.Fault.COALESCED_WORK;
import static dev.trimtab.rules.Fault.CROSS_JOIN;
import static dev.trimtab.rules.Fault.DRIVER_MEMORY;
import static dev.trimtab.rules.Fault.DRIVER_TIME;
import static dev.trimtab.rules.Fault.EXECUTORS_LOST;
import static dev.trimtab.rules.Fault.EXPLODING_GENERATE;
import static dev.trimtab.rules.Fault.EXPLODING_JOIN;
import static dev.trimtab.rules.Fault.FAILED_TASKS;
import static dev.trimtab.rules.Fault.GC_PRESSURE;
import static dev.trimtab.rules.Fault.HOT_SPOT;
import static dev.trimtab.rules.Fault.IDLE_EXECUTORS;
import static dev.trimtab.rules.Fault.LARGE_PLAN;
import static dev.trimtab.rules.Fault.LONG_FILTER;
import static dev.trimtab.rules.Fault.MANY_DISTINCTS;
import static dev.trimtab.rules.Fault.OVERSIZED_BROADCAST;
import static dev.trimtab.rules.Fault.OVERSIZED_PARTITIONS;
import static dev.trimtab.rules.Fault.PYTHON_UDF;
import static dev.trimtab.rules.Fault.RECOMPUTATION;
import static dev.trimtab.rules.Fault.REPEATED_SCAN;
import static dev.trimtab.rules.Fault.SCHEMA_INFERENCE;
import static dev.trimtab.rules.Fault.SKEW;
import static dev.trimtab.rules.Fault.SLOW_HOST;
import static dev.trimtab.rules.Fault.SLOW_STAGE;
import static dev.trimtab.rules.Fault.SMALL_FILES_READ;
import static dev.trimtab.rules.Fault.SMALL_FILES_WRITTEN;
import static dev.trimtab.rules.Fault.SPILL;
import static dev.trimtab.rules.Fault.STRAGGLER;
import static dev.trimtab.rules.Fault.STUCK_TASK;
import static dev.trimtab.rules.Fault.TINY_TASKS;
import static dev.trimtab.rules.Fault.TOO_FEW_PARTITIONS;
import static dev.trimtab.rules.Fault.TOO_LITTLE_MEMORY;
import static dev.trimtab.rules.Fault.UNPRUNED_SCAN;
import static dev.trimtab.rules.Fault.UNSPLITTABLE_INPUT;
import static dev.trimtab.rules.Fault.WINDOW_WITHOUT_PARTITION;
import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.Distribution;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Which fault can cause which. A problem that others account for is folded into the costliest of them. */
final class Causes {
    private static final Map<Fault, Set<Fault>> EFFECTS = new EnumMap<>(Fault.class);

    /** Scripts watch for lost work, so these stay in the report, after their cause and with no fix of their own. */
    private static final Set<Fault> STILL_LISTED = Set.of(TOO_LITTLE_MEMORY, EXECUTORS_LOST, FAILED_TASKS);

    /** Estimates are rough, but a cheap problem does not explain a costly one beside it. */
    private static final int LEEWAY = 4;

    static {
        // Each line takes over the effects of those that it names, so it comes after them.
        causes(TOO_FEW_PARTITIONS, IDLE_EXECUTORS);
        causes(STRAGGLER, IDLE_EXECUTORS);
        causes(SLOW_HOST, STRAGGLER);
        causes(SPILL, GC_PRESSURE);
        causes(OVERSIZED_PARTITIONS, SPILL);
        causes(SKEW, STRAGGLER, SPILL, HOT_SPOT);
        for (Fault nearer :
                List.of(STUCK_TASK, PYTHON_UDF, LONG_FILTER, REPEATED_SCAN, RECOMPUTATION, SMALL_FILES_WRITTEN)) {
            causes(nearer, HOT_SPOT);
        }
        causes(STUCK_TASK, STRAGGLER, TOO_FEW_PARTITIONS);
        causes(EXECUTORS_LOST, FAILED_TASKS);
        causes(TOO_LITTLE_MEMORY, EXECUTORS_LOST, GC_PRESSURE);
        causes(CACHE_HOLDS_EXECUTORS, IDLE_EXECUTORS);
        // Tasks that hold next to nothing make garbage by their number, and more memory is no cure for that.
        causes(TINY_TASKS, GC_PRESSURE);
        causes(SMALL_FILES_READ, TINY_TASKS);
        for (Fault narrowing : List.of(
                EXPLODING_JOIN,
                CROSS_JOIN,
                WINDOW_WITHOUT_PARTITION,
                EXPLODING_GENERATE,
                COALESCED_WORK,
                UNSPLITTABLE_INPUT)) {
            causes(narrowing, SKEW, TOO_FEW_PARTITIONS, OVERSIZED_PARTITIONS);
        }
        causes(MANY_DISTINCTS, OVERSIZED_PARTITIONS, TOO_FEW_PARTITIONS);
        causes(SCHEMA_INFERENCE, TOO_FEW_PARTITIONS, REPEATED_SCAN, TINY_TASKS);
        causes(ACTION_LOOP, DRIVER_TIME, TOO_FEW_PARTITIONS, REPEATED_SCAN, RECOMPUTATION, UNPRUNED_SCAN);
        causes(LARGE_PLAN, ACTION_LOOP, TINY_TASKS);
        causes(
                APPLICATION_FAILED,
                TOO_LITTLE_MEMORY,
                DRIVER_MEMORY,
                OVERSIZED_BROADCAST,
                OVERSIZED_PARTITIONS,
                STRAGGLER);
    }

    private static void causes(Fault cause, Fault... effects) {
        Set<Fault> all = EFFECTS.computeIfAbsent(cause, first -> EnumSet.noneOf(Fault.class));
        for (Fault effect : effects) {
            all.add(effect);
            all.addAll(effectsOf(effect));
        }
    }

    private static Set<Fault> effectsOf(Fault fault) {
        return EFFECTS.getOrDefault(fault, Set.of());
    }

    /** The problems that nothing else accounts for, each with its symptoms. */
    static Map<Problem, List<Problem>> fold(List<Problem> problems) {
        Map<Problem, List<Problem>> roots = new IdentityHashMap<>();
        Map<Integer, List<Problem>> rootsByStage = new HashMap<>();
        List<Problem> anywhere = new ArrayList<>();
        // A cause has more effects than any of its symptoms, so it is settled before them.
        for (Problem problem : problems.stream()
                .sorted(Comparator.comparingInt(one -> -effectsOf(one.fault()).size()))
                .toList()) {
            Set<Integer> stages = problem.extent().stages();
            Stream<Problem> near = stages.isEmpty()
                    ? roots.keySet().stream()
                    : Stream.concat(
                            anywhere.stream(),
                            stages.stream().flatMap(stage -> rootsByStage.getOrDefault(stage, List.of()).stream()));
            Optional<Problem> cause = problem.extent().spans().isEmpty() ? Optional.empty() : causeOf(problem, near);
            if (cause.isPresent()) {
                requireNonNull(roots.get(cause.get())).add(problem);
            } else {
                roots.put(problem, new ArrayList<>());
                stages.forEach(stage -> rootsByStage
                        .computeIfAbsent(stage, first -> new ArrayList<>())
                        .add(problem));
                if (stages.isEmpty() && !problem.extent().spans().isEmpty()) {
                    anywhere.add(problem);
                }
            }
        }
        return roots;
    }

    /** Together its possible causes must cover half of its time. */
    private static Optional<Problem> causeOf(Problem symptom, Stream<Problem> near) {
        Set<Problem> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Problem> causes = near.filter(cause -> effectsOf(cause.fault()).contains(symptom.fault()))
                .filter(seen::add)
                .toList();
        long covered =
                symptom.extent().coveredBy(causes.stream().map(Problem::extent).toList());
        boolean enough = covered > 0
                && 2 * covered >= symptom.extent().length()
                && (isStillListed(symptom)
                        || LEEWAY * Distribution.of(causes, Problem::lostMs).sum() >= symptom.lostMs());
        return causes.stream()
                .filter(cause -> enough)
                .max(Comparator.comparingLong(Problem::lostMs).thenComparing(Problem::fault));
    }

    /** That a stage is slow is news only if nothing else is known of it. */
    static boolean isAccountedFor(Problem problem, List<Problem> all) {
        return problem.fault() == SLOW_STAGE
                && all.stream()
                        .anyMatch(other -> other.fault() != SLOW_STAGE
                                && other.extent().stages().contains(problem.stage())
                                && (problem.isUnexplained() ? 2 : 1) * LEEWAY * other.lostMs() >= problem.lostMs());
    }

    static boolean isStillListed(Problem symptom) {
        return STILL_LISTED.contains(symptom.fault());
    }
}
