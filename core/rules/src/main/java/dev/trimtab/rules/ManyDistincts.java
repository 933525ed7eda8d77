package dev.trimtab.rules;

import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Spark answers several exact distinct counts by copying every row once for each. */
final class ManyDistincts implements Rule.ForSteps {
    private static final long LEAST_ROWS = 1_000_000;
    private static final int LEAST_COPIES = 3;

    /** Spark numbers the copies in this column. Those of a cube or rollup have another. */
    private static final Pattern COPY_NUMBER = Pattern.compile("\\bgid\\b");

    @Override
    public Optional<Problem> check(Evidence evidence, Step expand) {
        if (!expand.name().endsWith("Expand") || expand.children().isEmpty() || expand.rows() < LEAST_ROWS) {
            return Optional.empty();
        }
        long rows = expand.children().get(0).rows();
        long copies = rows <= 0 ? 0 : Math.round((double) expand.rows() / rows);
        // The copies pass a partial aggregate, a shuffle, and two more aggregates.
        List<Step> through = Stream.iterate(
                        Optional.of(expand), Optional::isPresent, step -> step.flatMap(Step::parent))
                .flatMap(Optional::stream)
                .limit(7)
                .toList();
        if (copies < LEAST_COPIES
                || through.stream()
                        .noneMatch(step -> COPY_NUMBER.matcher(step.text()).find())) {
            return Optional.empty();
        }
        Extent extent = Extent.of(through.stream()
                .filter(step -> step.rows() >= rows / 10)
                .flatMap(step -> step.stages().stream())
                .toList());
        String seen = Text.format(
                "exact distinct counts made %d copies of each of %,d rows%s, %,d in all.",
                copies, rows, Remedies.of(expand), expand.rows());
        String fix =
                "Count each column in a query of its own, and join the results. approx_count_distinct needs no copies, but changes the counts by a few percent.";
        return Optional.of(Fault.MANY_DISTINCTS
                .found(extent.length() * (1 - 1.0 / copies), seen, fix)
                .headlined("Exact distinct counts copied every row %d times", copies)
                .over(extent));
    }
}
