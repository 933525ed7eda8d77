package dev.trimtab.rules;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A call in the program cut a long stage down to too few tasks. */
final class CoalescedWork implements Rule.ForStages {
    private static final long LEAST_WORK = 2000;

    /** One output file is often wanted, and writing it takes a while. */
    private static final long LEAST_WRITE = 5000;

    @Override
    public Optional<Problem> check(Evidence evidence, Stage stage) {
        int slots = evidence.slots(stage);
        int tasks = stage.partitions();
        long longest = stage.distribution(Metric.RUN_TIME).max();
        if (2 * tasks > slots || longest < LEAST_WORK || !evidence.wantsMoreTasks(stage)) {
            return Optional.empty();
        }
        String call = Partitioning.callText(stage).orElse("");
        Optional<Step> step = Partitioning.call(stage);
        boolean merges = call.startsWith("coalesce");
        List<Step> work = (merges
                        ? step.stream().flatMap(Step::below).filter(stage.steps()::contains)
                        : stage.steps().stream().skip(1))
                .filter(Remedies::isWork)
                .toList();
        boolean hasWork = !work.isEmpty() || step.isEmpty();
        if (call.isEmpty() || (merges && !wasWider(stage, tasks)) || (!hasWork && !merges && longest < LEAST_WRITE)) {
            return Optional.empty();
        }
        String what = work.isEmpty()
                ? "all the work"
                : Text.listed(work.stream().map(Step::toString).distinct().toList(), 80);
        String left = Text.format("%s on %d cores for %s", Text.count(tasks, "task"), slots, Quantity.millis(longest));
        String seen = merges
                ? Text.format("%s left %s. It adds no shuffle, so %s before it ran there too.", call, left, what)
                : Text.format("%s left %s, for %s after it.", call, left, what);
        Function<String, Problem> withFix = fix -> Fault.COALESCED_WORK
                .found(longest * (1 - (double) tasks / slots), seen, fix)
                .headlined("%s left stage %d with %s for %d cores", call, stage.id(), Text.count(tasks, "task"), slots)
                .pinned(stage, step.orElse(null));
        return Optional.of(
                merges && hasWork
                        ? withFix.apply("Let the work run in parallel, and shuffle only its result. In place of " + call
                                        + ", write:")
                                .showing(Partitioning.merge(step.orElse(null), tasks))
                        : Partitioning.advise(evidence, stage, 2L * slots, withFix));
    }

    /** A call that merges nothing is not the cause. */
    private static boolean wasWider(Stage stage, int tasks) {
        return stage.rdds().stream().anyMatch(rdd -> rdd.partitions() > tasks) || stage.readsShuffle();
    }
}
