package dev.trimtab.data;

import static java.util.Objects.requireNonNull;

import dev.trimtab.data.Engine.Fingerprint;
import dev.trimtab.spi.Iterators;
import dev.trimtab.spi.Tasks;
import java.io.Serializable;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.collections4.SetUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** For an {@link Editor} of a {@link FrameSource}: which rows each file loses, and the check that a commit does just that. */
public final class Removal {
    private final FrameSource source;
    private final JavaRDD<byte[]> marked;
    private final Map<Path, List<Split>> splits;
    private final Map<Path, Long> lost = new HashMap<>();
    private final List<Path> touched;

    /** @param marks as {@link Editor#remove} got them */
    public Removal(FrameSource source, Table table, JavaRDD<byte[]> marks) {
        this.source = source;
        this.marked = FrameSource.marked(table, marks);
        this.splits = source.splits().stream()
                .collect(Collectors.groupingBy(split -> split.file().path()));
        Tasks.collect(marked.map(Tasks::<Selection>unpack)
                        .map(rows -> new AbstractMap.SimpleEntry<>(
                                rows.split().file().path(), rows.rows().getLongCardinality())))
                .forEach(split -> lost.merge(split.getKey(), split.getValue(), Long::sum));
        this.touched = lost.keySet().stream()
                .filter(file -> lost.getOrDefault(file, 0L) > 0)
                .sorted()
                .toList();
    }

    /** The files that hold a winner or a loser. */
    public Set<Path> read() {
        return Collections.unmodifiableSet(lost.keySet());
    }

    /** The files that lose rows, in path order. */
    public List<Path> touched() {
        return touched;
    }

    public long lostRows() {
        return lost.values().stream().mapToLong(rows -> rows).sum();
    }

    /** One partition for each {@link #touched} file, with one element: the lost rows of every split of it, in order. */
    public JavaRDD<List<Selection>> byFile() {
        Map<Path, Integer> numbers = new HashMap<>();
        List<byte[]> none = new ArrayList<>();
        for (Path file : touched) {
            numbers.put(file, numbers.size());
            none.add(Tasks.pack(new ArrayList<>(requireNonNull(splits.get(file)))));
        }
        JavaRDD<byte[]> losers = marked.keyBy(rows -> numbers.getOrDefault(
                        Tasks.<Selection>unpack(rows).split().file().path(), -1))
                .filter(rows -> rows._1 >= 0)
                .partitionBy(new HashPartitioner(touched.size()))
                .values();
        return JavaSparkContext.fromSparkContext(marked.context())
                .parallelize(none, none.size())
                .zipPartitions(losers, (all, own) -> {
                    Map<Long, Selection> file = new TreeMap<>();
                    Tasks.<List<Split>>unpack(all.next())
                            .forEach(split -> file.put(split.start(), new Selection(0, split, new RoaringBitmap())));
                    own.forEachRemaining(packed -> {
                        Selection rows = Tasks.unpack(packed);
                        file.put(rows.split().start(), rows);
                    });
                    return Iterators.of(List.copyOf(file.values()));
                });
    }

    /**
     * Checks a commit that marks rows as deleted and leaves the files as they are.
     *
     * @param changed the files that it takes out or gives other deletes
     */
    public void checkDeletes(Set<Path> changed, FrameSource pending) {
        Map<Path, Long> expected = new HashMap<>();
        SetUtils.union(changed, Set.copyOf(touched)).forEach(file -> expected.put(file, keptRows(file)));
        CommitCheck.sameCounts(expected, pending.count(expected::containsKey));
    }

    /**
     * Checks a commit that replaces files.
     *
     * @param columns all that a row must keep, and {@code schema} their names and types
     */
    public void checkRewrite(
            Set<Path> removed, Set<Path> added, FrameSource pending, StructType schema, Column... columns) {
        check(removed, added, pending, schema, null, columns);
    }

    /**
     * Does the same, and describes the kept rows of each {@link #touched} file, which it reads anyway.
     *
     * @param describe runs on the executors
     */
    public List<String> checkRewriteAndDescribe(
            Set<Path> removed,
            Set<Path> added,
            FrameSource pending,
            StructType schema,
            Function<ValueRange, String> describe,
            Column... columns) {
        return check(removed, added, pending, schema, describe, columns);
    }

    private record Kept(Fingerprint values, String description) implements Serializable {}

    private List<String> check(
            Set<Path> removed,
            Set<Path> added,
            FrameSource pending,
            StructType schema,
            @Nullable Function<ValueRange, String> describe,
            Column... columns) {
        CommitCheck.sameFiles(Set.copyOf(touched), removed);
        Engine.Checked scan = source.checked(schema, columns);
        FrameSource.Scan<?> old = source.bySplit(scan.partitions());
        List<Kept> files = Tasks.collect(byFile().map(file -> {
            Engine.Taker taker = scan.taker(describe != null);
            for (Selection losers : file) {
                Split split = losers.split();
                if (taker.add(old.read(split), losers.rows()) != split.rows()) {
                    throw split.file().changed();
                }
            }
            return new Kept(taker.fingerprint(), describe == null ? "" : describe.call(taker.range()));
        }));
        CommitCheck.sameValues(
                schema,
                files.stream().map(Kept::values).reduce(Fingerprint.none(schema), Fingerprint::plus),
                OptionalLong.of(touched.stream().mapToLong(this::keptRows).sum()),
                pending.fingerprint(added::contains, schema, columns));
        return files.stream().map(Kept::description).toList();
    }

    private long keptRows(Path file) {
        return splits.getOrDefault(file, List.of()).stream()
                        .mapToLong(Split::rows)
                        .sum()
                - lost.getOrDefault(file, 0L);
    }
}
