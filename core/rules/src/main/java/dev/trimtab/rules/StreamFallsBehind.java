package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.StreamProgress;
import dev.trimtab.metrics.StreamProgress.Batch;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.rules.profile.Spot;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;

/** A stream never rests, and still the work that waits for it grows. */
final class StreamFallsBehind implements Rule {
    private static final double GROWTH = 1.5;
    private static final long LEAST_DELAY = 2000;

    @Override
    public void check(Evidence evidence, List<Problem> found) {
        for (StreamProgress stream : evidence.run().streams()) {
            List<Batch> busy = lastBusyStretch(stream.batches());
            sign(busy).ifPresent(sign -> found.add(problem(evidence, stream, busy, sign)));
        }
    }

    /** The last batches, as far back as each began when the one before ended. */
    private static List<Batch> lastBusyStretch(List<Batch> all) {
        int first = all.size() - 1;
        while (first > 0
                && all.get(first).start() - all.get(first - 1).end()
                        <= Math.max(200, all.get(first - 1).duration() / 10)) {
            first--;
        }
        // The very first batch takes what was there before the stream, and pays for a cold start.
        return all.subList(Math.max(first, Math.min(1, all.size())), all.size()).stream()
                .filter(batch -> batch.inputRows() > 0)
                .toList();
    }

    /** With no limit on a batch, batches grow. With one, the source's backlog or the age of the rows does. */
    private static Optional<String> sign(List<Batch> busy) {
        if (busy.size() < 2) {
            return Optional.empty();
        }
        Batch first = busy.get(0);
        Batch last = busy.get(busy.size() - 1);
        if (last.duration() >= LEAST_DELAY && rises(busy, Batch::duration) && rises(busy, Batch::inputRows)) {
            String from = Text.count(first.inputRows(), "row") + " in " + Quantity.millis(first.duration());
            String to = Text.count(last.inputRows(), "row") + " in " + Quantity.millis(last.duration());
            return Optional.of("its batches grew from " + from + " to " + to);
        }
        if (first.backlog() >= 0 && busy.size() > 3 && rises(busy, Batch::backlog)) {
            return Optional.of(Text.format(
                    "its source's backlog grew from %,d to %,d offsets or files", first.backlog(), last.backlog()));
        }
        ToLongFunction<Batch> age = batch -> batch.start() - batch.newestEvent();
        long aged = age.applyAsLong(last) - age.applyAsLong(first);
        boolean timed = busy.size() > 3 && first.newestEvent() > 0 && last.newestEvent() > first.newestEvent();
        return Optional.of(Text.format("its newest rows got %s older", Quantity.millis(aged)))
                .filter(text -> timed
                        && aged >= Math.max(2 * LEAST_DELAY, (last.start() - first.start()) / 10)
                        && rises(busy, age));
    }

    /** By the medians of the first, middle and last third, so that one slow batch is no trend. */
    private static boolean rises(List<Batch> batches, ToLongFunction<Batch> figure) {
        int third = Math.max(1, batches.size() / 3);
        int end = batches.size() - third;
        long early = Distribution.of(batches.subList(0, third), figure).median();
        long middle = third < end
                ? Distribution.of(batches.subList(third, end), figure).median()
                : early;
        long late =
                Distribution.of(batches.subList(end, batches.size()), figure).median();
        // Two batches make a trend only if it is steep.
        return late > 0 && late >= (third < end ? GROWTH : 2) * early && middle >= 0.9 * early && late > 1.1 * middle;
    }

    private static Problem problem(Evidence evidence, StreamProgress stream, List<Batch> busy, String sign) {
        Batch last = busy.get(busy.size() - 1);
        Optional<Stage> longest = evidence.batchesOf(stream).stream()
                .flatMap(query -> Remedies.stagesOf(query).stream())
                .max(Comparator.comparingLong(Stage::duration));
        Optional<Spot> costliest =
                longest.flatMap(stage -> evidence.profile().of(stage).stream().findFirst());
        String seen = Text.format(
                "Stream %s ran %d batches without a rest, and %s. It handles %,.0f rows a second.",
                stream.name(), busy.size(), sign, 1000.0 * last.inputRows() / Math.max(1, last.duration()));
        int tasks = longest.map(Stage::tasks).orElse(0);

        String fewTasks = ", or repartition before it: it has " + Text.count(tasks, "task") + " for " + evidence.slots()
                + " cores.";
        String fix =
                "Rows come faster than it takes them, and no trigger or limit on a batch changes that. Make the work on each row cheaper"
                        + costliest
                                .map(spot -> ", starting with " + spot.label())
                                .orElse("")
                        + (tasks > 0 && tasks < evidence.slots() ? fewTasks : ", or add cores and as many partitions.");
        Problem problem = Fault.STREAM_FALLS_BEHIND
                .found(0, seen, fix)
                .headlined("A stream is falling behind: %s", sign)
                .atLeast(Severity.WARNING);
        return longest.map(stage -> problem.adding(
                                ("The longest part of a batch is " + stage + "." + Pace.contents(stage)))
                        .pinned(stage, null))
                .orElse(problem);
    }
}
