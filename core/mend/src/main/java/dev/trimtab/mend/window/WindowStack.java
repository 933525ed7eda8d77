package dev.trimtab.mend.window;

import dev.trimtab.mend.plan.Trees;
import dev.trimtab.spi.SparkCalls;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.window.WindowExec;

/**
 * Windows on one shuffle that can be cut at the same places: they have one key, and at most one order.
 *
 * @param sorting the key and then the order
 */
record WindowStack(
        List<WindowExec> windows,
        List<Expression> keys,
        List<SortOrder> sorting,
        List<Column> columns,
        SparkPlan input) {
    /** Empty if it has a function that cannot be put together from pieces. */
    static Optional<WindowStack> of(SparkPlan plan) {
        WindowExec top = (WindowExec) Trees.unwrapped(plan);
        List<WindowExec> windows = new ArrayList<>(List.of(top));
        SparkPlan input = below(top);
        for (SparkPlan next = input; ; ) {
            if (Trees.unwrapped(next) instanceof ProjectExec project
                    && project.outputSet().subsetOf(project.inputSet())) {
                next = below(project);
            } else if (Trees.unwrapped(next) instanceof WindowExec lower && stacks(windows, lower)) {
                windows.add(lower);
                input = below(lower);
                next = input;
            } else {
                break;
            }
        }
        List<Attribute> output = Trees.output(top);
        List<NamedExpression> functions = new ArrayList<>();
        windows.forEach(window -> functions.addAll(Trees.list(window, "windowExpression", NamedExpression.class)));
        List<Column> columns = functions.stream()
                .flatMap(one -> Column.of(one, output).stream())
                .toList();
        // Spark groups collated keys by more than their bytes.
        boolean isCollated =
                keys(top).stream().anyMatch(key -> key.dataType().sql().contains(" COLLATE "));
        if (columns.size() < functions.size() || isCollated) {
            return Optional.empty();
        }
        WindowExec ordered = Collections.max(
                windows, Comparator.comparingInt(one -> order(one).size()));
        Object sorting =
                Trees.list(ordered, "requiredChildOrdering", Object.class).get(0);
        return Optional.of(
                new WindowStack(windows, keys(top), SparkCalls.list(sorting, SortOrder.class), columns, input));
    }

    private static SparkPlan below(SparkPlan node) {
        SparkPlan child = Trees.inputs(node).get(0);
        return Trees.unwrapped(child) instanceof SortExec sort && !sort.global() ? sort.child() : child;
    }

    private static boolean stacks(List<WindowExec> above, WindowExec lower) {

        return above.stream()
                .allMatch(window -> same(keys(window), keys(lower))
                        && window.references().subsetOf(lower.inputSet())
                        && (order(window).isEmpty() || order(lower).isEmpty() || same(order(window), order(lower))));
    }

    private static boolean same(List<Expression> one, List<Expression> other) {
        return one.size() == other.size()
                && IntStream.range(0, one.size()).allMatch(at -> one.get(at).semanticEquals(other.get(at)));
    }

    private static List<Expression> keys(WindowExec window) {
        return Trees.list(window, "partitionSpec", Expression.class);
    }

    private static List<Expression> order(WindowExec window) {
        return Trees.list(window, "orderSpec", Expression.class);
    }

    List<Expression> keysIn(SparkPlan plan) {
        List<Attribute> layout = Trees.output(plan);
        return keys.stream().map(key -> Trees.bound(key, layout)).toList();
    }
}
