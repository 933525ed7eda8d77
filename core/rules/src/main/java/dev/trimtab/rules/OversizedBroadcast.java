package dev.trimtab.rules;

import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Severity;
import dev.trimtab.toolkit.Sizes;
import java.util.Optional;

/** A broadcast takes a large part of every executor's memory. */
final class OversizedBroadcast implements Rule.ForSteps {
    private static final double BUILT_BYTES_PER_MS = 50_000;

    @Override
    public Optional<Problem> check(Evidence evidence, Step step) {
        long bytes = step.name().equals("BroadcastExchange") ? step.figure(Step.Figure.BYTES) : 0;
        // A broadcast's table takes 64 MiB pages, however few its rows.
        if (bytes <= 100 * Sizes.MIB || bytes <= Math.min(1024 * Sizes.MIB, evidence.unifiedBytes() / 4)) {
            return Optional.empty();
        }
        String room = Quantity.bytes(evidence.unifiedBytes()) + " for execution and storage";
        String seen = "Spark broadcast " + Quantity.bytes(bytes) + " to executors with " + room + ".";
        String fix = "Remove the broadcast hint, or select fewer columns. If Spark chose it:";
        return Optional.of(Fault.OVERSIZED_BROADCAST
                .found(bytes / BUILT_BYTES_PER_MS, seen, fix)
                .setting(evidence.broadcastLimit("-1"))
                .atLeast(Severity.WARNING));
    }
}
