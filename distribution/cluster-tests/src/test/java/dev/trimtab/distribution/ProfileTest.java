package dev.trimtab.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.diagnose.DiagnoseJob;
import dev.trimtab.distribution.Product.Spark;
import dev.trimtab.testkit.JobTester;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.StreamSupport;
import org.apache.commons.io.IOUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The profile on each Spark, with an executor in a JVM of its own. */
class ProfileTest {
    private static final String CLASSES = Product.ROOT + "/distribution/cluster-tests/target/test-classes";

    @TempDir
    Path folder;

    private Shell submit(Spark spark, Path logs, String settings, String work) throws IOException {
        return spark.submit(
                        spark.quickExecutors(),
                        "--jars",
                        Product.JAR,
                        Applications.logTo(Files.createDirectory(logs)),
                        Applications.conf(
                                "--conf",
                                "spark.plugins=dev.trimtab.TrimtabPlugin spark.ui.port=0 spark.task.maxFailures=1 "
                                        + settings),
                        "--class",
                        ProfiledApplication.class.getName(),
                        "local:" + CLASSES,
                        work)
                .in(folder);
    }

    private static String get(String address) throws IOException {
        return IOUtils.toString(URI.create(address), UTF_8);
    }

    private static JsonNode finding(JsonNode report, String id, String words) {
        return StreamSupport.stream(report.path("findings").spliterator(), false)
                .filter(finding -> finding.path("id").asText().equals(id)
                        && finding.toString().contains(words))
                .findFirst()
                .orElse(report.path("no such finding"));
    }

    @ParameterizedTest
    @EnumSource(Spark.class)
    void namesTheFunctionAndTheTaskThatHangs(Spark spark) throws Exception {
        Path logs = folder.resolve("logs");
        String settings = "spark.master=local-cluster[1,2,1024] spark.executor.extraClassPath=" + CLASSES;
        try (Shell.Running application = submit(spark, logs, settings, "hangs").start()) {
            Path address = folder.resolve("address");
            Shell.until(
                    "the last job starts",
                    () -> Files.exists(address) || !application.process().isAlive());
            assertThat(address).as(Files.readString(application.err())).exists();
            checkTab(Files.readString(address).replaceFirst("//[^:]+", "//127.0.0.1"));
            Files.createFile(folder.resolve("go-on"));
            application.await().expect(0);
        }
        JsonNode report = JobTester.run(new DiagnoseJob(), logs, "--report", folder + "/log.html")
                .json();
        assertThat(finding(report, "hot-spot", "is regexp_extract(").path("fix").asText())
                .as("%s", report)
                .contains("backtracks");
        assertThat(report.path("findings").findValuesAsText("id")).doesNotContain("stuck-task", "application-failed");
        assertThat(report.at("/result/profile").findValuesAsText("what")).contains("regexp_extract(...)");
        assertThat(folder.resolve("log.html"))
                .content()
                .contains("class=\"flame\"")
                .doesNotContain("../stages");
    }

    private static void checkTab(String ui) throws Exception {
        Callable<JsonNode> soFar = () -> new ObjectMapper().readTree(get(ui + "/trimtab/report.json"));
        Shell.until(
                "the task shows",
                () -> finding(soFar.call(), "stuck-task", "19 of 20").isObject());
        JsonNode report = soFar.call();
        assertThat(finding(report, "stuck-task", "").path("message").asText())
                .containsPattern("task 7 has run for .* s on executor 0")
                .contains("awaitSignal (ProfiledApplication.java:");
        assertThat(report.path("headline").asText())
                .contains("Task 7 of stage")
                .doesNotContain("failed", "caught in time");
        Thread.sleep(50);
        String clock = "/result/applications/0/durationMs";
        assertThat(soFar.call().at(clock).asLong())
                .isGreaterThan(report.at(clock).asLong());

        List<String> links = Pattern.compile("href=\"\\.\\./([^\"]+\\?id=[^\"]+)\"")
                .matcher(get(ui + "/trimtab/"))
                .results()
                .map(link -> link.group(1).replace("&amp;", "&"))
                .distinct()
                .toList();
        assertThat(links).anyMatch(link -> link.startsWith("SQL")).anyMatch(link -> link.startsWith("stages"));
        for (String link : links) {
            assertThat(get(ui + "/" + link))
                    .containsPattern("Details for (Stage|Query) " + link.replaceAll(".*\\?id=|&.*", ""));
        }
    }

    @Test
    void nullKeysAreSpreadWhereSparkCanAndTheRowsStay() throws Exception {
        String settings =
                "spark.master=local[2] spark.sql.adaptive.enabled=false spark.sql.shuffle.partitions=8 spark.trimtab.profile=false";
        String rows = submit(Spark.NEWEST, folder.resolve("before"), settings, "null-keys")
                .run()
                .expect(0)
                .out();
        JsonNode before =
                JobTester.run(new DiagnoseJob(), folder.resolve("before")).json();
        assertThat(before.at("/result/profile")).as("the profile is off").isEmpty();
        String fix = finding(before, "skew", "").path("snippet").asText();
        assertThat(fix).as("%s", before).isEqualTo("--conf spark.sql.shuffle.spreadNullJoinKeys.enabled=true");

        assertThat(submit(Spark.NEWEST, folder.resolve("after"), settings + fix.replace("--conf", ""), "null-keys")
                        .run()
                        .expect(0)
                        .out())
                .contains("[127600,")
                .isEqualTo(rows);
        assertThat(JobTester.run(new DiagnoseJob(), folder.resolve("after")).findingIds())
                .doesNotContain("skew");
    }
}
