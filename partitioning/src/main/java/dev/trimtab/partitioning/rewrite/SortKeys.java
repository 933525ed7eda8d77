package dev.trimtab.partitioning.rewrite;

import dev.trimtab.data.Frames;
import dev.trimtab.data.InputOptions;
import dev.trimtab.data.Reading;
import dev.trimtab.data.Table;
import dev.trimtab.data.TextColumn;
import dev.trimtab.spi.Finding;
import dev.trimtab.types.ColumnRoles;
import dev.trimtab.types.SortKey;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** What {@code --sort-by} sorts on. */
final class SortKeys {
    private SortKeys() {}

    /** Text sorts as what it holds, and stays as it was written. */
    static Column of(Table table, String name) {
        SortKey key = SortKey.of(table.project(List.of(name)).apply(name)).orElse(null);
        if (key != null) {
            UDF1<@Nullable String, byte @Nullable []> bytes =
                    cell -> cell == null ? null : key.of(UTF8String.fromString(cell));
            return functions
                    .udf(bytes, DataTypes.BinaryType)
                    .apply(Frames.column(name))
                    .asc_nulls_last();
        }
        TextColumn text = table.textColumn(name);
        Reading reading = text.reading();
        if (text.rival() != null) {
            throw text.ambiguity();
        }
        if (reading.form() == Reading.Form.TEXT
                || !(table.project(List.of(name)).apply(name).dataType() instanceof StringType)) {
            return Frames.column(name).asc_nulls_last();
        }
        UDF1<@Nullable String, @Nullable Double> value = cell -> {
            UTF8String bytes = UTF8String.fromString(Objects.toString(cell, ""));
            Object parsed = reading.isMissing(bytes)
                    ? null
                    : reading.form().isNumber() ? reading.number(bytes) : reading.instant(bytes);
            return parsed instanceof Instant instant
                    ? (Double) (instant.getEpochSecond() + instant.getNano() / 1e9)
                    : parsed instanceof BigDecimal number ? (Double) number.doubleValue() : null;
        };
        return functions
                .udf(value, DataTypes.DoubleType)
                .apply(Frames.column(name))
                .asc_nulls_last();
    }

    /** A warning for each column of text with digits that is sorted as text without the user having asked for that. */
    static List<Finding> findings(Table table, List<String> names, InputOptions options) {
        List<Finding> findings = new ArrayList<>();
        for (String name : names) {
            StructType column = table.project(List.of(name));
            ColumnRoles.orderFinding(column.apply(name)).ifPresent(findings::add);
            if (column.apply(name).dataType() instanceof StringType
                    && SortKey.of(column.apply(name)).isEmpty()
                    && table.textColumn(name).reading().form() == Reading.Form.TEXT
                    && !options.statesType(name)) {
                List<Row> two = table.frame(column)
                        .where(Frames.column(name).rlike("\\d"))
                        .limit(10_000)
                        .distinct()
                        .sort(Frames.column(name))
                        .takeAsList(2);
                if (two.size() == 2) {
                    findings.add(table.textColumn(name)
                            .comparedAsText(two.get(0).getString(0), two.get(1).getString(0)));
                }
            }
        }
        return findings;
    }
}
