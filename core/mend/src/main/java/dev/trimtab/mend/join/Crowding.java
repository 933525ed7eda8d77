package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Probe;
import dev.trimtab.mend.plan.Shuffle;
import dev.trimtab.mend.plan.Trees;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.ShuffledRowRDD;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AQEShuffleReadExec;
import org.apache.spark.sql.execution.joins.HashedRelation;

/** Whether a join with an equal key has so many rows for each key that an index pays. */
final class Crowding {
    /** Spark's generated loop tests about this many pairs in the time of one lookup. */
    private static final int CROWD = 64;

    private static final int SAMPLE = 100_000;
    private static final TreeNodeTag<Map<List<Expression>, Boolean>> MEASURED = new TreeNodeTag<>("trimtab.crowding");

    private Crowding() {}

    /** Runs the build side up to its broadcast or shuffle, unless that has run. */
    static boolean isCrowded(JoinShape shape) {
        SparkPlan source = Trees.unwrapped(shape.build());
        source = source instanceof SortExec sort ? Trees.unwrapped(sort.child()) : source;
        // The plan is made again after every stage, and the stages stay.
        SparkPlan stage = source instanceof AQEShuffleReadExec read ? read.child() : source;
        if (stage.getTagValue(MEASURED).isEmpty()) {
            stage.setTagValue(MEASURED, new HashMap<>());
        }
        return stage.getTagValue(MEASURED).get().computeIfAbsent(shape.buildKeys(), keys -> measure(shape, stage));
    }

    private static boolean measure(JoinShape shape, SparkPlan source) {
        List<Attribute> input = Trees.output(shape.build());
        List<Expression> keys =
                shape.buildKeys().stream().map(key -> Trees.bound(key, input)).toList();
        if (shape.isBroadcast()) {
            return source.executeBroadcast().value() instanceof HashedRelation relation
                    && !relation.keyIsUnique()
                    && isCrowded(Broadcasts.rows(relation), keys);
        }
        if (Shuffle.exchange(source).isEmpty()) {
            return false;
        }
        Shuffle shuffle = new Shuffle(((ShuffledRowRDD) source.execute()).dependency());
        long[] bytes = shuffle.bytes();
        int largest = ArrayUtils.indexOf(bytes, NumberUtils.max(bytes));
        Probe.Task<Boolean> judge = (partition, rows) -> isCrowded(rows, keys);
        return Probe.some(shuffle.read(), IntStream.of(largest), judge).get(0);
    }

    /** By how many rows share the key of a row picked at random. */
    private static boolean isCrowded(Iterator<InternalRow> rows, List<Expression> keys) {
        UnsafeProjection keyOf = Trees.projection(keys);
        Map<Integer, Integer> counts = new HashMap<>();
        long pairs = 0;
        int seen = 0;
        for (; seen < SAMPLE && rows.hasNext(); seen++) {
            UnsafeRow key = keyOf.apply(rows.next());
            pairs += key.anyNull() ? 0 : 2L * counts.merge(key.hashCode(), 1, Integer::sum) - 1;
        }
        return pairs > (long) CROWD * seen;
    }
}
