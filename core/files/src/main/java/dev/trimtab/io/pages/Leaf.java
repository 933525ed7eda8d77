package dev.trimtab.io.pages;

import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.schema.PrimitiveType;

/**
 * One leaf column: how wide its plain values are, and how they are ordered for statistics.
 *
 * @param width zero when each value starts with its length. A boolean is held in one byte
 */
public record Leaf(Type type, ColumnDescriptor column, int width, Order order) {
    enum Order {
        SIGNED,
        UNSIGNED,
        REAL,
        BYTES,
        SIGNED_BYTES,
        NONE
    }

    public static Leaf of(SchemaElement element, List<String> path, int repetition, int definition) {
        String annotation = Annotations.of(element);
        boolean unsigned = annotation.startsWith("UINT");
        Order bytes = annotation.equals("DECIMAL")
                ? Order.SIGNED_BYTES
                : annotation.matches("|UTF8|ENUM|JSON|BSON|UUID") ? Order.BYTES : Order.NONE;
        Order order =
                switch (element.type) {
                    case BOOLEAN -> Order.UNSIGNED;
                    case INT32, INT64 -> unsigned ? Order.UNSIGNED : Order.SIGNED;
                    case INT96 -> Order.NONE;
                    case FLOAT, DOUBLE -> Order.REAL;
                    case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> bytes;
                };
        PrimitiveType type = new PrimitiveType(
                org.apache.parquet.schema.Type.Repetition.OPTIONAL,
                PrimitiveType.PrimitiveTypeName.valueOf(
                        element.type == Type.BYTE_ARRAY ? "BINARY" : element.type.name()),
                element.type_length,
                element.name);
        ColumnDescriptor column = new ColumnDescriptor(path.toArray(String[]::new), type, repetition, definition);
        return new Leaf(element.type, column, width(element), order);
    }

    public static int width(SchemaElement element) {
        return switch (element.type) {
            case BOOLEAN -> 1;
            case INT32, FLOAT -> 4;
            case INT64, DOUBLE -> 8;
            case INT96 -> 12;
            case BYTE_ARRAY -> 0;
            case FIXED_LEN_BYTE_ARRAY -> element.type_length;
        };
    }

    /** For bytes that their writer orders in a way of its own. They get no statistics. */
    public Leaf unordered() {
        return new Leaf(type, column, width, Order.NONE);
    }

    boolean isBoolean() {
        return type == Type.BOOLEAN;
    }

    /** The bytes before a value's content. */
    int prefix() {
        return width == 0 ? Integer.BYTES : 0;
    }
}
