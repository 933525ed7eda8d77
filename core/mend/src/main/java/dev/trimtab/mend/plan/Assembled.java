package dev.trimtab.mend.plan;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.commons.lang3.Validate;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import scala.collection.JavaConverters;
import scala.collection.immutable.Seq;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/** Rows whose every partition is made from chosen partitions of other RDDs. A task opens each when it wants to, if at all. */
public final class Assembled extends RDD<InternalRow> {
    public static final ClassTag<InternalRow> ROWS = ClassTag$.MODULE$.apply(InternalRow.class);
    private static final long serialVersionUID = 1;

    /** One partition of an RDD. */
    public record Source(RDD<InternalRow> rdd, int partition) {}

    /** Each call of an input's {@code iterator} computes it anew. */
    public interface Task extends Serializable {
        Iterator<InternalRow> rows(int partition, List<Iterable<InternalRow>> inputs);
    }

    private record Part(int index, int[] parents, Partition[] partitions) implements Partition {}

    private final List<RDD<InternalRow>> parents;
    private final transient List<List<Source>> sources;
    private final Task task;

    public Assembled(List<List<Source>> sources, Task task) {
        super(sources.get(0).get(0).rdd(), ROWS);
        Stream<Source> all = sources.stream().flatMap(List::stream);
        this.parents = all.map(Source::rdd).distinct().toList();
        this.sources = sources;
        this.task = task;
    }

    /** Each partition has its sources' rows, one source after another. */
    public static RDD<InternalRow> chained(List<List<Source>> sources) {
        return new Assembled(sources, (partition, inputs) -> chain(inputs));
    }

    /** Opens each only when the one before has ended. */
    public static Iterator<InternalRow> chain(List<Iterable<InternalRow>> all) {
        return flatMap(all.iterator(), Iterable::iterator);
    }

    /** A partition for each source. */
    public static RDD<InternalRow> each(Stream<Source> sources) {
        return chained(sources.map(List::of).toList());
    }

    /** Each task gets the partition of its own number from every RDD. */
    public static RDD<InternalRow> zipped(List<RDD<InternalRow>> all, Task task) {
        int count = all.get(0).getNumPartitions();
        Validate.validState(all.stream().allMatch(rdd -> rdd.getNumPartitions() == count), "Unequal partitions");
        IntFunction<List<Source>> sources =
                at -> all.stream().map(rdd -> new Source(rdd, at)).toList();
        return new Assembled(IntStream.range(0, count).mapToObj(sources).toList(), task);
    }

    public static List<Source> partitionsOf(RDD<InternalRow> rdd) {
        return IntStream.range(0, rdd.getNumPartitions())
                .mapToObj(at -> new Source(rdd, at))
                .toList();
    }

    /** Unlike a stream's, it never reads ahead, which would overwrite a row that Spark reuses. */
    public static <T> Iterator<InternalRow> flatMap(Iterator<T> all, Function<T, Iterator<InternalRow>> rowsOf) {
        return new LazyIteratorChain<>() {
            @Override
            protected @Nullable Iterator<InternalRow> nextIterator(int count) {
                return all.hasNext() ? rowsOf.apply(all.next()) : null;
            }
        };
    }

    @Override
    public scala.collection.Iterator<InternalRow> compute(Partition split, TaskContext context) {
        Part part = (Part) split;
        List<Iterable<InternalRow>> inputs = IntStream.range(0, part.parents.length)
                .<Iterable<InternalRow>>mapToObj(at -> () -> JavaConverters.asJavaIterator(
                        parents.get(part.parents[at]).iterator(part.partitions[at], context)))
                .toList();
        return JavaConverters.asScalaIterator(task.rows(part.index, inputs));
    }

    @Override
    public Partition[] getPartitions() {
        return IntStream.range(0, sources.size()).mapToObj(this::part).toArray(Partition[]::new);
    }

    private Part part(int index) {
        List<Source> own = sources.get(index);
        int[] rdds = own.stream().mapToInt(one -> parents.indexOf(one.rdd)).toArray();
        Stream<Partition> partitions = own.stream().map(one -> one.rdd.partitions()[one.partition]);
        return new Part(index, rdds, partitions.toArray(Partition[]::new));
    }

    @Override
    public Seq<Dependency<?>> getDependencies() {
        return Trees.seq(parents.stream().map(this::dependencyOn).toList());
    }

    private Dependency<InternalRow> dependencyOn(RDD<InternalRow> parent) {
        return new NarrowDependency<>(parent) {
            @Override
            public Seq<Object> getParents(int partition) {
                return Trees.seq(sources.get(partition).stream()
                        .filter(source -> source.rdd == parent)
                        .map(Source::partition)
                        .toList());
            }
        };
    }
}
