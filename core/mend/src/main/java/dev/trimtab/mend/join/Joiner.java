package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Assembled;
import dev.trimtab.mend.plan.Trees;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.Validate;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BasePredicate;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.codegen.GeneratePredicate;
import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.execution.metric.SQLMetric;

/** Joins rows to an index, for every type of join. It tests the condition on no pair that Spark would not. */
final class Joiner {
    /**
     * What a task needs of a join, with every expression bound.
     *
     * @param output over the left row and then the right one, or whether it exists
     */
    record Recipe(
            JoinType type,
            boolean isBuildLeft,
            int leftColumns,
            List<Term> terms,
            Expression condition,
            List<BoundReference> output,
            SQLMetric outputRows)
            implements Serializable {
        static Recipe of(JoinShape shape) {
            List<Attribute> build = Trees.output(shape.build());
            List<Attribute> stream = Trees.output(shape.stream());
            List<Attribute> left = shape.isBuildLeft() ? build : stream;
            List<Attribute> output = Trees.output(shape.plan());
            IntFunction<BoundReference> column =
                    at -> new BoundReference(at, output.get(at).dataType(), true);
            return new Recipe(
                    shape.join().joinType(),
                    shape.isBuildLeft(),
                    left.size(),
                    shape.terms().stream().map(one -> one.bound(build, stream)).toList(),
                    Trees.bound(shape.condition(), ListUtils.union(left, shape.isBuildLeft() ? stream : build)),
                    IntStream.range(0, output.size()).mapToObj(column).toList(),
                    shape.plan().longMetric("numOutputRows"));
        }

        /** Whether it only asks if a left row has a match. */
        boolean asks() {
            return type == LeftSemi$.MODULE$ || type == LeftAnti$.MODULE$ || type instanceof ExistenceJoin;
        }

        boolean keepsUnmatched(boolean left) {
            return type == FullOuter$.MODULE$ || type == (left ? LeftOuter$.MODULE$ : RightOuter$.MODULE$);
        }

        /** Whether some rows can be given only when the whole stream has passed. */
        boolean hasRest() {
            return asks() ? isBuildLeft : keepsUnmatched(isBuildLeft);
        }
    }

    private static final int FIRST_ROWS = 32;

    private final Recipe recipe;
    private final Index index;
    private final BasePredicate condition;
    private final UnsafeProjection output;

    private final JoinedRow pair = new JoinedRow();
    private final BitSet matched = new BitSet();
    private int[] found = new int[16];
    private int count;

    Joiner(Recipe recipe, Index index) {
        this.recipe = recipe;
        this.index = index;
        // Shared parts computed up front would pass by the condition's own guards.
        condition = GeneratePredicate.generate(recipe.condition, false);
        condition.initialize(TaskContext.getPartitionId());
        output = Trees.projection(recipe.output);
    }

    /** The rows that each streamed row gives, in Spark's order. */
    Iterator<InternalRow> join(Iterable<InternalRow> stream) {
        return Assembled.flatMap(stream.iterator(), row -> {
            if (recipe.asks() && !recipe.isBuildLeft) {
                return answer(row, hasMatch(row));
            }
            match(row);
            if (count == 0 || recipe.asks()) {
                boolean isLeft = !recipe.isBuildLeft;
                return recipe.keepsUnmatched(isLeft) ? unmatched(row, isLeft) : Collections.emptyIterator();
            }
            return IteratorUtils.transformedIterator(
                    IteratorUtils.<Integer>arrayIterator(found, 0, count), at -> given(paired(index.row(at), row)));
        });
    }

    /** For a stream that no other task has a part of. Throws if its first rows show no gain. */
    Iterator<InternalRow> joinAll(Iterable<InternalRow> rows, boolean mustGoOn) {
        Iterator<InternalRow> stream = rows.iterator();
        List<InternalRow> first = new ArrayList<>();
        while (first.size() < FIRST_ROWS && stream.hasNext()) {
            first.add(stream.next().copy());
        }
        Validate.validState(mustGoOn || recipe.asks() || !index.isDense(first, recipe.terms), "No gain");
        Iterable<InternalRow> rest = recipe.hasRest() ? () -> rest(matched) : List.of();
        return Assembled.chain(List.of(() -> join(first), () -> join(() -> stream), rest));
    }

    /** A bit for each of the build side's rows that some row of the stream matches. */
    byte[] marks(Iterator<InternalRow> stream) {
        stream.forEachRemaining(this::match);
        return matched.toByteArray();
    }

    /** What the build side gives once the whole stream has passed. */
    Iterator<InternalRow> rest(BitSet marks) {
        return Assembled.flatMap(IntStream.range(0, index.size()).iterator(), at -> {
            if (recipe.asks()) {
                return answer(index.row(at), marks.get(at));
            }
            return marks.get(at) ? Collections.emptyIterator() : unmatched(index.row(at), recipe.isBuildLeft);
        });
    }

    private Iterator<InternalRow> unmatched(InternalRow row, boolean isLeft) {
        InternalRow nulls = new GenericInternalRow(isLeft ? recipe.output.size() : recipe.leftColumns);
        return one(isLeft ? pair.apply(row, nulls) : pair.apply(nulls, row));
    }

    private Iterator<InternalRow> answer(InternalRow left, boolean isMatched) {
        return recipe.type == (isMatched ? LeftAnti$.MODULE$ : LeftSemi$.MODULE$)
                ? Collections.emptyIterator()
                : one(pair.apply(left, new GenericInternalRow(new Object[] {isMatched})));
    }

    private boolean hasMatch(InternalRow row) {
        IntPredicate matches = at -> condition.eval(paired(index.row(at), row));
        try {
            return index.visit(row, recipe.terms, matches);
        } catch (Exception e) {
            // Spark stops at the first match in the rows' own order, and may never come to the pair that failed.
            return IntStream.range(0, index.size()).anyMatch(matches);
        }
    }

    /** Leaves the matches in {@code found}, in order. */
    private void match(InternalRow row) {
        count = 0;
        try {
            index.visit(row, recipe.terms, this::note);
        } catch (Exception e) {
            count = 0;
            IntStream.range(0, index.size()).forEach(this::note);
        }
        Arrays.sort(found, 0, count);
        int candidates = count;
        count = 0;
        for (int at = 0, last = -1; at < candidates; at++) {
            int candidate = found[at];
            if (candidate != last && condition.eval(paired(index.row(candidate), row))) {
                matched.set(candidate);
                found[count++] = candidate;
            }
            last = candidate;
        }
    }

    private boolean note(int candidate) {
        if (!(recipe.asks() && matched.get(candidate))) {
            found = count < found.length ? found : Arrays.copyOf(found, 2 * count);
            found[count++] = candidate;
        }
        return false;
    }

    private InternalRow paired(InternalRow built, InternalRow streamed) {
        return recipe.isBuildLeft ? pair.apply(built, streamed) : pair.apply(streamed, built);
    }

    private Iterator<InternalRow> one(InternalRow row) {
        return IteratorUtils.singletonIterator(given(row));
    }

    private InternalRow given(InternalRow row) {
        recipe.outputRows.add(1);
        return output.apply(row);
    }
}
