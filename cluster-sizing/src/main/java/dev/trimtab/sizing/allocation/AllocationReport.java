package dev.trimtab.sizing.allocation;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.Run;
import dev.trimtab.sizing.allocation.Forecaster.Scenario;
import dev.trimtab.spi.Facts;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Grid;
import dev.trimtab.spi.LineChart;
import dev.trimtab.spi.LineChart.Point;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Snippet;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Unit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Scenarios side by side, with the model's limits. */
final class AllocationReport {
    /** The recorded run beside its own replay. */
    public record Accuracy(
            long durationMs, long replayedDurationMs, long jobTimeMs, long replayedJobTimeMs, double error) {}

    public record Result(
            List<Scenario> scenarios, Scenario recommended, long floorMs, int executorCores, Accuracy recorded) {}

    private static final double TRUSTED_ERROR = 0.1;
    private static final int SAMPLES = 300;

    static Report of(
            Run run, Result result, Forecaster forecaster, DynamicPolicy.Timeouts timeouts, @Nullable Long deadline) {
        Scenario best = result.recommended();
        boolean late = deadline != null && best.latest() > deadline;
        String title = "Scenarios, at " + Text.count(result.executorCores(), "core") + " per executor";
        String cost = best.cost() == null ? "" : "Cost";
        Grid grid = new Grid(title, "Policy", "Run time", "Range", "Job time", "Executor time", "Utilisation", cost);
        LineChart tradeOff = new LineChart("Time against cost", "Executor time", Unit.MILLIS, "Run time", Unit.MILLIS);
        LineChart overTime = new LineChart("Executors over time", "Time", Unit.MILLIS, "Executors", Unit.COUNT);
        for (Scenario scenario : result.scenarios()) {
            Quantity time = Quantity.millis(scenario.durationMs());
            Quantity jobs = Quantity.millis(scenario.jobTimeMs());
            Quantity held = Quantity.millis(scenario.executorMs());
            Object price = scenario.cost() == null
                    ? ""
                    : BigDecimal.valueOf(scenario.cost()).setScale(3, RoundingMode.HALF_UP);
            Quantity busy = Quantity.share(scenario.utilisation(), 1);
            grid.row(scenario.label(), time, range(scenario), jobs, held, busy, price);
            tradeOff.add(
                    scenario.label(),
                    LineChart.Style.DOTS,
                    List.of(new Point(scenario.executorMs(), scenario.durationMs())));
            if (scenario.equals(best) || scenario.policy().equals("dynamic")) {
                overTime.add(scenario.label(), LineChart.Style.STEPS, executorsOverTime(scenario));
            }
        }
        Accuracy accuracy = result.recorded();
        String most = Text.count(best.executors(), "executor");
        String why =
                deadline != null ? ", the cheapest within the deadline" : ", the cheapest within 15% of the fastest";
        String headline = (late ? "No scenario is sure to meet the deadline. The safest is " : "Use ")
                + (best.policy().equals("dynamic") ? "dynamic allocation with " + best.minExecutors() + " to " : "")
                + Text.format("%s: %s (%s), ", most, Quantity.millis(best.durationMs()), range(best))
                + Text.format("for %s of executor time%s. ", Quantity.millis(best.executorMs()), late ? "" : why)
                + Text.format(
                        "The recorded run took %s and %s.",
                        Quantity.millis(run.duration()), Quantity.millis(run.executorTime()));
        Snippet flags = new Snippet("Settings", Text.confFlags(settings(run, best, result.executorCores(), timeouts)));
        Report report = new Report(headline, result).add(grid).add(flags);
        report.add(tradeOff).add(overTime).add(model(result, forecaster));
        if (Math.abs(accuracy.error()) > TRUSTED_ERROR) {
            report.add(Finding.warning(
                    "poor-fit",
                    "The model misses this run's own time by more than 10%.",
                    "Take the scenarios as rough. Lost or excluded executors are the usual cause."));
        }
        if (!run.gaps().isEmpty()) {
            report.add(Finding.warning(
                    "partial-log",
                    "The log is partial: " + String.join("; ", run.gaps()) + ".",
                    "The scenarios cover only what it holds."));
        }
        if (late
                && result.scenarios().stream()
                        .anyMatch(scenario -> scenario.durationMs() <= requireNonNull(deadline))) {
            return report.failCheck()
                    .add(Finding.warning(
                            "deadline-uncertain",
                            "The forecast is within the deadline, and the top of its range is not.",
                            "Try more executors. A log of a run nearer to that count narrows the range."));
        }
        if (!late) {
            return report;
        }
        String seen = "The deadline is " + Quantity.millis(requireNonNull(deadline))
                + ", and with a core for every task the run would take " + Quantity.millis(result.floorMs()) + ".";
        String fix = deadline < result.floorMs()
                ? "No executor count can meet it. 'trimtab diagnose' shows where the time goes."
                : "Try more executors with --executors.";
        return report.failCheck().add(Finding.critical("deadline-missed", seen, fix));
    }

