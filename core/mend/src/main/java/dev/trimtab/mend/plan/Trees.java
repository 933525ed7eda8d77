package dev.trimtab.mend.plan;

import dev.trimtab.spi.SparkCalls;
import java.util.List;
import java.util.function.Predicate;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection$;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import scala.collection.immutable.Seq;

/** Spark's plans and expressions as Java sees them. Whatever takes or gives a Scala {@code Seq} is called by name. */
public final class Trees {
    private Trees() {}

    /** Of the type that fits both Scala versions, also as the result of an overriding method. */
    @SuppressWarnings("unchecked")
    public static <T> Seq<T> seq(List<? extends T> elements) {
        return (Seq<T>) SparkCalls.seq(elements);
    }

    public static <T> List<T> list(Object owner, String accessor, Class<T> type) {
        return SparkCalls.list(SparkCalls.call(owner, accessor), type);
    }

    public static List<SparkPlan> inputs(SparkPlan plan) {
        return SparkCalls.children(plan, SparkPlan.class);
    }

    public static List<Attribute> output(SparkPlan plan) {
        return list(plan, "output", Attribute.class);
    }

    /** The name of its class, which serves also for those that only some Spark versions have. */
    public static String kind(Object node) {
        return node.getClass().getSimpleName();
    }

    /** Whether any part of the operator's own expressions passes the test. */
    public static boolean computes(SparkPlan plan, Predicate<Expression> test) {
        return list(plan, "expressions", Expression.class).stream().anyMatch(whole -> whole.exists(test::test));
    }

    /** The expression, reading its columns by their places in {@code input}. */
    public static Expression bound(Expression expression, List<Attribute> input) {
        if (expression instanceof AttributeReference column) {
            int place = place(column, input);
            return new BoundReference(place, column.dataType(), input.get(place).nullable());
        }
        return expression.mapChildren(part -> bound(part, input));
    }

    /** Negative if it is not there. */
    public static int place(NamedExpression column, List<Attribute> columns) {
        return ListUtils.indexOf(columns, other -> other.exprId().equals(column.exprId()));
    }

    /** It writes every result into the same row. */
    public static UnsafeProjection projection(List<? extends Expression> bound) {
        return (UnsafeProjection) SparkCalls.call(UnsafeProjection$.MODULE$, "create", seq(bound));
    }

    public static SparkPlan replaced(SparkPlan tree, SparkPlan part, SparkPlan replacement) {
        return tree == part ? replacement : tree.mapChildren(child -> replaced(child, part, replacement));
    }

    /** The operator itself, without the frames that Spark puts around generated code. */
    public static SparkPlan unwrapped(SparkPlan plan) {
        return plan instanceof WholeStageCodegenExec || plan instanceof InputAdapter
                ? unwrapped(inputs(plan).get(0))
                : plan;
    }

    /** Makes a part of {@code whole} runnable alone, in generated code if it was. */
    public static SparkPlan alone(SparkPlan part, SparkPlan whole) {
        return whole instanceof WholeStageCodegenExec generated && !(part instanceof InputAdapter)
                ? new WholeStageCodegenExec(part, generated.codegenStageId())
                : part;
    }
}
