package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Trees;
import dev.trimtab.spi.SparkCalls;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.joins.BaseJoinExec;

/**
 * One of Spark's joins, as an index sees it.
 *
 * @param isBuildLeft whether the left side is the one to index: the one that Spark itself holds, or loops over
 * @param condition all of it, with the keys
 */
record JoinShape(BaseJoinExec join, boolean isBuildLeft, List<Expression> buildKeys, Expression condition) {
    private static final Set<String> TYPES = Set.of(
            "Inner$", "Cross$", "LeftOuter$", "RightOuter$", "FullOuter$", "LeftSemi$", "LeftAnti$", "ExistenceJoin");

    static Optional<JoinShape> of(SparkPlan node) {
        if (!(node instanceof BaseJoinExec join)
                || join.condition().isEmpty()
                || !TYPES.contains(Trees.kind(join.joinType()))) {
            return Optional.empty();
        }
        return switch (Trees.kind(join)) {
            case "BroadcastNestedLoopJoinExec", "BroadcastHashJoinExec", "ShuffledHashJoinExec" ->
                of(join, SparkCalls.call(join, "buildSide") == BuildLeft$.MODULE$);
            case "SortMergeJoinExec", "CartesianProductExec" -> of(join, join.joinType() == RightOuter$.MODULE$);
            default -> Optional.empty();
        };
    }

    private static Optional<JoinShape> of(BaseJoinExec join, boolean isBuildLeft) {
        List<Expression> left = Trees.list(join, "leftKeys", Expression.class);
        List<Expression> right = Trees.list(join, "rightKeys", Expression.class);
        Expression condition = join.condition().get();
        for (int key = 0; key < left.size(); key++) {
            condition = new And(new EqualTo(left.get(key), right.get(key)), condition);
        }
        return Optional.of(new JoinShape(join, isBuildLeft, isBuildLeft ? left : right, condition));
    }

    SparkPlan build() {
        return Trees.inputs(plan()).get(isBuildLeft ? 0 : 1);
    }

    SparkPlan stream() {
        return Trees.inputs(plan()).get(isBuildLeft ? 1 : 0);
    }

    SparkPlan plan() {
        return (SparkPlan) join;
    }

    boolean isBroadcast() {
        return Trees.kind(join).startsWith("Broadcast");
    }

    /** Spark's own nested loops may start work at once, or give rows in another order, unless they are compiled. */
    boolean canResume() {
        return !buildKeys.isEmpty() || (join instanceof CodegenSupport loop && loop.supportCodegen());
    }

    List<Term> terms() {
        return Term.of(condition, build().outputSet(), stream().outputSet());
    }
}
