package dev.trimtab.diagnose.tune.advice;

import dev.trimtab.diagnose.tune.search.Knob;
import dev.trimtab.diagnose.tune.search.Pinned;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds results that depend on which partition a row is in, or in what order, and the settings that decide that. */
final class Positions {
    /** A longer seed is one that Spark drew. For SQL's TABLESAMPLE it draws a short one, which cannot be told apart. */
    private static final Pattern SEEDED_SAMPLE = Pattern.compile("Sample .*, -?\\d{1,15}");

    private static final Pattern BY_ORDER =
            Pattern.compile("\\bpartial_(first|last|any_value|collect_list|listagg)\\(");
    private static final Pattern ON_AN_RDD =
            Pattern.compile("(zipWithIndex|zipWithUniqueId|sample|sampleByKey|randomSplit) at .*");
    private static final Set<Knob.Group> LAYOUT =
            Set.of(Knob.Group.SCAN, Knob.Group.SHUFFLE, Knob.Group.JOIN, Knob.Group.TASKS);

    private final Set<Knob.Group> groups = EnumSet.noneOf(Knob.Group.class);
    private final Set<String> causes = new TreeSet<>();

    private Positions() {}

    static Pinned pinnedBy(Run run) {
        Positions found = new Positions();
        List<Step> steps =
                run.queries().stream().flatMap(query -> query.plan().below()).toList();
        for (String call : run.positionalCalls()) {
            // Spark prints only an operator's first columns.
            List<Step> callers = steps.stream()
                    .filter(step -> step.text().contains(call)
                            || (!step.isScan() && step.text().contains("...")))
                    .toList();
            String name = call.replaceFirst("^partial_(\\w+)\\($", "$1");
            if (call.contains("(")) {
                (callers.isEmpty() ? steps : callers).forEach(step -> found.pin(step, name));
            } else {
                found.pinAll(name);
            }
        }
        for (Step step : steps) {
            Matcher byOrder = BY_ORDER.matcher(step.text());
            if (SEEDED_SAMPLE.matcher(step.text()).matches()) {
                found.pin(step, "a sample with a seed");
            } else if (step.name().equals("AttachDistributedSequence")) {
                found.pin(step, "the default index of pandas on Spark");
            } else if (byOrder.find() && step.below().anyMatch(Positions::isOrdering)) {
                // Without the sort, the application has said that any row will do.
                found.pin(step, byOrder.group(1) + "() or dropDuplicates after a sort");
            }
        }
        run.stages().stream()
                .flatMap(stage -> Stream.concat(
                        Stream.of(stage.name()), stage.rdds().stream().map(Stage.Rdd::callSite)))
                .map(ON_AN_RDD::matcher)
                .filter(Matcher::matches)
                .forEach(call -> found.pinAll(call.group(1) + " on an RDD"));
        if (!run.streams().isEmpty()) {
            found.pinAll("a stream");
        }
        return new Pinned(
                Arrays.stream(Knob.values())
                        .filter(knob -> found.groups.contains(knob.countsCores() ? Knob.Group.TASKS : knob.group()))
                        .collect(Collectors.toSet()),
                Text.listed(found.causes, 100));
    }

    private static boolean isOrdering(Step step) {
        return step.text().contains("rangepartitioning(") || step.name().equals("TakeOrderedAndProject");
    }

    private static boolean isMadeElsewhere(Step step) {
        return step.name().startsWith("Reused") || step.text().contains("ExistingRDD");
    }

    /** Only what lies below the step decides where its rows are. */
    private void pin(Step step, String cause) {
        causes.add(cause);
        groups.add(Knob.Group.TASKS);
        step.below().forEach(below -> {
            if (below.isJoin() || isMadeElsewhere(below)) {
                groups.addAll(LAYOUT);
            } else if (below.isExchange()) {
                groups.addAll(List.of(Knob.Group.SHUFFLE, Knob.Group.JOIN));
            } else if (below.isScan()) {
                groups.add(Knob.Group.SCAN);
            }
        });
    }

    private void pinAll(String cause) {
        causes.add(cause);
        groups.addAll(LAYOUT);
    }
}
