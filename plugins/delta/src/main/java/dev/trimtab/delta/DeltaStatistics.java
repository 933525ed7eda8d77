package dev.trimtab.delta;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Comparator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.delta.stats.DeltaFileStatistics;
import org.apache.spark.sql.execution.datasources.WriteTaskStatsTracker;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Function2;

/**
 * A file's statistics for Delta's log. Delta's collector decides which columns have any and how they are spelled, but it
 * copies every bound for every row. So it is shown two rows only, of the least and the greatest values.
 */
final class DeltaStatistics {
    private final StructField[] fields;
    private final Range[] ranges;
    private long rows;

    private static final class Range {
        final Function2<SpecializedGetters, Object, Object> read;
        final @Nullable Comparator<Object> order;
        final @Nullable DeltaStatistics parts;
        long present;

        @Nullable
        Object least;

        @Nullable
        Object greatest;

        Range(DataType type) {
            this.read = InternalRow.getAccessor(type, false);
            this.order = type instanceof AtomicType ? TypeUtils.getInterpretedOrdering(type) : null;
            this.parts = type instanceof StructType struct ? new DeltaStatistics(struct) : null;
        }

        void add(InternalRow row, int at) {
            present++;
            if (parts != null) {
                parts.add(row.getStruct(at, parts.fields.length));
            } else if (order != null) {
                Object value = read.apply(row, at);
                if (least == null || order.compare(value, least) < 0) {
                    least = InternalRow.copyValue(value);
                    greatest = greatest == null ? least : greatest;
                } else if (order.compare(value, greatest) > 0) {
                    greatest = InternalRow.copyValue(value);
                }
            }
        }

        @Nullable
        Object bound(boolean upper) {
            return parts != null && present > 0 ? parts.bounds(upper) : upper ? greatest : least;
        }
    }

    DeltaStatistics(StructType schema) {
        this.fields = schema.fields();
        this.ranges =
                Arrays.stream(fields).map(field -> new Range(field.dataType())).toArray(Range[]::new);
    }

    void add(InternalRow row) {
        rows++;
        for (int i = 0; i < ranges.length; i++) {
            if (!row.isNullAt(i)) {
                ranges[i].add(row, i);
            }
        }
    }

    boolean isEmpty() {
        return rows == 0;
    }

    private InternalRow bounds(boolean upper) {
        return new GenericInternalRow(
                Arrays.stream(ranges).map(range -> range.bound(upper)).toArray());
    }

    String json(WriteTaskStatsTracker collector) throws IOException {
        String name = "file";
        collector.newFile(name);
        collector.newRow(name, bounds(false));
        collector.newRow(name, bounds(true));
        return withCounts(
                ((DeltaFileStatistics) collector.getFinalStats(0)).stats().apply(name));
    }

    /** The bounds stay as they were written: a number that is parsed may lose digits, or the sign of its zero. */
    private String withCounts(String found) throws IOException {
        ObjectMapper json = new ObjectMapper();
        StringWriter text = new StringWriter();
        try (JsonParser in = json.createParser(found);
                JsonGenerator out = json.createGenerator(text)) {
            in.nextToken();
            out.writeStartObject();
            for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
                out.writeFieldName(key);
                boolean nested = in.nextToken().isStructStart();
                if (key.equals("numRecords")) {
                    out.writeNumber(rows);
                } else if (key.equals("nullCount")) {
                    out.writeTree(countNulls(in.readValueAsTree(), rows));
                } else if (nested) {
                    int from = (int) in.currentTokenLocation().getCharOffset();
                    in.skipChildren();
                    out.writeRawValue(found.substring(
                            from, (int) in.currentTokenLocation().getCharOffset() + 1));
                } else {
                    out.copyCurrentEvent(in);
                }
            }
            out.writeEndObject();
        }
        return text.toString();
    }

    private ObjectNode countNulls(ObjectNode counts, long allRows) {
        for (int i = 0; i < fields.length; i++) {
            DeltaStatistics parts = ranges[i].parts;
            if (parts != null && counts.get(fields[i].name()) instanceof ObjectNode inner) {
                parts.countNulls(inner, allRows);
            } else if (counts.has(fields[i].name())) {
                counts.put(fields[i].name(), allRows - ranges[i].present);
            }
        }
        return counts;
    }
}
