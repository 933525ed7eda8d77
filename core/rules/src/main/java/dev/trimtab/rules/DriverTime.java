package dev.trimtab.rules;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.rules.profile.Place;
import dev.trimtab.rules.profile.Spot;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Between jobs, the driver worked alone. */
final class DriverTime implements Rule {
    private static final long LEAST_MEASURED = 1500;

    @Override
    public void check(Evidence evidence, List<Problem> found) {
        measured(evidence).ifPresent(found::add);
        // Without the Python package, the profile cannot see what the driver's Python does.
        boolean seesPython = evidence.run().driverStacks().times().keySet().stream()
                .anyMatch(stack -> stack.contains(Stacks.PYTHON));
        if (found.isEmpty() && !seesPython) {
            fromTheLog(evidence, found);
        }
    }

    private static Optional<Problem> measured(Evidence evidence) {
        Map<Boolean, List<Spot>> warming = evidence.profile().ofDriver().stream()
                .collect(Collectors.partitioningBy(spot -> spot.place().kind() == Place.Kind.WARMING_UP));
        List<Spot> spots = requireNonNull(warming.get(false));
        long inSpark = Distribution.of(spots, spot -> spot.ms(place -> place.kind() == Place.Kind.ORDINARY))
                .sum();
        // A new JVM runs Spark's code slowly for about as long as it takes to load it.
        long cold = Math.min(
                inSpark,
                Distribution.of(requireNonNull(warming.get(true)), Spot::ms).sum());
        long alone = Distribution.of(spots, Spot::ms).sum();
        if (alone - cold < Math.max(LEAST_MEASURED, 0.2 * evidence.activeTime())) {
            return Optional.empty();
        }
        Spot spot = spots.get(0);
        String seen = Text.format(
                "The driver worked alone for %s, %s of that in %s. %s",
                Quantity.millis(alone), Quantity.millis(spot.ms()), spot.label(), spot.detail());
        String fix = StringUtils.defaultIfEmpty(spot.fix(), "Make that code quicker, or let Spark do its work.")
                + " More executors cannot help.";
        return Optional.of(Fault.DRIVER_TIME
                .found(alone - cold, seen.strip(), fix)
                .headlined("The driver spent %s alone in %s", Quantity.millis(spot.ms()), spot.label())
                .over(Extent.during(evidence.pauses().all()))
                .atLeast(Severity.WARNING));
    }

    private static void fromTheLog(Evidence evidence, List<Problem> found) {
        Run run = evidence.run();
        Extent pauses = Extent.during(evidence.pauses().afterStart());
        long alone = pauses.length();
        if (alone < 10_000 || alone < 0.4 * run.duration()) {
            return;
        }
        long[] longest = Collections.max(pauses.spans(), Comparator.comparingLong(span -> span[1] - span[0]));
        String where = run.jobs().stream()
                .filter(job -> job.start() == longest[1])
                .findFirst()
                .map(job -> "before job " + job.id() + evidence.sourceOf(job))
                .orElse("after the last job");
        String total = Quantity.millis(alone) + ", " + Quantity.share(alone, run.duration()) + " of the run";
        Quantity pause = Quantity.millis(longest[1] - longest[0]);
        String seen = Text.format("No job ran for %s; the longest pause was %s, %s.", total, pause, where);
        String fix =
                "More executors cannot help, and the log does not show what the driver did. " + SlowStage.GET_A_PROFILE;
        found.add(Fault.DRIVER_TIME.found(alone, seen, fix).showing(Pace.PLUGIN).over(pauses));
    }
}
