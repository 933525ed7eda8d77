package dev.trimtab.mend.window;

import dev.trimtab.mend.plan.Trees;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/** One piece's rows, with the values that they have in their whole partition. */
final class Correcting implements Iterator<InternalRow> {
    private final Iterator<InternalRow> rows;
    private final List<Column> columns;
    private final List<Carry> carries;
    private final List<UnsafeRow> shared;
    private final long[] seen;
    private final UnsafeProjection keyOf;
    private final UnsafeProjection output;
    private final GenericInternalRow values;
    private final JoinedRow both = new JoinedRow();

    Correcting(
            Iterator<InternalRow> rows,
            List<Attribute> layout,
            List<Expression> keys,
            List<Column> columns,
            List<Carry> carries) {
        this.rows = rows;
        this.columns = columns;
        this.carries = carries;
        shared = carries.stream().map(Carry::key).toList();
        seen = new long[carries.size()];
        keyOf = Trees.projection(keys);
        values = new GenericInternalRow(columns.size());
        List<Integer> places = columns.stream().map(Column::place).toList();
        output = Trees.projection(IntStream.range(0, layout.size())
                .mapToObj(at -> new BoundReference(
                        places.contains(at) ? layout.size() + places.indexOf(at) : at,
                        layout.get(at).dataType(),
                        true))
                .toList());
    }

    @Override
    public boolean hasNext() {
        boolean hasNext = rows.hasNext();
        if (!hasNext
                && IntStream.range(0, seen.length)
                        .anyMatch(at -> seen[at] != carries.get(at).rows().here())) {
            throw new IllegalStateException(
                    "A window's input changed when Spark computed it again, so its values would be wrong.");
        }
        return hasNext;
    }

    @Override
    public InternalRow next() {
        InternalRow row = rows.next();
        int key = shared.indexOf(keyOf.apply(row));
        if (key < 0) {
            return row;
        }
        Carry carry = carries.get(key);
        for (int at = 0; at < columns.size(); at++) {
            Column column = columns.get(at);
            values.update(
                    at,
                    column.corrected(
                            row.get(column.place(), column.type()),
                            carry.rows(),
                            seen[key],
                            carry.totals().get(at)));
        }
        seen[key]++;
        return output.apply(both.apply(row, values));
    }
}
