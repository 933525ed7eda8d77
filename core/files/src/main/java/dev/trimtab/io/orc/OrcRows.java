package dev.trimtab.io.orc;

import dev.trimtab.data.RowReader;
import dev.trimtab.data.Split;
import dev.trimtab.types.StoredTypes;
import dev.trimtab.types.TextType;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DecimalColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ListColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.MapColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.MultiValuedColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.StructColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.UnionColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.apache.orc.TypeDescription;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Reads the stripes in a range of an ORC file. A timestamp without a zone counts as UTC, on any machine. */
public final class OrcRows implements RowReader {
    private interface Getter {
        Object at(ColumnVector vector, int row);
    }

    private final Reader file;
    private final RecordReader batches;
    private final VectorizedRowBatch batch;
    private final int[] places;
    private final Getter[] getters;
    private final @Nullable Object[] values;
    private final InternalRow row;
    private int next;

    /** @param oldCalendar whether a file that names no calendar has the Julian one for old dates, as Java's writers do */
    public static Factory of(StructType projection, boolean oldCalendar) {
        return (split, conf) -> new OrcRows(split, projection, oldCalendar, conf);
    }

    private OrcRows(Split split, StructType projection, boolean oldCalendar, Configuration conf) throws IOException {
        Configuration own = new Configuration(conf);
        own.setBoolean("orc.proleptic.gregorian.default", !oldCalendar);
        this.file = OrcFile.createReader(
                split.file().path(),
                OrcFile.readerOptions(own).useUTCTimestamp(true).convertToProlepticGregorian(true));
        TypeDescription schema = file.getSchema();
        this.places = Arrays.stream(projection.fieldNames())
                .mapToInt(schema.getFieldNames()::indexOf)
                .toArray();
        boolean[] wanted = new boolean[schema.getMaximumId() + 1];
        wanted[0] = true;
        for (int place : places) {
            TypeDescription column = schema.getChildren().get(place);
            Arrays.fill(wanted, column.getId(), column.getMaximumId() + 1, true);
        }
        this.batches = file.rows(file.options().include(wanted).range(split.start(), split.end() - split.start()));
        this.batch = schema.createRowBatch();
        this.getters = Arrays.stream(projection.fields()).map(OrcRows::getter).toArray(Getter[]::new);
        this.values = new Object[places.length];
        this.row = new GenericInternalRow(values);
    }

    @Override
    public boolean next() throws IOException {
        if (next >= batch.size) {
            next = 0;
            if (!batches.nextBatch(batch)) {
                return false;
            }
        }
        for (int i = 0; i < values.length; i++) {
            values[i] = get(getters[i], batch.cols[places[i]], next);
        }
        next++;
        return true;
    }

    private static @Nullable Object get(Getter getter, ColumnVector vector, int row) {
        int at = vector.isRepeating ? 0 : row;
        return !vector.noNulls && vector.isNull[at] ? null : getter.at(vector, at);
    }

    private static Getter getter(StructField field) {
        DataType type = field.dataType();
        Getter[] parts = StoredTypes.parts(field).stream().map(OrcRows::getter).toArray(Getter[]::new);
        if (StoredTypes.isUnion(type)) {
            return (vector, row) -> {
                int member = ((UnionColumnVector) vector).tags[row];
                @Nullable Object[] members = new Object[parts.length];
                members[member] = get(parts[member], ((UnionColumnVector) vector).fields[member], row);
                return new GenericInternalRow(members);
            };
        }
        if (type instanceof StructType) {
            return (vector, row) -> new GenericInternalRow(IntStream.range(0, parts.length)
                    .mapToObj(i -> get(parts[i], ((StructColumnVector) vector).fields[i], row))
                    .toArray());
        }
        if (type instanceof ArrayType) {
            return (vector, row) -> entries(parts[0], vector, ((ListColumnVector) vector).child, row);
        }
        if (type instanceof MapType) {
            return (vector, row) -> new ArrayBasedMapData(
                    entries(parts[0], vector, ((MapColumnVector) vector).keys, row),
                    entries(parts[1], vector, ((MapColumnVector) vector).values, row));
        }
        return leaf(field);
    }

    private static ArrayData entries(Getter entry, ColumnVector whole, ColumnVector inside, int row) {
        MultiValuedColumnVector lists = (MultiValuedColumnVector) whole;
        return new GenericArrayData(IntStream.range(0, (int) lists.lengths[row])
                .mapToObj(i -> get(entry, inside, (int) lists.offsets[row] + i))
                .toArray());
    }

    private static Getter leaf(StructField field) {
        TextType fine = TextType.of(field).orElse(null);
        if (fine != null || field.dataType() instanceof TimestampType) {
            return (vector, row) -> {
                // Before 1970, pyarrow stores a negative fraction, and others a positive one.
                int nanos = ((TimestampColumnVector) vector).nanos[row];
                long seconds = (((TimestampColumnVector) vector).time[row] - nanos / 1_000_000) / 1000;
                return fine == null
                        ? (Object) (seconds * 1_000_000 + Math.floorDiv(nanos, 1000))
                        : fine.text(Duration.ofSeconds(seconds, nanos));
            };
        }
        if (field.dataType() instanceof DecimalType type) {
            return (vector, row) -> Decimal.apply(
                    ((DecimalColumnVector) vector).vector[row].getHiveDecimal().bigDecimalValue(),
                    type.precision(),
                    type.scale());
        }
        return switch (field.dataType() instanceof YearMonthIntervalType
                ? "integer"
                : field.dataType().typeName()) {
            case "boolean" -> (vector, row) -> whole(vector, row) != 0;
            case "byte" -> (vector, row) -> (byte) whole(vector, row);
            case "short" -> (vector, row) -> (short) whole(vector, row);
            case "integer", "date" -> (vector, row) -> (int) whole(vector, row);
            case "float" -> (vector, row) -> (float) ((DoubleColumnVector) vector).vector[row];
            case "double" -> (vector, row) -> ((DoubleColumnVector) vector).vector[row];
            case "string" -> (vector, row) -> UTF8String.fromBytes(bytes(vector, row));
            case "binary" -> OrcRows::bytes;
            default -> OrcRows::whole;
        };
    }

    private static long whole(ColumnVector vector, int row) {
        return ((LongColumnVector) vector).vector[row];
    }

    private static byte[] bytes(ColumnVector vector, int row) {
        BytesColumnVector all = (BytesColumnVector) vector;
        return all.length[row] == 0
                ? new byte[0]
                : Arrays.copyOfRange(all.vector[row], all.start[row], all.start[row] + all.length[row]);
    }

    @Override
    public InternalRow row() {
        return row;
    }

    @Override
    public void close() throws IOException {
        batches.close();
        file.close();
    }
}
