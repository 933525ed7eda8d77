package dev.trimtab.persistence;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.data.InputOptions;
import dev.trimtab.data.Table;
import dev.trimtab.metrics.Recorder;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PersistenceJobsTest {
    @TempDir
    static Path folder;

    @BeforeAll
    static void table() {
        JobTester.spark()
                .range(0, 20_000, 1, 4)
                .selectExpr("id", "md5(string(id)) AS text")
                .write()
                .parquet(folder + "/in");
    }

    private static Outcome persist(Object... options) {
        return JobTester.run(new PersistJob(), folder + "/in", "--rounds", 1, List.of(options));
    }

    @Test
    void levelsPutTheirBytesWhereTheySay() {
        Outcome outcome = persist("--levels", "MEMORY_ONLY,DISK_ONLY_2,memory+disk+ser");
        assertThat(outcome.result().path("trials"))
                .map(trial -> trial.path("level").asText() + " "
                        + (trial.path("memoryBytes").asLong() > 0) + " "
                        + (trial.path("diskBytes").asLong() > 0) + " " + trial.path("cachedShare"))
                .containsExactly(
                        "NONE false false 0.0",
                        "MEMORY_ONLY true false 1.0",
                        "DISK_ONLY_2 false true 1.0",
                        "memory+disk+ser true false 1.0");
        assertThat(outcome.findingIds()).containsExactly("not-replicated");
        assertThat(JobTester.context().sparkContext().getPersistentRDDs()).isEmpty();
    }

    @Test
    void serializedRowsAreSmallerAndUnevenOnesAreRepartitioned() {
        JsonNode result = persist(
                        "--api",
                        "rdd",
                        "--levels",
                        "MEMORY_ONLY,MEMORY_ONLY_SER",
                        "--filter",
                        "id < 5500",
                        "--query",
                        "SELECT max(text) FROM input")
                .result();
        assertThat(result.path("rows").asInt()).isEqualTo(5500);
        assertThat(result.at("/trials/2/memoryBytes").asLong())
                .isPositive()
                .isLessThan(result.at("/trials/1/memoryBytes").asLong());
        assertThat(result.at("/trials/3/evenness").asDouble())
                .isBetween(1.0, 1.05)
                .isLessThan(result.at("/trials/1/evenness").asDouble());
    }

    @Test
    @Tag("slow")
    void textIsReadAsTheUsersJobWouldReadIt() throws IOException {
        Path day = Files.createDirectories(folder.resolve("sales/day=7"));
        Files.writeString(day.resolve("a.csv"), "shop;amount;at\n\"a;b\";1,5;31.12.2025\nc;2,25;01.01.2026\n");
        Table table = new InputOptions()
                .table(List.of(folder + "/sales"))
                .queriedBy("amount at day")
                .open(JobTester.context());
        Dataset<Row> frame = table.sparkFrame().orElseThrow();
        assertThat(frame.queryExecution().executedPlan().toString()).contains("FileScan csv");
        assertThat(frame.collectAsList()).isEqualTo(table.typedFrame().collectAsList());
        assertThat(frame.selectExpr("sum(amount * day)").first().getDouble(0)).isEqualTo(26.25);
        assertThat(JobTester.run(new PersistJob(), folder + "/sales", "--rounds", 1, "--levels", "DISK_ONLY")
                        .expect(0)
                        .findingIds())
                .doesNotContain("own-reader");
    }

    @Test
    void aFileThatSparkWouldMisreadKeepsItsRowsAndSaysSo() throws IOException {
        Path titled = Files.writeString(
                folder.resolve("titled.csv"), "Sales report\n\nshop,amount,units\na,1,2\nb,2,3\nc,3,4\n");
        Outcome outcome = JobTester.run(new PersistJob(), titled, "--rounds", 1, "--levels", "DISK_ONLY");
        assertThat(outcome.result().path("rows").asInt()).isEqualTo(3);
        assertThat(outcome.findingIds()).contains("own-reader");
    }

    @Test
    void differingAnswersFailTheRun() {
        assertThat(persist("--levels", "DISK_ONLY", "--query", "SELECT uuid() FROM input LIMIT 1")
                        .expect(3)
                        .findingIds())
                .contains("answers-differ");
    }

    @Test
    void mistakesAreRefusedBeforeAnyTrial() {
        Recorder recorder = new Recorder(JobTester.context().sparkContext());
        assertThat(persist("--levels", "MEMORY_ONYL").refusal()).contains("Did you mean 'MEMORY_ONLY'?");
        assertThat(persist("--query", "SELECT nope FROM input").refusal()).contains("nope");
        assertThat(persist("--query", "INSERT OVERWRITE DIRECTORY '" + folder + "/x' USING csv SELECT 1")
                        .refusal())
                .contains("not a query");
        assertThat(persist(
                                "--query",
                                "WITH t AS (SELECT 1) INSERT OVERWRITE DIRECTORY '" + folder
                                        + "/x' USING csv SELECT * FROM t")
                        .refusal())
                .contains("not a query");
        assertThat(recorder.finish().caches()).isEmpty();
        assertThat(folder.resolve("x")).doesNotExist();
    }

    @Test
    void lineageReadsAnyEncodingAndAnySpace() throws IOException {
        Path text = Files.writeString(folder.resolve("words.txt"), "one two\n\nthree\u00a0four\u3000five\n", UTF_16);
        assertThat(JobTester.run(new LineageJob(), text)
                        .result()
                        .at("/steps/1/answer")
                        .asInt())
                .isEqualTo(5);
    }

    @Test
    void lineageCountsWhatIsComputed() {
        Map<String, Integer> computed = new HashMap<>();
        JobTester.run(new LineageJob())
                .result()
                .path("steps")
                .forEach(step -> computed.put(
                        step.path("name").asText(),
                        step.path("partitionsComputed").asInt()));
        assertThat(computed)
                .contains(
                        entry("transformations only", 0),
                        entry("first action", 8),
                        entry("second action", 8),
                        entry("persist, first action", 8),
                        entry("persist, second action", 0),
                        entry("cache, second action", 0),
                        entry("unpersist, then change level", 8),
                        entry("memory pressure, MEMORY_AND_DISK", 0));
        assertThat(computed.get("memory pressure, MEMORY_ONLY")).isBetween(1, 7);
        assertThat(JobTester.run(new LineageJob(), "--lose-executor").refusal())
                .contains("only executors that it started");
    }
}
