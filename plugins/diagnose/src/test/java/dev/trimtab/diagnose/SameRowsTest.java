package dev.trimtab.diagnose;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.metrics.EventLog;
import dev.trimtab.metrics.Run;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Recording;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each fix is applied as it is printed, to rows with NULLs and repeats, and must give the rows that the query gave. */
@Tag("slow")
class SameRowsTest {
    @TempDir
    Path folder;

    private JsonNode finding(String id, String settings, Consumer<SparkSession> work) throws Exception {
        JsonNode findings = JobTester.run(new DiagnoseJob(), Recording.of(folder, settings, work))
                .json()
                .path("findings");
        assertThat(findings.findValuesAsText("id")).as("%s", findings).contains(id);
        return findings.get(findings.findValuesAsText("id").indexOf(id));
    }

    private static void assertSameRows(Dataset<Row> mended, Dataset<Row> original) {
        Function<Dataset<Row>, List<String>> sorted = rows ->
                rows.collectAsList().stream().map(Row::toString).sorted().toList();
        assertThat(sorted.apply(mended)).isNotEmpty().isEqualTo(sorted.apply(original));
    }

    private SparkSession withTables(SparkSession spark) {
        if (!Files.exists(folder.resolve("orders"))) {
            spark.range(0, 40_000, 1, 2)
                    .selectExpr("id DIV 2 AS id", "nullif(id % 211, 5) AS buyer", "nullif(id % 97, 3) AS item")
                    .write()
                    .parquet(folder + "/orders");
            spark.range(0, 400, 1, 1)
                    .selectExpr("id AS n", "nullif(id % 150, 9) AS who", "nullif(id % 60, 11) AS what")
                    .write()
                    .parquet(folder + "/returns");
        }
        List.of("orders", "returns")
                .forEach(name -> spark.read().parquet(folder + "/" + name).createOrReplaceTempView(name));
        return spark;
    }

    private JsonNode crossJoin(String query) throws Exception {
        return finding("cross-join", "", spark -> withTables(spark).sql(query).collectAsList());
    }

    @Test
    void notInOnTwoColumns() throws Exception {
        String query = "SELECT * FROM orders WHERE (buyer, item) NOT IN (SELECT who, what FROM returns)";
        JsonNode finding = crossJoin(query);
        assertThat(finding.path("severity").asText()).isEqualTo("warning");
        String mended =
                finding.path("snippet").asText().replace("LEFT_ROWS", "orders").replace("RIGHT_ROWS", "returns");
        SparkSession spark = withTables(JobTester.spark().newSession());
        assertSameRows(spark.sql(mended), spark.sql(query));
        assertThat(JobTester.run(
                                new DiagnoseJob(),
                                Recording.of(
                                        folder,
                                        "",
                                        own -> withTables(own).sql(mended).collectAsList()))
                        .findingIds())
                .doesNotContain("cross-join");
    }

    @Test
    void aJoinOnEitherOfTwoColumns() throws Exception {
        String join = "SELECT id, n FROM orders JOIN returns ON ";
        assertThat(crossJoin(join + "buyer = who OR item = what").path("fix").asText())
                .contains("leave out of each join the pairs that an earlier one matched", "UNION ALL");
        SparkSession spark = withTables(JobTester.spark().newSession());
        assertSameRows(
                spark.sql(join + "buyer = who UNION ALL " + join + "item = what AND (buyer = who) IS NOT TRUE"),
                spark.sql(join + "buyer = who OR item = what"));
    }

    @Test
    void binsAreForAPointInARangeAndAnInnerJoin() throws Exception {
        String condition = "buyer BETWEEN who AND what";
        assertThat(crossJoin("SELECT id, n FROM orders JOIN returns ON " + condition)
                        .path("snippet")
                        .asText())
                .contains("floor(x / WIDTH)", ".drop(\"bin\")");
        SparkSession spark = withTables(JobTester.spark().newSession());
        Dataset<Row> ranges =
                spark.table("returns").withColumn("bin", expr("explode(sequence(floor(who / 8), floor(what / 8)))"));
        Dataset<Row> binned = spark.table("orders")
                .withColumn("bin", expr("floor(buyer / 8)"))
                .join(ranges, "bin")
                .where(condition)
                .drop("bin");
        assertSameRows(binned, spark.sql("SELECT * FROM orders JOIN returns ON " + condition));
        for (String other : List.of("LEFT JOIN returns ON " + condition, "JOIN returns ON buyer < who")) {
            assertThat(crossJoin("SELECT count(n) FROM orders " + other)
                            .path("snippet")
                            .asText())
                    .isEmpty();
        }
    }

