package dev.trimtab.mend.plan;

import dev.trimtab.spi.SparkCalls;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.catalyst.trees.TreeNode;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.UnaryExecNode;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.apache.spark.sql.execution.metric.SQLMetrics$;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/** Gives its child's rows by a mend's way. The child is Spark's own plan, whole, so there is always a way back. */
public final class MendExec extends SparkPlan implements UnaryExecNode {
    private static final long serialVersionUID = 1;

    private final Mend mend;
    private final boolean isForced;
    private final SparkPlan child;
    private transient @Nullable SQLMetric applied;
    private transient @Nullable RDD<InternalRow> rows;

    public MendExec(Mend mend, boolean isForced, SparkPlan child) {
        this.mend = mend;
        this.isForced = isForced;
        this.child = child;
    }

    /** Adaptive execution finds its way back to the logical plan by each operator's link. */
    public static MendExec over(SparkPlan node, Mend mend, boolean isForced) {
        MendExec mended = new MendExec(mend, isForced, node);
        mended.copyTagsFrom(node);
        return mended;
    }

    /** A copy of Spark's plan, in which {@code part} gives these rows in place of its own. */
    public static SparkPlan withRows(SparkPlan stock, SparkPlan part, RDD<InternalRow> rows, Mend mend) {
        MendExec given = new MendExec(mend, false, part);
        given.rows = rows;
        return Trees.unwrapped(stock) == part ? given : Trees.replaced(stock, part, new InputAdapter(given));
    }

    @Override
    public RDD<InternalRow> doExecute() {
        if (rows == null) {
            rows = tryMend().orElseGet(child::execute);
        }
        return rows;
    }

    private Optional<RDD<InternalRow>> tryMend() {
        try {
            Optional<RDD<InternalRow>> mended = mend.run(child, isForced);
            if (mended.isPresent()) {
                applied().set(1);
                String query = sparkContext().getLocalProperty(SQLExecution.EXECUTION_ID_KEY());
                Object metrics = Trees.seq(List.of(applied()));
                SparkCalls.call(SQLMetrics$.MODULE$, "postDriverMetricUpdates", sparkContext(), query, metrics);
            }
            return mended;
        } catch (Exception | LinkageError | AssertionError e) {
            rethrowIfCancelled(e);
            log().warn("Trimtab's " + mend.id() + " failed, so the query runs as written.", e);
            return Optional.empty();
        }
    }

    /** A query that was cancelled while a mend ran a job for it must not go on as written. */
    public static void rethrowIfCancelled(Throwable error) {
        Throwable root = ExceptionUtils.getRootCause(error);
        if (root instanceof InterruptedException
                || root.toString().matches("(?s).*SparkException: .*Job .*cancelled.*")) {
            ExceptionUtils.rethrow(error);
        }
    }

    private synchronized SQLMetric applied() {
        if (applied == null) {
            applied = SQLMetrics.createMetric(sparkContext(), "times mended");
        }
        return applied;
    }

    @Override
    public scala.collection.immutable.Map<String, SQLMetric> metrics() {
        return new scala.collection.immutable.Map.Map1<>("applied", applied());
    }

    @Override
    public String nodeName() {
        return "Trimtab " + mend.id();
    }

    @Override
    public String argString(int maxFields) {
        return "";
    }

    @Override
    public Partitioning outputPartitioning() {
        return mend.keepsPartitions() ? child.outputPartitioning() : new UnknownPartitioning(0);
    }

    @Override
    public Seq<SortOrder> outputOrdering() {
        return Trees.seq(Trees.list(child, "outputOrdering", SortOrder.class));
    }

    @Override
    public Seq<Attribute> output() {
        return Trees.seq(Trees.output(child));
    }

    @Override
    public SparkPlan child() {
        return child;
    }

    @Override
    public Seq<SparkPlan> children() {
        return Trees.seq(List.of(child));
    }

    @Override
    public SparkPlan withNewChildInternal(SparkPlan replacement) {
        return new MendExec(mend, isForced, replacement);
    }

    @Override
    public SparkPlan withNewChildrenInternal(scala.collection.IndexedSeq<SparkPlan> replacements) {
        return withNewChildInternal(replacements.iterator().next());
    }

    /** The same for Scala 2.13. */
    public TreeNode<SparkPlan> withNewChildrenInternal(scala.collection.immutable.IndexedSeq<SparkPlan> replacements) {
        return withNewChildInternal(replacements.iterator().next());
    }

    private List<Object> arguments() {
        return List.of(mend, isForced, child);
    }

    @Override
    public int productArity() {
        return arguments().size();
    }

    @Override
    public Object productElement(int index) {
        return arguments().get(index);
    }

    @Override
    public boolean canEqual(Object other) {
        return other instanceof MendExec;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof MendExec that && arguments().equals(that.arguments());
    }

    @Override
    public int hashCode() {
        return arguments().hashCode();
    }
}
