package dev.trimtab.mend;

import static org.assertj.core.api.Assertions.assertThat;

import io.trino.tpcds.Results;
import io.trino.tpcds.Session;
import io.trino.tpcds.Table;
import io.trino.tpcds.column.ColumnType;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The TPC queries of Spark's own tests, on generated data. */
@Tag("slow")
class TpcTest extends Mending {
    private static final double SCALE = 0.01;
    /** The table has two million rows at any scale. */
    private static final int DEMOGRAPHICS = 20_000;

    @TempDir
    Path folder;

    @Test
    void tpchGivesTheSameRowsAndKeepsItsPlans() throws Exception {
        for (TpchTable<?> table : TpchTable.getTables()) {
            store(
                    table.getTableName(),
                    table.getColumns().stream().map(column -> column.getColumnName() + " " + type(column)),
                    StreamSupport.stream(table.createGenerator(SCALE, 1, 1).spliterator(), false)
                            .map(TpchEntity::toLine));
        }

        List<Trial> trials = compared("tpch");

        assertThat(trials)
                .hasSize(22)
                .allSatisfy(trial -> assertThat(trial.planned()).isEmpty());
        assertThat(trials).filteredOn(trial -> !trial.rows().isEmpty()).hasSizeGreaterThan(18);
    }

    @Test
    void tpcdsGivesTheSameRows() throws Exception {
        for (Table table : Table.getBaseTables()) {
            Results rows = Results.constructResults(
                    table, Session.getDefaultSession().withScale(SCALE).withTable(table));
            store(
                    table.getName(),
                    Stream.of(table.getColumns())
                            .map(column -> column.getName().replace("review_date_sk", "review_date") + " "
                                    + type(column.getType())),
                    StreamSupport.stream(rows.spliterator(), false)
                            .limit(table == Table.CUSTOMER_DEMOGRAPHICS ? DEMOGRAPHICS : Long.MAX_VALUE)
                            .map(row -> row.get(0).stream()
                                    .map(value -> Objects.toString(value, ""))
                                    .collect(Collectors.joining("|"))));
        }

        List<Trial> trials = compared("tpcds");

        assertThat(trials)
                .hasSize(103)
                .filteredOn(trial -> !trial.rows().isEmpty())
                .hasSizeGreaterThan(60);
        assertThat(trials).filteredOn(trial -> !trial.applied().isEmpty()).hasSizeGreaterThan(2);
    }

    private List<Trial> compared(String suite) throws Exception {
        List<Trial> trials = new ArrayList<>();
        try (FileSystem jar = FileSystems.newFileSystem(Path.of("target/dependency/spark-tests.jar"));
                Stream<Path> queries = Files.list(jar.getPath(suite))) {
            for (Path query : queries.sorted().toList()) {
                // Under a limit, windows are left alone, and there would be less to compare.
                String sql = Files.readString(query).replaceFirst("(?i)limit 100\\s*$", "");
                Trial stock = Trial.of(spark, "false", sql);
                Trial mended = Trial.of(spark, "always", sql);
                assertThat(stock.error() + mended.error()).as("%s", query).isEmpty();
                assertThat(mended.sorted()).as("%s", query).isEqualTo(stock.sorted());
                trials.add(mended);
            }
        }
        return trials;
    }

    private void store(String name, Stream<String> columns, Stream<String> lines) {
        Dataset<Row> rows = spark.read()
                .schema(columns.collect(Collectors.joining(", ")))
                .option("sep", "|")
                .csv(spark.createDataset(lines.toList(), Encoders.STRING()));
        for (String column : rows.columns()) {
            rows = column.endsWith("cdemo_sk")
                    ? rows.withColumn(column, rows.col(column).mod(DEMOGRAPHICS))
                    : rows;
        }
        rows.write().parquet(folder + "/" + name);
        spark.read().parquet(folder + "/" + name).createOrReplaceTempView(name);
    }

    private static String type(TpchColumn<?> column) {
        return switch (column.getType().getBase()) {
            case INTEGER, IDENTIFIER -> "bigint";
            case DATE -> "date";
            case DOUBLE -> "decimal(12,2)";
            case VARCHAR -> "string";
        };
    }

    private static String type(ColumnType type) {
        return switch (type.getBase()) {
            case INTEGER, IDENTIFIER -> "int";
            case DATE -> "date";
            case DECIMAL ->
                "decimal(" + type.getPrecision().orElseThrow() + ","
                        + type.getScale().orElseThrow() + ")";
            default -> "string";
        };
    }
}
