package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Stage;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import java.util.Optional;

/** A task is still running, long after the others of its stage have ended. */
final class StuckTask implements Rule.ForStages {
    private static final long LEAST_TIME = 3000;

    @Override
    public Optional<Problem> check(Evidence evidence, Stage stage) {
        Distribution done = stage.durations();
        return stage.running().stream()
                .findFirst()
                .filter(task -> done.size() > 0
                        && task.ms() >= Math.max(LEAST_TIME, Math.max(5 * done.median(), 1.5 * done.max())))
                .map(task -> {
                    String running = "has run for " + Quantity.millis(task.ms());
                    String where = evidence.profile().where(stage, task);
                    String seen = Text.format(
                            "task %d %s on executor %s, and has not ended. The %,d of %,d that have took a median of %s. Its thread is in %s.",
                            task.partition(),
                            running,
                            task.executor(),
                            done.size(),
                            stage.partitions(),
                            Quantity.millis(done.median()),
                            where);
                    String fix =
                            "If it stays in one call, that call hangs or has met a costly record. If it moves on, the task has more rows than the others.";
                    return Fault.STUCK_TASK
                            .found(task.ms() - done.max(), seen, fix)
                            .headlined("Task %d of stage %d %s, in %s", task.partition(), stage.id(), running, where)
                            .atLeast(Severity.WARNING);
                });
    }
}
