package dev.trimtab.rules;

import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** A join with no equality compares every row with every other. */
final class CrossJoin implements Rule.ForSteps {
    private static final double LEAST_PAIRS = 1e7;
    /** A side of a few rows is a list of constants, and costs what a filter does. */
    private static final int FEW_ROWS = 20;

    /** How Spark writes each column of a NOT IN. */
    private static final Pattern NOT_IN = Pattern.compile("\\((\\w+) = (\\w+)\\) OR isnull\\(");
    /** One column between two bounds. */
    private static final Pattern POINT =
            Pattern.compile("\\(X >=? .* AND \\(\\1 <=? |\\(X <=? .* AND \\(\\2 >=? |[<>]=? X\\) AND \\(\\3 [<>]"
                    .replace("X", "(\\w+|cast\\(\\w+ as \\w+\\))"));

    private static final String BY_BINS =
            "Give the range an equality to hash on: put both sides into bins about as wide as a range, explode each range over its bins, and join on the bin as well.";
    private static final String BINS_CODE =
            "points.withColumn(\"bin\", expr(\"floor(x / WIDTH)\")).join(ranges.withColumn(\"bin\", expr(\"explode(sequence(floor(low / WIDTH), floor(high / WIDTH)))\")), \"bin\").where(CONDITION).drop(\"bin\")";

    @Override
    public Optional<Problem> check(Evidence evidence, Step join) {
        if (!join.isNestedLoop() || join.children().size() < 2) {
            return Optional.empty();
        }
        long left = join.children().get(0).rows();
        long right = join.children().get(1).rows();
        // A cartesian product reads each side once for every partition of the other, and counts its rows each time.
        int tasks = join.stages().stream().mapToInt(Stage::tasks).max().orElse(1);
        double pairs = (double) left * right / (join.name().contains("Cartesian") ? Math.max(1, tasks) : 1);
        if (Math.min(left, right) <= FEW_ROWS || pairs < LEAST_PAIRS) {
            return Optional.empty();
        }
        int bracket = join.text().indexOf('(');
        String condition = bracket < 0 ? "" : join.text().substring(bracket);
        String on = condition.isEmpty() ? ", with no condition" : ", on " + Text.shorten(condition, 160);
        String seen = Text.format(
                "the %s%s compared %,.0f pairs of rows to give %,d%s.",
                join.name(), Remedies.of(join), pairs, Math.max(0, join.rows()), on);
        return Optional.of(advised(
                join,
                condition,
                fix -> Fault.CROSS_JOIN
                        .found(Remedies.ownTime(join), seen, fix)
                        .headlined("A join with no equality compared %,.0f pairs of rows", pairs)));
    }

    private static Problem advised(Step join, String condition, Function<String, Problem> withFix) {
        boolean isInner = join.name().contains("Cartesian") || join.text().matches("[^(]*(Inner|Cross).*");
        String unmatched = isInner
                ? ""
                : " That gives the matches alone. Join them back by each row's key, with this join's own type.";
        if (join.text().contains("LeftAnti") && condition.contains(" OR isnull(")) {
            // Nobody means a nested loop by it, and it grows with the product of its tables.
            return withFix.apply(
                            "A NOT IN cannot be hashed, because a NULL matches any value. Use NOT EXISTS, and keep NOT IN for the rows with a NULL, as here:")
                    .showing(withoutNotIn(condition))
                    .atLeast(Severity.WARNING);
        }
        if (condition.contains(" OR ")) {
            return withFix.apply(
                    "Spark cannot hash on an OR. Join once for each alternative, leave out of each join the pairs that an earlier one matched, and append them with UNION ALL."
                            + unmatched);
        }
        if (POINT.matcher(condition).find()) {
            return withFix.apply(BY_BINS + unmatched).showing(isInner ? BINS_CODE : "");
        }
        return withFix.apply(
                "Filter both sides before the join. If only rows with equal values in some column can match, add that equality.");
    }

    private static String withoutNotIn(String condition) {
        List<MatchResult> pairs = NOT_IN.matcher(condition).results().toList();
        boolean plain =
                condition.replaceAll("\\w+ = \\w+|OR isnull|AND|[() ]", "").isEmpty()
                        && StringUtils.countMatches(condition, " = ") == 2 * pairs.size();
        List<String> left =
                plain ? pairs.stream().map(pair -> "l." + pair.group(1)).toList() : List.of("l.A", "l.B");
        List<String> right =
                plain ? pairs.stream().map(pair -> "r." + pair.group(2)).toList() : List.of("r.A", "r.B");
        String notIn =
                "(" + String.join(", ", left) + ") NOT IN (SELECT " + String.join(", ", right) + " FROM RIGHT_ROWS r";
        Function<List<String>, String> anyNull =
                columns -> "(" + Text.joined(columns, " OR ", column -> column + " IS NULL") + ")";
        String equal = IntStream.range(0, left.size())
                .mapToObj(at -> left.get(at) + " = " + right.get(at))
                .collect(Collectors.joining(" AND "));
        return Text.format("""
                SELECT * FROM LEFT_ROWS l WHERE NOT %1$s
                  AND NOT EXISTS (SELECT 1 FROM RIGHT_ROWS r WHERE %2$s)
                  AND %3$s WHERE %4$s)
                UNION ALL SELECT * FROM LEFT_ROWS l WHERE %1$s AND %3$s)""", anyNull.apply(left), equal, notIn, anyNull.apply(right));
    }
}
