package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** The slowest task is slow because it got more data. */
final class DataSkew implements Rule.ForStages {
    private static final String SPREAD_NULLS = "spark.sql.shuffle.spreadNullJoinKeys.enabled";
    private static final long LEAST_LOSS = 1000;

    /** With no other task to compare with, a cold start could pass for skew. */
    private static final long LEAST_ALONE = 5000;

    @Override
    public Optional<Problem> check(Evidence evidence, Stage stage) {
        if (stage.distribution(Metric.RUN_TIME).max() < LEAST_LOSS
                || stage.succeeded().count() < 2) {
            return Optional.empty();
        }
        int task = Evidence.heaviest(stage);
        long time = stage.value(task, Metric.RUN_TIME);
        double ratio = Evidence.dataRatio(stage, task);
        // The first tasks pay for a cold JVM or Python. That can hide a great difference, and inflate a small one.
        boolean great = ratio >= 2 * Evidence.SKEW;
        long ofAll = Evidence.usual(stage, task, Metric.RUN_TIME);
        long ofPeers = asWarm(stage, task).orElse(ofAll);
        long usual = great ? Math.min(ofAll, ofPeers) : Math.max(ofAll, ofPeers);
        boolean alone = Evidence.withData(stage).count() == 1;
        if (ratio < Evidence.SKEW
                || time < (great ? 1.5 : Evidence.SKEW) * usual
                || time - usual < (alone ? LEAST_ALONE : LEAST_LOSS)) {
            return Optional.empty();
        }
        Optional<Step> step = stage.mainStep();
        List<String> keys = step.map(Step::keys).orElse(List.of());
        String more = alone ? "all the data" : Quantity.ratio(ratio, 1) + " the data of the others";
        String took = Quantity.millis(time) + (alone ? "" : " against " + Quantity.millis(usual));
        String read = Evidence.amountRead(stage, task) + ", " + more;
        String seen = Text.format("task %d read %s, and took %s.", stage.value(task, Metric.INDEX), read, took);
        long bytes = Math.max(0, stage.value(task, Evidence.bytesRead(stage)));
        long kib = Math.max(1, Math.min(64 * 1024, (long) (bytes / Math.min(ratio, 64)) / 1024));
        Remedy remedy = remedy(evidence.run(), stage, step, kib);
        String byKey = keys.isEmpty() ? "" : ", by the key " + Text.listed(keys, 60);
        return Optional.of(Fault.SKEW
                .found(time - usual, seen, remedy.fix())
                .headlined("One task of stage %d got %s%s", stage.id(), more, byKey)
                .setting(remedy.settings())
                .showing(remedy.snippet()));
    }

    /** The usual time of the other tasks that began with the stage, if this one did; else of those that did not. */
    private static OptionalLong asWarm(Stage stage, int task) {
        long early = (stage.distribution(Metric.LAUNCH).min()
                        + stage.distribution(Metric.FINISH).min())
                / 2;
        boolean cold = stage.value(task, Metric.LAUNCH) < early;
        Distribution peers = new Distribution(Evidence.withData(stage)
                .filter(other -> other != task && (stage.value(other, Metric.LAUNCH) < early) == cold)
                .mapToLong(other -> stage.value(other, Metric.RUN_TIME))
                .toArray());
        return peers.size() == 0 ? OptionalLong.empty() : OptionalLong.of(peers.median());
    }

    private record Remedy(String fix, String snippet, Map<String, String> settings) {}

    /** Spark can split a skewed partition only for a join, and not for a full outer one. */
    private static Remedy remedy(Run run, Stage stage, Optional<Step> step, long pieceKib) {
        if (!stage.readsShuffle()) {
            String input = step.map(Remedies::input).orElse("INPUT");
            return new Remedy(
                    "The input is uneven; 'trimtab splits' shows how. Even it out:",
                    "trimtab repartition " + input + " --output EVEN --target-size 128m",
                    Map.of());
        }
        String hotKey = Remedies.findHotKey(step);
        Optional<Step> join = step.filter(Step::isJoin);
        Map<String, String> settings = new LinkedHashMap<>();
        if (join.filter(one -> !one.text().contains("FullOuter")).isPresent() && Remedies.isAtLeast(run, 3, 0)) {
            settings.putAll(skewJoinSettings(run, pieceKib));
        }
        // These joins keep rows with a NULL key, which all go to one task.
        boolean spreads = join.filter(one -> one.text().matches(".*], (\\w+Outer|LeftAnti).*"))
                        .isPresent()
                && run.sparkVersion().matches("\\d.*")
                && Remedies.isAtLeast(run, 4, 3)
                && !"true".equals(run.effectiveSettings().get(SPREAD_NULLS));
        if (spreads) {
            settings.put(SPREAD_NULLS, "true");
        }
        if (!settings.isEmpty()) {
            String how = spreads && settings.size() == 1
                    ? "If it is NULL, let Spark spread those rows:"
                    : "Let Spark split its partition:";
            return new Remedy("'" + hotKey + "' names the hot key. " + how, Text.confFlags(settings), settings);
        }
        if (step.filter(Step::isGroupFunction).isPresent()) {
            String finer =
                    "The function gets all rows of a key at once, and no setting splits them. Group by a finer key if the function allows it, or handle the hot key separately.";
            return new Remedy(finer + " This command finds the key:", hotKey, Map.of());
        }
        String fix = step.filter(Step::isWindow).isPresent()
                ? "A window keeps each key in one task, and no setting splits it. If it picks one row per key, 'trimtab dedup' does that without skew. Otherwise handle the hot key separately."
                : step.filter(Step::isAggregate).isPresent()
                        ? "No setting splits an aggregate's key. Aggregate twice, first with a salt in the key, or handle the hot key separately."
                        : "One key has too many rows. Salt it, or handle it separately.";
        return new Remedy(fix + " This command finds the key:", hotKey, Map.of());
    }

    private static Map<String, String> skewJoinSettings(Run run, long pieceKib) {
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("spark.sql.adaptive.enabled", "true");
        settings.put("spark.sql.adaptive.skewJoin.enabled", "true");
        settings.put("spark.sql.adaptive.forceOptimizeSkewedJoin", "true");
        settings.put("spark.sql.adaptive.skewJoin.skewedPartitionFactor", "2");
        settings.put("spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes", pieceKib + "k");
        settings.put("spark.sql.adaptive.advisoryPartitionSizeInBytes", pieceKib + "k");
        // Below 1 MiB, Spark would merge the other partitions into a new straggler.
        if (pieceKib < 1024) {
            settings.put("spark.sql.adaptive.coalescePartitions.enabled", "false");
        }
        settings.entrySet().removeAll(run.effectiveSettings().entrySet());
        if (!Remedies.isAtLeast(run, 3, 3)) {
            settings.remove("spark.sql.adaptive.forceOptimizeSkewedJoin");
        }
        return settings;
    }
}
