package dev.trimtab.rules.profile;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.metrics.text.Call;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a log says about a stage's speed, with or without a profile. */
public final class Pace {
    public static final String PLUGIN = "--jars trimtab.jar --conf spark.plugins=dev.trimtab.TrimtabPlugin";

    private static final Pattern CHEAP = Pattern.compile("sum|count|avg|min|max|coalesce|if|hash|size|cast");
    private static final Pattern FRAME = Pattern.compile("(Row|Range)Frame, [\\w-]+(\\$\\(\\))?, [\\w-]+");

    private Pace() {}

    /** The most that any of its operators handled. */
    public static long rows(Stage stage) {
        long read = stage.total(Metric.INPUT_RECORDS) + stage.total(Metric.SHUFFLE_READ_RECORDS);
        return stage.steps().stream()
                .filter(step -> step.stages().size() == 1)
                .mapToLong(step -> step.figure(Step.Figure.ROWS))
                .reduce(read, Math::max);
    }

    /** ", 3 ms for each of 90 rows", or nothing while the rows are not known. */
    public static String of(long ms, Stage stage) {
        long rows = stage.running().isEmpty() ? rows(stage) : 0;
        double each = (double) ms / Math.max(1, rows);
        String micros = Text.format(each >= 0.01 ? "%.0f microseconds" : "%.2f microseconds", 1000 * each);
        return rows <= 0
                ? ""
                : ", " + (each >= 1 ? Quantity.millis(each) : micros) + " for each of " + Text.count(rows, "row");
    }

    /** Those that may cost anything. */
    public static Stream<Call> calls(List<Step> steps) {
        return steps.stream()
                .flatMap(step -> step.calls().stream())
                .filter(call -> !CHEAP.matcher(call.name()).matches());
    }

    /** A sentence that lists the functions in the stage, and blames none. */
    public static String contents(Stage stage) {
        Stream<String> calls = calls(stage.steps())
                .map(call -> call.text() + (call.times() > 1 ? " (" + call.times() + " calls)" : ""));
        Stream<String> frames = FRAME.matcher(Text.joined(stage.steps(), " ", Step::text))
                .results()
                .map(frame -> "a window with the " + frame.group());
        List<String> all = Stream.concat(calls, frames).distinct().toList();
        return all.isEmpty() ? "" : " The stage computes " + Text.listed(all, 300) + ".";
    }
}
