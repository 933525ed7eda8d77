package dev.trimtab.mend.plan;

import java.io.Serializable;
import java.util.Optional;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.SparkPlan;

/** A faster way to the rows of one of Spark's operators. It has no state. */
public interface Mend extends Serializable {
    /** Its name in plans, settings and reports. */
    String id();

    /** Whether it is right here, and may pay. Asked of every operator of every plan, so a no must be quick. */
    boolean fits(Site site);

    /** Whether each row stays in the partition that Spark would give it. Every mend keeps the order within partitions. */
    default boolean keepsPartitions() {
        return true;
    }

    /**
     * The rows of {@code stock}, or nothing if the data shows that Spark's own way is as good. It may run jobs.
     *
     * @param isForced whether to act whatever the sizes
     */
    Optional<RDD<InternalRow>> run(SparkPlan stock, boolean isForced);
}
