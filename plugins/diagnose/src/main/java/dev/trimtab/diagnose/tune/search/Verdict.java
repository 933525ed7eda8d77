package dev.trimtab.diagnose.tune.search;

import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Weighs a trial by two witnesses, the clock and the log's counts. Each figure is the logarithm of a gain.
 *
 * @param timed by the clock, for each run of the trial
 * @param shown by the log
 */
record Verdict(List<Double> timed, double shown) {
    /** Two runs of the same settings often differ by this much, and seldom by twice as much. */
    private static final double NOISE = 0.12;

    static Verdict of(Measure before, List<Measure> runs, Objective objective) {
        return new Verdict(
                runs.stream()
                        .map(run -> Math.log(objective.of(before) / objective.of(run)))
                        .toList(),
                Math.log(runs.get(0).shownGainOver(before, objective)));
    }

    /** After a repeat, the witness that the other two stand around. */
    double gain() {
        return new Median()
                .evaluate(DoubleStream.concat(timed.stream().mapToDouble(one -> one), DoubleStream.of(shown))
                        .toArray());
    }

    /** Whether the witnesses fall on different sides of what is worth keeping, and noise could be why. */
    boolean isInDoubt(double worthKeeping) {
        double clock = timed.get(0);
        return timed.size() == 1
                && (clock >= worthKeeping) != (shown >= worthKeeping)
                && Math.abs(clock - shown) > NOISE
                && clock < 2 * NOISE;
    }

    boolean isHarm() {
        return timed.stream().allMatch(clock -> clock < -NOISE);
    }
}
