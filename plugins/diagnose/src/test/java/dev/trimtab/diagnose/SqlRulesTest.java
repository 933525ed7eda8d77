package dev.trimtab.diagnose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.metrics.EventLog;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.ShuffledJoin;
import dev.trimtab.rules.Rules;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Recording;
import dev.trimtab.testkit.Samples;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real queries with a fault planted, and the same work mended as the finding says, or just short of the fault. */
@Tag("slow")
class SqlRulesTest {
    @TempDir
    static Path folder;

    @BeforeAll
    static void tables() {
        JobTester.spark()
                .range(0, 1_200_000, 1, 2)
                .selectExpr("id", "id % 1000 AS shop", "pmod(hash(id), 100000) AS customer")
                .write()
                .parquet(folder + "/sales");
        JobTester.spark()
                .range(0, 30_000, 1, 1)
                .selectExpr("id % 1000 AS store", "id AS clerk")
                .write()
                .parquet(folder + "/staff");
    }

    private static JsonNode diagnose(String settings, String... queries) throws Exception {
        return JobTester.run(new DiagnoseJob(), record(settings, queries))
                .expect(0)
                .json();
    }

    private static Path record(String settings, String... queries) throws Exception {
        return Recording.of(folder, settings, spark -> {
            for (String query : queries) {
                spark.sql(query.replaceAll("@(\\w+)", "parquet.`" + folder + "/$1`"))
                        .write()
                        .format("noop")
                        .mode("overwrite")
                        .save();
            }
        });
    }

    private static JsonNode first(JsonNode report, String id) {
        assertThat(report.at("/findings/0/id").asText()).isEqualTo(id);
        return report.at("/findings/0");
    }

    private static void assertQuiet(JsonNode report, String id) {
        assertThat(report.path("findings").findValuesAsText("id")).doesNotContain(id);
    }

    @Test
    void explodingJoin() throws Exception {
        Path log = record("", "SELECT sum(clerk) FROM @sales JOIN @staff ON shop = store");
        JsonNode report = JobTester.run(new DiagnoseJob(), log).expect(0).json();
        JsonNode finding = first(report, "exploding-join");
        assertThat(report.path("headline").asText()).doesNotContain("exploding-join");
        assertThat(Rules.check(EventLog.readOne(log.toString(), new Configuration()))
                        .get(0)
                        .headline())
                .isEqualTo("A join on shop multiplied its rows by 30");
        assertThat(finding.path("message").asText()).contains("query", "on shop", "of sales", "of staff", "36,000,000");
        assertThat(finding.path("snippet").asText())
                .isEqualTo("trimtab dedup " + folder + "/staff --key store --check");
        assertQuiet(
                diagnose("", "SELECT sum(clerk) FROM @sales JOIN @staff ON shop = store AND clerk < 4000"),
                "exploding-join");
    }

    @Test
    void aJoinThatSparkSplitForSkewStillShowsItsSmallSide() throws Exception {
        Path log = record(
                "--conf spark.sql.autoBroadcastJoinThreshold=-1 --conf spark.sql.shuffle.partitions=8"
                        + " --conf spark.sql.adaptive.advisoryPartitionSizeInBytes=1k"
                        + " --conf spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes=1k",
                "SELECT id FROM @sales JOIN @staff ON if(id % 10 < 8, 0, customer) = clerk WHERE shop < 100");
        Run run = EventLog.readOne(log.toString(), JobTester.context().hadoopConf());
        assertThat(run.queries().stream().flatMap(Query::steps))
                .anyMatch(step -> step.name().endsWith("(skew=true)"));
        assertThat(run.steps().flatMap(step -> ShuffledJoin.of(step).stream()))
                .singleElement()
                .matches(join -> join.smallBytes() > 0 && join.smallBytes() < join.otherBytes());
    }

