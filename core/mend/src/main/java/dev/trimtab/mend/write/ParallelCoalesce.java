package dev.trimtab.mend.write;

import dev.trimtab.mend.plan.Assembled;
import dev.trimtab.mend.plan.Bytes;
import dev.trimtab.mend.plan.Mend;
import dev.trimtab.mend.plan.Operators;
import dev.trimtab.mend.plan.Shuffle;
import dev.trimtab.mend.plan.Site;
import dev.trimtab.mend.plan.Trees;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.rdd.CoalescedRDD;
import org.apache.spark.rdd.CoalescedRDDPartition;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.execution.CoalesceExec;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.PartialReducerPartitionSpec;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.datasources.TextBasedFileFormat;
import org.apache.spark.sql.execution.window.WindowExec;

/**
 * {@code coalesce(n)} adds no shuffle, so the work before it runs in n tasks too. This runs the work in its own tasks,
 * and then reads their results in the groups and the order that Spark chose.
 */
public record ParallelCoalesce() implements Mend {
    /** So few tasks are a wish for few files, however small the cluster is just now. */
    private static final int FEW_TASKS = 4;
    /** Less work than this is over before one more stage has started. */
    private static final int LEAST_BYTES = 512 << 10;

    private static final Pattern COSTLY = Pattern.compile(
            "Sha.|Md5|RegExp.*|RLike|Like.*|StringSplit|Levenshtein|.*(Json|Csv|Xml|XPath).*|LambdaFunction|(Static)?Invoke|GetTimestamp|DateFormatClass");

    @Override
    public String id() {
        return "coalesce";
    }

    @Override
    public boolean fits(Site site) {
        // Under a limit, Spark stops early and never computes most rows.
        if (!(site.node() instanceof CoalesceExec coalesce) || site.ancestors().anyMatch(Operators::isLimit)) {
            return false;
        }
        List<SparkPlan> work = Operators.stage(coalesce.child()).toList();
        if (!work.stream().allMatch(Operators::isKnownInput) || Operators.isHandedOut()) {
            return false;
        }
        int cores = coalesce.sparkContext().defaultParallelism();
        boolean isLarge = Bytes.known(coalesce.child()) >= LEAST_BYTES;
        return site.isForced()
                || (cores > 1
                        && coalesce.numPartitions() <= Math.max(FEW_TASKS, cores / 2)
                        && work.stream()
                                .anyMatch(node -> Operators.callsUsersCode(node) || (isLarge && isHeavy(node))));
    }

    /** Whether it costs more than shuffling its result would. */
    private static boolean isHeavy(SparkPlan node) {
        if (node instanceof FileSourceScanExec scan) {
            return scan.relation().fileFormat() instanceof TextBasedFileFormat;
        }
        if (node instanceof FilterExec filter) {
            return filter.condition()
                    .exists(part -> !(part instanceof And || part instanceof IsNotNull || part instanceof Attribute));
        }
        return Operators.isJoin(node)
                || node instanceof BaseAggregateExec
                || node instanceof WindowExec
                || node instanceof SortExec
                || Trees.computes(node, part -> COSTLY.matcher(Trees.kind(part)).matches());
    }

    @Override
    public Optional<RDD<InternalRow>> run(SparkPlan stock, boolean isForced) {
        if (!(stock.execute() instanceof CoalescedRDD<InternalRow> merged)
                || merged.prev().getNumPartitions() < (isForced ? 1 : 2) * merged.getNumPartitions()) {
            return Optional.empty();
        }
        RDD<InternalRow> results = Shuffle.of(merged.prev(), Trees.output(stock).size(), 1, partition -> row -> 0)
                .read(IntStream.range(0, merged.prev().getNumPartitions())
                        .mapToObj(task -> new PartialReducerPartitionSpec(0, task, task + 1, 0))
                        .toList());
        List<Assembled.Source> each = Assembled.partitionsOf(results);
        return Optional.of(Assembled.chained(Stream.of(merged.partitions())
                .map(group -> ((CoalescedRDDPartition) group).parentsIndices())
                .map(tasks -> IntStream.of(tasks).mapToObj(each::get).toList())
                .toList()));
    }
}
