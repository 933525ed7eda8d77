package dev.trimtab.dedup.rule;

import dev.trimtab.data.InputOptions;
import dev.trimtab.data.Reading;
import dev.trimtab.data.Table;
import dev.trimtab.types.ColumnRoles;
import dev.trimtab.types.TextType;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.types.StructField;

/** A table in files, whose rows are told apart by their place in them. */
public record TableInput(Table table, InputOptions options) implements RuleInput {
    @Override
    public List<String> columns() {
        return compared(table);
    }

    /** An index that was only counted differs in every row, and is no part of the file's rows. */
    public static List<String> compared(Table table) {
        return Arrays.stream(table.schema().fields())
                .filter(field -> !ColumnRoles.isCountedIndex(field))
                .map(StructField::name)
                .toList();
    }

    @Override
    public String column(String typed) {
        return table.column(typed);
    }

    @Override
    public Reading reading(String column) {
        return table.textColumn(column).reading();
    }

    @Override
    public boolean mayHideType(String column) {
        StructField field = table.project(List.of(column)).apply(column);
        return TextType.of(field).isEmpty()
                && ColumnRoles.categories(field).isEmpty()
                && reading(column).form() == Reading.Form.TEXT
                && !options.statesType(column);
    }

    @Override
    public NarrowRows narrow(List<String> columns, List<Table.Expression> expressions) {
        return NarrowRows.of(table, columns, expressions);
    }
}
