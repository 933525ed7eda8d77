package dev.trimtab.data;

import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Internal;
import dev.trimtab.spi.Report;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.api.java.function.FlatMapFunction2;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Any table, opened. Every pass over it sees the same rows, in the same tasks, with the same locators. */
public final class Table {
    /** A stretch of one file that is read on its own. Rows are counted before any filter. */
    public record Piece(int index, DataFile file, long rows, long bytes) {}

    /** Rows {@code from} up to {@code to} of a piece. */
    public record Range(int piece, long from, long to) {}

    /**
     * A user's SQL over one row.
     *
     * @param flag where it came from, for errors
     * @param condition whether it must give true or false; NULL then counts as false
     */
    public record Expression(String flag, String sql, boolean condition) {
        public Column column() {
            return condition
                    ? functions.coalesce(functions.expr(sql).cast("boolean"), functions.lit(false))
                    : functions.expr(sql);
        }

        /** Refuses SQL that does not give each of the rows one value, as an aggregate or a generator does not. */
        public void check(Dataset<Row> rows) {
            Frames.checkByRow(rows, this);
        }
    }

    final Engine.Opened engine;

    /** @hidden */
    @Internal
    public Table(Engine.Opened engine) {
        this.engine = engine;
    }

    /** The columns of a text file are all text, so that values come out as they went in. */
    public StructType schema() {
        return engine.columns().all();
    }

    public TableFormat tableFormat() {
        return engine.format();
    }

    public List<DataFile> files() {
        return engine.files();
    }

    public long bytes() {
        return files().stream().mapToLong(DataFile::length).sum();
    }

    /** Exact, after the filter and without bad rows. */
    public long rows() {
        return engine.scans().rows();
    }

    public long rowsBeforeFilter() {
        return pieces().stream().mapToLong(Piece::rows).sum();
    }

    /** The rows that {@code --bad-rows} set aside. */
    public long badRows() {
        return engine.source().badRows();
    }

    public boolean isFiltered() {
        return engine.scans().isFiltered();
    }

    public List<Piece> pieces() {
        List<Piece> pieces = new ArrayList<>();
        for (Split split : engine.source().splits()) {
            pieces.add(new Piece(pieces.size(), split.file(), split.rows(), split.storedBytes()));
        }
        return List.copyOf(pieces);
    }

    /** The number of partitions in every scan. */
    public int tasks() {
        return engine.scans().tasks().size();
    }

    public int[] taskOfPiece() {
        return engine.scans().taskOfPiece();
    }

    /**
     * The table's spelling of a name that a user typed, in any case or spacing. A name with dots may stand for a nested
     * field, which {@link #project} then knows as a column, though {@link #schema()} does not list it.
     */
    public String column(String typed) {
        return engine.views().column(typed);
    }

    /** The user's SQL, with columns named as {@link #typedFrame()} has them. They are found as {@link #column} finds them. */
    public String sql(String typed) {
        return engine.views().sql(typed);
    }

    public List<String> columns(List<String> typed) {
        return typed.stream().map(this::column).toList();
    }

    public boolean hasColumn(String typed) {
        return !Names.matches(typed, List.of(schema().fieldNames())).isEmpty();
    }

    /** The columns that {@code col=value} folders stand for. */
    public List<String> folderColumns() {
        return engine.columns().folders();
    }

    /** How a column of text reads. */
    public TextColumn textColumn(String name) {
        return engine.columns().text(name);
    }

    /** The doubt about a column that some file does not have. */
    public Optional<Finding> gapIn(String column) {
        return engine.gapIn(column);
    }

    /** The named columns, in the table's order. */
    public StructType project(Collection<String> names) {
        return engine.columns().project(names);
    }

    /** Runs the work once a task over the given {@link #project projection}. Needs no SQL session for text files. */
    public <T> JavaRDD<T> scan(StructType projection, FlatMapFunction<Cursor, T> work) {
        return scanWithin(List.of(), projection, work);
    }

    /** Like {@link #scan}, less rows that the format's statistics place outside the bounds. Rows outside them may remain. */
    public <T> JavaRDD<T> scanWithin(List<Bounds> bounds, StructType projection, FlatMapFunction<Cursor, T> work) {
        return engine.scans().within(bounds, projection, work);
    }

