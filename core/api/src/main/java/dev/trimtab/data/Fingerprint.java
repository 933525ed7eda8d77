package dev.trimtab.data;

import dev.trimtab.spi.Iterators;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.unsafe.types.UTF8String;

/** A count and sums of hashes, of each column and of whole rows. Any change of a value shows, and no change of order. */
final class Fingerprint implements Serializable {
    private static final long serialVersionUID = 1;
    private static final long ODD = 0x9E3779B97F4A7C15L;

    private interface Hash {
        long of(SpecializedGetters values, int at);
    }

    final long[] columns;
    long rows;
    long wholeRows;

    private Fingerprint(int width) {
        this.columns = new long[width];
    }

    static Fingerprint of(JavaRDD<InternalRow> rows, StructType schema) {
        return rows.mapPartitions(own -> Iterators.of(of(own, schema)))
                .fold(new Fingerprint(schema.size()), Fingerprint::add);
    }

    private static Fingerprint of(Iterator<InternalRow> rows, StructType schema) {
        Hash[] hashes = hashes(schema);
        Fingerprint sums = new Fingerprint(hashes.length);
        while (rows.hasNext()) {
            InternalRow row = rows.next();
            long whole = 0;
            for (int i = 0; i < hashes.length; i++) {
                long value = hash(hashes[i], row, i);
                sums.columns[i] += value;
                whole = Long.rotateLeft(whole, 23) * ODD + value;
            }
            sums.wholeRows += XXH64.hashLong(whole, 0);
            sums.rows++;
        }
        return sums;
    }

    private Fingerprint add(Fingerprint other) {
        Arrays.setAll(columns, i -> columns[i] + other.columns[i]);
        rows += other.rows;
        wholeRows += other.wholeRows;
        return this;
    }

    private static long hash(Hash hash, SpecializedGetters values, int at) {
        return values.isNullAt(at) ? -1 : XXH64.hashLong(hash.of(values, at), 0);
    }

    private static Hash[] hashes(StructType schema) {
        return Arrays.stream(schema.fields())
                .map(field -> hashOf(field.dataType()))
                .toArray(Hash[]::new);
    }

    private static Hash hashOf(DataType type) {
        if (type instanceof StringType) {
            return (values, at) -> XXH64.hashUTF8String(values.getUTF8String(at), 0);
        }
        if (type instanceof IntegerType || type instanceof DateType) {
            return SpecializedGetters::getInt;
        }
        if (type instanceof LongType || type instanceof TimestampType || type instanceof TimestampNTZType) {
            return SpecializedGetters::getLong;
        }
        if (type instanceof DoubleType) {
            return (values, at) -> Double.doubleToLongBits(values.getDouble(at));
        }
        if (type instanceof BinaryType) {
            return (values, at) -> XXH64.hashUTF8String(UTF8String.fromBytes(values.getBinary(at)), 0);
        }
        if (type instanceof DecimalType decimal && decimal.precision() <= Decimal.MAX_LONG_DIGITS()) {
            return (values, at) ->
                    values.getDecimal(at, decimal.precision(), decimal.scale()).toUnscaledLong();
        }
        if (type instanceof UserDefinedType<?> own) {
            return hashOf(own.sqlType());
        }
        return Values.isNested(type)
                ? nested(type)
                : (values, at) ->
                        XXH64.hashUTF8String(UTF8String.fromString(Values.text(values.get(at, type), type)), 0);
    }

    private static Hash nested(DataType type) {
        if (type instanceof StructType struct) {
            Hash[] fields = hashes(struct);
            return (values, at) -> {
                InternalRow row = values.getStruct(at, fields.length);
                long all = 0;
                for (int i = 0; i < fields.length; i++) {
                    all = XXH64.hashLong(hash(fields[i], row, i), all);
                }
                return all;
            };
        }
        if (type instanceof ArrayType array) {
            Hash element = hashOf(array.elementType());
            return (values, at) -> {
                ArrayData elements = values.getArray(at);
                long all = 0;
                for (int i = 0; i < elements.numElements(); i++) {
                    all = XXH64.hashLong(hash(element, elements, i), all);
                }
                return all;
            };
        }
        Hash key = hashOf(((MapType) type).keyType());
        Hash value = hashOf(((MapType) type).valueType());
        return (values, at) -> {
            MapData map = values.getMap(at);
            long all = 0;
            for (int i = 0; i < map.numElements(); i++) {
                all += XXH64.hashLong(hash(value, map.valueArray(), i), hash(key, map.keyArray(), i));
            }
            return all;
        };
    }
}
