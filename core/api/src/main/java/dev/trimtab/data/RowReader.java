package dev.trimtab.data;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** The good rows of one split. */
public interface RowReader extends Closeable {
    boolean next() throws IOException;

    /** Passes over at most so many rows without decoding them, if the format can, and returns how many. */
    default long skip(long rows) throws IOException {
        return 0;
    }

    /** The current row, valid until the next. */
    InternalRow row();

    /** The same rows, each converted when it is asked for. */
    default RowReader map(UnaryOperator<InternalRow> convert) {
        RowReader rows = this;
        return new RowReader() {
            @Override
            public boolean next() throws IOException {
                return rows.next();
            }

            @Override
            public long skip(long count) throws IOException {
                return rows.skip(count);
            }

            @Override
            public InternalRow row() {
                return convert.apply(rows.row());
            }

            @Override
            public void close() throws IOException {
                rows.close();
            }
        };
    }

    /** The rows of an iterator, with what must be closed after them. */
    static RowReader of(Iterator<InternalRow> rows, Closeable resource) {
        return new RowReader() {
            private @Nullable InternalRow row;

            @Override
            public boolean next() {
                row = rows.hasNext() ? rows.next() : null;
                return row != null;
            }

            @Override
            public InternalRow row() {
                return requireNonNull(row);
            }

            @Override
            public void close() throws IOException {
                resource.close();
            }
        };
    }

    /** A row may be this too, if it is a view of columns that lie decoded in memory. */
    interface InPlace {
        /** It only rises, and by one for each row in view. */
        long number();

        /** How many rows {@link #column} can give, this one included. */
        int inView();

        /**
         * Gives one column of so many rows, from this one on. A number comes as its bits, which mean nothing beyond its
         * own width. Text comes as its start in the returned array, in the high half, and its length in the low half.
         * The array is valid while those rows are in view.
         */
        byte[] column(int column, int rows, long[] values, boolean[] nulls);

        /**
         * Appends a column's length as a varint, and its bytes, if the text starts with a visible ASCII character. So
         * it does nothing for NULL, or for what may be blank, and returns 0. Otherwise it returns the length.
         * It makes no object: Spark 4 fences memory for each text that it makes.
         */
        int putText(int column, Bytes out);
    }

    /** Opens splits on executors. */
    interface Factory extends Serializable {
        RowReader open(Split split, Configuration conf) throws IOException;
    }
}