    @Test
    void rangeJoin() throws Exception {
        String ranges = "(SELECT clerk * 3 AS low FROM @staff WHERE clerk < 100)";
        assertThat(first(
                                diagnose(
                                        "",
                                        "SELECT count(*) FROM @sales JOIN " + ranges
                                                + " ON customer BETWEEN low AND low + 2"),
                                "cross-join")
                        .path("fix")
                        .asText())
                .contains("bins");
        assertQuiet(
                diagnose(
                        "",
                        "SELECT count(*) FROM @sales JOIN (SELECT low, explode(sequence(floor(low / 4), floor((low + 2) / 4))) AS bin FROM "
                                + ranges + ") ON bin = floor(customer / 4) AND customer BETWEEN low AND low + 2",
                        "SELECT count(*) FROM @sales JOIN (SELECT clerk FROM @staff WHERE clerk < 10) ON customer < clerk"),
                "cross-join");
    }

    @Test
    void windowWithoutPartition() throws Exception {
        JsonNode report = diagnose("", "SELECT row_number() OVER (ORDER BY customer) FROM @sales");
        assertThat(first(report, "window-without-partition").path("snippet").asText())
                .isEmpty();
        assertQuiet(report, "too-few-partitions");
        assertQuiet(
                diagnose(
                        "",
                        "SELECT row_number() OVER (PARTITION BY shop ORDER BY customer) FROM @sales",
                        "SELECT rank() OVER (ORDER BY clerk) FROM @staff"),
                "window-without-partition");
    }

    @Test
    void repeatedWorkAcrossActions() throws Exception {
        UDF1<Long, Long> slowly = id -> {
            Thread.sleep(id % 40 == 0 ? 1 : 0);
            return id;
        };
        for (boolean cached : List.of(false, true)) {
            Path log = Recording.of(folder, "", spark -> {
                Dataset<Row> costly = spark.read()
                        .parquet(folder + "/staff")
                        .select(functions
                                .udf(slowly, DataTypes.LongType)
                                .apply(functions.col("clerk"))
                                .as("clerk"));
                Dataset<Row> used = cached ? costly.persist() : costly;
                IntStream.range(0, 3)
                        .forEach(again -> used.groupBy("clerk").count().collectAsList());
                used.unpersist();
            });
            assertThat(JobTester.run(new DiagnoseJob(), log).findingIds().contains("repeated-scan"))
                    .isEqualTo(!cached);
        }
    }

    @Test
    void unprunedScan() throws Exception {
        assertThat(first(diagnose("", "SELECT * FROM @sales WHERE customer = 50007"), "unpruned-scan")
                        .path("snippet")
                        .asText())
                .contains(folder + "/sales --sort-by customer");
        JobTester.spark()
                .read()
                .parquet(folder + "/sales")
                .sort("customer")
                .write()
                .parquet(folder + "/sorted");
        assertQuiet(
                diagnose(
                        "",
                        "SELECT * FROM @sorted WHERE customer = 50007",
                        "SELECT * FROM @sales WHERE customer < 2000"),
                "unpruned-scan");
    }

    @Test
    void longFilter() throws Exception {
        List<String> values =
                IntStream.range(0, 150).mapToObj(Integer::toString).toList();
        first(diagnose("", "SELECT * FROM @staff WHERE clerk = " + String.join(" OR clerk = ", values)), "long-filter");
        assertQuiet(
                diagnose("", "SELECT * FROM @staff WHERE clerk IN (" + String.join(", ", values) + ")"), "long-filter");
    }

    @Test
    void largeCollect() throws Exception {
        for (int megabytes : List.of(40, 2)) {
            Path log = Recording.of(
                    folder,
                    "--conf spark.driver.memory=200m",
                    spark -> JobTester.context()
                            .sparkContext()
                            .parallelize(List.of(megabytes), 1)
                            .map(size -> new byte[size << 20])
                            .collect());
            assertThat(JobTester.run(new DiagnoseJob(), log).findingIds().contains("driver-memory"))
                    .isEqualTo(megabytes > 2);
        }
    }

    @Test
    void aSoundRunSaysWhereItsTimeWent() throws Exception {
        Path log = record("", "SELECT shop, count(*) FROM @sales GROUP BY shop");
        assertThat(JobTester.text(new DiagnoseJob(), log, "--report", folder + "/page.html")
                        .expect(0)
                        .out()
                        .replaceAll("\\s+", " "))
                .contains("The longest query is", "scan of sales", "HashAggregate by shop", "1,200,000 rows read")
                .doesNotContain("CompletableFuture");
        assertThat(folder.resolve("page.html")).content().contains("class=\"tree\"", "1,200,000 rows");
    }

