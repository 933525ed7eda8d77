package dev.trimtab.mend.window;

import dev.trimtab.mend.plan.Assembled;
import dev.trimtab.mend.plan.Bytes;
import dev.trimtab.mend.plan.Shuffle;
import dev.trimtab.mend.plan.Trees;
import dev.trimtab.spi.SparkCalls;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.Partition;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.codegen.LazilyGeneratedOrdering;
import org.apache.spark.sql.execution.CoalescedPartitionSpec;
import org.apache.spark.sql.execution.ShufflePartitionSpec;
import org.apache.spark.sql.execution.ShuffledRowRDD;
import org.apache.spark.sql.execution.ShuffledRowRDDPartition;

/**
 * A window's input with its hot partitions cut into ranges.
 *
 * @param rows the pieces alone
 * @param edges for each piece, the keys that it may share with its neighbours
 * @param cuts by the number of the hot partition
 */
record Pieces(RDD<InternalRow> rows, List<List<UnsafeRow>> edges, Map<Integer, Cuts> cuts) {
    /** Fewer would not earn the second shuffle. */
    private static final int LEAST = 4;
    /** About. It bounds what the driver holds. */
    private static final int MOST = 1000;

    private static final int SAMPLE = 40_000;

    /** A place in the order. Rows that tie are told apart by the read that they came in, where the functions allow it. */
    private record Place(InternalRow row, int read) implements Serializable {}

    private record Order(LazilyGeneratedOrdering rows, boolean cutsTies) implements Comparator<Place>, Serializable {
        @Override
        public int compare(Place one, Place other) {
            int order = rows.compare(one.row, other.row);
            return order == 0 && cutsTies ? Integer.compare(one.read, other.read) : order;
        }
    }

    /** The last place in each of a hot partition's pieces but the last. */
    record Cuts(int firstPiece, List<Place> ends) implements Serializable {}

    /** A hot partition: which reads bring its rows, and how many pieces it should give. */
    private record Hot(int fromRead, int toRead, int pieces) {}

    /** Whether it lies between two cuts in one key. */
    boolean hasOneKey(int piece) {
        return edges.get(piece).size() == 1
                && cuts.values().stream()
                        .anyMatch(of -> piece > of.firstPiece && piece < of.firstPiece + of.ends.size());
    }

    /** A partition's pieces, or itself if it is not hot. */
    Stream<Assembled.Source> inPlaceOf(Assembled.Source whole, RDD<InternalRow> pieces) {
        Cuts of = cuts.get(whole.partition());
        return of == null
                ? Stream.of(whole)
                : Assembled.partitionsOf(pieces).stream().skip(of.firstPiece).limit(of.ends.size() + 1L);
    }

    /** Empty if nothing is hot, nothing can be cut, or a sum might overflow, which only Spark's own order would show. */
    static Optional<Pieces> cut(WindowStack stack, ShuffledRowRDD input, long[] bytes, BitSet hotReducers) {
        Shuffle shuffle = new Shuffle(input.dependency());
        long hotBytes = hotReducers.stream().mapToLong(at -> bytes[at]).sum();
        long size = Math.max(Bytes.advisory(), hotBytes / MOST);
        List<ShufflePartitionSpec> reads = new ArrayList<>();
        Map<Integer, Hot> hot = new LinkedHashMap<>();
        for (Partition partition : input.partitions()) {
            CoalescedPartitionSpec spec = (CoalescedPartitionSpec) ((ShuffledRowRDDPartition) partition).spec();
            int[] reducers = IntStream.range(spec.startReducerIndex(), spec.endReducerIndex())
                    .filter(at -> bytes[at] > 0)
                    .toArray();
            if (IntStream.of(reducers).anyMatch(hotReducers::get)) {
                long total = IntStream.of(reducers).mapToLong(at -> bytes[at]).sum();
                int pieces = (int) Math.max(LEAST, total / size + 1);
                int from = reads.size();
                IntStream.of(reducers).forEach(at -> reads.addAll(shuffle.split(at, total / pieces + 1)));
                hot.put(partition.index(), new Hot(from, reads.size(), pieces));
            }
        }
        if (hot.isEmpty()) {
            return Optional.empty();
        }
        RDD<InternalRow> hotRows = shuffle.read(reads);
        List<Sample> samples = Sample.of(hotRows, stack, Math.max(10, Math.min(500, SAMPLE / reads.size())));
        boolean mayOverflow = samples.stream().mapToDouble(Sample::load).sum() >= 1;
        return mayOverflow ? Optional.empty() : cut(stack, hot, hotRows, samples);
    }

    private static Optional<Pieces> cut(
            WindowStack stack, Map<Integer, Hot> hot, RDD<InternalRow> hotRows, List<Sample> samples) {
        List<Attribute> columns = Trees.output(stack.input());
        Object sorting = Trees.seq(
                stack.sorting().stream().map(by -> Trees.bound(by, columns)).toList());
        boolean cutsTies = stack.columns().stream().noneMatch(Column::joinsPeers);
        Order order = new Order(SparkCalls.create(LazilyGeneratedOrdering.class, sorting), cutsTies);
        UnsafeProjection keyOf = Trees.projection(stack.keysIn(stack.input()));
        List<Cuts> byRead = new ArrayList<>();
        List<List<UnsafeRow>> edges = new ArrayList<>();
        Map<Integer, Cuts> byPartition = new HashMap<>();
        hot.forEach((number, partition) -> {
            List<Place> ends = ends(partition, samples, order);
            Cuts cuts = new Cuts(edges.size(), ends);
            byPartition.put(number, cuts);
            byRead.addAll(Collections.nCopies(partition.toRead - partition.fromRead, cuts));
            for (int piece = 0; piece <= ends.size(); piece++) {
                edges.add(ends.subList(Math.max(0, piece - 1), Math.min(ends.size(), piece + 1)).stream()
                        .map(end -> keyOf.apply(end.row).copy())
                        .distinct()
                        .toList());
            }
        });
        Shuffle.Router router = read -> row -> {
            int found = Collections.binarySearch(byRead.get(read).ends, new Place(row, read), order);
            return byRead.get(read).firstPiece + (found < 0 ? -found - 1 : found);
        };
        RDD<InternalRow> pieces =
                Shuffle.of(hotRows, columns.size(), edges.size(), router).read();
        return edges.size() == hot.size() ? Optional.empty() : Optional.of(new Pieces(pieces, edges, byPartition));
    }

    /** Each picked row stands for an equal share of its read's. */
    private static List<Place> ends(Hot partition, List<Sample> samples, Order order) {
        TreeMap<Place, Double> weights = new TreeMap<>(order);
        for (int read = partition.fromRead; read < partition.toRead; read++) {
            Sample sample = samples.get(read);
            double weight = (double) sample.rows() / sample.picked().size();
            for (UnsafeRow row : sample.picked()) {
                weights.merge(new Place(row, read), weight, Double::sum);
            }
        }
        double share = weights.values().stream().mapToDouble(weight -> weight).sum() / partition.pieces;
        List<Place> ends = new ArrayList<>();
        double filled = 0;
        for (Map.Entry<Place, Double> place : weights.entrySet()) {
            filled += place.getValue();
            if (filled >= share && weights.higherKey(place.getKey()) != null) {
                ends.add(place.getKey());
                filled %= share;
            }
        }
        return ends;
    }
}
