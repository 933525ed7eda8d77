package dev.trimtab.io.columnar;

import static java.util.Objects.requireNonNull;

import dev.trimtab.data.RowReader;
import dev.trimtab.data.Split;
import java.io.IOException;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** Reads a split from its first wanted row group or stripe, and jumps over those that hold no wanted row. */
final class BlockReader implements RowReader {
    private final Split split;
    private final ColumnarFile.Block[] blocks;
    private final Factory ranges;
    private final Configuration conf;
    private @Nullable RowReader reader;
    private long start;
    private long passed;

    /** @param ranges reads the blocks in a range of a file's bytes */
    static Factory of(Factory ranges) {
        return (split, conf) -> new BlockReader(split, ranges, conf);
    }

    private BlockReader(Split split, Factory ranges, Configuration conf) {
        this.split = split;
        this.blocks = ColumnarFile.Stretch.of(split).blocks().toArray(ColumnarFile.Block[]::new);
        this.ranges = ranges;
        this.conf = conf;
        this.start = split.start();
    }

    @Override
    public boolean next() throws IOException {
        RowReader open = reader;
        // Its own check, since a file that has changed is not damaged.
        if (open == null) {
            split.file().checkUnchanged(conf);
        }
        try {
            reader = open = open != null ? open : ranges.open(new Split(split.file(), start, split.end(), 0), conf);
            passed++;
            return open.next();
        } catch (Exception e) {
            throw split.file().damaged("its rows", e);
        }
    }

    @Override
    public long skip(long rows) throws IOException {
        long from = passed;
        long firstRow = 0;
        // Opening anew costs more than reading a few rows.
        for (int block = 0; rows > 1000 && block < blocks.length && firstRow <= from + rows; block++) {
            if (firstRow > passed) {
                close();
                start = blocks[block].position();
                passed = firstRow;
            }
            firstRow += blocks[block].rows();
        }
        return passed - from;
    }

    @Override
    public InternalRow row() {
        return requireNonNull(reader).row();
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(reader);
        reader = null;
    }
}
