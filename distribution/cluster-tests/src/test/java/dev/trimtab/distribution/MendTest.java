package dev.trimtab.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.diagnose.DiagnoseJob;
import dev.trimtab.distribution.Product.Spark;
import dev.trimtab.mend.RandomQueries;
import dev.trimtab.metrics.EventLog;
import dev.trimtab.rules.Rules;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The extension as users add it: one jar, on each Spark, with executors in JVMs of their own. */
class MendTest {
    private static final String EXTENSION = "dev.trimtab.TrimtabExtensions";
    private static final List<String> MENDS =
            List.of("range-join", "or-join", "spread-window", "coalesce", "rebalance-write");
    private static final String CLASSES = Product.ROOT + "/distribution/cluster-tests/target/test-classes";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(Spark.class)
    void randomQueriesGiveSparksRows(Spark spark) throws Exception {
        Outcome run = spark.submit(
                        spark.quickExecutors(),
                        "--jars",
                        Product.JAR,
                        Applications.conf(
                                "--conf",
                                "spark.master=local-cluster[1,2,1024] spark.serializer=org.apache.spark.serializer.KryoSerializer spark.sql.extensions="
                                        + EXTENSION),
                        "--class",
                        RandomQueries.class.getName(),
                        Product.ROOT
                                .resolve("core/mend/target")
                                .toFile()
                                .listFiles((parent, name) -> name.endsWith("-tests.jar"))[0],
                        1000 * (spark.ordinal() + 1),
                        Integer.getInteger("trimtab.seeds", 42))
                .in(folder)
                .run()
                .expect(0);

        assertThat(run.out()).contains("APPLIED range-join", "APPLIED or-join", "APPLIED spread-window");
        assertThat(run.err()).doesNotContain("runs as written");
    }

    @Test
    void diagnoseOffersEachMendAndThenListsIt() throws Exception {
        String expected = results(Spark.EMBEDDED, "stock", "parquet", "");
        JsonNode before = diagnosis("stock");
        assertThat(before.path("findings").toString()).contains("spark.sql.extensions=" + EXTENSION);
        assertThat(Rules.check(EventLog.readOne(folder + "/stock/logs", new Configuration()))
                        .toString())
                .contains(MENDS.stream().map(id -> "Trimtab's " + id).toList());

        String delta =
                "spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension,"
                        + EXTENSION;
        String iceberg =
                "spark.sql.defaultCatalog=lake spark.sql.catalog.lake=org.apache.iceberg.spark.SparkCatalog spark.sql.catalog.lake.type=hadoop"
                        + " spark.sql.catalog.lake.warehouse=" + folder
                        + "/lake spark.sql.iceberg.split-size=3000000 spark.sql.catalog.lake.table-default.read.split.target-size=3000000 spark.sql.extensions="
                        + EXTENSION
                        + ",org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions";
        String own = "spark.sql.extensions=" + EXTENSION;
        assertThat(List.of(
                        results(Spark.OLDEST, "oldest", "parquet", own),
                        results(Spark.NEWEST, "newest", "parquet", own + " spark.sql.adaptive.enabled=false"),
                        results(Spark.EMBEDDED, "delta", "delta", delta),
                        results(Spark.EMBEDDED, "iceberg", "iceberg", iceberg)))
                .containsOnly(expected);
        for (String name : List.of("oldest", "newest", "delta", "iceberg")) {
            JsonNode after = diagnosis(name);
            assertThat(after.at("/result/queries").findValues("mends").toString())
                    .as(name)
                    .contains(MENDS);
            assertThat(after.path("findings").findValuesAsText("id"))
                    .as(name)
                    .doesNotContain("cross-join", "window-without-partition", "coalesced-work");
        }
        assertThat(JobTester.text(new DiagnoseJob(), folder + "/delta/logs").out())
                .containsPattern("Mended +range-join in query \\d");
    }

    private JsonNode diagnosis(String name) {
        return JobTester.run(new DiagnoseJob(), folder + "/" + name + "/logs").json();
    }

    private String results(Spark spark, String name, String format, String settings) throws Exception {
        Path logs = Files.createDirectories(folder.resolve(name + "/logs"));
        Outcome run = spark.submit(
                        spark.quickExecutors(),
                        "--jars",
                        Product.JAR,
                        Applications.logTo(logs),
                        Applications.conf(
                                "--conf",
                                "spark.master=local-cluster[1,2,1024] spark.sql.shuffle.partitions=8 spark.sql.adaptive.advisoryPartitionSizeInBytes=8m "
                                        + settings),
                        "--class",
                        SlowQueries.class.getName(),
                        "local:" + CLASSES,
                        logs.getParent(),
                        format)
                .in(logs.getParent())
                .run()
                .expect(0);
        assertThat(run.err()).doesNotContain("runs as written");
        List<String> results =
                run.out().lines().filter(line -> line.startsWith("RESULT")).toList();
        assertThat(results).hasSize(5);
        return results.toString();
    }
}
