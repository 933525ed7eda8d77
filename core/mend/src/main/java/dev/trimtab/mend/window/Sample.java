package dev.trimtab.mend.window;

import dev.trimtab.mend.plan.Probe;
import dev.trimtab.mend.plan.Trees;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.Decimal;

/**
 * What one pass over some of a hot partition's rows tells.
 *
 * @param picked a fair choice of them, with only the columns that they are sorted by
 * @param load the share of the sums' safe ranges that they take up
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
        double[] safe = sums.stream().mapToDouble(Column::safeSum).toArray();
        return Probe.each(reads, (read, rows) -> {
            UnsafeProjection narrow = Trees.projection(sorted);
            SplittableRandom random = new SplittableRandom(read);
            List<UnsafeRow> picked = new ArrayList<>();
            double load = 0;
            long seen = 0;
            for (; rows.hasNext(); seen++) {
                InternalRow row = rows.next();
                long slot = seen < size ? seen : random.nextLong(seen + 1);
                if (seen < size) {
                    picked.add(narrow.apply(row).copy());
                } else if (slot < size) {
                    picked.set((int) slot, narrow.apply(row).copy());
                }
                for (int sum = 0; sum < safe.length; sum++) {
                    Object value = summed.get(sum).eval(row);
                    Number number = value instanceof Decimal decimal ? decimal.toJavaBigDecimal() : (Number) value;
                    load += number == null ? 0 : Math.abs(number.doubleValue()) / safe[sum];
                }
            }
            return new Sample(seen, picked, load);
        });
    }
}
