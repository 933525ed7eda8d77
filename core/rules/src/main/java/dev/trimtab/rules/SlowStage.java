package dev.trimtab.rules;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Stage;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.rules.profile.Place;
import dev.trimtab.rules.profile.Spot;
import dev.trimtab.spi.Quantity;
import java.util.List;
import java.util.Optional;

/** A stage is slow for the rows and bytes that it handles. It is what is left when nothing else explains the stage. */
final class SlowStage implements Rule.ForStages {
    static final String GET_A_PROFILE =
            "Run it again with Trimtab's plugin, which measures where the time goes. In Python, trimtab.configure(builder) adds it, and shows Python's own lines too.";

    /** Spark's own operators take well under a microsecond for a row, and handle many times these bytes. */
    private static final double SLOW_MS_A_ROW = 0.002;

    private static final long SLOW_BYTES_A_MS = 5000;
    private static final double LEAST_SHARE = 0.2;
    private static final List<Metric> MOVED =
            List.of(Metric.INPUT_BYTES, Metric.SHUFFLE_READ_BYTES, Metric.SHUFFLE_WRITE_BYTES, Metric.OUTPUT_BYTES);

    @Override
    public Optional<Problem> check(Evidence evidence, Stage stage) {
        Optional<Spot> spot = evidence.profile().of(stage).stream().findFirst();
        // With no profile, a cold start cannot be told from the work, so it asks for more.
        int doubt = spot.isPresent() && spot.get().place().kind() != Place.Kind.WARMING_UP ? 1 : 3;
        long time = spot.map(Spot::ms).orElse(stage.total(Metric.RUN_TIME));
        double lost = evidence.wallTime(stage, time);
        long rows = Pace.rows(stage);
        long bytes = MOVED.stream().mapToLong(stage::total).sum();
        if (lost < Math.max(1500 * doubt, LEAST_SHARE * evidence.activeTime())
                || time < doubt * doubt * SLOW_MS_A_ROW * rows
                || time * SLOW_BYTES_A_MS < bytes
                || (rows == 0 && spot.isEmpty())) {
            return Optional.empty();
        }
        if (spot.isPresent()) {
            String fix =
                    "Give that work less to do: filter rows and drop columns before it. The flame graph shows more.";
            return Optional.of(HotSpot.measured(Fault.SLOW_STAGE, evidence, stage, spot.get(), fix));
        }
        String seen =
                "the tasks took " + Quantity.millis(time) + Pace.of(time, stage) + ". The log does not show on what.";
        Quantity took = Quantity.millis(stage.duration());
        return Optional.of(Fault.SLOW_STAGE
                .found(lost, seen + Pace.contents(stage), GET_A_PROFILE)
                .showing(Pace.PLUGIN)
                .headlined("Stage %d took %s, and the log does not show why", stage.id(), took));
    }
}
