package dev.trimtab.rules;

import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** What decided how many tasks a stage had. Only a change there gives it another number. */
final class Partitioning {
    private static final Pattern NUMBERED =
            Pattern.compile("REPARTITION_(BY|WITH)_NUM|RoundRobinPartitioning\\(\\d+\\)(, false)?$");

    private static final Pattern SORT_KEY = Pattern.compile("(?<=\\[|, )(\\w+) (ASC|DESC) NULLS (FIRST|LAST)");

    /** The {@code coalesce} in the stage, or the {@code repartition} with a number before it. */
    static Optional<Step> call(Stage stage) {
        return Stream.concat(
                        stage.steps().stream().filter(step -> step.name().endsWith("Coalesce")),
                        inputs(stage)
                                .filter(input -> NUMBERED.matcher(input.text()).find()))
                .findFirst();
    }

    /** The same two calls on an RDD. */
    static Optional<Stage.Rdd> rddCall(Stage stage) {
        return stage.rdds().stream()
                .filter(rdd -> rdd.name().equals("CoalescedRDD"))
                .findFirst();
    }

    /** {@code coalesce(1)}, {@code repartition(2)}, or empty if no call set the number. */
    static Optional<String> callText(Stage stage) {
        return call(stage)
                .map(step -> !step.isExchange())
                .or(() -> rddCall(stage).map(rdd -> !rdd.scope().equals("repartition")))
                .map(merges -> (merges ? "coalesce(" : "repartition(") + stage.partitions() + ")");
    }

    /** The shuffles that it reads. */
    static Stream<Step> inputs(Stage stage) {
        return stage.steps().stream()
                .flatMap(step -> step.children().stream())
                .filter(input -> input.isExchange() && !input.name().contains("Broadcast"));
    }

    /** The call that shuffles this step's rows into so many partitions. A plain repartition would lose their order. */
    static String merge(@Nullable Step step, long partitions) {
        Optional<String> order = step == null ? Optional.empty() : orderOf(step);
        return order.map(keys ->
                        ".repartitionByRange(" + partitions + ", " + keys + ").sortWithinPartitions(" + keys + ")")
                .orElse(".repartition(" + partitions + ")");
    }

    /** The keys, as PySpark takes them, of a sort that the user asked for and whose order reaches this step. */
    static Optional<String> orderOf(Step step) {
        Step below = step;
        while (below.inputs().size() == 1
                && below.name().matches("Execute.*|WriteFiles|Coalesce|Project|Filter|.*EvalPython")) {
            below = below.inputs().get(0);
        }
        if (!below.name().equals("Sort")) {
            return Optional.empty();
        }
        List<MatchResult> keys = SORT_KEY.matcher(below.text()).results().toList();
        return Optional.of(
                keys.size() < StringUtils.countMatches(below.text(), " NULLS ")
                                || below.text().contains("...")
                        ? "SORT_KEYS"
                        : Text.joined(
                                keys,
                                ", ",
                                key -> (key.group(2) + "_nulls_" + key.group(3)).toLowerCase(Locale.ROOT) + "(\""
                                        + key.group(1) + "\")"));
    }

    static boolean hasState(Stage stage) {
        return stage.rdds().stream().anyMatch(rdd -> rdd.name().contains("StateStore"));
    }

    /** Whether the query itself needs all rows in one task. */
    static boolean gathers(Stage stage) {
        return call(stage).isEmpty()
                && inputs(stage).anyMatch(input -> input.text().contains("SinglePartition"));
    }

    /** A problem whose fix gives the stage so many partitions, or says that nothing can. */
    static Problem advise(Evidence evidence, Stage stage, long wanted, Function<String, Problem> withFix) {
        String use = "Use about " + Text.count(wanted, "partition");
        boolean more = wanted > stage.partitions();
        Optional<String> call = callText(stage);
        if (call(stage)
                .filter(step -> step.isExchange()
                        && !step.text().contains("RoundRobin")
                        && !step.text().contains("SinglePartition"))
                .isPresent()) {
            return withFix.apply("The call that repartitions by key sets the number, and no setting overrides it. "
                    + use + " there, and keep its keys.");
        }
        if (call.filter(text -> text.startsWith("coalesce")).isPresent()
                && call(stage).flatMap(Partitioning::orderOf).isPresent()) {
            return withFix.apply("The call " + call.get() + " sets the number, and no setting overrides it. " + use
                            + " there:")
                    .showing(".coalesce(" + wanted + ")");
        }
        if (call.isPresent()) {
            return withFix.apply("The call " + call.get() + " sets the number, and no setting overrides it. " + use
                            + " there:")
                    .showing(".repartition(" + wanted + ")");
        }
        if (gathers(stage)) {
            return withFix.apply(
                    "The query itself gathers all rows into one partition, as a limit or an aggregate with no key does, so no setting spreads them.");
        }
        if (stage.readsShuffle() || inputs(stage).findAny().isPresent()) {
            return afterShuffle(evidence.run(), stage, wanted, use, withFix);
        }
        Step scan = stage.steps().stream()
                .filter(step -> !step.format().isEmpty())
                .findFirst()
                .orElse(null);
        long split = scan == null ? 0 : scan.figure(Step.Figure.BYTES) / wanted;
        boolean splits = scan != null && isKnownToSplit(stage, scan, wanted, split);
        return more && splits && UnsplittableInput.whyNot(evidence, stage).isEmpty()
                ? withFix.apply(use + ":")
                        .setting("spark.sql.files.maxPartitionBytes", Sizes.setting(split / 1024 * 1024))
                : withFix.apply(use + ", from the read on:")
                        .showing((more ? ".repartition(" : ".coalesce(") + wanted + ")");
    }

    /** The log shows neither the files' compression nor their row groups, so a split size is advised only on proof. */
    private static boolean isKnownToSplit(Stage stage, Step scan, long wanted, long split) {
        long files = scan.figure(Step.Figure.FILES);
        boolean wasCut = Evidence.withData(stage).count() > files;
        boolean plain = scan.table().matches("(?i).*\\.(csv|tsv|txt|jsonl)");
        return split >= (UnsplittableInput.isText(scan) ? 64 * 1024 : Evidence.PARTITION_BYTES / 2)
                && (files >= wanted || wasCut || plain);
    }

    private static Problem afterShuffle(
            Run run, Stage stage, long wanted, String use, Function<String, Problem> withFix) {
        if (stage.query().isEmpty()
                && stage.rdds().stream().noneMatch(rdd -> rdd.name().equals("ShuffledRowRDD"))) {
            return withFix.apply(use + ". If the call before the shuffle gives a number, change it there. Otherwise:")
                    .setting("spark.default.parallelism", wanted);
        }

        Problem counted = withFix.apply(use
                        + (hasState(stage)
                                ? ". A stream with state keeps its number until it gets a new checkpoint:"
                                : ":"))
                .setting("spark.sql.shuffle.partitions", wanted);
        String first = "spark.sql.adaptive.coalescePartitions.initialPartitionNum";
        counted = run.effectiveSettings().containsKey(first) ? counted.setting(first, wanted) : counted;
        return wanted > stage.tasks()
                ? counted.setting("spark.sql.adaptive.coalescePartitions.enabled", false)
                : counted;
    }
}
