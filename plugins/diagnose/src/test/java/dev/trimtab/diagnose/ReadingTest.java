package dev.trimtab.diagnose;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import dev.trimtab.testkit.Recording;
import dev.trimtab.testkit.Samples;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadingTest {
    @TempDir
    Path folder;

    private static Outcome diagnose(Object... arguments) {
        return JobTester.run(new DiagnoseJob(), arguments);
    }

    private Path record(String settings) throws Exception {
        return Recording.of(
                folder, settings, spark -> spark.range(0, 100, 1, 5).rdd().count());
    }

    @Test
    void totalsOfRealLogsAreTheKnownOnes() throws IOException {
        List<String> expected = Files.readAllLines(Samples.get("event-logs/expected.tsv"));
        assertThat(expected).hasSize(11);
        for (String line : expected.subList(1, expected.size())) {
            List<String> cells = List.of(line.split("\t"));
            assertThat(diagnose(Samples.get("event-logs/" + cells.get(0)))
                            .result()
                            .path("totals"))
                    .as(cells.get(0))
                    .map(JsonNode::asText)
                    .isEqualTo(cells.subList(1, 6));
        }
        assertThat(diagnose(Samples.get("event-logs")).result().path("applications"))
                .hasSize(10)
                .map(app -> -app.path("wasteMs").asLong())
                .isSorted();
        assertThat(diagnose(
                                Samples.get("event-logs/local-1776286804625.zstd"),
                                "--baseline",
                                Samples.get("event-logs/local-1776286786993.zstd"))
                        .result()
                        .at("/comparison/stages"))
                .isNotEmpty();
        assertThat(diagnose(
                                Samples.get("event-logs/tasks_executors_fail_compressed_eventlog.zstd"),
                                "--fail-on",
                                "warning")
                        .expect(3)
                        .findingIds())
                .contains("executors-lost");
    }

    @ParameterizedTest
    @ValueSource(strings = {"zstd", "lz4", "snappy", "lzf"})
    void readsEveryCodecRolledAndZipped(String codec) throws Exception {
        Path log = record(
                "--conf spark.eventLog.compress=true --conf spark.eventLog.rolling.enabled=true --conf spark.eventLog.compression.codec="
                        + codec);
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(folder.resolve("history.zip")))) {
            for (File file : FileUtils.listFiles(log.toFile(), null, true)) {
                zip.putNextEntry(new ZipEntry(log.relativize(file.toPath()).toString()));
                Files.copy(file.toPath(), zip);
            }
        }
        for (Path form : List.of(log, folder.resolve("history.zip"))) {
            Outcome outcome = diagnose(form, "--fail-on", "info");
            assertThat(outcome.result().at("/totals/succeededTasks").asInt()).isEqualTo(5);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "Downloads/cluster/5512/"})
    void aZippedDatabricksFolderIsOneApplication(String depth) throws Exception {
        String good = Files.readString(record("").resolve("app"));
        int half = good.indexOf("{\"Event\":\"SparkListenerTaskEnd\"");
        ByteArrayOutputStream rolled = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(rolled)) {
            gzip.write(good.substring(0, half).getBytes(UTF_8));
        }
        byte[] zipped = zip(Map.of(
                depth + "eventlog-2026-03-01--10-00.gz",
                rolled.toByteArray(),
                depth + "eventlog",
                good.substring(half).getBytes(UTF_8),
                depth + "cluster.json",
                "{\"Event\": 1}".getBytes(UTF_8),
                depth + "eventlog-2026-03-01--10-00",
                good.substring(0, half).getBytes(UTF_8),
                depth + "eventlog-2026-03-01 notes.txt",
                "It is slow.\n".repeat(30).getBytes(UTF_8),
                depth + "eventlog.txt",
                "The log is attached.\n".getBytes(UTF_8),
                "notes.json",
                new byte[0],
                ".DS_Store",
                new byte[9],
                "__MACOSX/" + depth + "._eventlog",
                new byte[9]));
        for (byte[] form : List.of(zipped, zip(Map.of("sent/logs.zip", zipped)))) {
            Path inFolder = Files.createDirectories(
                    Files.createTempDirectory(folder, "case").resolve("deeper"));
            Files.write(inFolder.resolve("logs.zip"), form);
            Files.writeString(inFolder.resolveSibling("ticket.txt"), "It is slow.");
            Outcome outcome = JobTester.run(new DiagnoseJob(), inFolder.getParent());
            assertThat(outcome.json().path("headline").asText()).startsWith("test ran for");
            assertThat(outcome.result().at("/totals/succeededTasks").asInt()).isEqualTo(5);
            assertThat(outcome.result().path("partial").asBoolean()).isFalse();
        }
    }

    private static byte[] zip(Map<String, byte[]> files) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        }
        return bytes.toByteArray();
    }

    @Test
    void toleratesDamageAndSaysSo() throws Exception {
        String log = Files.readString(record("").resolve("app"));
        String odd =
                "{\"Event\":\"com.example.Unknown\"}\n{\"Event\":\"org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionStart\",\"description\":\""
                        + "x".repeat(21_000_000) + "\"}\n";
        Outcome whole =
                diagnose(Files.writeString(folder.resolve("odd"), odd + log.replaceAll(",\"Task Metrics\":.*", "}")));
        assertThat(whole.result().at("/totals/succeededTasks").asInt()).isEqualTo(5);
        assertThat(whole.findingIds()).isEmpty();
        Outcome cut = diagnose(Files.writeString(
                folder.resolve("app.inprogress"), log.substring(0, log.lastIndexOf("SparkListenerTaskEnd") + 90)));
        assertThat(cut.result().at("/totals/succeededTasks").asInt()).isEqualTo(4);
        assertThat(cut.findingIds()).containsExactly("partial-log");
        assertThat(JobTester.text(
                                new DiagnoseJob(),
                                Files.writeString(
                                        folder.resolve("deep"),
                                        log + "{\"Event\":\"SparkListenerJobStart\",\"x\":" + "[".repeat(9999)))
                        .out())
                .contains("nested deeper");
        assertThat(diagnose(Files.writeString(folder.resolve("notes"), "a,b\n1,2\n"))
                        .refusal())
                .contains("not a Spark event log");
    }

    @Test
    void comparesSettingsWithoutShowingSecrets() throws Exception {
        Path log = record(
                "--conf spark.sql.shuffle.partitions=7 --conf spark.redaction.regex=nothing --conf spark.db.password=hunter2 --conf spark.db.url=jdbc://me:hunter2@db");
        assertThat(log.resolve("app")).content().contains("hunter2");
        Outcome outcome = diagnose(log, "--baseline", record(""), "--report", folder + "/report.html");
        assertThat(outcome.result().at("/comparison/settings").toString())
                .contains("{\"name\":\"spark.sql.shuffle.partitions\",\"baseline\":\"4\",\"value\":\"7\"}");
        assertThat(outcome.out() + Files.readString(folder.resolve("report.html")))
                .contains("spark.db.url")
                .doesNotContain("hunter2");
    }
}
