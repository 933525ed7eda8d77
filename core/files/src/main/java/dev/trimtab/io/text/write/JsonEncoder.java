package dev.trimtab.io.text.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import dev.trimtab.data.Values;
import dev.trimtab.io.text.read.JsonKinds;
import dev.trimtab.types.StoredTypes;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Iterator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;

/** JSON Lines. NULLs are written out, so that every column survives. */
public final class JsonEncoder {
    private static final JsonFactory JSON = new JsonFactoryBuilder()
            .rootValueSeparator("")
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .build();

    private final StructType schema;

    JsonEncoder(StructType schema) {
        this.schema = schema;
    }

    /** One nested value as JSON text. */
    public static String text(SpecializedGetters row, int column, DataType type) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(text)) {
            value(json, row, column, type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    long write(Iterator<InternalRow> rows, OutputStream out) throws IOException {
        long count = 0;
        try (JsonGenerator json = JSON.createGenerator(new OutputStreamWriter(out, UTF_8))) {
            for (; rows.hasNext(); count++) {
                object(json, rows.next(), schema);
                json.writeRaw('\n');
            }
        }
        return count;
    }

    private static void object(JsonGenerator json, InternalRow row, StructType type) throws IOException {
        json.writeStartObject();
        StructField[] fields = type.fields();
        for (int i = 0; i < fields.length; i++) {
            json.writeFieldName(fields[i].name());
            if (!row.isNullAt(i) && fields[i].metadata().contains(JsonKinds.RAW)) {
                json.writeRawValue(row.getUTF8String(i).toString());
            } else {
                value(json, row, i, fields[i].dataType());
            }
        }
        json.writeEndObject();
    }

    private static void value(JsonGenerator json, SpecializedGetters row, int column, DataType type)
            throws IOException {
        if (row.isNullAt(column)) {
            json.writeNull();
        } else if (type instanceof UserDefinedType<?> custom) {
            value(json, row, column, custom.sqlType());
        } else if (type instanceof StructType union && StoredTypes.isUnion(union)) {
            InternalRow members = row.getStruct(column, union.size());
            int member = Math.max(0, StoredTypes.member(members));
            value(json, members, member, union.fields()[member].dataType());
        } else if (type instanceof StructType struct) {
            object(json, row.getStruct(column, struct.size()), struct);
        } else if (type instanceof ArrayType array) {
            ArrayData elements = row.getArray(column);
            json.writeStartArray();
            for (int i = 0; i < elements.numElements(); i++) {
                value(json, elements, i, array.elementType());
            }
            json.writeEndArray();
        } else if (type instanceof MapType map) {
            MapData entries = row.getMap(column);
            json.writeStartObject();
            for (int i = 0; i < entries.numElements(); i++) {
                json.writeFieldName(String.valueOf(Values.text(entries.keyArray(), i, map.keyType())));
                value(json, entries.valueArray(), i, map.valueType());
            }
            json.writeEndObject();
        } else {
            String text = String.valueOf(Values.text(row, column, type));
            boolean bare = type instanceof BooleanType
                    || (type instanceof NumericType && Character.isDigit(text.charAt(text.length() - 1)));
            if (bare) {
                json.writeRawValue(text);
            } else {
                json.writeString(text);
            }
        }
    }
}
