package dev.trimtab.rules;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.profile.Place;
import dev.trimtab.rules.profile.Spot;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** A Python function is called once for each row. Arrow makes the rows' way there cheaper, but not the calls. */
final class PythonUdf implements Rule {
    private static final long LEAST_ROWS = 100_000;

    /** Fewer rows matter if the calls are very slow. */
    private static final long SLOW_MS = 60_000;

    /** 101 is Spark's number for a plain UDF that uses Arrow. A pandas_udf has another. */
    private static final Pattern ROW_BY_ROW = Pattern.compile("BatchEvalPython.*|ArrowEvalPython .*, 101");

    private static final String BUILT_IN =
            "Use built-in functions. If none does the job, a pandas_udf works on whole columns.";

    static final String SLOW_CALLS =
            "If the function opens a connection, loads a model or asks a service, do that once for many rows, with mapInPandas or mapPartitions.";
    private static final double SLOW_MS_A_ROW = 0.1;

    static boolean isRowByRow(Step step) {
        return ROW_BY_ROW.matcher(step.text()).matches();
    }

    @Override
    public void check(Evidence evidence, List<Problem> found) {
        for (Query query : evidence.run().queries()) {
            query.steps()
                    .filter(PythonUdf::isRowByRow)
                    .forEach(step -> udf(evidence, step).ifPresent(problem -> found.add(problem.at(query, step))));
        }
        evidence.run()
                .stages()
                .forEach(stage -> rddFunction(evidence, stage).ifPresent(problem -> found.add(problem.in(stage))));
    }

    private static Optional<Problem> udf(Evidence evidence, Step step) {
        boolean many = step.rows() >= LEAST_ROWS;
        double waited = step.stages().stream()
                .mapToDouble(stage -> waitingTime(evidence, stage))
                .sum();
        if (step.rows() <= 0 || (!many && waited < SLOW_MS)) {
            return Optional.empty();
        }
        String calls =
                Text.shorten(StringUtils.substringBefore(StringUtils.substringAfter(step.text(), "["), "], ["), 120);
        String seen = Text.format(
                "%,d rows%s went through Python one at a time, to %s.", step.rows(), Remedies.of(step), calls);
        String fix = many && waited * evidence.slots() < SLOW_MS_A_ROW * step.rows()
                ? BUILT_IN
                : "Each call is slow. " + SLOW_CALLS;
        return Optional.of(Fault.PYTHON_UDF
                .found(Math.max(evidence.profile().exists() ? 0 : Remedies.ownTime(step) / 2, waited), seen, fix)
                .headlined("%,d rows went through Python one at a time, to %s", step.rows(), Text.shorten(calls, 60)));
    }

    /** {@code df.rdd.map(...)} and the like. */
    private static Optional<Problem> rddFunction(Evidence evidence, Stage stage) {
        long rows = stage.total(Metric.INPUT_RECORDS) + stage.total(Metric.SHUFFLE_READ_RECORDS);
        boolean fromFrame = stage.rdds().stream().anyMatch(rdd -> rdd.callSite().startsWith("javaToPython "));
        if (rows < LEAST_ROWS
                || !fromFrame
                || stage.rdds().stream().noneMatch(rdd -> rdd.name().equals("PythonRDD"))) {
            return Optional.empty();
        }
        String seen = Text.format(
                "up to %,d rows of a DataFrame went through Python one at a time, by way of its .rdd.", rows);
        return Optional.of(Fault.PYTHON_UDF
                .found(waitingTime(evidence, stage), seen, BUILT_IN)
                .headlined("Up to %,d rows went through Python one at a time, by way of .rdd", rows));
    }

    /** The part of the stage's time that the profile gives to Python, or else in which its tasks used no core in the JVM. */
    private static double waitingTime(Evidence evidence, Stage stage) {
        if (stage.stacks().total() > 0) {
            Stream<Spot> python = evidence.profile().of(stage).stream()
                    .filter(spot -> spot.place().kind() == Place.Kind.PYTHON);
            return evidence.wallTime(stage, python.mapToLong(Spot::ms).sum());
        }
        long running = stage.total(Metric.RUN_TIME);
        long waiting =
                running - stage.total(Metric.CPU_TIME) - stage.total(Metric.FETCH_WAIT) - stage.total(Metric.GC_TIME);
        return (double) stage.duration() * Math.max(0, waiting) / Math.max(1, running);
    }
}
