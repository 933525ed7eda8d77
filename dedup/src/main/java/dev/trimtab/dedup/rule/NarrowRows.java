package dev.trimtab.dedup.rule;

import dev.trimtab.data.Bounds;
import dev.trimtab.data.Cursor;
import dev.trimtab.data.Frames;
import dev.trimtab.data.RowReader;
import dev.trimtab.data.Table;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The narrow rows that are ranked, each with a locator, the same in every pass.
 *
 * @param taskOfPiece the task that reads each piece, which is a locator's upper half
 */
public record NarrowRows(StructType schema, int tasks, int[] taskOfPiece, long rows, Scanner scanner) {
    /** One task's rows. */
    public interface Rows {
        boolean next() throws IOException;

        InternalRow row();

        long locator();
    }

    public interface Scanner {
        /** @param bounds a hint: rows outside them are of no interest */
        <T> JavaRDD<T> scan(List<Bounds> bounds, FlatMapFunction<Rows, T> work);
    }

    static String expressionColumn(int index) {
        return "_trimtab_expression_" + index;
    }

    public DataType type(String column) {
        return schema.apply(column).dataType();
    }

    public <T> JavaRDD<T> scan(FlatMapFunction<Rows, T> work) {
        return scanner.scan(List.of(), work);
    }

    /** Some columns of a table, and the values of expressions as {@link #expressionColumn} names them. */
    public static NarrowRows of(Table table, Collection<String> columns, List<Table.Expression> expressions) {
        StructType narrow = table.project(columns);
        if (expressions.isEmpty()) {
            return new NarrowRows(narrow, table.tasks(), table.taskOfPiece(), table.rows(), new Scanner() {
                @Override
                public <T> JavaRDD<T> scan(List<Bounds> bounds, FlatMapFunction<Rows, T> work) {
                    return scanTable(table, bounds, narrow, work);
                }
            });
        }
        Dataset<Row> evaluated = table.evaluate(narrow, expressions);
        for (Table.Expression one : expressions) {
            Expressions.refuseUnsteady(
                    expressions.size() == 1 ? evaluated : table.evaluate(new StructType(), List.of(one)), one);
        }
        StructType schema = narrow.add("_trimtab_locator", DataTypes.LongType);
        for (int i = 0; i < expressions.size(); i++) {
            schema = schema.add(
                    expressionColumn(i),
                    evaluated.schema().fields()[schema.size()].dataType());
        }
        Scanner scanner = scanner(Frames.rows(evaluated), narrow.size());
        return new NarrowRows(schema, table.tasks(), table.taskOfPiece(), table.rows(), scanner);
    }

    private static <T> JavaRDD<T> scanTable(
            Table table, List<Bounds> bounds, StructType narrow, FlatMapFunction<Rows, T> work) {
        return table.scanWithin(bounds, narrow, cursor -> work.call(new CursorRows(cursor)));
    }

    /** Over rows that hold their locator in a column. */
    public static Scanner scanner(JavaRDD<InternalRow> rows, int locatorAt) {
        return new Scanner() {
            @Override
            public <T> JavaRDD<T> scan(List<Bounds> bounds, FlatMapFunction<Rows, T> work) {
                return scanRows(rows, locatorAt, work);
            }
        };
    }

    private static <T> JavaRDD<T> scanRows(JavaRDD<InternalRow> rows, int locatorAt, FlatMapFunction<Rows, T> work) {
        return rows.mapPartitions(
                partition -> work.call(new LocatedRows(RowReader.of(partition, () -> {}), locatorAt)));
    }

    record CursorRows(Cursor cursor) implements Rows {
        @Override
        public boolean next() throws IOException {
            return cursor.next();
        }

        @Override
        public InternalRow row() {
            return cursor.row();
        }

        @Override
        public long locator() {
            return cursor.locator();
        }
    }

    private record LocatedRows(RowReader reader, int locatorAt) implements Rows {
        @Override
        public boolean next() throws IOException {
            return reader.next();
        }

        @Override
        public InternalRow row() {
            return reader.row();
        }

        @Override
        public long locator() {
            return reader.row().getLong(locatorAt);
        }
    }
}
