package dev.trimtab.rules;

import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A join gives far more rows than either side has, because its key repeats on both. */
final class ExplodingJoin implements Rule.ForSteps {
    private static final int GROWTH = 5;
    private static final long LEAST_ROWS = 1_000_000;

    @Override
    public Optional<Problem> check(Evidence evidence, Step join) {
        if (!join.isJoin() || join.isNestedLoop() || join.children().size() < 2) {
            return Optional.empty();
        }
        long left = join.children().get(0).rows();
        long right = join.children().get(1).rows();
        if (Math.min(left, right) < 0 || join.rows() < Math.max(LEAST_ROWS, GROWTH * Math.max(left, right))) {
            return Optional.empty();
        }
        double growth = (double) join.rows() / Math.max(1, Math.max(left, right));
        Matcher rightKeys = Pattern.compile("\\], \\[([^\\]]*)\\]").matcher(join.text());
        String key = Remedies.key(rightKeys.find() ? List.of(rightKeys.group(1).split(", ")) : List.of());
        List<String> tables = join.children().stream().map(Remedies::of).toList();
        String sides = Text.format("%,d rows%s and %,d rows%s", left, tables.get(0), right, tables.get(1));
        String seen = Text.format(
                "the %s turned %s into %,d, %s the larger side.", join, sides, join.rows(), Quantity.ratio(growth, 1));
        String fix =
                "The key repeats on both sides. If that is meant, join the selective tables first. If not, the result is wrong too: add the missing part of the key, or reduce one side to one row per key. This command shows the repeats:";
        String on = join.keys().isEmpty() ? "" : " on " + Text.listed(join.keys(), 60);
        return Optional.of(Fault.EXPLODING_JOIN
                .found(Remedies.wallTime(join) * (1 - 1 / growth), seen, fix)
                .headlined("A join%s multiplied its rows by %,.0f", on, growth)
                .showing("trimtab dedup " + Remedies.input(join.children().get(1)) + " --key " + key + " --check"));
    }
}
