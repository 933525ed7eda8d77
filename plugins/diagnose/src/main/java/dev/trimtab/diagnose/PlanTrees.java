package dev.trimtab.diagnose;

import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.Problem;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Tree;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;

/** Plans for the page, with time, rows and findings on their operators. */
final class PlanTrees {
    private static final int ABOVE = 2;
    private static final int BELOW = 4;
    private static final int INPUTS = 2;

    private final Map<Step, String> pins = new HashMap<>();

    private final ToLongFunction<Step> timeOf;

    /** @param timeOf what was measured of an operator's time */
    PlanTrees(List<Problem> problems, ToLongFunction<Step> timeOf) {
        this.timeOf = timeOf;
        for (Problem problem : problems) {
            if (problem.step() != null) {
                pins.merge(problem.step(), problem.finding().id(), (one, other) -> one + ", " + other);
            }
        }
    }

    Tree whole(String title, Query query) {
        return new Tree(title, node(query.plan(), longest(query.plan()), Integer.MAX_VALUE, Integer.MAX_VALUE), false);
    }

    /** The operator with a few above and below it, to fit on the first screen. */
    Tree around(Step guilty) {
        long longest = longest(
                Stream.iterate(guilty, Objects::nonNull, step -> step.parent().orElse(null))
                        .reduce((lower, upper) -> upper)
                        .orElseThrow());
        boolean branches = guilty.children().size() > 1;
        Tree.Node node = node(guilty, longest, branches ? BELOW - 1 : BELOW, INPUTS);
        Step step = guilty;
        for (int up = 0; up < ABOVE && step.parent().isPresent(); up++) {
            step = step.parent().get();
            node = node(step, longest, List.of(node));
        }
        return new Tree("Where in the plan; rows flow upwards", node, true);
    }

    private long longest(Step root) {
        return Math.max(1, root.below().mapToLong(timeOf).max().orElse(0));
    }

    private Tree.Node node(Step step, long longest, int depth, int mostInputs) {
        List<Step> inputs = step.children().stream().filter(Step::runs).toList();
        List<Tree.Node> drawn = new ArrayList<>();
        inputs.stream()
                .limit(depth > 0 ? mostInputs : 0)
                .forEach(input -> drawn.add(node(input, longest, depth - 1, mostInputs)));
        if (drawn.size() < inputs.size()) {
            String from = step.tableNames().isEmpty() ? "" : " from " + Text.listed(step.tableNames(), 60);
            String left = drawn.isEmpty()
                    ? "..." + from
                    : "... and " + Text.count(inputs.size() - drawn.size(), "more input");
            drawn.add(0, new Tree.Node(left, "", "", 0, -1, "", List.of()));
        }
        return node(step, longest, drawn);
    }

    private Tree.Node node(Step step, long longest, List<Tree.Node> inputs) {
        long bytes = step.figure(Step.Figure.BYTES);
        String rows = step.rows() < 0 ? "" : Text.count(step.rows(), "row");
        Object size = bytes <= 0 ? "" : Quantity.bytes(bytes);
        long measured = timeOf.applyAsLong(step);
        Object time = measured == 0 ? "" : Quantity.millis(measured);
        String note = StringUtils.join(ListUtils.removeAll(List.of(rows, size, time), List.of("")), " \u00b7 ");
        String label = step.table().isEmpty() && (step.keys().isEmpty() || step.holdsWholeGroups())
                ? step.text()
                : step.toString();
        String stages = step.stages().stream()
                .limit(5)
                .map(stage -> " [stage " + stage.id() + "]")
                .collect(Collectors.joining());
        double heat = (double) measured / longest;
        return new Tree.Node(label, note, step.text() + stages, heat, step.rows(), pins.getOrDefault(step, ""), inputs);
    }
}
