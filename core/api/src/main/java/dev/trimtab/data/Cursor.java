package dev.trimtab.data;

import static java.util.Objects.requireNonNull;

import dev.trimtab.spi.Iterators;
import dev.trimtab.spi.Tasks;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.IntIterator;
import org.roaringbitmap.RoaringBitmap;

/** One task's rows, in input order. */
public final class Cursor {
    private final Iterator<Selection> selections;
    private final RowReader.Factory readers;
    private final Configuration conf;
    private final TaskContext task = TaskContext.get();
    private @Nullable Selection selection;
    private @Nullable RowReader reader;
    /** Null while the wanted rows are the first ones, without a gap. */
    private @Nullable IntIterator wanted;

    private long left;
    private long position;

    /** For a format's own use inside a task; jobs get theirs from {@link Table#scan}. */
    public Cursor(List<Selection> selections, RowReader.Factory readers, Configuration conf) {
        this.selections = selections.iterator();
        this.readers = readers;
        this.conf = conf;
        Tasks.closeWithTask(this::closeReader);
    }

    /** Moves to the next row; false at the end. */
    public boolean next() throws IOException {
        if (left == 0 && !nextSelection()) {
            return false;
        }
        left--;
        RowReader rows = requireNonNull(reader);
        long target = wanted == null ? position + 1 : wanted.next();
        if (target > position + 1) {
            position += rows.skip(target - position - 1);
        }
        while (position < target) {
            if (!rows.next()) {
                throw split().file().changed();
            }
            if ((++position & 0xFFFF) == 0) {
                task.killTaskIfInterrupted();
            }
        }
        return true;
    }

    private boolean nextSelection() throws IOException {
        while (left == 0) {
            finishSelection();
            if (!selections.hasNext()) {
                return false;
            }
            selection = selections.next();
            position = -1;
            RoaringBitmap rows = selection.rows();
            left = rows.getLongCardinality();
            wanted = left > 0 && rows.last() == left - 1 ? null : rows.getIntIterator();
            reader = left > 0 ? readers.open(selection.split(), conf) : null;
        }
        return true;
    }

    /** The current row, valid until the next. Copy what must last longer. */
    public InternalRow row() {
        return reader().row();
    }

    /** Where the current row lies. Locators rise in input order: by file path, then position. */
    public long locator() {
        return (long) requireNonNull(selection).piece() << 32 | position;
    }

    /** The remaining rows, each turned into a value. */
    public <T> Iterator<T> map(org.apache.spark.api.java.function.Function<Cursor, T> convert) {
        return Iterators.generate(() -> next() ? convert.call(this) : null);
    }

    /** The reader that stands on the current row. */
    public RowReader reader() {
        return requireNonNull(reader);
    }

    private Split split() {
        return requireNonNull(selection).split();
    }

    private void finishSelection() throws IOException {
        if (reader == null) {
            return;
        }
        long read = position + 1;
        if (read == split().rows() && reader.next()) {
            throw split().file().changed();
        }
        org.apache.spark.executor.InputMetrics metrics = task.taskMetrics().inputMetrics();
        metrics.incRecordsRead(requireNonNull(selection).rows().getLongCardinality());
        metrics.incBytesRead((long) ((double) split().storedBytes() * read / split().rows()));
        closeReader();
    }

    private void closeReader() throws IOException {
        RowReader open = reader;
        reader = null;
        if (open != null) {
            open.close();
        }
    }
}
