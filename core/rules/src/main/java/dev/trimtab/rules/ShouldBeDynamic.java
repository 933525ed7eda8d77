package dev.trimtab.rules;

import dev.trimtab.metrics.Run;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;

/** A fixed set of executors sat idle for longer than dynamic allocation would have kept them. */
final class ShouldBeDynamic implements Rule {
    @Override
    public void check(Evidence evidence, List<Problem> found) {
        Run run = evidence.run();
        if (run.peakExecutors() < 2 || run.isEnabled("spark.dynamicAllocation.enabled")) {
            return;
        }
        long releasable = evidence.idleSpans().stream()
                .flatMap(List::stream)
                .mapToLong(span -> Math.max(0, span[1] - span[0] - evidence.idleTimeout()))
                .sum();
        if (releasable >= 0.25 * run.executorTime()) {
            String seen = Text.format(
                    "Executors stayed idle beyond %s for %s, %s of their time.",
                    Quantity.millis(evidence.idleTimeout()),
                    Quantity.millis(releasable),
                    Quantity.share(releasable, run.executorTime()));
            String fix = "Release them; 'trimtab allocation EVENTLOG' predicts the effect.";
            // Spark refuses to start with more executors than the most, or with nothing to keep the shuffle files.
            int most = Stream.of("spark.executor.instances", "spark.dynamicAllocation.initialExecutors")
                    .mapToInt(setting -> NumberUtils.toInt(
                            run.settings().getOrDefault(setting, "").strip()))
                    .reduce(run.peakExecutors(), Math::max);
            found.add(Fault.SHOULD_BE_DYNAMIC
                    .found((double) releasable / run.peakExecutors(), seen, fix)
                    .setting("spark.dynamicAllocation.enabled", true)
                    .setting("spark.dynamicAllocation.minExecutors", 1)
                    .setting("spark.dynamicAllocation.maxExecutors", most)
                    .setting(
                            run.isEnabled("spark.shuffle.service.enabled")
                                    ? Map.of()
                                    : Map.of("spark.dynamicAllocation.shuffleTracking.enabled", "true")));
        }
    }
}
