package dev.trimtab.engine;

import dev.trimtab.data.Copier;
import dev.trimtab.data.DataFile;
import dev.trimtab.data.Draft;
import dev.trimtab.data.Editor;
import dev.trimtab.data.Engine;
import dev.trimtab.data.Flag;
import dev.trimtab.data.Output;
import dev.trimtab.data.Reading;
import dev.trimtab.data.Source;
import dev.trimtab.data.Split;
import dev.trimtab.data.Table;
import dev.trimtab.data.TableFormat;
import dev.trimtab.data.TextColumn;
import dev.trimtab.engine.publish.RowCopy;
import dev.trimtab.engine.scan.TableColumns;
import dev.trimtab.engine.scan.TableScans;
import dev.trimtab.engine.sql.SqlViews;
import dev.trimtab.spi.Facts;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Text;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The parts of an open table, and what a report says of it.
 *
 * @param notes the licences and read-mes that lay beside the data
 * @param findings about how its files were chosen, and the doubts
 * @param location as the user named it
 */
record OpenedTable(
        TableFormat format,
        Source source,
        List<DataFile> files,
        TableColumns columns,
        TableScans scans,
        SqlViews views,
        List<DataFile> notes,
        List<Finding> findings,
        String location,
        Map<String, DataFile> lacking)
        implements Engine.Opened {
    @Override
    public Optional<Finding> gapIn(String column) {
        return Optional.ofNullable(lacking.get(column)).map(file -> InputDoubts.gap(column, file));
    }

    @Override
    public Editor editor() {
        Editor editor = source.editor()
                .orElseThrow(
                        () -> new InputException(
                                "Only the current version of a Delta or Iceberg table can be changed in place. Plain files have no commit, so a reader could see half of a change, and a failure could lose rows. Use --output."));
        Set<List<?>> seen = new HashSet<>();
        for (Split split : source.splits()) {
            if (!seen.add(List.of(split.file().path(), split.start()))) {
                throw new InputException(
                        "The table lists the file %s twice, so a row cannot be removed from one copy alone. Use --output.",
                        split.file());
            }
        }
        return new GatedEditor(editor, scans.context(), location);
    }

    @Override
    public Report describeIn(Report report, String title) {
        Table table = new Table(this);
        Facts facts = new Facts(title)
                .add("Files", Text.count(files.size(), "file") + ", " + Quantity.bytes(table.bytes()))
                .add("Detected", source.description());
        for (TextColumn column : columns.profiled()) {

            facts.add(column.name(), describe(column));
        }
        if (!notes.isEmpty()) {
            facts.add("Not read as data", Text.shorten(StringUtils.join(notes, ", "), 300));
        }
        if (table.isFiltered()) {
            facts.format("Filter", "kept %,d of %,d rows", table.rows(), table.rowsBeforeFilter());
        }
        if (table.badRows() > 0) {
            String seen = Text.count(table.badRows(), "row") + " could not be read and stayed out of the result.";
            String fix = "The --bad-rows file gives each one's file, line, cause and text.";
            report.add(Finding.warning("bad-rows", seen, fix));
        }
        return report.add(facts).addAll(findings).addAll(source.findings());
    }

    @Override
    public void copy(
            Output output,
            Draft draft,
            @Nullable Flag flag,
            @Nullable Copier copier,
            JavaRDD<byte[]> marks,
            long markedRows)
            throws IOException {
        RowCopy.run(new Table(this), output, draft, flag, copier, marks, markedRows);
    }

    private static String describe(TextColumn column) {
        Reading rival = column.rival();
        List<String> zones = column.doubts().zoneNames();
        return "read as " + column.reading()
                + (rival == null || rival.form() == column.reading().form() ? "" : "; would also fit " + rival)
                + (zones.isEmpty() ? "" : "; " + String.join(" and ", zones) + " could mean several zones");
    }
}
