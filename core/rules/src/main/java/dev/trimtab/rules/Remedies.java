package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Puts the user's own tables and keys into advice. */
final class Remedies {
    /** The table as Trimtab takes it, or a word to replace. */
    static String input(Step step) {
        List<String> tables = step.tables();
        String only = tables.size() == 1 ? tables.get(0) : "";
        return only.contains("/") && !only.matches(".*(\\.\\.\\.|, ).*") ? Text.shell(only) : "INPUT";
    }

    static String key(List<String> keys) {
        return !keys.isEmpty() && keys.stream().allMatch(key -> key.matches("[\\w.]+"))
                ? String.join(",", keys)
                : "KEY";
    }

    /** The command that names the hot keys of an operator's input. */
    static String findHotKey(Optional<Step> step) {
        Optional<Step> source = step.map(
                found -> found.children().isEmpty() ? found : found.children().get(0));
        return "trimtab skew " + source.map(Remedies::input).orElse("INPUT") + " --key "
                + key(step.map(Step::keys).orElse(List.of()));
    }

    /** " of a and b", the one with most rows first, or nothing if the log names no table. */
    static String of(Step step) {
        Map<String, Long> rows =
                step.below().filter(Step::isScan).collect(Collectors.toMap(Step::tableName, Step::rows, Math::max));
        List<String> names = step.tableNames().stream()
                .sorted(Comparator.comparingLong(name -> -rows.getOrDefault(name, 0L)))
                .toList();
        String all = names.size() > 2
                ? names.get(0) + " and " + Text.count(names.size() - 1, "other table")
                : String.join(" and ", names);
        return names.isEmpty() ? "" : " of " + Text.shorten(all, 100);
    }

    /** Whether it computes something, and does not just read, move or write rows. */
    static boolean isWork(Step step) {
        return step.isPython()
                || step.isJoin()
                || step.isAggregate()
                || step.isWindow()
                || step.name().matches(".*(Filter|Generate|MapPartitions|MapElements)")
                || (step.name().endsWith("Project") && step.text().contains("("));
    }

    static List<Stage> stagesOf(Query query) {
        return query.steps().flatMap(step -> step.stages().stream()).distinct().toList();
    }

    /** How long the operator's stages ran. */
    static long wallTime(Step step) {
        return Run.covered(step.stages(), Stage::submitted, Stage::completed);
    }

    /** The part of that time which is the operator's own, by estimate. */
    static double ownTime(Step step) {
        long all = Distribution.of(step.stages(), stage -> stage.total(Metric.RUN_TIME))
                .sum();
        return (double) wallTime(step) * step.taskTime() / Math.max(1, all);
    }

    static boolean isAtLeast(Run run, int major, int minor) {
        Matcher version = Pattern.compile("(\\d+)\\.(\\d+).*").matcher(run.sparkVersion());
        return !version.matches()
                || Integer.parseInt(version.group(1)) * 100 + Integer.parseInt(version.group(2)) >= major * 100 + minor;
    }
}
