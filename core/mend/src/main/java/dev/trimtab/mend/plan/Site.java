package dev.trimtab.mend.plan;

import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/**
 * An operator in its place in a plan.
 *
 * @param isForced whether to mend whatever the sizes
 */
public record Site(SparkPlan node, @Nullable Site parent, boolean isForced) {

    /** The nearest first. */
    public Stream<SparkPlan> ancestors() {
        return Stream.iterate(parent, Objects::nonNull, Site::parent).map(Site::node);
    }

    /** Whether stages will be measured, and the query then planned again. */
    public boolean isAdaptive() {
        return SQLConf.get().adaptiveExecutionEnabled();
    }
}
