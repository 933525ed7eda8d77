package dev.trimtab.io.columnar;

import dev.trimtab.data.Bounds;
import dev.trimtab.data.Split;
import dev.trimtab.io.footer.ParquetFooter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Statistics;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Keeps the row groups whose statistics overlap the bounds. It trusts only signed integers, dates, microseconds and text. */
record RowGroupPruner(List<Bounds> bounds) implements Function2<Split, Configuration, RoaringBitmap> {
    /** Before 1900, a writer's calendar may shift days and times. */
    private static final long EARLIEST_DAY = -25_000;

    @Override
    public RoaringBitmap call(Split split, Configuration conf) throws IOException {
        RoaringBitmap kept = new RoaringBitmap();
        try (FSDataInputStream in = split.file().open(conf)) {
            FileMetaData footer = ParquetFooter.read(in, split.file().length()).orElseThrow();
            long first = 0;
            for (RowGroup group : ParquetFooter.groupsOf(footer, split)) {
                if (bounds.stream().allMatch(range -> overlaps(footer, group, range))) {
                    kept.add(first, first + group.num_rows);
                }
                first += group.num_rows;
            }
        }
        return kept;
    }

    private static boolean overlaps(FileMetaData footer, RowGroup group, Bounds range) {
        List<SchemaElement> leaves =
                footer.schema.stream().filter(SchemaElement::isSetType).toList();
        for (int i = 0; i < group.columns.size(); i++) {
            ColumnChunk chunk = group.columns.get(i);
            Statistics known = chunk.meta_data.statistics;
            if (chunk.meta_data.path_in_schema.equals(List.of(range.column()))
                    && known != null
                    && known.isSetMin_value()
                    && known.isSetMax_value()) {
                return compare(leaves.get(i), known.getMax_value(), range.low()) >= 0
                        && compare(leaves.get(i), known.getMin_value(), range.high()) <= 0;
            }
        }
        return true;
    }

    /** Zero also when the two cannot be compared. */
    private static int compare(SchemaElement column, byte[] stored, @Nullable Object bound) {
        ConvertedType kind = column.converted_type;
        if (bound instanceof UTF8String text) {
            return kind == ConvertedType.UTF8 ? Arrays.compareUnsigned(stored, text.getBytes()) : 0;
        }
        boolean whole = kind == null
                ? !column.isSetLogicalType()
                        && (column.type == org.apache.parquet.format.Type.INT32
                                || column.type == org.apache.parquet.format.Type.INT64)
                : kind.name().startsWith("INT_")
                        || kind == ConvertedType.DATE
                        || kind == ConvertedType.TIMESTAMP_MICROS;
        boolean small = bound instanceof Short || bound instanceof Byte;
        if (!whole || bound == null || !(small || bound instanceof Long || bound instanceof Integer)) {
            return 0;
        }
        ByteBuffer bytes = ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN);
        long value = stored.length == Integer.BYTES ? bytes.getInt() : bytes.getLong();
        boolean ancient = (kind == ConvertedType.DATE && value < EARLIEST_DAY)
                || (kind == ConvertedType.TIMESTAMP_MICROS && value / 86_400_000_000L < EARLIEST_DAY);
        return ancient ? 0 : Long.compare(value, ((Number) bound).longValue());
    }
}