    @Test
    void aSlowStageWithNoProfileIsNamedAndNoOperatorIsBlamed() throws Exception {
        Path log = record(
                "",
                "SELECT upper(string(clerk)), java_method('java.lang.Thread', 'sleep', if(clerk % 6 = 0, 1L, 0L)) FROM (SELECT id AS clerk FROM range(0, 66000, 1, 2))");
        JsonNode report = JobTester.run(new DiagnoseJob(), log, "--report", folder + "/slow.html")
                .json();
        assertThat(report.path("headline").asText()).contains("the log does not show why");
        assertThat(first(report, "slow-stage").toString())
                .contains("for each of 66,000 rows", "upper(", "java_method(", "spark.plugins=");
        assertThat(folder.resolve("slow.html"))
                .content()
                .contains("no failure was logged")
                .doesNotContain("\u25b2", "succeeded");
    }

    @Test
    void aQueryKeepsItsShapeWhateverStrategySparkChooses() throws Exception {
        String join = "SELECT count(*) FROM @staff a JOIN @staff b ON a.clerk = b.store";
        List<Query> before = EventLog.readOne(
                        record("", join).toString(), JobTester.context().hadoopConf())
                .queries();
        List<Query> after = EventLog.readOne(
                        record("--conf spark.sql.autoBroadcastJoinThreshold=-1", "SELECT max(store) FROM @staff", join)
                                .toString(),
                        JobTester.context().hadoopConf())
                .queries();
        assertThat(after)
                .map(query -> query.shape().equals(before.get(0).shape()))
                .containsExactly(false, true);
    }

    @Test
    void aStreamIsOneQuery() throws Exception {
        JobTester.spark().range(0, 3, 1, 3).write().parquet(folder + "/feed");
        Path log = Recording.of(folder, "", spark -> {
            try {
                spark.readStream()
                        .schema("id long")
                        .option("maxFilesPerTrigger", 1)
                        .parquet(folder + "/feed")
                        .writeStream()
                        .format("noop")
                        .queryName("feed")
                        .option("checkpointLocation", folder + "/state")
                        .trigger(org.apache.spark.sql.streaming.Trigger.AvailableNow())
                        .start()
                        .awaitTermination();
            } catch (java.util.concurrent.TimeoutException | org.apache.spark.sql.streaming.StreamingQueryException e) {
                throw new IllegalStateException(e);
            }
        });
        assertThat(JobTester.run(new DiagnoseJob(), log)
                        .result()
                        .path("queries")
                        .findValuesAsText("description"))
                .containsExactly("stream feed");
    }

    @Test
    void realLogsGetTheirKnownCauses() {
        assertThat(JobTester.run(new DiagnoseJob(), Samples.get("event-logs/nds_q72_dataproc_2_2.zstd"))
                        .findingIds())
                .startsWith("exploding-join");
        assertThat(JobTester.text(new DiagnoseJob(), Samples.get("event-logs/nds_q72_dataproc_2_2.zstd"))
                        .out()
                        .replaceAll("\\s+", " "))
                .contains("93.4 GiB of files", "rows of catalog_sales");
        assertThat(JobTester.run(
                                new DiagnoseJob(),
                                Samples.get("event-logs/tasks_executors_fail_compressed_eventlog.zstd"))
                        .findingIds())
                .contains("executors-lost")
                .doesNotContain("repeated-scan");
    }

    @Test
    void anAcceleratorsMemoryIsNotTheHeap() throws Exception {
        Path log = Recording.of(
                folder,
                "",
                spark -> assertThatThrownBy(() -> spark.range(4)
                                .selectExpr("raise_error(concat('ai.rapids.cudf.RmmException: OutOfMemory at ', id))")
                                .collectAsList())
                        .hasMessageContaining("RmmException"));
        assertThat(JobTester.run(new DiagnoseJob(), log).out())
                .contains("accelerator")
                .doesNotContain("heap ran out");
    }
}
