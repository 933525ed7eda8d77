package dev.trimtab.mend.plan;

import dev.trimtab.spi.SparkCalls;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.CoalesceExec;
import org.apache.spark.sql.execution.LeafExecNode;
import org.apache.spark.sql.execution.LimitExec;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.TakeOrderedAndProjectExec;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.exchange.Exchange;
import org.apache.spark.sql.execution.joins.BaseJoinExec;
import org.apache.spark.sql.execution.window.WindowExec;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataTypes;

/** What is known of Spark's operators. One that is not named here is not known, and a mend keeps away from it. */
public final class Operators {
    private static final Set<String> BY_ROW = Set.of(
            "ProjectExec",
            "FilterExec",
            "GenerateExec",
            "ExpandExec",
            "UnionExec",
            "BatchEvalPythonExec",
            "ArrowEvalPythonExec");
    private static final Set<String> WRITES = Set.of(
            "DataWritingCommandExec",
            "WriteFilesExec",
            "AppendDataExec",
            "OverwriteByExpressionExec",
            "OverwritePartitionsDynamicExec");
    private static final Set<String> EXACT_TOTALS = Set.of("Count", "Min", "Max", "Sum", "Average");
    private static final Pattern KEEPS_OR_HANDS_OUT = Pattern.compile(
            ".*\\.(CacheManager|CachedRDDBuilder)\\..*|org\\.apache\\.spark\\..*[.$](toRdd|checkpoint)\\b.*");

    private Operators() {}

    private static boolean worksByRow(SparkPlan node) {
        return BY_ROW.contains(Trees.kind(node));
    }

    public static boolean isJoin(SparkPlan node) {
        return node instanceof BaseJoinExec && node.getClass().getName().startsWith("org.apache.spark.");
    }

    public static boolean isLimit(SparkPlan node) {
        return node instanceof LimitExec || node instanceof TakeOrderedAndProjectExec;
    }

    /** The operator and those below it, down to the shuffles that the plan has so far. */
    public static Stream<SparkPlan> stage(SparkPlan top) {
        return Stream.concat(
                Stream.of(top),
                top instanceof Exchange
                        ? Stream.empty()
                        : Trees.inputs(top).stream().flatMap(Operators::stage));
    }

    /** Whether it is known to do nothing but make rows, so that it may run at another time, or twice. */
    public static boolean isKnownInput(SparkPlan node) {
        return worksByRow(node)
                || isJoin(node)
                || node instanceof LeafExecNode
                || node instanceof Exchange
                || node instanceof BaseAggregateExec
                || node instanceof SortExec
                || node instanceof WindowExec
                || Trees.kind(node).equals("WindowGroupLimitExec");
    }

    /** Whether the user has chosen how many partitions or rows the stage has. */
    public static boolean isArranged(SparkPlan top) {
        return stage(top)
                .anyMatch(node -> node instanceof CoalesceExec
                        || isLimit(node)
                        || Shuffle.exchange(node)
                                .filter(exchange -> !Shuffle.isSparksChoice(exchange))
                                .isPresent());
    }

    /** Its cost and its side effects cannot be known. */
    public static boolean callsUsersCode(SparkPlan node) {
        return Trees.computes(node, part -> part instanceof UserDefinedExpression);
    }

    /** Whether it gives the same rows however its input is cut into partitions. */
    public static boolean ignoresPartitions(SparkPlan node) {
        if (node instanceof BaseAggregateExec aggregate) {
            // first() and collect_list() follow the order of rows, and so does the rounding in a sum of doubles.
            return Trees.list(aggregate, "aggregateExpressions", AggregateExpression.class).stream()
                    .map(AggregateExpression::aggregateFunction)
                    .allMatch(total -> EXACT_TOTALS.contains(Trees.kind(total))
                            && (total instanceof Min || total instanceof Max || !isFloating(total)));
        }
        return worksByRow(node) || isJoin(node) || node instanceof SortExec || WRITES.contains(Trees.kind(node));
    }

    private static boolean isFloating(Expression total) {
        return total.dataType().equals(DataTypes.DoubleType);
    }

    /**
     * Whether this thread is making a cache, a checkpoint or an RDD. Whatever reads that later may depend on its partitions,
     * and is in no plan yet. Spark marks such a query in no other way.
     */
    public static boolean isHandedOut() {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(frame -> KEEPS_OR_HANDS_OUT
                        .matcher(frame.getClassName() + "." + frame.getMethodName())
                        .matches()));
    }

    /** The most bytes that an operator reads. A table that gives no size counts as large. */
    public static double mostBytes(SparkPlan node) {
        return bytes(node, Long.MAX_VALUE, any -> false);
    }

    /** The bytes that surely reach an operator. Little may be left after a limit, or an aggregate that has yet to run. */
    public static double knownBytes(SparkPlan top) {
        return bytes(
                top,
                0,
                node -> isLimit(node)
                        || (node instanceof BaseAggregateExec
                                && !hasRun(Trees.inputs(node).get(0))));
    }

    public static boolean hasRun(SparkPlan node) {
        return node instanceof QueryStageExec stage && stage.isMaterialized();
    }

    /** Measured where a stage has run, and else the sizes of the tables. */
    private static double bytes(SparkPlan node, double unknown, Predicate<SparkPlan> leavesNothing) {
        if (hasRun(node)) {
            return ((QueryStageExec) node).getRuntimeStatistics().sizeInBytes().toDouble();
        }
        List<SparkPlan> inputs = node instanceof QueryStageExec stage ? List.of(stage.plan()) : Trees.inputs(node);
        if (inputs.isEmpty()) {
            double size = node.logicalLink().isEmpty()
                    ? Long.MAX_VALUE
                    : tableBytes(node.logicalLink().get());
            return size >= SQLConf.get().defaultSizeInBytes() ? unknown : size;
        }
        return leavesNothing.test(node)
                ? 0
                : inputs.stream()
                        .mapToDouble(input -> bytes(input, unknown, leavesNothing))
                        .sum();
    }

    /** A scan is linked to its filter and projection too. */
    private static double tableBytes(LogicalPlan scan) {
        return SparkCalls.list(SparkCalls.call(scan, "collectLeaves"), LogicalPlan.class).stream()
                .mapToDouble(table -> table.stats().sizeInBytes().toDouble())
                .sum();
    }

    /** The size that the user wants a task's share of a shuffle to have. */
    public static long advisoryBytes() {
        return (Long) SQLConf.get().getConf(SQLConf.ADVISORY_PARTITION_SIZE_IN_BYTES());
    }
}
