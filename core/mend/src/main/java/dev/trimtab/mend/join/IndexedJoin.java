package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Bytes;
import dev.trimtab.mend.plan.Mend;
import dev.trimtab.mend.plan.MendExec;
import dev.trimtab.mend.plan.Site;
import dev.trimtab.mend.plan.Trees;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.HashAggregateExec;
import org.apache.spark.sql.execution.joins.BaseJoinExec;

/** Moves rows as Spark's own join does, and puts an index in place of its inner loop. */
interface IndexedJoin extends Mend {
    /** Fewer bytes than this on a side are a short list, which a loop passes as fast. */
    int LEAST_BYTES = 2 << 10;
    /** The product of both sides' bytes below which the loop takes a few milliseconds. */
    double LEAST_PRODUCT = 1e9;

    /** @param keys how many equalities Spark already joins on */
    boolean covers(List<Term> terms, int keys);

    @Override
    default boolean fits(Site site) {
        Stream<SparkPlan> consumer = site.ancestors().dropWhile(ProjectExec.class::isInstance);
        return JoinShape.of(fusedJoin(site.node()))
                .filter(shape -> consumer.limit(1).noneMatch(above -> fusedJoin(above) == site.node()))
                .filter(shape -> covers(shape.terms(), shape.buildKeys().size()))
                .filter(shape -> site.isForced() || mayPay(shape, site))
                .isPresent();
    }

    /** Spark compiles a join and the aggregate above it into one loop. The way back to that must hold both. */
    private static SparkPlan fusedJoin(SparkPlan node) {
        if (node instanceof HashAggregateExec total
                && total.requiredChildDistributionExpressions().isEmpty()) {
            SparkPlan input = total.child() instanceof ProjectExec project ? project.child() : total.child();
            return input instanceof CodegenSupport join && join.supportCodegen() ? input : node;
        }
        return node;
    }

    private boolean mayPay(JoinShape shape, Site site) {
        double build = Bytes.atMost(shape.build());
        double stream = Bytes.atMost(shape.stream());
        if (Math.min(build, stream) < LEAST_BYTES || build * stream < LEAST_PRODUCT) {
            return false;
        }
        return shape.buildKeys().isEmpty()
                || !site.isAdaptive()
                || (Bytes.areMeasured(shape.build()) && Crowding.isCrowded(shape));
    }

    @Override
    default Optional<RDD<InternalRow>> run(SparkPlan stock, boolean isForced) {
        SparkPlan join = stock;
        SparkPlan frame = stock;
        for (; !(join instanceof BaseJoinExec); join = Trees.inputs(join).get(0)) {
            frame = Trees.unwrapped(join) == join ? frame : join;
        }
        JoinShape shape = JoinShape.of(join).orElseThrow();
        if (!isForced && !shape.buildKeys().isEmpty() && !Crowding.isCrowded(shape)) {
            return Optional.empty();
        }
        // This waits for the subqueries in the condition.
        Optional<RDD<InternalRow>> joined = join.executeQuery(new JoinRun(shape, frame, isForced)::rows);
        return joined.map(rows ->
                        MendExec.withRows(stock, shape.plan(), rows, this).execute())
                .map(rows -> shape.canResume() ? Resuming.of(rows, stock.execute()) : rows);
    }
}
