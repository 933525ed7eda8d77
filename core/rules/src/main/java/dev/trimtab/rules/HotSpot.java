package dev.trimtab.rules;

import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.text.Call;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.rules.profile.Place.Kind;
import dev.trimtab.rules.profile.Profile;
import dev.trimtab.rules.profile.Spot;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** By the profile, one function, frame or codec took much of the run. */
final class HotSpot implements Rule {
    private static final long LEAST_LOSS = 1000;
    private static final double LEAST_SHARE = 0.12;
    private static final String LESS_OFTEN =
            "Call it less often: filter before it, and where its input repeats, compute it once for each distinct value and join that back.";
    private static final String SMALL_GROUPS =
            "Each group costs a call and a pandas DataFrame of its own. Use a window or built-in aggregates, or give the function many groups at once and let pandas group them.";
    private static final String BATCHES =
            "The function works for each batch of rows. Load a model or open a connection only once, before the loop of the iterator form, and work on whole columns.";

    @Override
    public void check(Evidence evidence, List<Problem> found) {
        Map<String, List<Problem>> alike = new TreeMap<>();
        Map<String, Double> beside = new HashMap<>();
        for (Stage stage : evidence.run().stages()) {
            // An operator's time may be split over several functions. The costliest speaks for them.
            Map<Step, String> speakers = new HashMap<>();
            for (Spot spot : evidence.profile().of(stage)) {
                Step step = spot.place().step();
                String speaker = step == null ? null : speakers.putIfAbsent(step, spot.label());
                if (speaker != null) {
                    beside.merge(speaker, evidence.wallTime(stage, spot.ms()), Double::sum);
                }
                if (spot.place().kind() == Kind.CHOSEN || spot.place().kind() == Kind.PYTHON) {
                    alike.computeIfAbsent(spot.label(), first -> new ArrayList<>())
                            .add(problem(evidence, stage, spot));
                }
            }
        }
        alike.forEach((label, stages) -> {
            Problem all = Problem.sum(stages).atLeast(Severity.WARNING);
            double weight = all.lostMs() + Math.min(all.lostMs(), beside.getOrDefault(label, 0.0));
            if (weight >= Math.max(LEAST_LOSS, LEAST_SHARE * evidence.activeTime())) {
                found.add(stages.size() > 1 ? all.adding(Text.format("It ran in %,d stages.", stages.size())) : all);
            }
        });
    }

    private static Problem problem(Evidence evidence, Stage stage, Spot spot) {
        String fix = StringUtils.defaultIfEmpty(spot.fix(), LESS_OFTEN);
        return measured(
                        Fault.HOT_SPOT,
                        evidence,
                        stage,
                        spot,
                        spot.place().kind() == Kind.PYTHON ? forPython(stage, spot) : fix)
                .in(stage);
    }

    /** What the profile says of one place in a stage. */
    static Problem measured(Fault fault, Evidence evidence, Stage stage, Spot spot, String fix) {
        boolean grouped = spot.place().kind() == Kind.PYTHON && stage.groups() > 0;
        String groups = ", for " + Text.count(stage.groups(), "group") + " and " + Text.count(Pace.rows(stage), "row");
        String took = Quantity.millis(spot.ms()) + (grouped ? groups : Pace.of(spot.ms(), stage));
        Stream<Call> same =
                Pace.calls(stage.steps()).filter(call -> spot.label().equals(call.text()));
        int calls = same.mapToInt(Call::times).max().orElse(0);
        String seen = Quantity.share(spot.ms(), stage.stacks().total()) + " of the task time is " + spot.label();
        String more = (spot.detail() + (calls > 1 ? " The plan shows " + calls + " calls of it." : "")).strip();
        // PySpark's own code is slow over a new worker's first rows.
        long cold = spot.place().kind() == Kind.PYTHON
                ? stage.stacks().times().getOrDefault(List.of(Stacks.WARMING_UP), 0L) / 2
                : 0;
        long lost = Math.max(
                spot.ms() - cold, spot.ms(place -> place.frames().stream().anyMatch(Stacks::isUsers)));
        return fault.found(evidence.wallTime(stage, lost), (seen + ": " + took + ". " + more).strip(), fix)
                .headlined("%s", Profile.share(stage, spot))
                .pinned(stage, spot.place().step());
    }

    private static String forPython(Stage stage, Spot spot) {
        Step step = spot.place().step();
        String advice = PythonUdf.SLOW_CALLS + " Built-in functions need no Python at all.";
        if (step != null && step.isGroupFunction()) {
            boolean large = stage.groups() > 0 && Pace.rows(stage) / stage.groups() >= 1000;
            advice = large ? "Work on a group's whole columns, and not row by row." : SMALL_GROUPS;
        } else if (step != null && step.name().matches("Arrow.*|Map.*") && !PythonUdf.isRowByRow(step)) {
            advice = BATCHES;
        }
        String lines = " To see the function's own lines, start the session with trimtab.configure.";
        return advice + (spot.place().frames().isEmpty() ? lines : "");
    }
}
