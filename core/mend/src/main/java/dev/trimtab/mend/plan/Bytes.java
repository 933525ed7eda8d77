package dev.trimtab.mend.plan;

import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.internal.SQLConf;
import scala.Option;

/** How much reaches an operator: measured where a stage has run, and else the sizes of its tables. */
public final class Bytes {
    private Bytes() {}

    /** A table that gives no size counts as large. */
    public static double atMost(SparkPlan node) {
        return of(node, true);
    }

    /** Without tables that give no size, and what passes a limit or an aggregate yet to run, which may leave little. */
    public static double known(SparkPlan node) {
        return of(node, false);
    }

    public static boolean areMeasured(SparkPlan node) {
        return node instanceof QueryStageExec stage && stage.isMaterialized();
    }

    /** The size that the user wants a task's share of a shuffle to have. */
    public static long advisory() {
        return (Long) SQLConf.get().getConf(SQLConf.ADVISORY_PARTITION_SIZE_IN_BYTES());
    }

    private static double of(SparkPlan node, boolean atMost) {
        if (node instanceof QueryStageExec stage) {
            return stage.isMaterialized()
                    ? stage.getRuntimeStatistics().sizeInBytes().toDouble()
                    : of(stage.plan(), atMost);
        }
        List<SparkPlan> inputs = Trees.inputs(node);
        if (inputs.isEmpty()) {
            Option<LogicalPlan> scan = node.logicalLink();
            double size = scan.isEmpty() ? Long.MAX_VALUE : ofTable(scan.get());
            return atMost || size < SQLConf.get().defaultSizeInBytes() ? size : 0;
        }
        boolean mayShrink =
                Operators.isLimit(node) || (node instanceof BaseAggregateExec && !areMeasured(inputs.get(0)));
        return mayShrink && !atMost
                ? 0
                : inputs.stream().mapToDouble(input -> of(input, atMost)).sum();
    }

    /** A scan is linked to its filter and projection too. */
    private static double ofTable(LogicalPlan scan) {
        List<LogicalPlan> tables = Trees.list(scan, "collectLeaves", LogicalPlan.class);
        return tables.get(0).stats().sizeInBytes().toDouble();
    }
}
