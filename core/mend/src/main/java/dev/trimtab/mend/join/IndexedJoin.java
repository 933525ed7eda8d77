package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Bytes;
import dev.trimtab.mend.plan.Mend;
import dev.trimtab.mend.plan.Site;
import dev.trimtab.mend.plan.Trees;
import java.util.List;
import java.util.Optional;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.SparkPlan;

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
        return JoinShape.of(site.node())
                .filter(shape -> covers(shape.terms(), shape.buildKeys().size()))
                .filter(shape -> site.isForced() || mayPay(shape, site))
                .isPresent();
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
        JoinShape shape = JoinShape.of(Trees.unwrapped(stock)).orElseThrow();
        if (!isForced && !shape.buildKeys().isEmpty() && !Crowding.isCrowded(shape)) {
            return Optional.empty();
        }
        // This waits for the subqueries in the condition.
        return shape.plan().executeQuery(new JoinRun(shape, stock, isForced)::rows);
    }
}
