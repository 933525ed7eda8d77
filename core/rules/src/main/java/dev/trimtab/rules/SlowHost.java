package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Executor;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Stage;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Tasks are slow on one machine, with no more data than elsewhere. */
final class SlowHost implements Rule.ForStages {
    private static final int ENOUGH_TASKS = 3;

    @Override
    public Optional<Problem> check(Evidence evidence, Stage stage) {
        List<Executor> executors = evidence.run().executors();
        boolean oneHost = executors.stream().map(Executor::host).distinct().count() == 1;
        Map<String, List<Integer>> places = stage.succeeded().boxed().collect(Collectors.groupingBy(task -> {
            Executor executor = executors.get((int) stage.value(task, Metric.EXECUTOR));
            return oneHost ? "executor " + executor.id() : "host " + executor.host();
        }));
        Map.Entry<String, List<Integer>> worst = places.entrySet().stream()
                .filter(place -> place.getValue().size() >= ENOUGH_TASKS)
                .max(Comparator.comparingLong(place -> median(stage, place.getValue(), Metric.RUN_TIME)))
                .orElse(null);
        if (worst == null) {
            return Optional.empty();
        }
        List<Integer> others = places.entrySet().stream()
                .filter(place -> !place.getKey().equals(worst.getKey()))
                .flatMap(place -> place.getValue().stream())
                .toList();
        long slow = median(stage, worst.getValue(), Metric.RUN_TIME);
        long usual = median(stage, others, Metric.RUN_TIME);
        Metric data = Evidence.bytesRead(stage);
        if (others.size() < ENOUGH_TASKS
                || slow < Evidence.SKEW * usual
                || slow - usual < 1000
                || median(stage, worst.getValue(), data) > 1.5 * Math.max(1, median(stage, others, data))) {
            return Optional.empty();
        }
        String seen = Text.format(
                "tasks on %s took %s against %s elsewhere, with no more data.",
                worst.getKey(), Quantity.millis(slow), Quantity.millis(usual));
        Map<String, String> settings = Straggler.speculation(evidence.run());
        String fix = "Check that machine's disks and load."
                + (settings.isEmpty() ? "" : " Meanwhile, let Spark rerun slow tasks elsewhere:");
        double lost = (double) (slow - usual) * worst.getValue().size() / evidence.slots(stage);
        return Optional.of(Fault.SLOW_HOST.found(lost, seen, fix).setting(settings));
    }

    private static long median(Stage stage, List<Integer> tasks, Metric metric) {
        return Distribution.of(tasks, task -> stage.value(task, metric)).median();
    }
}
