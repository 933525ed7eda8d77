package dev.trimtab.diagnose;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Executor;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.rules.Fault;
import dev.trimtab.rules.Problem;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.spi.Facts;
import dev.trimtab.spi.Grid;
import dev.trimtab.spi.LineChart;
import dev.trimtab.spi.LineChart.Point;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Timeline;
import dev.trimtab.spi.Unit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** One application: a summary for the terminal, and charts for the page. */
final class RunReport {
    /** @param stage -1 for a finding about the whole run */
    public record Loss(String id, int stage, long lostMs) {}

    /** @param wasteMs the estimated loss in core time, for ranking applications */
    public record Application(
            String log,
            String id,
            String name,
            String sparkVersion,
            long durationMs,
            long jobTimeMs,
            long wasteMs,
            boolean partial,
            Run.Totals totals,
            List<Loss> losses,
            String outcome) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Result(
            Run.Totals totals,
            boolean partial,
            List<Application> applications,
            @Nullable Comparison comparison,
            List<QueryReport.Summary> queries,
            String outcome,
            List<ProfileReport.Entry> profile) {
        static Result of(
                List<Application> applications,
                @Nullable Comparison comparison,
                List<QueryReport.Summary> queries,
                List<ProfileReport.Entry> profile) {
            Run.Totals totals = applications.stream()
                    .map(Application::totals)
                    .reduce(Run.Totals::plus)
                    .orElseThrow();
            Run.Outcome worst = Stream.of(Run.Outcome.FAILED, Run.Outcome.UNFINISHED)
                    .filter(outcome ->
                            applications.stream().map(Application::outcome).anyMatch(outcome.toString()::equals))
                    .findFirst()
                    .orElse(Run.Outcome.SUCCEEDED);
            boolean partial = applications.stream().anyMatch(Application::partial);
            return new Result(totals, partial, applications, comparison, queries, worst.toString(), profile);
        }
    }

    private static final long QUICK = 2000;
    private static final int SAMPLES = 400;
    private static final int TIMELINE_STAGES = 80;
    private static final int DISTRIBUTIONS = 5;

    /** @param log what a command takes for this run's log */
    static Report of(Run run, String log, List<Problem> problems, ProfileReport profile, Result result) {
        List<Stage> longest = run.stages().stream()
                .sorted(Comparator.comparingLong(Stage::duration).reversed())
                .toList();
        Run.Totals totals = result.totals();
        String work = Text.count(totals.jobs(), "job") + ", "
                + Text.count(run.stages().size(), "stage") + ", " + Text.count(totals.succeededTasks(), "task") + "; "
                + Quantity.millis(totals.executorRunTimeMs()) + " of task time";
        String time = Text.format(
                "%s in jobs, %s on the driver alone",
                Quantity.millis(run.jobTime()), Quantity.millis(run.duration() - run.jobTime()));
        String data = Text.format(
                "%s, %s shuffled, %s spilled",
                read(run), Quantity.bytes(totals.shuffleWriteBytes()), Quantity.bytes(totals.diskSpillBytes()));
        Facts summary = new Facts("").add("Work", work).add("Time", time).add("Data", data);
        longest.stream()
                .findFirst()
                .ifPresent(stage -> summary.add("Longest", stage + ": " + Quantity.millis(stage.duration())));
        if (!run.gaps().isEmpty()) {
            summary.add("Partial log", String.join("; ", run.gaps()));
        }
        String mended = Text.listed(
                result.queries().stream()
                        .filter(query -> !query.mends().isEmpty())
                        .map(query -> String.join(" and ", query.mends()) + " in query " + query.id())
                        .toList(),
                300);
        if (!mended.isEmpty()) {
            summary.add("Mended", mended);
        }
        if (!profile.exists()) {
            summary.add("Profile", "none; for one, run with " + Pace.PLUGIN);
        }
        if (run.outcome() == Run.Outcome.SUCCEEDED) {
            summary.add("End", "no failure was logged");
        }

        QueryReport queries = new QueryReport(run);
        JobReport others = new JobReport(run);
        boolean mostlySql = queries.longestTime() >= others.longestTime();
        String elsewhere = (mostlySql ? queries.mainCost() : others.mainCost()).orElse("It ran no job.");
        String stage = longest.stream()
                .findFirst()
                .filter(one -> one.duration() >= 1000)
                .map(one -> " " + profile.about(one))
                .orElse("");
        Report report = new Report(headline(run, problems, profile.exists(), elsewhere + stage), result).add(summary);
        profile.describeIn(report);
        StreamCharts.describeIn(report, run, problems);
        if (!mostlySql) {
            report.add(others.grid());
        }
        List<Query> blamed = problems.stream()
                .flatMap(problem -> Findings.queryOf(run, problem).stream())
                .toList();
        queries.describeIn(report, problems, blamed, others.longestTime(), profile);
        if (mostlySql) {
            report.add(others.grid());
        }
        problems.forEach(problem -> report.add(Findings.worded(problem, log), Findings.links(run, problem)));
        return longest.isEmpty() ? report : withDetails(report, run, problems, longest);
    }

