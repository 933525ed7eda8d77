package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Severity;
import dev.trimtab.spi.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a rule found.
 *
 * @param finding its severity is the least it can have; the time lost may raise it
 * @param lostMs an estimate of the run time lost, or of the executor time lost divided by the cores
 * @param stage the stage it is about, or -1
 * @param step the operator where it arises, if the log shows one
 * @param headline the problem in a few plain words, with no full stop
 * @param extent where and when it cost time, which ties a cause to its symptoms
 */
public record Problem(
        Finding finding, long lostMs, int stage, @Nullable Step step, String headline, Extent extent) {
    public Fault fault() {
        return Fault.withId(finding.id());
    }

    /** Whether it rests on the time alone, so that only a profile may name an operator. */
    boolean isMeasured() {
        return fault() == Fault.HOT_SPOT || fault() == Fault.SLOW_STAGE;
    }

    /** Whether all that it knows is that a stage was slow. */
    boolean isUnexplained() {
        return fault() == Fault.SLOW_STAGE && finding.snippet().equals(Pace.PLUGIN);
    }

    Problem headlined(String pattern, Object... values) {
        return new Problem(finding, lostMs, stage, step, Text.format(pattern, values), extent);
    }

    /** With code or a command to copy. */
    Problem showing(String snippet) {
        return with(finding.withSnippet(snippet));
    }

    Problem setting(String key, Object value) {
        return setting(Map.of(key, value.toString()));
    }

    Problem setting(Map<String, String> settings) {
        return with(finding.withSettings(settings));
    }

    Problem adding(String sentence) {
        return with(finding.withMessage(finding.message() + " " + sentence));
    }

    /** In words alone, with nothing to copy or apply. */
    Problem withFix(String fix) {
        return with(Finding.info(finding.id(), finding.message(), fix).withSeverity(finding.severity()));
    }

    /** With another fix before its own. */
    Problem fixingFirst(String other) {
        String both = other + " " + finding.fix();
        return with(new Finding(
                finding.id(), finding.severity(), finding.message(), both, finding.snippet(), finding.settings()));
    }

    Problem costingAtMost(long ms) {
        return new Problem(finding, Math.min(lostMs, ms), stage, step, headline, extent);
    }

    Problem over(Extent where) {
        return new Problem(finding, lostMs, stage, step, headline, where);
    }

    Problem in(Stage where) {
        String place = "In " + where.query().map(query -> query + ", ").orElse("") + where + ", ";
        return with(finding.withMessage(place + finding.message()))
                .pinned(
                        where,
                        step != null || isMeasured() ? step : where.mainStep().orElse(null));
    }

    Problem at(Query query, Step where) {
        return with(finding.withMessage("In " + query + ", " + finding.message()))
                .pinned(where);
    }

    /** About that operator and its stages, for a message that already says so. */
    Problem pinned(Step where) {
        int longest = where.stages().stream()
                .max(Comparator.comparingLong(Stage::duration))
                .map(Stage::id)
                .orElse(-1);
        return new Problem(finding, lostMs, longest, where, headline, extentOr(where.stages()));
    }

    Problem pinned(Stage where, @Nullable Step main) {
        return new Problem(finding, lostMs, where.id(), main, headline, extentOr(List.of(where)));
    }

    private Extent extentOr(List<Stage> stages) {
        return extent.spans().isEmpty() ? Extent.of(stages) : extent;
    }

    /** The costliest, with the cost and extent of them all. */
    static Problem sum(List<Problem> alike) {
        Problem worst = Collections.max(alike, Comparator.comparingLong(Problem::lostMs));
        Extent all = Extent.union(alike.stream().map(Problem::extent).toList());
        long lost = Distribution.of(alike, Problem::lostMs).sum();
        return new Problem(worst.finding, lost, worst.stage, worst.step, worst.headline, all);
    }

    /** This problem as the cause of others, which it then speaks for. */
    Problem explaining(List<Problem> symptoms) {
        if (symptoms.isEmpty() || fault().endsTheRun()) {
            return this;
        }
        String effects = symptoms.stream()
                .filter(symptom -> !symptom.isMeasured())
                .map(symptom -> StringUtils.uncapitalize(symptom.fault().title()))
                .distinct()
                .collect(Collectors.joining("; "));
        Problem cause = effects.isEmpty() ? this : adding("As a result: " + effects + ".");
        for (Problem symptom : symptoms) {
            long lost = Math.max(cause.lostMs, Math.min(symptom.lostMs, symptom.extent.coveredBy(List.of(extent))));
            cause = new Problem(cause.finding, lost, stage, step, headline, extent).atLeast(symptom.finding.severity());
        }
        return cause;
    }

    /** This problem as a fact only, since the fix is that of its cause. Costly work stays worth mending. */
    Problem following(Problem cause) {
        if (isMeasured()) {
            return this;
        }
        String fix = "See " + cause.finding.id() + " above.";
        Finding fact = Finding.info(finding.id(), finding.message(), fix).withSeverity(finding.severity());
        return new Problem(fact, lostMs, stage, null, headline, extent);
    }

    Problem atLeast(Severity severity) {
        return severity.compareTo(finding.severity()) <= 0 ? this : with(finding.withSeverity(severity));
    }

    private Problem with(Finding changed) {
        return new Problem(changed, lostMs, stage, step, headline, extent);
    }
}
