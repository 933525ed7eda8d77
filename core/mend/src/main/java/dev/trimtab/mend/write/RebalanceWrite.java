package dev.trimtab.mend.write;

import dev.trimtab.mend.plan.Bytes;
import dev.trimtab.mend.plan.Mend;
import dev.trimtab.mend.plan.MendExec;
import dev.trimtab.mend.plan.Operators;
import dev.trimtab.mend.plan.Probe;
import dev.trimtab.mend.plan.Shuffle;
import dev.trimtab.mend.plan.Site;
import dev.trimtab.mend.plan.Trees;
import dev.trimtab.spi.SparkCalls;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.CoalescedPartitionSpec;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.ShufflePartitionSpec;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.command.DataWritingCommandExec;
import org.apache.spark.sql.execution.datasources.V1WriteCommand;
import org.apache.spark.sql.execution.datasources.WriteFilesExec;
import org.apache.spark.sql.internal.SQLConf;
import scala.Option;
import scala.runtime.BoxedUnit;

/**
 * In a partitioned write each task makes a file in every folder that it has a row for. Where a sample shows that to give
 * many small files, this first brings each folder's rows together.
 */
public record RebalanceWrite() implements Mend {
    /** Writing one more file costs about as much as shuffling this many bytes. */
    private static final int SMALL_FILE = 1 << 20;
    /** Fewer files saved than this do not pay for two more stages. */
    private static final int LEAST_SAVED = 50;

    private static final int SAMPLE_TASKS = 8;
    private static final int SAMPLE_ROWS = 20_000;
    private static final TreeNodeTag<Boolean> UNSORTED = new TreeNodeTag<>("trimtab.unsorted");

    /** For a plan that is not yet optimized. Later, the user's sort cannot be told from Spark's own. */
    public static BoxedUnit markUnsorted(LogicalPlan plan) {
        if (plan instanceof V1WriteCommand && !plan.exists(node -> node instanceof Sort)) {
            plan.setTagValue(UNSORTED, true);
        }
        return BoxedUnit.UNIT;
    }

    @Override
    public String id() {
        return "rebalance-write";
    }

    @Override
    public boolean keepsPartitions() {
        return false;
    }

    /** The site is the sort by folder that Spark itself puts before such a write. */
    @Override
    public boolean fits(Site site) {
        if (!(site.node() instanceof SortExec sort)
                || !(site.ancestors().findFirst().orElse(null) instanceof WriteFilesExec write)
                || write.bucketSpec().isDefined()
                || !(site.ancestors().skip(1).findFirst().orElse(null) instanceof DataWritingCommandExec command)
                || ((LogicalPlan) command.cmd()).getTagValue(UNSORTED).isEmpty()
                || Operators.isArranged(sort.child())) {
            return false;
        }
        // The sample computes some rows twice, which a function with side effects would notice.
        return Operators.stage(sort.child())
                        .allMatch(node -> Operators.isKnownInput(node) && !Operators.callsUsersCode(node))
                && (site.isForced() || (Bytes.known(sort.child()) > 0 && !isFixed(sort.child(), sort.references())));
    }

    /** Whether the columns are constants, or come from the input's own folders. Then tasks do not share folders. */
    private static boolean isFixed(SparkPlan node, AttributeSet columns) {
        if (node instanceof ProjectExec project) {
            return Trees.list(project, "projectList", NamedExpression.class).stream()
                    .filter(column -> columns.contains(column.toAttribute()))
                    .allMatch(column -> isFixed(project.child(), ((Expression) column).references()));
        }
        if (node instanceof FileSourceScanExec scan) {
            List<String> folders = List.of(scan.relation().partitionSchema().fieldNames());
            return SparkCalls.list(columns, Attribute.class).stream()
                    .map(Attribute::name)
                    .allMatch(folders::contains);
        }
        return node instanceof FilterExec filter ? isFixed(filter.child(), columns) : columns.isEmpty();
    }

    @Override
    public Optional<RDD<InternalRow>> run(SparkPlan stock, boolean isForced) {
        SortExec sort = (SortExec) Trees.unwrapped(stock);
        List<Attribute> columns = Trees.output(sort);
        int reducers = SQLConf.get().numShufflePartitions();
        List<Expression> folder = Trees.list(sort, "sortOrder", SortOrder.class).stream()
                .map(order -> Trees.bound(order.child(), columns))
                .toList();
        RDD<InternalRow> rows = Trees.alone(sort.child(), stock).execute();
        if (rows.getNumPartitions() < 2 || !(isForced || isScattered(rows, folder, Bytes.atMost(sort.child())))) {
            return Optional.empty();
        }
        Shuffle shuffle = Shuffle.of(rows, columns.size(), reducers, partition -> {
            UnsafeProjection folderOf = Trees.projection(folder);
            return row -> Math.floorMod(folderOf.apply(row).hashCode(), reducers);
        });
        RDD<InternalRow> gathered =
                shuffle.read(tasks(shuffle, stock.sparkContext().defaultParallelism()));
        return Optional.of(
                MendExec.withRows(stock, sort.child(), gathered, this).execute());
    }

    /** Judged by the first rows of some tasks. Rows that are already clustered give them different folders. */
    private static boolean isScattered(RDD<InternalRow> rows, List<Expression> folder, double bytes) {
        int tasks = rows.getNumPartitions();
        // Not evenly spaced, because every second or third split of a large file may hold no rows.
        IntStream chosen = new Random(tasks).ints(0, tasks).distinct().limit(Math.min(tasks, SAMPLE_TASKS));
        List<HashSet<Integer>> seen = Probe.some(rows, chosen, (partition, all) -> {
            UnsafeProjection folderOf = Trees.projection(folder);
            HashSet<Integer> folders = new HashSet<>();
            for (int row = 0; row < SAMPLE_ROWS && all.hasNext(); row++) {
                folders.add(folderOf.apply(all.next()).hashCode());
            }
            return folders;
        });
        // Only the files that the sample's tasks would save among themselves count, scaled up to all tasks.
        long files = seen.stream().mapToInt(Set::size).sum();
        long folders = seen.stream().flatMap(Set::stream).distinct().count();
        double saved = (double) (files - folders) * tasks / seen.size();
        return files >= 2 * folders && saved >= Math.max(LEAST_SAVED, bytes / SMALL_FILE);
    }

    /** Small reducers share a task. A large one is split, so that one folder does not hold up the write. */
    private static List<ShufflePartitionSpec> tasks(Shuffle shuffle, int cores) {
        long[] bytes = shuffle.bytes();
        long most = Bytes.advisory();
        long share = Math.min(most, LongStream.of(bytes).sum() / (2L * cores));
        List<ShufflePartitionSpec> tasks = new ArrayList<>();
        for (int from = 0, to; from < bytes.length; from = to) {
            long size = bytes[from];
            for (to = from + 1; to < bytes.length && size + bytes[to] <= share; to++) {
                size += bytes[to];
            }
            tasks.addAll(
                    size > most
                            ? shuffle.split(from, most)
                            : List.of(new CoalescedPartitionSpec(from, to, Option.empty())));
        }
        return tasks;
    }
}
