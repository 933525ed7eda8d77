package dev.trimtab.io.schema;

import dev.trimtab.io.pages.Codecs;
import dev.trimtab.io.pages.ColumnCursor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Puts one column's values together from its leaves, row after row. */
public record Assembler(Shape column, List<ColumnCursor> cursors) {
    public Assembler(Shape column, Codecs codecs) {
        this(
                column,
                column.leaves().stream()
                        .map(leaf -> new ColumnCursor(leaf, codecs))
                        .toList());
    }

    /** Text that is not nested is valid only until the next. */
    public @Nullable Object next() throws IOException {
        return read(column);
    }

    private @Nullable Object read(Shape shape) throws IOException {
        if (shape.leaves().isEmpty()) {
            return null;
        }
        ColumnCursor first = cursors.get(shape.firstLeaf());
        LeafType type = shape.type();
        if (type != null) {
            first.next();
            return first.isNull() ? null : type.read().apply(first);
        }
        int definition = first.nextDefinition();
        if (definition < shape.defined()) {
            skip(shape);
            return null;
        }
        if (!shape.isRepeated()) {
            @Nullable Object[] fields = new Object[shape.parts().size()];
            for (int i = 0; i < fields.length; i++) {
                fields[i] = lasting(shape.parts().get(i));
            }
            return new GenericInternalRow(fields);
        }
        List<@Nullable Object> keys = new ArrayList<>();
        List<@Nullable Object> values = new ArrayList<>();
        boolean map = shape.parts().size() == 2;
        if (definition == shape.defined()) {
            skip(shape);
        }
        for (boolean more = definition > shape.defined(); more; more = first.nextRepetition() == shape.repeats()) {
            if (map) {
                keys.add(lasting(shape.parts().get(0)));
            }
            values.add(lasting(shape.parts().get(map ? 1 : 0)));
        }
        ArrayData elements = new GenericArrayData(values.toArray());
        return map ? new ArrayBasedMapData(new GenericArrayData(keys.toArray()), elements) : elements;
    }

    /** A nested value may reach into the next page, which takes this one's place. */
    private @Nullable Object lasting(Shape shape) throws IOException {
        Object value = read(shape);
        return value instanceof UTF8String text ? text.copy() : value;
    }

    /** What is NULL or empty has one slot in each of its leaves. */
    private void skip(Shape shape) throws IOException {
        for (int leaf = 0; leaf < shape.leaves().size(); leaf++) {
            cursors.get(shape.firstLeaf() + leaf).next();
        }
    }
}
