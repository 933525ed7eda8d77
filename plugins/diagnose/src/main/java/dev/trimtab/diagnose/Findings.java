package dev.trimtab.diagnose;

import dev.trimtab.metrics.EventLog;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.Fault;
import dev.trimtab.rules.Problem;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.commons.lang3.StringUtils;

/** A rule's problem as a report shows it: with its cost, the log's path, and links to its evidence. */
final class Findings {
    static final String STAGES = "Stages, longest first";
    private static final String ANY_LOG = "EVENTLOG";

    private Findings() {}

    static Finding worded(Problem problem, String log) {
        Finding finding = naming(problem.finding(), log);
        boolean priced = problem.lostMs() >= 1000 && !problem.fault().endsTheRun();
        return finding.withMessage(
                finding.message() + (priced ? " Cost: about " + Quantity.millis(problem.lostMs()) + "." : ""));
    }

    static Finding naming(Finding finding, String log) {
        UnaryOperator<String> named =
                text -> text.replace("trimtab allocation " + ANY_LOG, "trimtab allocation " + log);
        return new Finding(
                finding.id(),
                finding.severity(),
                finding.message(),
                named.apply(finding.fix()),
                named.apply(finding.snippet()),
                finding.settings());
    }

    /** As a shell word. Inside an application it is a pattern, since the file gets its name only at the end. */
    static String pathOf(EventLog log, Run run) {
        if (!log.isOwn()) {
            return Text.shell(log.toString().replaceFirst("(?i)(\\.zip)/.*", "$1"));
        }
        String folder = run.settings().getOrDefault("spark.eventLog.dir", "*");
        return run.isEnabled("spark.eventLog.enabled") && !folder.contains("*")
                ? Text.shell(StringUtils.removeEnd(folder, "/") + "/*" + run.id() + "*")
                : ANY_LOG;
    }

    private static Optional<Stage> stageOf(Run run, Problem problem) {
        return run.stages().stream()
                .filter(stage -> stage.id() == problem.stage())
                .reduce((earlier, later) -> later);
    }

    static Optional<Query> queryOf(Run run, Problem problem) {
        Step top = problem.step();
        while (top != null && top.parent().isPresent()) {
            top = top.parent().get();
        }
        Step plan = top;
        return run.queries().stream()
                .filter(query -> query.plan().equals(plan))
                .findFirst()
                .or(() -> stageOf(run, problem).flatMap(Stage::query));
    }

    static List<Report.Link> links(Run run, Problem problem) {
        List<Report.Link> links = new ArrayList<>();
        Optional<Query> query = queryOf(run, problem);
        Optional<Stage> stage = stageOf(run, problem);
        query.ifPresent(one -> links.add(new Report.Link("Plan of query " + one.id(), QueryReport.planTitle(one), "")));
        stage.ifPresent(one -> links.add(new Report.Link("Stage " + one.id(), STAGES, Integer.toString(one.id()))));
        if (problem.fault() == Fault.DRIVER_TIME
                || stage.filter(one -> one.stacks().total() > 0).isPresent()) {
            links.add(new Report.Link("Flame graph", ProfileReport.FLAME, ""));
        }
        query.ifPresent(
                one -> links.add(new Report.Link("Spark's page of the query", "", "SQL/execution/?id=" + one.id())));
        stage.ifPresent(one -> links.add(new Report.Link(
                "Spark's page of the stage", "", "stages/stage/?id=" + one.id() + "&attempt=" + one.attempt())));
        return links;
    }
}
