package dev.trimtab.rules;

import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import java.util.Optional;

/** A window with no PARTITION BY sends every row through one task. */
final class WindowWithoutPartition implements Rule.ForSteps {
    private static final long LEAST_ROWS = 100_000;

    @Override
    public Optional<Problem> check(Evidence evidence, Step window) {
        if (!window.isWindow() || window.rows() < LEAST_ROWS) {
            return Optional.empty();
        }
        Step input = window;
        while (input.children().size() == 1 && !input.isExchange()) {
            input = input.children().get(0);
        }
        if (!input.text().contains("SinglePartition") || !window.keys().isEmpty()) {
            return Optional.empty();
        }
        String seen = Text.format(
                "a Window with no PARTITION BY took all %,d rows%s through one task: %s.",
                window.rows(), Remedies.of(window), Text.shorten(window.text(), 120));
        String fix =
                "No setting spreads it. For row numbers, sort and use zipWithIndex; for a total, aggregate once and join it back. A PARTITION BY would change the result, so add one only if it was meant.";
        double lost = Remedies.wallTime(window) * (1 - 1.0 / Math.max(2, evidence.slots()));
        return Optional.of(Fault.WINDOW_WITHOUT_PARTITION.found(lost, seen, fix));
    }
}
