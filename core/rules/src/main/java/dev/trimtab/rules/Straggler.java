package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** One task holds up its stage, and neither its data nor its machine explains it. */
final class Straggler implements Rule.ForStages {
    private static final Map<String, String> SPECULATION = new TreeMap<>(Map.of(
            "spark.speculation", "true", "spark.speculation.multiplier", "2", "spark.speculation.quantile", "0.75"));

    /** A second copy of a task repeats whatever the task does outside Spark, such as an insert or a request. */
    static Map<String, String> speculation(Run run) {
        boolean staysInside = run.stages().stream()
                .allMatch(stage -> stage.steps().stream()
                                .noneMatch(step -> step.isPython()
                                        || step.text()
                                                .matches(".*(UDF|MapPartitions|MapElements|SaveIntoDataSource).*"))
                        && !stage.name().matches("(foreach|jdbc)\\w* at .*")
                        && stage.rdds().stream().noneMatch(rdd -> rdd.name().equals("PythonRDD")));
        // Spark never speculates in local mode.
        return staysInside && !run.isLocal() ? SPECULATION : Map.of();
    }

    @Override
    public Optional<Problem> check(Evidence evidence, Stage stage) {
        Distribution times = stage.distribution(Metric.RUN_TIME);
        long second = times.quantile(1 - 1e-9);
        if (times.size() < 3 || times.max() < 5000 || times.max() < 5 * times.median() || times.max() < 2 * second) {
            return Optional.empty();
        }
        int task = Evidence.slowest(stage).orElseThrow();
        String seen = Text.format(
                "task %d took %s and the next longest %s, with no more data.",
                stage.value(task, Metric.INDEX), Quantity.millis(times.max()), Quantity.millis(second));
        Map<String, String> settings = speculation(evidence.run());
        String fix = "If it is the same task every run, look for a costly record or a join that multiplies rows."
                + (settings.isEmpty() ? "" : " If not:");
        return Optional.of(
                        Fault.STRAGGLER.found(times.max() - second, seen, fix).setting(settings))
                .filter(problem -> Evidence.dataRatio(stage, task) < Evidence.SKEW);
    }
}