    private static String range(Scenario scenario) {
        return Quantity.millis(scenario.soonest()) + " to " + Quantity.millis(scenario.latest());
    }

    private static Facts model(Result result, Forecaster forecaster) {
        Accuracy accuracy = result.recorded();
        String error = "replaying the recorded executors gives " + Quantity.millis(accuracy.replayedDurationMs())
                + Text.format(" for %s (%+.1f%%)", Quantity.millis(accuracy.durationMs()), 100 * accuracy.error())
                + "; job time " + Quantity.millis(accuracy.replayedJobTimeMs()) + " for "
                + Quantity.millis(accuracy.jobTimeMs());
        String sharing = Text.count(forecaster.hostSlots(), "task");
        String unseen =
                "a limit of shared storage; spilling with less memory; a different join strategy; recomputing what a released executor held";
        return new Facts("The model")
                .add("From", Text.count(forecaster.logs(), "log"))
                .add("Floor", Quantity.millis(result.floorMs()) + ", with a core for every task")
                .add("Executor start", Quantity.millis(forecaster.startTime()))
                .format("Machines", "up to %s share one; --host-cores changes that", sharing)
                .add("Its own error", error)
                .add("Not modelled", unseen);
    }

    private static Map<String, String> settings(
            Run run, Scenario scenario, int cores, DynamicPolicy.Timeouts timeouts) {
        boolean dynamic = scenario.policy().equals("dynamic");
        Map<String, String> settings = new TreeMap<>(Map.of("spark.executor.cores", Integer.toString(cores)));
        settings.put("spark.dynamicAllocation.enabled", Boolean.toString(dynamic));
        if (dynamic) {
            settings.put("spark.dynamicAllocation.minExecutors", Integer.toString(scenario.minExecutors()));
            settings.put("spark.dynamicAllocation.maxExecutors", Integer.toString(scenario.executors()));
            // Either one, left as it was, would decide where Spark starts.
            String initial = Integer.toString(timeouts.startWith(scenario.minExecutors(), scenario.executors()));
            if (timeouts.initial() > 0) {
                settings.put("spark.dynamicAllocation.initialExecutors", initial);
            }
            if (run.settings().containsKey("spark.executor.instances")) {
                settings.put("spark.executor.instances", initial);
            }
        } else if (Run.isStandalone(run.settings().get("spark.master"))) {
            settings.put("spark.cores.max", Integer.toString(scenario.executors() * cores));
        } else {
            settings.put("spark.executor.instances", Integer.toString(scenario.executors()));
        }
        return settings;
    }

    private static List<Point> executorsOverTime(Scenario scenario) {
        LongFunction<Stream<Replay.Node>> alive =
                time -> scenario.nodes().stream().filter(node -> node.added <= time && time < node.removed);
        return IntStream.range(0, SAMPLES)
                .mapToLong(sample -> scenario.durationMs() * sample / SAMPLES)
                .mapToObj(time -> new Point(time, alive.apply(time).count()))
                .toList();
    }
}
