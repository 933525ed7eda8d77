package dev.trimtab.tune.advice;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Failure;
import dev.trimtab.metrics.Memory;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.Shortage;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import dev.trimtab.tune.search.Knob;
import dev.trimtab.tune.search.Move;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The settings that answer a failure for lack of memory, by what was short. */
final class Rescues {
    /** Taken only when nothing better is allowed. */
    private static final double LAST_RESORT = 0.1;

    private final Run run;
    private final Map<String, String> settings;
    private final List<Move> moves = new ArrayList<>();

    private Rescues(Run run, Map<String, String> settings) {
        this.run = run;
        this.settings = settings;
    }

    static List<Move> of(Run run, Map<String, String> settings) {
        Rescues rescues = new Rescues(run, settings);
        run.failure()
                .filter(Failure::isRecorded)
                .ifPresent(failure -> rescues.answer(Shortage.of(failure, new Memory(run)), failure.stage()));
        return rescues.moves;
    }

    static List<Move> afterSuddenEnd(Run run, Map<String, String> settings) {
        Rescues rescues = new Rescues(run, settings);
        rescues.twice(
                Knob.DRIVER_HEAP, "The driver's JVM ended in the middle of its work, most likely for lack of heap.", 1);
        if (run.isLocal()) {
            rescues.smallerTasks(-1);
        }
        return rescues.moves;
    }

    private void answer(Shortage shortage, int stage) {
        switch (shortage) {
            case RESULT -> {
                long limit = 4 * Knob.RESULT_SIZE.amountIn(settings);
                Map<Knob, String> more = new TreeMap<>(Map.of(Knob.RESULT_SIZE, Knob.RESULT_SIZE.spell(limit)));
                if (2 * limit > Knob.DRIVER_HEAP.amountIn(settings)) {
                    more.put(Knob.DRIVER_HEAP, Knob.DRIVER_HEAP.spell(2.0 * limit));
                }
                add(more, "A result was larger than the driver may collect.", 1);
            }
            case BROADCAST -> {
                boolean sparkChose = Knob.BROADCAST.amountIn(settings) + Knob.ADAPTIVE_BROADCAST.amountIn(settings) > 0;
                add(Knob.broadcastLimit(settings, "-1"), "A table was too large to broadcast.", 1);
                twice(
                        Knob.DRIVER_HEAP,
                        "The driver could not build a table that the code broadcasts.",
                        sparkChose ? LAST_RESORT : 1);
            }
            case DRIVER -> twice(Knob.DRIVER_HEAP, "The driver ran out of heap.", 1);
            case HEAP -> {
                twice(heapKnob(run), "A task ran out of heap.", 1);
                smallerTasks(stage);
            }
            case PYTHON, OUTSIDE_HEAP -> {
                if (shortage == Shortage.PYTHON && Knob.PYTHON_MEMORY.amountIn(settings) > 0) {
                    twice(Knob.PYTHON_MEMORY, "Python reached its own limit of memory.", 1);
                } else if (!run.isLocal()) {
                    long more = Math.max(new Memory(run).largerOverheadBytes(), 2 * Knob.overheadBytes(settings));
                    add(
                            Map.of(Knob.OVERHEAD, Knob.OVERHEAD.spell(more)),
                            "An executor ran out of memory outside its heap.",
                            1);
                } else if (shortage == Shortage.OUTSIDE_HEAP) {
                    twice(Knob.DRIVER_HEAP, "Direct memory ran out, and the JVM sizes it by the heap.", 1);
                }
                if (!moves.isEmpty()) {
                    fewerAtOnce();
                }
            }
            default -> {}
        }
    }

    /** @param id the stage that failed, or -1 for the last one */
    private void smallerTasks(int id) {
        run.stages().stream()
                .filter(stage -> (id < 0 || stage.id() == id) && stage.query().isPresent())
                .reduce((earlier, later) -> later)
                .ifPresent(stage -> {
                    int partitions = Math.max(1, stage.partitions());
                    Stream<Stage> earlier = run.stages().stream().filter(one -> one.id() < stage.id());
                    List<Stage> parents = earlier.filter(one -> one.query().equals(stage.query()))
                            .toList();
                    long each = Distribution.of(parents, one -> one.total(Metric.SHUFFLE_WRITE_BYTES))
                                    .max()
                            / partitions;
                    String why = Text.format(
                            "It failed in %s, which had only %s.", stage, Text.count(partitions, "partition"));
                    if (stage.rdds().stream().anyMatch(rdd -> rdd.name().equals("ShuffledRowRDD"))
                            && each > 4 * Sizes.MIB) {
                        Map<Knob, String> finer = new TreeMap<>();
                        finer.put(
                                Knob.PARTITIONS,
                                Knob.PARTITIONS.spell(Math.max(8.0 * partitions, Knob.PARTITIONS.amountIn(settings))));
                        // Else Spark would merge them again.
                        if (Boolean.parseBoolean(Knob.ADAPTIVE.in(settings))
                                && each / 8 < Knob.ADVISORY_SIZE.amountIn(settings)) {
                            finer.put(Knob.ADVISORY_SIZE, Knob.ADVISORY_SIZE.spell(each / 8.0));
                        }
                        add(finer, why, 0.5);
                    } else if (stage.steps().stream().anyMatch(Step::isScan)
                            && Knob.SPLIT.amountIn(settings) > Knob.SPLIT.amountIn(Map.of())) {
                        add(Map.of(Knob.SPLIT, Knob.SPLIT.in(Map.of())), why, 0.5);
                    }
                });
        fewerAtOnce();
    }

    private void fewerAtOnce() {
        if (run.slotsEach() > 1) {
            twice(Knob.TASK_CORES, "With half as many tasks at once, each has twice the memory.", LAST_RESORT);
        }
    }

    private void twice(Knob knob, String reason, double promise) {
        add(Map.of(knob, knob.spell(2.0 * knob.amountIn(settings))), reason, promise);
    }

    private void add(Map<Knob, String> changes, String reason, double promise) {
        moves.add(new Move(changes, reason, promise, Move.Source.RESCUE));
    }

    static Knob heapKnob(Run run) {
        return run.isLocal() ? Knob.DRIVER_HEAP : Knob.HEAP;
    }
}
