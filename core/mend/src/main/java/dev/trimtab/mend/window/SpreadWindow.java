package dev.trimtab.mend.window;

import dev.trimtab.mend.plan.Assembled;
import dev.trimtab.mend.plan.Bytes;
import dev.trimtab.mend.plan.Mend;
import dev.trimtab.mend.plan.MendExec;
import dev.trimtab.mend.plan.Operators;
import dev.trimtab.mend.plan.Shuffle;
import dev.trimtab.mend.plan.Site;
import dev.trimtab.mend.plan.Trees;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.physical.BroadcastDistribution;
import org.apache.spark.sql.catalyst.plans.physical.Distribution;
import org.apache.spark.sql.catalyst.plans.physical.UnspecifiedDistribution$;
import org.apache.spark.sql.execution.ShuffledRowRDD;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.ShuffleQueryStageExec;
import org.apache.spark.sql.execution.datasources.WriteFilesExec;
import org.apache.spark.sql.execution.window.WindowExec;

/**
 * Spark sends all the rows of a window's partition through one task. This cuts a large one into ranges of its order, runs
 * Spark's own window on each, and corrects the values by the totals of the ranges before. The rows keep Spark's order.
 */
public record SpreadWindow() implements Mend {
    /** A partition is hot from this many times the median. */
    private static final int SKEW = 3;
    /** A sort above samples its input, so the mend then does about four times the work of Spark's one task. */
    private static final int CORES_TO_SORT_AGAIN = 8;

    @Override
    public String id() {
        return "spread-window";
    }

    @Override
    public boolean keepsPartitions() {
        return false;
    }

    @Override
    public boolean fits(Site site) {
        return site.node() instanceof WindowExec top
                && WindowStack.of(top)
                        .filter(stack ->
                                !Operators.isArranged(stack.input()) && (site.isForced() || mayPay(site, stack)))
                        .filter(stack -> site.ancestors().allMatch(above -> allows(above, site)))
                        .isPresent()
                && !Operators.isHandedOut();
    }

    private static boolean allows(SparkPlan above, Site site) {
        // The user's sort within partitions would sort all of one large partition. Spark's own is for a write's
        // folders.
        if (above instanceof SortExec sort && !sort.global()) {
            Stream<SparkPlan> writes = site.ancestors().filter(WriteFilesExec.class::isInstance);
            return writes.anyMatch(write -> sort.references().subsetOf(write.references()));
        }
        Optional<WindowStack> upper = above instanceof WindowExec ? WindowStack.of(above) : Optional.empty();
        return upper.map(stack -> !stack.windows().contains(site.node())).orElse(Operators.ignoresPartitions(above));
    }

    private static boolean mayPay(Site site, WindowStack stack) {
        // What reused the window's shuffle needs one of its own. Only a window with no key is sure to earn that,
        // and only adaptive execution takes it out again if the rows turn out to be few.
        List<SparkPlan> reusing =
                site.ancestors().filter(above -> reusesShuffle(above, stack)).toList();
        int leastCores = reusing.stream().anyMatch(SortExec.class::isInstance) ? CORES_TO_SORT_AGAIN : 2;
        if (stack.input().sparkContext().defaultParallelism() < leastCores
                || !(reusing.isEmpty() || (stack.keys().isEmpty() && site.isAdaptive()))) {
            return false;
        }
        if (stack.input() instanceof ShuffleQueryStageExec stage && stage.isMaterialized()) {
            return stage.mapStats()
                    .exists(stats -> !hot(stats.bytesByPartitionId(), false).isEmpty());
        }
        return (stack.keys().isEmpty() || !site.isAdaptive()) && Bytes.known(stack.input()) > Bytes.advisory();
    }

    private static boolean reusesShuffle(SparkPlan above, WindowStack stack) {
        List<Distribution> needs = Trees.list(above, "requiredChildDistribution", Distribution.class);
        return needs.stream()
                        .anyMatch(need ->
                                need != UnspecifiedDistribution$.MODULE$ && !(need instanceof BroadcastDistribution))
                && !(above instanceof SortExec && !stack.keys().isEmpty())
                && stack.keys().stream().allMatch(key -> key.references().subsetOf(above.references()));
    }

    private static BitSet hot(long[] bytes, boolean isForced) {
        long median = bytes.length == 1 ? 0 : LongStream.of(bytes).sorted().toArray()[(bytes.length - 1) / 2];
        long least = isForced ? 0 : Math.max(Bytes.advisory(), SKEW * median);
        BitSet hot = new BitSet();
        IntStream.range(0, bytes.length)
                .filter(reducer -> bytes[reducer] > least)
                .forEach(hot::set);
        return hot;
    }

    @Override
    public Optional<RDD<InternalRow>> run(SparkPlan stock, boolean isForced) {
        WindowStack stack = WindowStack.of(stock).orElseThrow();
        if (Shuffle.exchange(stack.input()).filter(Shuffle::isSparksChoice).isEmpty() || Operators.isHandedOut()) {
            return Optional.empty();
        }
        ShuffledRowRDD input = (ShuffledRowRDD) Trees.unwrapped(stack.input()).execute();
        long[] bytes = new Shuffle(input.dependency()).bytes();
        return Pieces.cut(stack, input, bytes, hot(bytes, isForced))
                .map(pieces -> Carry.corrected(stack, pieces, windowed(stock, stack, pieces), stock.execute()));
    }

    /** Spark's own sort and window on each piece. */
    private RDD<InternalRow> windowed(SparkPlan stock, WindowStack stack, Pieces pieces) {
        SparkPlan plan = MendExec.withRows(stock, stack.input(), pieces.rows(), this);
        RDD<InternalRow> mixed = plan.execute();
        RDD<InternalRow> ofOneKey = keyLast(plan, stack.keys().size()).execute();
        return Assembled.each(IntStream.range(0, pieces.edges().size())
                .mapToObj(piece -> new Assembled.Source(pieces.hasOneKey(piece) ? ofOneKey : mixed, piece)));
    }

    /** Spark sorts by a prefix of the first column, which tells nothing where all rows have one key. */
    private static SparkPlan keyLast(SparkPlan plan, int keys) {
        SparkPlan node = plan instanceof MendExec ? plan : plan.mapChildren(child -> keyLast(child, keys));
        if (node instanceof SortExec sort) {
            List<SortOrder> order = Trees.list(sort, "sortOrder", SortOrder.class);
            Collections.rotate(order, -keys);
            return sort.makeCopy(new Object[] {Trees.seq(order), false, sort.child(), 0});
        }
        return node;
    }
}
