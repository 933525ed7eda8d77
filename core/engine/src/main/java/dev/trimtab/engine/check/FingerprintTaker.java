package dev.trimtab.engine.check;

import static java.util.Objects.requireNonNull;

import dev.trimtab.data.Engine;
import dev.trimtab.data.ValueRange;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarArray;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;

/** Adds up the hashes of one task's rows, a column at a time where they come in batches. */
final class FingerprintTaker implements Engine.Taker {
    private static final long ODD = 0x9E3779B97F4A7C15L;
    /** The entries of a dictionary whose hashes are remembered. */
    private static final int KNOWN = 1 << 12;

    private final long[] sums;
    private final ValueHash[] hashes;
    private final int[] columns;
    private final @Nullable GrowingRange range;
    private final long[] knownHashes = new long[KNOWN];
    /** The vector that each of those is from. A dictionary may change with each batch. */
    private final long[] knownIn = new long[KNOWN];

    private long vectors;
    private long rows;
    private long wholeRows;

    FingerprintTaker(StructType schema, int[] columns, boolean withRange) {
        this.hashes = ValueHash.ofFields(schema);
        this.sums = new long[hashes.length];
        this.columns = columns;
        this.range = withRange ? new GrowingRange(schema) : null;
    }

    @Override
    public Engine.Fingerprint fingerprint() {
        return new Engine.Fingerprint(rows, wholeRows, sums.clone());
    }

    @Override
    public ValueRange range() {
        return requireNonNull(range);
    }

    @Override
    public long add(Iterator<?> batchesOrRows, RoaringBitmap leftOut) {
        PeekableIntIterator lost = leftOut.getIntIterator();
        long position = 0;
        while (batchesOrRows.hasNext()) {
            Object next = batchesOrRows.next();
            if (next instanceof ColumnarBatch batch) {
                int[] kept = new int[batch.numRows()];
                int count = 0;
                for (int row = 0; row < kept.length; row++) {
                    if (isKept(position++, lost)) {
                        kept[count++] = row;
                    }
                }
                add(batch, Arrays.copyOf(kept, count));
            } else if (isKept(position++, lost)) {
                add((InternalRow) next);
            }
        }
        return position;
    }

    private static boolean isKept(long position, PeekableIntIterator lost) {
        boolean loses = lost.hasNext() && Integer.toUnsignedLong(lost.peekNext()) == position;
        if (loses) {
            lost.next();
        }
        return !loses;
    }

    private void add(InternalRow row) {
        long whole = 0;
        for (int i = 0; i < hashes.length; i++) {
            long value = hashes[i].of(row, i);
            sums[i] += value;
            whole = joined(whole, value);
        }
        endRow(whole);
        if (range != null) {
            range.addRow(row);
        }
    }

    private void add(ColumnarBatch batch, int[] kept) {
        long[] wholes = new long[kept.length];
        for (int i = 0; i < hashes.length; i++) {
            sums[i] += add(batch.column(columns[i]), batch.numRows(), kept, i, wholes);
        }
        for (long whole : wholes) {
            endRow(whole);
        }
        if (range != null) {
            range.present += kept.length;
        }
    }

    private long add(ColumnVector vector, int size, int[] kept, int column, long[] wholes) {
        ColumnarArray values = new ColumnarArray(vector, 0, size);
        ColumnVector ids =
                vector instanceof WritableColumnVector own && own.hasDictionary() ? own.getDictionaryIds() : null;
        GrowingRange bounds = range == null ? null : range.fields[column];
        ValueHash hash = hashes[column];
        long stamp = ++vectors;
        long sum = 0;
        for (int i = 0; i < kept.length; i++) {
            int row = kept[i];
            boolean present = !vector.isNullAt(row);
            int id = ids != null && present ? ids.getInt(row) : KNOWN;
            long value;
            if (id < KNOWN && knownIn[id] == stamp) {
                value = knownHashes[id];
                if (bounds != null) {
                    bounds.present++;
                }
            } else {
                value = hash.of(values, row);
                if (id < KNOWN) {
                    knownIn[id] = stamp;
                    knownHashes[id] = value;
                }
                if (bounds != null && present) {
                    bounds.add(values, row);
                }
            }
            sum += value;
            wholes[i] = joined(wholes[i], value);
        }
        return sum;
    }

    private static long joined(long earlierColumns, long value) {
        return Long.rotateLeft(earlierColumns, 23) * ODD + value;
    }

    private void endRow(long whole) {
        wholeRows += XXH64.hashLong(whole, 0);
        rows++;
    }
}
