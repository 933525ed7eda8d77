package dev.trimtab.mend.plan;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.execution.CoalesceExec;
import org.apache.spark.sql.execution.LeafExecNode;
import org.apache.spark.sql.execution.LimitExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.TakeOrderedAndProjectExec;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.exchange.Exchange;
import org.apache.spark.sql.execution.joins.BaseJoinExec;
import org.apache.spark.sql.types.DoubleType;

/** What is known of Spark's operators. One that is not named here is not known, and a mend keeps away from it. */
public final class Operators {
    private static final String BY_ROW = "Project|Filter|Generate|Expand|Union|(Batch|Arrow)EvalPython";
    private static final String WRITES =
            "DataWritingCommand|WriteFiles|AppendData|Overwrite(ByExpression|Partitions.*)";
    private static final Set<String> EXACT_TOTALS = Set.of("Count", "Min", "Max", "Sum", "Average");
    private static final Pattern KEEPS_OR_HANDS_OUT = Pattern.compile(
            ".*\\.(CacheManager|CachedRDDBuilder)\\..*|org\\.apache\\.spark\\..*[.$](toRdd|checkpoint)\\b.*");

    private Operators() {}

    private static boolean isOneOf(SparkPlan node, String kinds) {
        return Trees.kind(node).matches("(" + kinds + ")Exec");
    }

    public static boolean isJoin(SparkPlan node) {
        return node instanceof BaseJoinExec && node.getClass().getName().startsWith("org.apache.spark.");
    }

    public static boolean isLimit(SparkPlan node) {
        return node instanceof LimitExec || node instanceof TakeOrderedAndProjectExec;
    }

    /** The operator and those below it, down to the shuffles that the plan has so far. */
    public static Stream<SparkPlan> stage(SparkPlan top) {
        List<SparkPlan> inputs = top instanceof Exchange ? List.of() : Trees.inputs(top);
        return Stream.concat(Stream.of(top), inputs.stream().flatMap(Operators::stage));
    }

    /** Whether it is known to do nothing but make rows, so that it may run at another time, or twice. */
    public static boolean isKnownInput(SparkPlan node) {
        return isOneOf(node, BY_ROW + "|(Hash|ObjectHash|Sort)Aggregate|Sort|Window|WindowGroupLimit|.*Exchange")
                || isJoin(node)
                || node instanceof LeafExecNode;
    }

    /** Whether the user has chosen how many partitions or rows the stage has. */
    public static boolean isArranged(SparkPlan top) {
        return stage(top).anyMatch(node -> node instanceof CoalesceExec || isLimit(node))
                || !stage(top).flatMap(node -> Shuffle.exchange(node).stream()).allMatch(Shuffle::isSparksChoice);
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
                            && (total instanceof Min
                                    || total instanceof Max
                                    || !(total.dataType() instanceof DoubleType)));
        }
        return isOneOf(node, BY_ROW + "|Sort|" + WRITES) || isJoin(node);
    }

    /**
     * Whether this thread is making a cache, a checkpoint or an RDD. Whatever reads that later may depend on its partitions,
     * and is in no plan yet. Spark marks such a query in no other way. A command takes its own rows, whoever calls it.
     */
    public static boolean isHandedOut() {
        return StackWalker.getInstance()
                .walk(frames -> frames.map(frame -> frame.getClassName() + "." + frame.getMethodName())
                        .takeWhile(call -> !call.contains("eagerlyExecuteCommands"))
                        .anyMatch(KEEPS_OR_HANDS_OUT.asMatchPredicate()));
    }
}
