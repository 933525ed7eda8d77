package dev.trimtab.mend.plan;

import dev.trimtab.spi.SparkCalls;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.MapOutputStatistics;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.rdd.RDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.plans.physical.RangePartitioning;
import org.apache.spark.sql.execution.PartialReducerPartitionSpec;
import org.apache.spark.sql.execution.ShufflePartitionSpec;
import org.apache.spark.sql.execution.ShuffledRowRDD;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.UnsafeRowSerializer;
import org.apache.spark.sql.execution.adaptive.AQEShuffleReadExec;
import org.apache.spark.sql.execution.adaptive.ShufflePartitionsUtil;
import org.apache.spark.sql.execution.adaptive.ShuffleQueryStageExec;
import org.apache.spark.sql.execution.exchange.ENSURE_REQUIREMENTS$;
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeLike;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLShuffleReadMetricsReporter;
import scala.Option;
import scala.Tuple2;

/** A shuffle whose output can be measured, and then read in pieces of any shape. */
public record Shuffle(ShuffleDependency<Object, InternalRow, InternalRow> dependency) {
    /** Made anew in each task. */
    public interface Router extends Serializable {
        ToIntFunction<InternalRow> forTask(int partition);
    }

    @SuppressWarnings("unchecked")
    public static Shuffle of(RDD<InternalRow> rows, int columns, int reducers, Router router) {
        Function2<Integer, Iterator<InternalRow>, Iterator<Tuple2<Integer, InternalRow>>> route = (partition, all) -> {
            ToIntFunction<InternalRow> reducer = router.forTask(partition);
            return IteratorUtils.transformedIterator(all, row -> new Tuple2<>(reducer.applyAsInt(row), row.copy()));
        };
        JavaPairRDD<Integer, InternalRow> routed =
                JavaPairRDD.fromJavaRDD(JavaRDD.fromRDD(rows, Assembled.ROWS).mapPartitionsWithIndex(route, false));
        ShuffledRDD<?, ?, ?> shuffled = (ShuffledRDD<?, ?, ?>)
                routed.partitionBy(new HashPartitioner(reducers)).rdd();
        shuffled.setSerializer(new UnsafeRowSerializer(columns, null));
        return new Shuffle(
                Trees.list(shuffled, "dependencies", ShuffleDependency.class).get(0));
    }

    /** The exchange that this operator only reads. */
    public static Optional<ShuffleExchangeLike> exchange(SparkPlan plan) {
        SparkPlan node = Trees.unwrapped(plan);
        if (node instanceof AQEShuffleReadExec read) {
            return exchange(read.child());
        }
        if (node instanceof ReusedExchangeExec reused) {
            return exchange(reused.child());
        }
        Object source = node instanceof ShuffleQueryStageExec stage ? stage.shuffle() : node;
        return source instanceof ShuffleExchangeLike exchange ? Optional.of(exchange) : Optional.empty();
    }

    /** As opposed to the user's, with a repartition or a sort. */
    public static boolean isSparksChoice(ShuffleExchangeLike exchange) {
        return exchange.shuffleOrigin() == ENSURE_REQUIREMENTS$.MODULE$
                && !(((SparkPlan) exchange).outputPartitioning() instanceof RangePartitioning);
    }

    /** The bytes for each reducer. Runs the map side first, unless it has run. */
    public long[] bytes() {
        if (mappers() == 0) {
            return new long[dependency.partitioner().numPartitions()];
        }
        MapOutputTrackerMaster tracker = (MapOutputTrackerMaster) SparkEnv.get().mapOutputTracker();
        Object sizes = tracker.getNumAvailableOutputs(dependency.shuffleId()) == mappers()
                ? tracker.getStatistics(dependency)
                : SparkCalls.call(dependency.rdd().context().submitMapStage(dependency), "get");
        return ((MapOutputStatistics) sizes).bytesByPartitionId();
    }

    /** One reducer's rows in reads of about this size, in the order of the mappers. */
    public List<ShufflePartitionSpec> split(int reducer, long bytes) {
        Option<?> reads = ShufflePartitionsUtil.createSkewPartitionSpecs(dependency.shuffleId(), reducer, bytes, 0.2);
        return reads.isEmpty()
                ? List.of(new PartialReducerPartitionSpec(reducer, 0, mappers(), 0))
                : SparkCalls.list(reads.get(), ShufflePartitionSpec.class);
    }

    public RDD<InternalRow> read(List<? extends ShufflePartitionSpec> reads) {
        return new ShuffledRowRDD(dependency, metrics(), reads.toArray(ShufflePartitionSpec[]::new));
    }

    /** A partition for each reducer. */
    public RDD<InternalRow> read() {
        return new ShuffledRowRDD(dependency, metrics());
    }

    private scala.collection.immutable.Map<String, SQLMetric> metrics() {
        return SQLShuffleReadMetricsReporter.createShuffleReadMetrics(
                dependency.rdd().context());
    }

    private int mappers() {
        return dependency.rdd().getNumPartitions();
    }
}
