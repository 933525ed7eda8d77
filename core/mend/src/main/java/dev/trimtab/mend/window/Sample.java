package dev.trimtab.mend.window;

import dev.trimtab.mend.plan.Probe;
import dev.trimtab.mend.plan.Trees;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * What one pass over some of a hot partition's rows tells.
 *
 * @param picked a fair choice of them, with only the columns that they are sorted by
 * @param load the largest share of a sum's safe range that they take up
 */
record Sample(long rows, List<UnsafeRow> picked, double load) implements Serializable {
    static List<Sample> of(RDD<InternalRow> reads, WindowStack stack, int size) {
        List<Attribute> layout = Trees.output(stack.input());
        List<Expression> sorted = layout.stream()
                .map(column -> stack.sorting().stream()
                                .anyMatch(order -> order.references().contains(column))
                        ? Trees.bound(column, layout)
                        : new Literal(null, column.dataType()))
                .toList();
        List<Column> sums = stack.columns().stream()
                .filter(column -> column.kind() == Column.Kind.Sum)
                .toList();
        List<Expression> summed =
                sums.stream().map(sum -> sum.share(stack.input())).toList();
        return Probe.each(reads, (read, rows) -> {
            UnsafeProjection narrow = Trees.projection(sorted);
            SplittableRandom random = new SplittableRandom(read);
            List<UnsafeRow> picked = new ArrayList<>();
            double[] magnitudes = new double[sums.size()];
            long seen = 0;
            for (; rows.hasNext(); seen++) {
                InternalRow row = rows.next();
                long slot = seen < size ? seen : random.nextLong(seen + 1);
                if (seen < size) {
                    picked.add(narrow.apply(row).copy());
                } else if (slot < size) {
                    picked.set((int) slot, narrow.apply(row).copy());
                }
                for (int sum = 0; sum < magnitudes.length; sum++) {
                    magnitudes[sum] += magnitude(summed.get(sum).eval(row));
                }
            }
            return new Sample(
                    seen,
                    picked,
                    IntStream.range(0, sums.size())
                            .mapToDouble(sum -> magnitudes[sum] / sums.get(sum).safeSum())
                            .max()
                            .orElse(0));
        });
    }

    private static double magnitude(@Nullable Object value) {
        return Math.abs(
                value instanceof Decimal decimal
                        ? decimal.toDouble()
                        : value instanceof Number whole ? whole.doubleValue() : 0);
    }
}
