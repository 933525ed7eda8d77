package dev.trimtab.engine.publish;

import dev.trimtab.data.Copier;
import dev.trimtab.data.Cursor;
import dev.trimtab.data.Draft;
import dev.trimtab.data.Flag;
import dev.trimtab.data.MarkedCopy;
import dev.trimtab.data.Output;
import dev.trimtab.data.PartWriter;
import dev.trimtab.data.RowSet;
import dev.trimtab.data.ScanTask;
import dev.trimtab.data.Selection;
import dev.trimtab.data.Table;
import dev.trimtab.spi.Tasks;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The tasks of a {@link MarkedCopy}: one part for each split.
 *
 * @param copier null to decode and encode every row
 */
public record RowCopy(
        PartWriter writer, @Nullable Flag flag, @Nullable Copier copier) implements Serializable {
    public static void run(
            Table table,
            Output output,
            Draft draft,
            @Nullable Flag flag,
            @Nullable Copier copier,
            JavaRDD<byte[]> marks,
            long markedRows)
            throws IOException {
        StructType read = output.isSingleFile() ? table.schema() : table.storedSchema();

        StructType written = flag == null ? read : read.add(flag.column(), DataTypes.StringType);
        draft.ofInputRows();
        RowCopy copy = new RowCopy(copier == null ? draft.writer(written) : draft.copyWriter(written), flag, copier);
        draft.complete(
                copy.writer,
                table.visit(copier == null ? read : null, marks, copy::copyTask),
                flag == null ? table.rows() - markedRows : table.rows());
    }

    private Iterator<PartWriter.Part> copyTask(ScanTask task, Iterator<byte[]> marks) throws IOException {
        RowSet marked = new RowSet();
        marks.forEachRemaining(more -> marked.addAll(Tasks.unpack(more)));
        List<PartWriter.Part> parts = new ArrayList<>();
        for (Selection all : task.selections()) {
            Selection kept = flag == null ? all.without(marked) : all;
            String folder = kept.split().file().folder();
            if (!kept.rows().isEmpty() && copier != null) {
                parts.add(writer.copy(folder, kept.piece(), copier, List.of(kept), marked));
            } else if (!kept.rows().isEmpty()) {
                Cursor rows = task.open(List.of(kept));
                parts.add(writer.write(folder, kept.piece(), flagged(rows, marked.bitmap(kept.piece()))));
            }
        }
        return parts.iterator();
    }

    private Iterator<InternalRow> flagged(Cursor cursor, RoaringBitmap marked) {
        if (flag == null) {
            return cursor.map(Cursor::row);
        }
        InternalRow yes = new GenericInternalRow(new Object[] {UTF8String.fromString(flag.marked())});
        InternalRow no = new GenericInternalRow(new Object[] {UTF8String.fromString(flag.unmarked())});
        JoinedRow joined = new JoinedRow();
        return cursor.map(current -> joined.apply(current.row(), marked.contains((int) current.locator()) ? yes : no));
    }
}
