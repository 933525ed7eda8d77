package dev.trimtab.rules;

import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.metrics.text.Call;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.rules.profile.Place;
import dev.trimtab.rules.profile.Profile;
import dev.trimtab.rules.profile.Spot;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.lang3.StringUtils;

/** By the profile, one function, frame or codec took much of the run. */
final class HotSpot implements Rule {
    private static final long LEAST_LOSS = 1000;
    private static final double LEAST_SHARE = 0.12;

    /** @param lost the part of the stage's length that is the spot's */
    private record Case(Stage stage, Spot spot, double lost) {}

    @Override
    public void check(Evidence evidence, List<Problem> found) {
        Map<String, List<Case>> alike = new TreeMap<>();
        for (Stage stage : evidence.run().stages()) {
            for (Spot spot : evidence.profile().of(stage)) {
                if (spot.place().kind() == Place.Kind.CHOSEN || spot.place().kind() == Place.Kind.PYTHON) {
                    alike.computeIfAbsent(spot.label(), first -> new ArrayList<>())
                            .add(new Case(stage, spot, evidence.wallTime(stage, spot.ms())));
                }
            }
        }
        for (List<Case> cases : alike.values()) {
            double lost = cases.stream().mapToDouble(Case::lost).sum();
            if (lost >= Math.max(LEAST_LOSS, LEAST_SHARE * evidence.activeTime())) {
                found.add(problem(cases, lost));
            }
        }
    }

    private static Problem problem(List<Case> cases, double lost) {
        Case worst = Collections.max(cases, Comparator.comparingDouble(Case::lost));
        Stage stage = worst.stage();
        Spot spot = worst.spot();
        Step step = spot.place().step();
        long rows = Pace.rows(stage);
        boolean grouped = spot.place().kind() == Place.Kind.PYTHON && stage.groups() > 0;
        String pace = grouped
                ? Text.format(", for %s and %s", Text.count(stage.groups(), "group"), Text.count(rows, "row"))
                : rows > 0 && stage.running().isEmpty() ? ", " + Pace.of(spot.ms(), rows) : "";
        int calls = step == null
                ? 0
                : step.calls().stream()
                        .filter(call -> spot.label().equals(call.text()))
                        .mapToInt(Call::times)
                        .sum();
        long stages =
                cases.stream().filter(one -> one.lost() >= worst.lost() / 4).count();
        String seen = Text.format(
                                "%s of the task time is %s: %s%s. %s",
                                Quantity.share(spot.ms(), stage.stacks().total()),
                                spot.label(),
                                Quantity.millis(spot.ms()),
                                pace,
                                spot.detail())
                        .strip()
                + (calls > 1 ? Text.format(" The plan shows %d calls of it.", calls) : "")
                + (stages > 1 ? Text.format(" It ran in %,d stages.", stages) : "");
        return Fault.HOT_SPOT
                .found(lost, seen, fix(stage, spot, rows))
                .headlined("%s", Profile.share(stage, spot))
                .over(Extent.of(cases.stream()
                        .filter(one -> one.lost() >= worst.lost() / 10)
                        .map(Case::stage)
                        .toList()))
                .pinned(stage, step)
                .in(stage)
                .atLeast(Severity.WARNING);
    }

    private static String fix(Stage stage, Spot spot, long rows) {
        Step step = spot.place().step();
        if (spot.place().kind() != Place.Kind.PYTHON) {
            return StringUtils.defaultIfEmpty(
                    spot.fix(),
                    "Call it less often: filter before it, and where its input repeats, compute it once for each distinct value and join that back.");
        }
        String advice;
        if (step != null && step.isGroupFunction()) {
            advice = stage.groups() > 0 && rows / stage.groups() >= 1000
                    ? "Work on a group's whole columns, and not row by row."
                    : "Each group costs a call and a pandas DataFrame of its own. Use a window or built-in aggregates, or give the function many groups at once and let pandas group them.";
        } else if (step != null && step.name().matches("Arrow.*|Map.*") && !PythonUdf.isRowByRow(step)) {
            advice =
                    "The function works for each batch of rows. Load a model or open a connection only once, before the loop of the iterator form, and work on whole columns.";
        } else {
            advice = PythonUdf.SLOW_CALLS + " Built-in functions need no Python at all.";
        }
        boolean hasLines = spot.samples().keySet().stream()
                .anyMatch(place ->
                        !place.frames().isEmpty() && !place.frames().get(0).startsWith("org."));
        return advice + (hasLines ? "" : " To see the function's own lines, start the session with trimtab.configure.");
    }
}