    /** @param elsewhere where the time went, for a run with nothing to warn of */
    private static String headline(Run run, List<Problem> problems, boolean profiled, String elsewhere) {
        String name = run.name().isEmpty() ? "The application" : Text.shorten(run.name(), 60);
        Optional<Problem> main = problems.stream()
                .filter(problem -> problem.finding().severity() != Severity.INFO)
                .findFirst();
        if (main.filter(problem -> problem.fault() == Fault.APPLICATION_FAILED).isPresent()) {
            return name + " " + main.get().headline() + ".";
        }
        String took =
                (run.outcome() == Run.Outcome.FAILED ? "failed after " : "ran for ") + Quantity.millis(run.duration());
        String where = run.isLocal() ? "the driver" : Text.count(run.peakExecutors(), "executor");
        String spark = run.sparkVersion().isEmpty() ? "" : ", Spark " + run.sparkVersion();
        // A run that no rule explains may still be slow.
        String cause =
                profiled ? "no one cause stands out. " : "with no profile the log does not show what took the time. ";
        String none = run.jobTime() < QUICK && run.duration() < 10 * QUICK ? "no rule found a costly fault. " : cause;
        none = (run.outcome() == Run.Outcome.SUCCEEDED
                        ? "No failure was logged, and " + none
                        : StringUtils.capitalize(none))
                + elsewhere;
        String verdict = main.map(problem -> problem.headline() + ".").orElse(none);
        return Text.format("%s %s on %s%s. %s", name, took, where, spark, verdict);
    }

    private static String read(Run run) {
        long bytes = Distribution.of(run.stages(), Stage::inputBytes).sum();
        long rows = run.total(Metric.INPUT_RECORDS);
        return bytes == run.total(Metric.INPUT_BYTES)
                ? Quantity.bytes(bytes) + " read"
                : Text.format("%,d rows read from %s of files", rows, Quantity.bytes(bytes));
    }

    private static Report withDetails(Report report, Run run, List<Problem> problems, List<Stage> longest) {
        Set<Integer> blamed = problems.stream()
                .filter(problem -> problem.finding().severity() != Severity.INFO)
                .map(Problem::stage)
                .collect(Collectors.toSet());
        Timeline timeline = new Timeline(
                longest.size() > TIMELINE_STAGES ? "The " + TIMELINE_STAGES + " longest stages" : "Stages",
                Unit.MILLIS);
        Stream<Stage> shown = longest.stream().limit(TIMELINE_STAGES);
        shown.sorted(Comparator.comparingLong(Stage::submitted)).forEach(stage -> {
            long start = stage.submitted() - run.start();
            timeline.span(stage.toString(), start, start + stage.duration(), blamed.contains(stage.id()));
        });
        Grid settings = new Grid("Settings", "Name", "Value");
        run.settings().forEach(settings::row);
        report.addDetail(timeline).addDetail(occupancy(run)).addDetail(distributions(longest));
        return report.addDetail(table(longest)).addAside(settings);
    }

    private static LineChart occupancy(Run run) {
        double[] slots = new double[SAMPLES];
        double[] tasks = new double[SAMPLES];
        double width = Math.max(1, run.duration()) / (double) SAMPLES;
        DoubleUnaryOperator at = time -> (time - run.start()) / width;
        for (Executor one : run.executors()) {
            spread(slots, at.applyAsDouble(one.added()), at.applyAsDouble(one.removed()), run.slots(one));
        }
        for (Stage stage : run.stages()) {
            for (int task = 0; task < stage.tasks(); task++) {
                double launch = at.applyAsDouble(stage.value(task, Metric.LAUNCH));
                spread(tasks, launch, at.applyAsDouble(stage.value(task, Metric.FINISH)), 1);
            }
        }
        Function<double[], List<Point>> points = values -> IntStream.range(0, SAMPLES)
                .mapToObj(sample -> new Point(sample * width, values[sample]))
                .toList();
        return new LineChart("Executors against running tasks", "Time", Unit.MILLIS, "Cores", Unit.COUNT)
                .add("cores on executors", LineChart.Style.STEPS, points.apply(slots))
                .add("running tasks", LineChart.Style.STEPS, points.apply(tasks));
    }

    private static void spread(double[] samples, double from, double to, int weight) {
        for (int sample = Math.max(0, (int) from); sample < Math.min(SAMPLES, to); sample++) {
            samples[sample] += weight * (Math.min(to, sample + 1) - Math.max(from, sample));
        }
    }

    private static LineChart distributions(List<Stage> longest) {
        LineChart chart = new LineChart(
                "Task times in the longest stages", "Share of tasks", Unit.SHARE, "Task time", Unit.MILLIS);
        longest.stream().limit(DISTRIBUTIONS).forEach(stage -> {
            Distribution times = stage.durations();
            List<Point> points = IntStream.rangeClosed(0, 100)
                    .mapToObj(rank -> new Point(rank / 100.0, times.quantile(rank / 100.0)))
                    .toList();
            chart.add("stage " + stage.id(), LineChart.Style.LINE, points);
        });
        return chart;
    }

    private static Grid table(List<Stage> longest) {
        String columns = "Stage,Work,Source,Time,Tasks,Median,Longest,Input,Shuffle read,Spilled";
        Grid grid = new Grid(Findings.STAGES, columns.split(","));
        longest.stream()
                .limit(1000)
                .forEach(stage -> grid.row(
                        stage.id(),
                        stage.work(),
                        stage.source(),
                        Quantity.millis(stage.duration()),
                        stage.tasks(),
                        Quantity.millis(stage.durations().median()),
                        Quantity.millis(stage.durations().max()),
                        Quantity.bytes(stage.inputBytes()),
                        Quantity.bytes(stage.total(Metric.SHUFFLE_READ_BYTES)),
                        Quantity.bytes(stage.total(Metric.DISK_SPILL))));
        return grid;
    }
}
