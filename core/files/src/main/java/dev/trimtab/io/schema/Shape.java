package dev.trimtab.io.schema;

import dev.trimtab.io.pages.Leaf;
import dev.trimtab.types.StoredTypes;
import java.util.List;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * A column, or a part of one, with the levels that place its values.
 *
 * @param defined the definition level at which it is not NULL. A list or map has entries one level deeper
 * @param repeats the repetition level of a list's or map's later entries
 * @param parts as {@link StoredTypes#parts} has them
 * @param firstLeaf the place of the first of its leaves among the column's
 * @param type null unless it is a leaf
 */
public record Shape(
        StructField field,
        boolean optional,
        int defined,
        int repeats,
        List<Shape> parts,
        int firstLeaf,
        List<Leaf> leaves,
        @Nullable LeafType type) {
    public boolean isRepeated() {
        return field.dataType() instanceof ArrayType || field.dataType() instanceof MapType;
    }
}