    /** Like {@link #scan}, for a few rows that are known by their locators. */
    public <T> JavaRDD<T> scanOnly(RowSet wanted, StructType projection, FlatMapFunction<Cursor, T> work) {
        return engine.scans().only(wanted, projection, work);
    }

    /** Like {@link #scan}, with tasks of the caller's choosing and without a shuffle. Not for a filtered table. */
    public <T> JavaRDD<T> scanRanges(List<List<Range>> ranges, StructType projection, FlatMapFunction<Cursor, T> work) {
        return engine.scans().ranges(ranges, projection, work);
    }

    /**
     * Like {@link #scan}, for work that chooses which of its task's rows to read or to copy.
     *
     * @param projection null when no row is decoded
     * @param messages one partition a task, handed to the work with it
     */
    public <T> JavaRDD<T> visit(
            @Nullable StructType projection,
            JavaRDD<byte[]> messages,
            FlatMapFunction2<ScanTask, Iterator<byte[]>, T> work) {
        return engine.scans().visit(projection, messages, work);
    }

    /** The format's way to copy stored rows to this output without decoding them, or the reason that there is none. */
    public Copier.Offer copier(Output output, Copier.Request request) {
        if (!output.format(tableFormat()).name().equals(tableFormat().name())) {
            return Copier.Offer.none("the format changes");
        }
        if (output.target().recompresses(tableFormat())) {
            return Copier.Offer.none("a compression was asked for");
        }
        return output.isSingleFile() && !folderColumns().isEmpty()
                ? Copier.Offer.none("partition folders become columns")
                : engine.source().copier(request);
    }

    /** The way to change this table where it lies. */
    public Editor editor() {
        return engine.editor();
    }

    /** A range of a piece, for a {@link Copier}. */
    public Selection select(Range range) {
        return Selection.of(range, engine.source());
    }

    /** The rows of each of a piece's blocks, such as row groups. None if the format has no such thing. */
    public List<Long> blockRows(Piece piece) {
        return engine.source().blockRows(engine.source().splits().get(piece.index()));
    }

    /** The columns that the files themselves hold. */
    public StructType storedSchema() {
        return engine.columns().stored();
    }

    /** The table with its values as stored. */
    public Dataset<Row> frame() {
        return frame(schema());
    }

    public Dataset<Row> frame(StructType projection) {
        return frame(projection, projection, cursor -> cursor.map(Cursor::row));
    }

    /** A DataFrame of the rows that the work makes from a scan. */
    public Dataset<Row> frame(StructType projection, StructType result, FlatMapFunction<Cursor, InternalRow> work) {
        return engine.scans().frame(projection, result, work);
    }

    /** The table for SQL: columns of text that the request's query names are numbers or timestamps where every value is. */
    public Dataset<Row> typedFrame() {
        return engine.views().typedFrame();
    }

    /** The table with its values as stored, and after its columns those of the names that are nested fields. */
    public Dataset<Row> frameWith(Collection<String> names) {
        return engine.views().frameWith(names);
    }

    /** For each row, in any task and order: the projection as stored, its locator, and the expressions' values. */
    public Dataset<Row> evaluate(StructType projection, List<Expression> expressions) {
        return engine.views().evaluate(projection, expressions);
    }

    /** Adds what was detected, and any findings about the files, to a report. */
    public Report describeIn(Report report) {
        return describeIn(report, "Input");
    }

    /** The same under another title, for a job's second table. */
    public Report describeIn(Report report, String title) {
        return engine.describeIn(report, title);
    }

    /** {@link #sparkFrame()}, or {@link #typedFrame()} where there is none. */
    public Dataset<Row> nativeFrame() {
        return sparkFrame().orElseGet(this::typedFrame);
    }

    /**
     * The typed table through Spark's own reader, for jobs that measure Spark. Empty after a filter, and for files that
     * Spark would read as other rows, which takes a pass over text to find out.
     */
    public Optional<Dataset<Row>> sparkFrame() {
        return engine.views().sparkFrame();
    }
}