    private static Dataset<Row> days(SparkSession spark) {
        return spark.range(0, 2400, 1, 12).selectExpr("id", "int(id % 10) AS day", "hash(id) AS at");
    }

    private int files(String table) {
        return FileUtils.listFiles(folder.resolve(table).toFile(), new String[] {"parquet"}, true)
                .size();
    }

    @Test
    void aPartitionedWriteIsGatheredByItsColumnsAndStaysSorted() throws Exception {
        assertThat(finding(
                                "small-files-written",
                                "",
                                spark -> days(spark).write().partitionBy("day").parquet(folder + "/plain"))
                        .path("snippet")
                        .asText())
                .isEqualTo(".repartition(\"day\")");
        assertThat(finding(
                                "small-files-written",
                                "",
                                spark -> days(spark)
                                        .sortWithinPartitions(
                                                col("day"), col("at").desc())
                                        .write()
                                        .partitionBy("day")
                                        .parquet(folder + "/sorted"))
                        .path("snippet")
                        .asText())
                .isEqualTo(
                        ".repartition(\"day\").sortWithinPartitions(asc_nulls_first(\"day\"), desc_nulls_last(\"at\"))");
        SparkSession spark = JobTester.spark();
        days(spark)
                .repartition(col("day"))
                .sortWithinPartitions(functions.asc_nulls_first("day"), functions.desc_nulls_last("at"))
                .write()
                .partitionBy("day")
                .parquet(folder + "/mended");
        assertThat(List.of(files("plain"), files("mended"))).containsExactly(120, 10);
        assertSameRows(spark.read().parquet(folder + "/mended"), spark.read().parquet(folder + "/plain"));
        assertThat(spark.read().parquet(folder + "/mended/day=3").collectAsList())
                .map(row -> row.getInt(1))
                .isSortedAccordingTo(Comparator.reverseOrder());
    }

    @Test
    void aSortedWriteKeepsItsOrder() throws Exception {
        String many = "--conf spark.sql.shuffle.partitions=110 --conf spark.sql.adaptive.enabled=false";
        assertThat(finding(
                                "small-files-written",
                                many,
                                spark -> days(spark).orderBy("at").write().parquet(folder + "/many"))
                        .path("snippet")
                        .asText())
                .isEqualTo(
                        ".repartitionByRange(1, asc_nulls_first(\"at\")).sortWithinPartitions(asc_nulls_first(\"at\"))");
        SparkSession spark = JobTester.spark();
        Column order = functions.asc_nulls_first("at");
        days(spark)
                .orderBy("at")
                .repartitionByRange(1, order)
                .sortWithinPartitions(order)
                .write()
                .parquet(folder + "/one");
        assertThat(files("one")).isOne();
        assertThat(spark.read().parquet(folder + "/one").collectAsList())
                .isEqualTo(days(spark).orderBy("at").collectAsList());
    }

    @Test
    void rowsThatDependOnTheirPartitionAreNotMoved() throws Exception {
        JsonNode finding = finding(
                "small-files-written",
                "",
                spark -> days(spark)
                        .repartition(110)
                        .withColumn("draw", functions.rand(7))
                        .write()
                        .parquet(folder + "/drawn"));
        assertThat(finding.path("snippet").asText()).isEmpty();
        assertThat(finding.path("fix").asText()).contains("rand()");
    }

    @Test
    void aBroadcastIsAllowedByBothItsLimits() throws Exception {
        String limit =
                "--conf spark.sql.autoBroadcastJoinThreshold=-1 --conf spark.sql.adaptive.autoBroadcastJoinThreshold=-1 ";
        List<Row> totals = new ArrayList<>();

        Consumer<SparkSession> join = spark -> totals.add(spark.sql(
                        "SELECT count(*), sum(hash(text, key)) FROM (SELECT id % 900 AS key, repeat(string(id), 40) AS text FROM range(0, 150000, 1, 2)) JOIN (SELECT id AS key FROM range(3000)) USING (key)")
                .first());
        JsonNode finding = finding("small-side-join", limit, join);
        assertThat(finding.path("settings").fieldNames())
                .toIterable()
                .contains("spark.sql.adaptive.autoBroadcastJoinThreshold");
        Run mended = EventLog.readOne(
                Recording.of(folder, limit + finding.path("snippet").asText(), join)
                        .toString(),
                JobTester.context().hadoopConf());
        assertThat(mended.steps()).anyMatch(step -> step.name().equals("BroadcastHashJoin"));
        assertThat(totals.get(1)).isEqualTo(totals.get(0));
    }
}
