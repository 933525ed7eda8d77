package dev.trimtab.io.footer;

import dev.trimtab.io.schema.NewColumns;
import dev.trimtab.io.schema.ParquetColumn;
import dev.trimtab.types.StoredTypes;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The columns and the notes of a file that may hold rows of any of a table's files.
 *
 * @param categories for each column that has them, the values that its dictionary starts with
 * @param changes what some input file said, and this footer cannot
 */
public record TableFooter(
        List<ParquetColumn> columns, FooterNotes notes, Map<String, List<String>> categories, List<String> changes)
        implements Serializable {
    public static final TableFooter NONE = new TableFooter(List.of(), FooterNotes.NONE, Map.of(), List.of());

    /** The stored columns' names. */
    public List<String> names() {
        return columns.stream().map(ParquetColumn::name).toList();
    }

    /** For an output's columns. Those that are the table's own are stored as the table stores them. */
    public TableFooter fitted(StructType schema) {
        Map<String, ParquetColumn> own = new HashMap<>();
        columns.forEach(column -> own.put(column.name(), column));
        Set<String> kept = new HashSet<>();
        List<ParquetColumn> fitted = new ArrayList<>();
        for (StructField field : schema.fields()) {
            ParquetColumn column = own.get(field.name());
            if (column != null && StoredTypes.describe(column.shape().field()).equals(StoredTypes.describe(field))) {
                kept.add(field.name());
                fitted.add(column);
            } else {
                fitted.add(NewColumns.of(field, columns));
            }
        }
        Map<String, List<String>> listed = new HashMap<>(categories);
        listed.keySet().retainAll(kept);
        return new TableFooter(fitted, notes.fitted(names(), fitted, kept), listed, changes);
    }
}
