package dev.trimtab.rules;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Which problems Trimtab's extension has mended, and which it would. A log shows less than a plan, so it errs towards silence. */
final class Mends {
    private static final String EXTENSION = "dev.trimtab.TrimtabExtensions";
    private static final Set<Fault> BY_SHAPE =
            Set.of(Fault.CROSS_JOIN, Fault.WINDOW_WITHOUT_PARTITION, Fault.COALESCED_WORK);
    /** A column, perhaps cast or moved by a constant. */
    private static final String VALUE = "(?:\\w+|cast\\(\\w+ as [\\w(,)]+\\)|\\(\\w+ [-+] [^a-z()]+\\))";

    private static final Pattern EQUALITY = Pattern.compile("\\(V (=|<=>) V\\)".replace("V", VALUE));
    private static final Pattern RANGE = Pattern.compile(
            "\\(V <=? V\\) AND \\(V >=? V\\)|\\(V >=? V\\) AND \\(V <=? V\\)|\\(V [<>]=? (V)\\) AND \\(\\1 [<>]=? V\\)"
                    .replace("V", VALUE));
    private static final Pattern FUNCTION = Pattern.compile("(\\w+)\\([^()]*\\) windowspecdefinition");
    private static final String SPREAD = "row_number|(dense_|percent_)?rank|cume_dist|ntile|count|sum|min|max";
    /** What the extension knows to work on rows however they are cut into partitions. */
    private static final String KNOWN =
            "Project|Filter|Generate|Union|Window|.*Join|WriteFiles|Execute Insert.*|AdaptiveSparkPlan|.*QueryStage|.*EvalPython";

    private Mends() {}

    /** The plan still shows the operator that these rules look for. */
    static boolean isMended(Problem problem) {
        Step step = problem.step();
        return BY_SHAPE.contains(problem.fault()) && step != null && step.isMended();
    }

    /** The problem, with the extension as its first fix if that would mend it. */
    static Problem offering(Run run, Problem problem) {
        Step step = problem.step();
        String own = run.settings().getOrDefault("spark.sql.extensions", "");
        if (step == null
                || own.contains(EXTENSION)
                || !run.sparkVersion().matches("(3\\.5|4\\.[0-3])\\..*")
                || !run.positionalCalls().isEmpty()
                || run.queries().stream()
                        .anyMatch(query ->
                                !query.stream().isEmpty() && query.steps().anyMatch(step::equals))) {
            return problem;
        }
        String mend =
                switch (problem.fault()) {
                    case CROSS_JOIN -> join(step.text());
                    case WINDOW_WITHOUT_PARTITION, SKEW -> spreads(step, run) ? "spread-window" : "";
                    case COALESCED_WORK -> parallelizes(step) ? "coalesce" : "";
                    case SMALL_FILES_WRITTEN -> gathers(step, problem.finding().snippet()) ? "rebalance-write" : "";
                    default -> "";
                };
        return mend.isEmpty()
                ? problem
                : problem.fixingFirst(Text.format(
                        "With no change to the code, Trimtab's %s mends this%s: add --jars trimtab.jar %s. Or by hand:",
                        mend,
                        step.isWindow() && step.text().contains("sum(") ? ", unless the sum is of doubles" : "",
                        Text.confFlags(
                                Map.of("spark.sql.extensions", own.isBlank() ? EXTENSION : own + "," + EXTENSION))));
    }

    private static String join(String text) {
        if (text.contains(" OR ")) {
            return Stream.of(text.split(" OR ")).allMatch(EQUALITY.asPredicate()) && !text.contains("isnull(")
                    ? "or-join"
                    : "";
        }
        return RANGE.matcher(text).find() ? "range-join" : "";
    }

    private static boolean spreads(Step window, Run run) {
        String advisory = run.effectiveSettings().getOrDefault("spark.sql.adaptive.advisoryPartitionSizeInBytes", "");
        long least = Sizes.parse(advisory, 1).orElse(64 * Sizes.MIB);
        String text = window.text();
        long functions = FUNCTION.matcher(text)
                .results()
                .filter(call -> call.group(1).matches(SPREAD))
                .count();
        return window.name().equals("Window")
                && !text.contains("...")
                && functions == StringUtils.countMatches(text, "windowspecdefinition")
                && functions
                        == text.split("unboundedpreceding\\$\\(\\), (currentrow|unboundedfollowing)", -1).length - 1
                && window.stages().stream()
                        .anyMatch(stage ->
                                stage.distribution(Metric.SHUFFLE_READ_BYTES).max() > least)
                && ancestors(window)
                        .allMatch(above ->
                                above.name().matches(KNOWN) || above.text().matches("Sort .*, false, 0"))
                && !isArranged(window);
    }

    private static boolean parallelizes(Step coalesce) {
        return coalesce.text().matches("Coalesce [1-4]")
                && ancestors(coalesce).noneMatch(above -> above.name().matches(".*(Limit|TakeOrdered).*"))
                && coalesce.below()
                        .noneMatch(below -> below.name().matches(".*(MapPartitions|MapElements|InPandas|InArrow)"))
                && coalesce.below()
                        .anyMatch(below -> below.isPython()
                                || below.isJoin()
                                || below.name().equals("Filter"));
    }

    private static boolean gathers(Step write, String advice) {
        return write.name().startsWith("Execute Insert")
                && advice.matches("\\.repartition\\(\"[^)]*\\)")
                && write.figure(Step.Figure.BYTES) < write.figure(Step.Figure.FILES) * Sizes.MIB / 2
                && write.below().noneMatch(Step::isPython)
                && !isArranged(write);
    }

    private static boolean isArranged(Step step) {
        return step.below()
                .anyMatch(below -> below.name().matches("Coalesce|.*Limit|TakeOrdered.*")
                        || (below.isExchange()
                                && below.text().matches(".*(REPARTITION|REBALANCE|rangepartitioning).*")));
    }

    private static Stream<Step> ancestors(Step step) {
        return Stream.iterate(step.parent(), Optional::isPresent, above -> above.flatMap(Step::parent))
                .flatMap(Optional::stream);
    }
}
