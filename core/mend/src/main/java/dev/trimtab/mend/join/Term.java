package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Trees;
import dev.trimtab.spi.SparkCalls;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.physical.HashPartitioning;
import org.apache.spark.sql.types.DataTypes;

/**
 * One way in which two rows can match, as far as an index can tell: each passes its gate, their hashes are equal,
 * and their spans overlap. Every true match fits some term. A pair that fits still has to pass the join's condition.
 *
 * @param equalities how many the hash stands for
 * @param narrows false if it leaves every pair to a test that no index knows
 */
record Term(Side build, Side stream, int equalities, boolean hasTwoBounds, boolean narrows) implements Serializable {
    /** What is computed from one row. A point is a span with the same value at both ends. */
    record Side(Expression gate, Expression hash, Expression low, Expression high) implements Serializable {
        Side bound(List<Attribute> input) {
            UnaryOperator<Expression> bind = part -> Trees.bound(part, input);
            return new Side(bind.apply(gate), bind.apply(hash), bind.apply(low), bind.apply(high));
        }
    }

    /** Two expressions that a condition compares, one for each side. */
    private record Pair(Expression build, Expression stream) {}

    private static final int MOST_TERMS = 16;
    private static final Pair NO_BOUND =
            new Pair(new Literal(0, DataTypes.IntegerType), new Literal(0, DataTypes.IntegerType));

    /** The condition as alternatives, unbound. */
    static List<Term> of(Expression condition, AttributeSet build, AttributeSet stream) {
        return alternatives(condition, build, stream).stream()
                .map(all -> of(all, build, stream))
                .toList();
    }

    /** Multiplies out the ORs that span both sides. A part that would give too many stays whole, and narrows nothing. */
    private static List<List<Expression>> alternatives(Expression condition, AttributeSet build, AttributeSet stream) {
        List<List<Expression>> all = List.of();
        if (condition instanceof And and) {
            List<List<Expression>> left = alternatives(and.left(), build, stream);
            List<List<Expression>> right = alternatives(and.right(), build, stream);
            all = right.size() * left.size() > MOST_TERMS
                    ? left
                    : left.stream()
                            .flatMap(first -> right.stream().map(second -> ListUtils.union(first, second)))
                            .toList();
        } else if (condition instanceof Or or && !isOf(or, build) && !isOf(or, stream)) {
            all = ListUtils.union(alternatives(or.left(), build, stream), alternatives(or.right(), build, stream));
        }
        return all.isEmpty() || all.size() > MOST_TERMS ? List.of(List.of(condition)) : all;
    }

    private static Term of(List<Expression> conjuncts, AttributeSet build, AttributeSet stream) {
        List<Expression> gates = new ArrayList<>();
        List<Pair> equal = new ArrayList<>();
        List<Pair> below = new ArrayList<>();
        List<Pair> above = new ArrayList<>();
        for (Expression part : conjuncts) {
            if (isOf(part, build) || isOf(part, stream)) {
                gates.add(part);
            } else if (part instanceof BinaryComparison test) {
                boolean isBuildFirst = isOf(test.left(), build);
                Pair pair = isBuildFirst ? new Pair(test.left(), test.right()) : new Pair(test.right(), test.left());
                boolean isLess = test instanceof LessThan || test instanceof LessThanOrEqual;
                if (isOf(pair.build, build) && isOf(pair.stream, stream)) {
                    boolean isEquality = test instanceof EqualTo || test instanceof EqualNullSafe;
                    (isEquality ? equal : isLess == isBuildFirst ? below : above).add(pair);
                    if (!(test instanceof EqualNullSafe)) {
                        gates.addAll(List.of(new IsNotNull(pair.build), new IsNotNull(pair.stream)));
                    }
                }
            }
        }
        Pair low = below.isEmpty() ? NO_BOUND : below.get(0);
        // With ranges on two columns, take both ends of the same one.
        Pair high = above.stream()
                .filter(end -> end.build.semanticEquals(low.build) || end.stream.semanticEquals(low.stream))
                .findFirst()
                .orElse(above.isEmpty() ? NO_BOUND : above.get(0));
        return new Term(
                new Side(gate(gates, build), hash(equal, Pair::build), low.build, high.build),
                new Side(gate(gates, stream), hash(equal, Pair::stream), high.stream, low.stream),
                equal.size(),
                !below.isEmpty() && !above.isEmpty(),
                !gates.isEmpty() || !equal.isEmpty());
    }

    Term bound(List<Attribute> built, List<Attribute> streamed) {
        return new Term(build.bound(built), stream.bound(streamed), equalities, hasTwoBounds, narrows);
    }

    private static Expression gate(List<Expression> gates, AttributeSet side) {
        return gates.stream().filter(gate -> isOf(gate, side)).reduce(Literal.TrueLiteral(), And::new);
    }

    /** The hash of Spark's own shuffles, so equal values share it whatever their type or collation. */
    private static Expression hash(List<Pair> equal, Function<Pair, Expression> side) {
        Object keys = Trees.seq(equal.stream().map(side).toList());
        HashPartitioning hashing = SparkCalls.create(HashPartitioning.class, keys, Integer.MAX_VALUE);
        return equal.isEmpty() ? NO_BOUND.build : hashing.partitionIdExpression();
    }

    private static boolean isOf(Expression part, AttributeSet side) {
        return part.references().subsetOf(side);
    }
}
