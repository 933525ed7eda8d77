package dev.trimtab.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.distribution.Product.Spark;
import dev.trimtab.testkit.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The diagnose rules, and the parts of allocation's model, that need real executors. */
@Tag("timed")
class ClusterRulesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            healthy  | spark.executor.memory=1g | ''
            idle     | spark.executor.memory=2g spark.executor.instances=5 spark.dynamicAllocation.executorIdleTimeout=2s | idle-executors driver-time should-be-dynamic too-much-memory
            caching  | spark.dynamicAllocation.enabled=true spark.dynamicAllocation.initialExecutors=2 spark.dynamicAllocation.executorIdleTimeout=2s | cache-holds-executors
            troubled | spark.executor.memory=1g | slow-host too-little-memory executors-lost failed-tasks
            """)
    void aRealRunGetsItsFindings(String application, String settings, String findings, @TempDir Path logs)
            throws Exception {
        Spark.EMBEDDED
                .submit(
                        Product.Spark.EMBEDDED.executors(),
                        "--master",
                        "local-cluster[2,1,2048]",
                        Applications.logTo(logs),
                        Applications.conf(
                                "--conf",
                                settings
                                        + " spark.cores.max=2 spark.executor.cores=1 spark.scheduler.minRegisteredResourcesRatio=1 spark.executor.metrics.pollingInterval=100ms"),
                        Applications.named(application))
                .run()
                .expect(0);
        Outcome diagnosis = Product.quick("diagnose", logs, "--json").run().expect(0);
        List<String> found = diagnosis.findingIds();
        if (found.contains("should-be-dynamic")) {
            assertThat(diagnosis.out()).contains("trimtab allocation " + logs).doesNotContain("EVENTLOG");
            // Fewer executors came than were asked for. Spark must still start with the fix.
            String fix = diagnosis
                    .json()
                    .path("findings")
                    .get(found.indexOf("should-be-dynamic"))
                    .path("snippet")
                    .asText();
            Spark.EMBEDDED
                    .submit(
                            Product.Spark.EMBEDDED.executors(),
                            "--master",
                            "local-cluster[2,1,2048]",
                            Applications.conf("--conf", settings),
                            List.of(fix.split(" ")),
                            Applications.named("own-partitions"))
                    .run()
                    .expect(0);
        }
        if (findings.isEmpty()) {
            assertThat(found).isEmpty();
        } else {
            assertThat(found).contains(findings.split(" "));
        }
    }

    @Test
    void aWaitForTheExecutorThatHoldsTheCacheIsReplayed(@TempDir Path logs) throws Exception {
        Spark.EMBEDDED
                .submit(
                        Product.Spark.EMBEDDED.executors(),
                        Applications.logTo(logs),
                        Applications.conf(
                                "--conf",
                                "spark.cores.max=2 spark.executor.cores=1 spark.scheduler.minRegisteredResourcesRatio=1"),
                        Applications.named("one-home"))
                .run()
                .expect(0);
        JsonNode recorded =
                Product.quick("allocation", logs, "--json").run().result().path("recorded");
        assertThat(recorded.path("replayedJobTimeMs").asLong())
                .isCloseTo(recorded.path("jobTimeMs").asLong(), withinPercentage(10));
    }

    @Test
    void anUpdateThatCopiesAMillionRowsIsNamedAndDeletionVectorsMendIt(@TempDir Path folder) throws Exception {
        for (boolean vectors : List.of(false, true)) {
            Path logs = Files.createDirectory(folder.resolve("logs-" + vectors));
            Spark.EMBEDDED
                    .submit(
                            "--master",
                            "local[2]",
                            Applications.logTo(logs),
                            Applications.conf(
                                    "--conf",
                                    "spark.ui.enabled=false spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension"
                                            + " spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog spark.databricks.delta.snapshotPartitions=2"
                                            + " spark.databricks.delta.properties.defaults.enableDeletionVectors="
                                            + vectors),
                            Applications.named("one-row-update"),
                            folder.resolve("table-" + vectors))
                    .run()
                    .expect(0);
            assertThat(Product.quick("diagnose", logs, "--json")
                            .run()
                            .expect(0)
                            .findingIds()
                            .contains("write-amplification"))
                    .isEqualTo(!vectors);
        }
    }
}
