package dev.trimtab.diagnose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.trimtab.metrics.EventLog;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Recording;
import java.io.File;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rows, bytes and batches that a report shows, against what the query is known to have done. */
class FiguresTest {
    @TempDir
    Path folder;

    private Run run(Consumer<SparkSession> work) throws Exception {
        return EventLog.readOne(Recording.of(folder, "", work).toString(), new Configuration());
    }

    private long parquetBytes(String table) {
        return FileUtils.listFiles(folder.resolve(table).toFile(), new String[] {"parquet"}, true).stream()
                .mapToLong(File::length)
                .sum();
    }

    @Test
    void aScanThatAnotherTablePrunesIsCountedAndNamed() throws Exception {
        JobTester.spark()
                .range(0, 4000, 1, 1)
                .selectExpr("id", "id % 4 AS day")
                .write()
                .partitionBy("day")
                .parquet(folder + "/sales");
        JobTester.spark()
                .range(0, 4, 1, 1)
                .selectExpr("int(id) AS day", "id = 2 AS holiday")
                .write()
                .parquet(folder + "/days");
        Run run = run(spark -> {
            Dataset<Row> days = spark.read().parquet(folder + "/days").where("holiday = true and day > -1");
            spark.read()
                    .parquet(folder + "/sales")
                    .join(days.hint("broadcast"), "day")
                    .selectExpr("sum(id)")
                    .collectAsList();
        });
        Step scan = run.steps()
                .filter(step -> step.tableName().equals("sales"))
                .findFirst()
                .orElseThrow();
        assertThat(scan.children()).as("the subquery that prunes it").isNotEmpty();
        assertThat(scan.isScan()).isTrue();
        assertThat(scan.tableNames()).containsExactly("sales");
        assertThat(scan.rows()).isEqualTo(1000);
        assertThat(scan.stages().get(0).inputBytes()).isGreaterThanOrEqualTo(parquetBytes("sales/day=2"));
    }

    @Test
    void theStagesInputsAddUpToTheData() throws Exception {
        JobTester.spark()
                .range(0, 200_000, 1, 2)
                .selectExpr("id % 7 AS shop", "md5(string(id))")
                .write()
                .parquet(folder + "/wide");
        Path log = Recording.of(
                folder,
                "",
                spark -> spark.read()
                        .schema("shop long")
                        .parquet(folder + "/wide")
                        .distinct()
                        .collectAsList());
        JobTester.run(new DiagnoseJob(), log, "--report", folder + "/page.html").expect(0);
        String size = Quantity.bytes(parquetBytes("wide")).toString();
        assertThat(folder.resolve("page.html"))
                .content()
                .contains("200,000 rows read from " + size, ">" + size + "</td>");
    }

    @ParameterizedTest
    @CsvSource({
        "ORDER BY id DESC LIMIT 100, 100",
        "LIMIT 100 OFFSET 30, 100",
        "LIMIT 7, 7",
        "ORDER BY id DESC LIMIT 9000, 5000"
    })
    void aLimitGivesNoMoreRowsThanItSays(String clause, long rows) throws Exception {
        Run run = run(spark -> assertThat(spark.sql("SELECT id FROM range(0, 5000, 1, 2) " + clause)
                        .collectAsList())
                .hasSize((int) rows));
        assertThat(run.queries().get(0).plan().rows()).isEqualTo(rows);
    }

    @Test
    void theQueriesOfOneBatchCountOnce() throws Exception {
        JobTester.spark().range(0, 3, 1, 3).write().parquet(folder + "/feed");
        VoidFunction2<Dataset<Row>, Long> twoActions = (rows, batch) -> {
            rows.count();
            rows.collectAsList();
        };
        Path log = Recording.of(
                folder,
                "",
                spark -> assertThatCode(() -> spark.readStream()
                                .schema("id long")
                                .option("maxFilesPerTrigger", 1)
                                .parquet(folder + "/feed")
                                .writeStream()
                                .foreachBatch(twoActions)
                                .option("checkpointLocation", folder + "/state")
                                .trigger(Trigger.AvailableNow())
                                .start()
                                .awaitTermination())
                        .doesNotThrowAnyException());
        assertThat(JobTester.run(new DiagnoseJob(), log)
                        .result()
                        .at("/queries/0/batches")
                        .asInt())
                .isEqualTo(3);
    }
}
