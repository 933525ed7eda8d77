package dev.trimtab.dedup.rank;

import dev.trimtab.data.Bytes;
import dev.trimtab.data.RowReader;
import dev.trimtab.data.Values;
import dev.trimtab.dedup.rule.KeyFolding;
import dev.trimtab.dedup.rule.KeyKind;
import dev.trimtab.dedup.rule.Rule;
import java.util.Set;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * A column that is compared, and how its text is spelled for that.
 *
 * @param verbatim whether it is text that has no other spelling
 * @param wordBytes see {@link Canonical#wordBytes}
 */
record KeyField(
        Rule.Part part,
        int position,
        DataType type,
        boolean json,
        Set<KeyFolding> normalizing,
        boolean verbatim,
        int wordBytes) {
    static KeyField of(Rule.Part part, StructType schema, Set<KeyFolding> normalizing) {
        StructField column = schema.apply(part.column());
        boolean json = Values.holdsJson(column);
        boolean asStored = part.kind() == KeyKind.TEXT;
        return new KeyField(
                part,
                schema.fieldIndex(part.column()),
                column.dataType(),
                json,
                normalizing,
                asStored
                        && column.dataType() instanceof StringType
                        && !json
                        && normalizing.isEmpty()
                        && !part.reading().hasNullWords(),
                asStored ? Canonical.wordBytes(column.dataType()) : 0);
    }

    /** See {@link RowReader.InPlace#putText}. */
    int putInPlace(InternalRow row, Bytes out) {
        return verbatim && row instanceof RowReader.InPlace stored ? stored.putText(position, out) : 0;
    }

    UTF8String spell(UTF8String text) {
        UTF8String spelled = json ? Canonical.json(text) : text;
        if (!normalizing.isEmpty() && type instanceof StringType) {
            spelled = UTF8String.fromString(KeyFolding.apply(normalizing, spelled.toString()));
        }
        return part.kind().spell(spelled, type, part);
    }
}
