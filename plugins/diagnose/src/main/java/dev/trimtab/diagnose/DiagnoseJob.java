package dev.trimtab.diagnose;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.EventLog;
import dev.trimtab.metrics.Run;
import dev.trimtab.rules.Fault;
import dev.trimtab.rules.Problem;
import dev.trimtab.rules.Rules;
import dev.trimtab.spi.Facts;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Grid;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Job;
import dev.trimtab.spi.JobContext;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.pf4j.Extension;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Extension
@Command(name = "diagnose", description = "Say why a run failed or where its time went, and how to fix it. Start here.")
public final class DiagnoseJob implements Job {
    @Mixin
    DiagnoseOptions options = new DiagnoseOptions();

    private final Map<String, String> broken = new TreeMap<>();
    private final Set<String> endless = new TreeSet<>();

    @Override
    public String example() {
        return "/var/log/spark/eventlog_v2_app-1 --report diagnosis.html";
    }

    @Override
    public String problem() {
        return "My job failed or is slow, and I don't know why";
    }

    @Override
    public boolean needsSpark() {
        return false;
    }

    @Override
    public Report run(JobContext context) throws IOException {
        options.validate();
        context.progress("Reading the log");
        List<EventLog> logs = EventLog.findAmongStrays(options.path, context.hadoopConf());
        if (logs.size() > 1 && options.baseline != null) {
            throw new InputException(
                    "--baseline compares two applications, and %s holds %d.", options.path, logs.size());
        }
        Report report = logs.size() == 1 ? one(logs.get(0), context.hadoopConf()) : many(logs, context);
        broken.forEach((rule, error) -> report.add(Finding.warning(
                "rule-failed",
                "The rule " + rule + " stopped on " + error + ", so its faults would go unseen.",
                "This is a bug in Trimtab. The other findings hold.")));
        if (options.failOn != null && !endless.isEmpty() && !options.ignore.contains("partial-log")) {
            report.add(Finding.critical(
                    "log-has-no-end",
                    "The log of " + Text.listed(endless, 200)
                            + " has no end: the application was killed or is still running, so --fail-on cannot pass it.",
                    "Run this again when it has ended, or give --ignore partial-log to judge what the log holds."));
        }
        return report.findings().stream().anyMatch(options::failsOn) ? report.failCheck() : report;
    }

    private List<Problem> problems(EventLog log, Run run) {
        if (run.outcome() == Run.Outcome.UNFINISHED && !log.isOwn()) {
            endless.add(run.name());
        }
        return Rules.check(
                run,
                options.ignored(),
                (rule, error) -> broken.put(rule, error.getClass().getSimpleName() + " (" + Text.summary(error) + ")"));
    }

    private Report one(EventLog log, Configuration conf) throws IOException {
        Run run = log.read(conf);
        List<Problem> problems = problems(log, run);
        Run baseline = options.baseline == null ? null : EventLog.readOne(options.baseline, conf);
        Comparison comparison = baseline == null ? null : Comparison.of(baseline, run);
        List<RunReport.Application> only = List.of(summary(log, run, problems));
        ProfileReport profile = new ProfileReport(run);
        RunReport.Result result =
                RunReport.Result.of(only, comparison, new QueryReport(run).summaries(), profile.entries());
        Report report = RunReport.of(run, Findings.pathOf(log, run), problems, profile, result);
        if (!run.gaps().isEmpty() && !options.ignore.contains("partial-log")) {
            String seen =
                    "The log is partial, so the figures cover only what it holds: " + String.join("; ", run.gaps());
            report.add(Finding.info("partial-log", seen + ".", ""));
        }
        if (comparison != null) {
            comparison.describeIn(report);
        }
        if (baseline != null && options.maxSlowdown != null) {
            Slowdown.check(baseline, run, options.maxSlowdown)
                    .ifPresent(finding -> report.failCheck().add(finding));
        }
        return report;
    }

    /** One log at a time, keeping only its summary. */
    private Report many(List<EventLog> all, JobContext context) throws IOException {
        boolean served = all.get(0).listedName().isPresent();
        List<EventLog> logs = served ? all.subList(0, Math.min(all.size(), options.limit)) : all;
        Map<RunReport.Application, Optional<Finding>> worst = new HashMap<>();
        List<String> skipped = new ArrayList<>();
        for (EventLog log : logs) {
            try {
                context.progress("Reading " + EventLog.briefName(log.toString()));
                Run run = log.read(context.hadoopConf());
                List<Problem> problems = problems(log, run);
                Stream<Finding> findings =
                        problems.stream().map(problem -> Findings.naming(problem.finding(), Findings.pathOf(log, run)));
                worst.put(summary(log, run, problems), findings.max(Comparator.comparing(Finding::severity)));
            } catch (InputException e) {
                skipped.add(EventLog.briefName(log.toString()));
                if (served && skipped.size() == logs.size()) {
                    throw e;
                }
            }
        }
        if (worst.isEmpty()) {
            throw new InputException("None of the %d files in %s is a Spark event log.", logs.size(), options.path);
        }
        List<RunReport.Application> ranked = worst.keySet().stream()
                .sorted(Comparator.comparingLong(RunReport.Application::wasteMs)
                        .reversed()
                        .thenComparing(RunReport.Application::log))
                .toList();

        long failed = ranked.stream()
                .filter(app -> app.outcome().equals(Run.Outcome.FAILED.toString()))
                .count();
        Grid grid = new Grid("Applications, by wasted core time", "Log", "Name", "Run time", "Waste", "Main cause");
        String headline = Text.count(ranked.size(), "application")
                + (failed == 0 ? "" : ", of which " + failed + " failed") + ".";
        Report report = new Report(
                headline + " Name one log for its findings.", RunReport.Result.of(ranked, null, List.of(), List.of()));
        report.add(grid);
        for (RunReport.Application app : ranked) {
            String log = EventLog.briefName(app.log());
            String cause = app.losses().isEmpty()
                    ? ""
                    : Fault.withId(app.losses().get(0).id()).title();
            Quantity time = Quantity.millis(app.durationMs());
            String name = Text.shorten(app.name(), 24);
            grid.row(log + (app.partial() ? " (partial)" : ""), name, time, Quantity.millis(app.wasteMs()), cause);
            requireNonNull(worst.get(app))
                    .ifPresent(found -> report.add(found.withMessage(log + ": " + found.message())));
        }
        if (logs.size() < all.size()) {
            String seen = Text.format(
                    "The server lists %,d applications, and these are the newest %,d.", all.size(), logs.size());
            report.add(Finding.info("older-applications", seen, "Raise --limit to read more."));
        }
        String why = served ? "Refused or gone" : "Not event logs";
        return skipped.isEmpty() ? report : report.add(new Facts("Skipped").add(why, Text.listed(skipped, 300)));
    }

    /** A file's name, or an application's id with its attempt. */
    private static RunReport.Application summary(EventLog log, Run run, List<Problem> problems) {
        long cores = (long) run.peakExecutors() * run.slotsEach();
        // Findings overlap, so their sum may pass the run's own length.
        long lost = problems.stream().mapToLong(Problem::lostMs).sum();
        long waste = cores * Math.min(run.duration(), lost);
        List<RunReport.Loss> losses = problems.stream()
                .map(problem -> new RunReport.Loss(problem.finding().id(), problem.stage(), problem.lostMs()))
                .toList();
        return new RunReport.Application(
                log.toString(),
                run.id(),
                run.name(),
                run.sparkVersion(),
                run.duration(),
                run.jobTime(),
                waste,
                !run.gaps().isEmpty(),
                run.totals(),
                losses,
                run.outcome().toString());
    }
}
