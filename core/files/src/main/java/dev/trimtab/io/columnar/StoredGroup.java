package dev.trimtab.io.columnar;

import static java.util.Objects.requireNonNull;

import dev.trimtab.data.DataFile;
import dev.trimtab.io.footer.ParquetFooter;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.RowGroup;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** A stored row group, and which of its rows are kept and marked. */
final class StoredGroup {
    /** A smaller group is read once and held, so that merging many small files opens each only once. */
    private static final int HELD = 8 << 20;

    /** Work on a chunk's bytes. */
    interface ChunkWork {
        void accept(ColumnMetaData chunk, InputStream in) throws IOException;
    }

    final DataFile file;
    final RowGroup group;
    final RoaringBitmap kept;
    final RoaringBitmap marked;
    private final long start;
    private byte @Nullable [] held;

    /** The bitmaps count from the group's first row. */
    StoredGroup(DataFile file, RowGroup group, RoaringBitmap kept, RoaringBitmap marked) {
        this.file = file;
        this.group = group;
        this.kept = kept;
        this.marked = marked;
        this.start = group.columns.stream()
                .mapToLong(column -> ParquetFooter.start(column.meta_data))
                .min()
                .orElse(0);
    }

    boolean isWhole() {
        return kept.getLongCardinality() == group.num_rows;
    }

    long storedBytes() {
        return group.columns.stream()
                .mapToLong(column -> column.meta_data.total_compressed_size)
                .sum();
    }

    long keptBytes() {
        return (long) ((double) storedBytes() * kept.getLongCardinality() / group.num_rows);
    }

    long heldBytes() {
        return held == null ? 0 : held.length;
    }

    void holdIfSmall(FSDataInputStream in) throws IOException {
        long end = group.columns.stream()
                .mapToLong(column -> ParquetFooter.start(column.meta_data) + column.meta_data.total_compressed_size)
                .max()
                .orElse(start);
        if (end - start <= HELD) {
            held = new byte[(int) (end - start)];
            in.readFully(start, held);
        }
    }

    /** Whatever goes wrong in reading the chunk is put down to the file, by name. */
    void withChunk(int column, Configuration conf, ChunkWork work) throws IOException {
        ColumnMetaData chunk = group.columns.get(column).meta_data;
        long from = ParquetFooter.start(chunk);
        try (FSDataInputStream in = held == null ? file.open(conf) : null) {
            if (in != null) {
                in.seek(from);
            }
            try {
                work.accept(
                        chunk,
                        in != null
                                ? new BufferedInputStream(in, 1 << 13)
                                : new ByteArrayInputStream(
                                        requireNonNull(held), (int) (from - start), (int) chunk.total_compressed_size));
            } catch (UncheckedIOException | IllegalStateException e) {
                // A fault in writing, or a page of ours that failed its check.
                throw e;
            } catch (IOException | RuntimeException e) {
                throw file.damaged("column " + String.join(".", chunk.path_in_schema), e);
            }
        }
    }
}
