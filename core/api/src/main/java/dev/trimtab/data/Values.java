package dev.trimtab.data;

import dev.trimtab.types.StoredTypes;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Spark's internal values as text, the same on every machine. */
public final class Values {
    /** The key in a column's metadata that {@link #holdsJson} looks for. */
    public static final String JSON_TEXT = "trimtab.json";

    private Values() {}

    /** Dates and times in ISO 8601, binary in base 64, nested values as JSON; null for NULL. */
    public static @Nullable UTF8String text(SpecializedGetters row, int column, DataType type) {
        if (row.isNullAt(column)) {
            return null;
        }
        if (type instanceof StringType) {
            return row.getUTF8String(column);
        }
        if (StoredTypes.isUnion(type)) {
            StructField[] members = ((StructType) type).fields();
            InternalRow union = row.getStruct(column, members.length);
            int member = StoredTypes.member(union);
            return member < 0 ? null : text(union, member, members[member].dataType());
        }
        return UTF8String.fromString(
                isNested(type) ? Backend.get().json(row, column, type) : text(row.get(column, type), type));
    }

    /** The text of a value that is neither NULL nor nested. */
    public static String text(Object value, DataType type) {
        if (type instanceof DateType) {
            return LocalDate.ofEpochDay(((Number) value).longValue()).toString();
        }
        if (type instanceof TimestampType || type instanceof TimestampNTZType) {
            String instant = Instant.EPOCH.plus((Long) value, ChronoUnit.MICROS).toString();
            return type instanceof TimestampType ? instant : StringUtils.chop(instant);
        }
        if (value instanceof Decimal decimal) {
            return decimal.toJavaBigDecimal().toPlainString();
        }
        return value instanceof byte[] bytes ? Base64.getEncoder().encodeToString(bytes) : value.toString();
    }

    /** A value that is not NULL as JSON, in which the text "1" is not the number 1. */
    public static UTF8String json(SpecializedGetters row, int column, DataType type) {
        return UTF8String.fromString(Backend.get().json(row, column, type));
    }

    /** Whether a column of text holds the nested values of a JSON file, as JSON. */
    public static boolean holdsJson(StructField column) {
        return column.metadata().contains(JSON_TEXT);
    }

    public static boolean isNested(DataType type) {
        return type instanceof StructType
                || type instanceof ArrayType
                || type instanceof MapType
                || type instanceof UserDefinedType;
    }
}
