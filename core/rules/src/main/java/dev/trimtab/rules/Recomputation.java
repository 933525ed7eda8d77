package dev.trimtab.rules;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The same RDD is computed again and again without a cache. */
final class Recomputation implements Rule {
    @Override
    public void check(Evidence evidence, List<Problem> found) {
        Lineage lineage = evidence.lineage();
        // Of the RDDs that the same stages repeat, the last is the one to cache.
        Map<List<Stage>, Integer> last = new LinkedHashMap<>();
        lineage.computedIn.forEach((rdd, stages) -> {
            // A list from the driver costs nothing to compute.
            if (stages.size() > 1
                    && !requireNonNull(lineage.rdds.get(rdd)).name().equals("ParallelCollectionRDD")) {
                last.put(stages, rdd);
            }
        });
        last.forEach((stages, rdd) -> {
            // No stage can have spent less on it than the quickest took in all.
            long once = stages.stream()
                    .mapToLong(stage -> stage.total(Metric.RUN_TIME) / Math.min(stage.tasks(), evidence.slots(stage)))
                    .min()
                    .orElseThrow();
            double lost = once * (stages.size() - 1.0);
            // A library's own RDD is not the user's to cache. If it goes back to the files, RepeatedRead says so.
            Optional<Step> sort = stages.get(0)
                    .query()
                    .flatMap(query -> query.steps()
                            .filter(step -> step.text().contains("rangepartitioning")
                                    && step.stages().containsAll(stages))
                            .findFirst());
            if (lost >= 1000 && sort.isPresent()) {
                String seen = Text.format(
                        "a sort of all rows computed its input twice, first to choose its ranges, in up to %s each: %s.",
                        Quantity.millis(once), Text.shorten(sort.get().text(), 100));
                found.add(Fault.RECOMPUTATION
                        .found(lost, seen, "Persist the DataFrame before the orderBy:")
                        .headlined("A sort of all rows computed its input twice")
                        .showing(".persist(StorageLevel.MEMORY_AND_DISK)")
                        .over(Extent.of(stages))
                        .in(stages.get(1)));
            } else if (lost >= 1000 && !stages.stream().allMatch(Stage::isByLibrary)) {
                String seen = Text.format(
                        "%s was computed again; %d stages computed it, in up to %s each.",
                        lineage.describe(rdd), stages.size(), Quantity.millis(once));
                String fix = "Cache it there; 'trimtab persist' measures which level pays.";
                found.add(Fault.RECOMPUTATION
                        .found(lost, seen, fix)
                        .showing(".persist(StorageLevel.MEMORY_AND_DISK)")
                        .over(Extent.of(stages.subList(1, stages.size())))
                        .in(stages.get(1)));
            }
        });
    }
}
