package dev.trimtab.mend.window;

import static java.util.Objects.requireNonNull;

import dev.trimtab.mend.plan.Assembled;
import dev.trimtab.mend.plan.Probe;
import dev.trimtab.mend.plan.Trees;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/**
 * What one piece needs to know of the others that hold rows of the same key.
 *
 * @param totals one for each column
 */
record Carry(UnsafeRow key, Column.Rows rows, List<@Nullable Object> totals) implements Serializable {
    /**
     * @param windowed each piece with its own values
     * @param stock Spark's own result, for the partitions that were left whole
     */
    static RDD<InternalRow> corrected(
            WindowStack stack, Pieces pieces, RDD<InternalRow> windowed, RDD<InternalRow> stock) {
        List<Column> columns = stack.columns();
        List<List<Carry>> carries = carried(columns, measured(stack, pieces, windowed));
        List<Expression> keys = stack.keysIn(stack.windows().get(0));
        List<Attribute> layout = Trees.output(stack.windows().get(0));
        RDD<InternalRow> corrected = Assembled.zipped(
                List.of(windowed),
                (piece, inputs) -> new Correcting(inputs.get(0).iterator(), layout, keys, columns, carries.get(piece)));
        return Assembled.each(
                Assembled.partitionsOf(stock).stream().flatMap(whole -> pieces.inPlaceOf(whole, corrected)));
    }

    /** Each piece's own rows and totals. It is sorted for this only if it must be, and then its last values are the totals. */
    private static List<ArrayList<Carry>> measured(WindowStack stack, Pieces pieces, RDD<InternalRow> windowed) {
        List<Column> columns = stack.columns();
        boolean sorts = columns.stream().anyMatch(Column::needsOrder);
        List<Expression> keys = stack.keysIn(sorts ? stack.windows().get(0) : stack.input());
        List<Expression> values = columns.stream()
                .map(column ->
                        sorts ? new BoundReference(column.place(), column.type(), true) : column.share(stack.input()))
                .toList();
        List<List<UnsafeRow>> edges = pieces.edges();
        return Probe.each(sorts ? windowed : pieces.rows(), (piece, rows) -> {
            List<UnsafeRow> shared = edges.get(piece);
            UnsafeProjection keyOf = Trees.projection(keys);
            long[] counts = new long[shared.size()];
            @Nullable Object[][] totals = new Object[shared.size()][columns.size()];
            rows.forEachRemaining(row -> {
                int key = shared.indexOf(keyOf.apply(row));
                for (int at = 0; key >= 0 && at < columns.size(); at++) {
                    Object value = values.get(at).eval(row);
                    Object total = sorts ? value : columns.get(at).merged(totals[key][at], value);
                    totals[key][at] = total == totals[key][at] ? total : InternalRow.copyValue(total);
                    counts[key] += at == 0 ? 1 : 0;
                }
            });
            return IntStream.range(0, shared.size())
                    .mapToObj(key ->
                            new Carry(shared.get(key), new Column.Rows(0, counts[key], 0), Arrays.asList(totals[key])))
                    .collect(Collectors.toCollection(ArrayList::new));
        });
    }

    private static List<List<Carry>> carried(List<Column> columns, List<ArrayList<Carry>> own) {
        Map<UnsafeRow, Carry> whole = new HashMap<>();
        BinaryOperator<Carry> plus = (sum, next) -> sum.plus(next, columns);
        own.forEach(piece -> piece.forEach(part -> whole.merge(part.key, part, plus)));
        Map<UnsafeRow, Carry> soFar = new HashMap<>();
        List<List<Carry>> carried = new ArrayList<>();
        for (List<Carry> piece : own) {
            carried.add(piece.stream()
                    .map(part -> part.after(soFar.get(part.key), requireNonNull(whole.get(part.key)), columns))
                    .toList());
            piece.forEach(part -> soFar.merge(part.key, part, plus));
        }
        return carried;
    }

    private Carry plus(Carry next, List<Column> columns) {
        Column.Rows both = new Column.Rows(0, rows.here() + next.rows.here(), 0);
        return with(both, columns, at -> columns.get(at).merged(totals.get(at), next.totals.get(at)));
    }

    private Carry after(@Nullable Carry before, Carry whole, List<Column> columns) {
        Column.Rows all = new Column.Rows(before == null ? 0 : before.rows.here(), rows.here(), whole.rows.here());
        IntFunction<@Nullable Object> earlier = at -> before == null ? null : before.totals.get(at);
        return with(all, columns, at -> columns.get(at).isWhole() ? whole.totals.get(at) : earlier.apply(at));
    }

    private Carry with(Column.Rows counts, List<Column> columns, IntFunction<@Nullable Object> total) {
        IntFunction<@Nullable Object> ifAny = at -> columns.get(at).hasTotal() ? total.apply(at) : null;
        return new Carry(
                key, counts, IntStream.range(0, columns.size()).mapToObj(ifAny).toList());
    }
}
