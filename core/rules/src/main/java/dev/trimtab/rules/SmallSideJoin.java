package dev.trimtab.rules;

import dev.trimtab.metrics.ShuffledJoin;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import java.util.Optional;

/** A large side was shuffled to meet one that could have been broadcast. */
final class SmallSideJoin implements Rule.ForSteps {
    private static final double SHUFFLED_BYTES_PER_MS = 30_000;

    @Override
    public Optional<Problem> check(Evidence evidence, Step step) {
        ShuffledJoin join = ShuffledJoin.of(step).orElse(new ShuffledJoin(0, 0));
        long small = join.smallBytes();
        long most = Math.max(10 * Sizes.MIB, Math.min(100 * Sizes.MIB, evidence.unifiedBytes() / 50));
        if (small <= 0 || small >= most || join.otherBytes() <= Math.max(10 * Sizes.MIB, 10 * small)) {
            return Optional.empty();
        }
        String sides = Quantity.bytes(join.otherBytes()) + " to join it with " + Quantity.bytes(small);
        String seen = "Spark shuffled " + sides + ": " + Text.shorten(step.text(), 120) + ".";
        double lost = join.otherBytes() / SHUFFLED_BYTES_PER_MS / evidence.slots();
        return Optional.of(Fault.SMALL_SIDE_JOIN
                .found(lost, seen, "Wrap the small side in broadcast(), or raise the threshold:")
                .setting(evidence.broadcastLimit(Math.max(10, 2 * small / Sizes.MIB + 1) + "m")));
    }
}
