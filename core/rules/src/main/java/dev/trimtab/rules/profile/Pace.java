package dev.trimtab.rules.profile;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a log says about a stage's speed, with or without a profile. */
public final class Pace {
    public static final String PLUGIN = "--jars trimtab.jar --conf spark.plugins=dev.trimtab.TrimtabPlugin";

    private Pace() {}

    /** The most that any of its operators handled. */
    public static long rows(Stage stage) {
        long read = stage.total(Metric.INPUT_RECORDS) + stage.total(Metric.SHUFFLE_READ_RECORDS);
        return stage.steps().stream()
                .filter(step -> step.stages().size() == 1)
                .mapToLong(step -> step.figure(Step.Figure.ROWS))
                .reduce(read, Math::max);
    }

    public static String of(long ms, long rows) {
        double each = (double) ms / rows;
        String time = each >= 1
                ? Quantity.millis(each).toString()
                : Text.format(each >= 0.01 ? "%.0f" : "%.2f", 1000 * each) + " microseconds";
        return time + " for each of " + Text.count(rows, "row");
    }

    /** A sentence that lists the functions in the stage, and blames none. */
    public static String contents(Stage stage) {
        List<String> calls = stage.steps().stream()
                .flatMap(step -> step.calls().stream())
                .filter(call -> !CallMatcher.isCheap(call))
                .map(call -> call.text() + (call.times() > 1 ? " (" + call.times() + " calls)" : ""))
                .distinct()
                .toList();
        Stream<String> frames = stage.steps().stream()
                .filter(Step::isWindow)
                .flatMap(step -> Pattern.compile("(?:Row|Range)Frame, [^,]+, [\\w-]+")
                        .matcher(step.text())
                        .results())
                .map(frame -> "a window with the " + frame.group().replace("$()", ""));
        List<String> all = Stream.concat(calls.stream(), frames).distinct().toList();
        return all.isEmpty() ? "" : " The stage computes " + Text.listed(all, 300) + ".";
    }
}
