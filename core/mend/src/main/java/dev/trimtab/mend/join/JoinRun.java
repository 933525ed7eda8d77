package dev.trimtab.mend.join;

import dev.trimtab.mend.join.Joiner.Recipe;
import dev.trimtab.mend.plan.Assembled;
import dev.trimtab.mend.plan.Assembled.Source;
import dev.trimtab.mend.plan.Trees;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.lang3.Validate;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.SparkPlan;

/** The tasks of an indexed join: the same as Spark's own, which runs in the generated code {@code frame} if that is any. */
record JoinRun(JoinShape shape, SparkPlan frame, boolean isForced) {
    private interface NewJoiner extends Supplier<Joiner>, Serializable {}

    /** Empty if a side has no partitions. */
    Optional<RDD<InternalRow>> rows() {
        Recipe recipe = Recipe.of(shape);
        RDD<InternalRow> stream = Trees.alone(shape.stream(), frame).execute();
        RDD<InternalRow> build =
                shape.isBroadcast() ? stream : Trees.alone(shape.build(), frame).execute();
        if (stream.getNumPartitions() == 0 || build.getNumPartitions() == 0) {
            return Optional.empty();
        }
        if (shape.isBroadcast()) {
            return Optional.of(broadcast(recipe, stream));
        }
        return Optional.of(
                shape.buildKeys().isEmpty() ? product(recipe, stream, build) : shuffled(recipe, stream, build));
    }

    private RDD<InternalRow> broadcast(Recipe recipe, RDD<InternalRow> stream) {
        Broadcast<Object> build = shape.build().executeBroadcast();
        UUID id = UUID.randomUUID();
        NewJoiner joiner = () -> new Joiner(recipe, Broadcasts.index(build.value(), id, recipe.terms()));
        boolean mustGoOn = isForced || !shape.canResume();
        if (!recipe.hasRest()) {
            return Assembled.zipped(
                    List.of(stream), (partition, in) -> joiner.get().joinAll(in.get(0), mustGoOn));
        }
        // As in Spark, a first job finds which of the broadcast rows have a match.
        BitSet matched = BitSet.valueOf(JavaRDD.fromRDD(stream, Assembled.ROWS)
                .mapPartitions(rows -> List.of(joiner.get().marks(rows)).iterator())
                .fold(new byte[0], JoinRun::either));
        Joiner last = new Joiner(recipe, new Index(List.of((InternalRow[]) build.value()), List.of()));
        List<InternalRow> rows = new ArrayList<>();
        last.rest(matched).forEachRemaining(row -> rows.add(row.copy()));
        RDD<InternalRow> rest =
                new JavaSparkContext(stream.context()).parallelize(rows).rdd();
        Assembled.Task join = (partition, inputs) -> joiner.get().join(inputs.get(0));
        return recipe.asks() ? rest : Assembled.zipped(List.of(stream), join).union(rest);
    }

    private static byte[] either(byte[] one, byte[] other) {
        BitSet both = BitSet.valueOf(one);
        both.or(BitSet.valueOf(other));
        return both.toByteArray();
    }

    /** Each pair of partitions is a task. A right one that is too large for one index is joined in turns. */
    private static RDD<InternalRow> product(Recipe recipe, RDD<InternalRow> left, RDD<InternalRow> right) {
        List<List<Source>> pairs = Assembled.partitionsOf(left).stream()
                .flatMap(one -> Assembled.partitionsOf(right).stream().map(other -> List.of(one, other)))
                .toList();
        return new Assembled(pairs, (partition, inputs) -> {
            Iterator<InternalRow> build = inputs.get(1).iterator();
            Iterator<?> turns =
                    Stream.generate(() -> build).takeWhile(Iterator::hasNext).iterator();
            return Assembled.flatMap(turns, turn -> joiner(recipe, build).join(inputs.get(0)));
        });
    }

    /** A partition that is too large for an index is left to Spark, which can spill. */
    private RDD<InternalRow> shuffled(Recipe recipe, RDD<InternalRow> stream, RDD<InternalRow> built) {
        boolean mustGoOn = isForced;
        return Assembled.zipped(List.of(stream, built), (partition, inputs) -> {
            Iterator<InternalRow> build = inputs.get(1).iterator();
            Joiner joiner = joiner(recipe, build);
            Validate.validState(!build.hasNext(), "No room for an index");
            return joiner.joinAll(inputs.get(0), mustGoOn);
        });
    }

    private static Joiner joiner(Recipe recipe, Iterator<InternalRow> build) {
        return new Joiner(recipe, new Index(Index.take(build, recipe.terms().size()), recipe.terms()));
    }
}
