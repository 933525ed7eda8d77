package dev.trimtab.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.testkit.JobTester;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;

/** Of a streaming sink, and of a folder with Databricks' markers, only the committed files are read. */
class CommittedFilesTest extends Fixture {
    private List<String> ids(String input, String finding) throws IOException {
        assertThat(copy(folder + "/" + input, "out.jsonl").expect(0).out()).contains(finding);
        return rows("out.jsonl").stream()
                .map(row -> row.path("id").asText())
                .sorted()
                .toList();
    }

    private void row(String name, String id) throws IOException {
        file(name, "id,at\n" + id + ",1\n");
    }

    @Test
    void aRealSinkGivesWhatSparkReadsAlsoAfterCompactionAndAMove() throws Exception {
        SparkSession spark = JobTester.spark().newSession();
        spark.conf().set("spark.sql.streaming.fileSink.log.compactInterval", 2);
        for (String id : List.of("a", "b", "c")) {
            file("source/" + id + ".csv", id + ",1,x y\n");
        }
        spark.readStream()
                .schema("id string, at int, day string")
                .option("maxFilesPerTrigger", 1)
                .csv(folder + "/source")
                .writeStream()
                .format("csv")
                .option("header", true)
                .partitionBy("day")
                .option("checkpointLocation", folder + "/checkpoint")
                .trigger(org.apache.spark.sql.streaming.Trigger.AvailableNow())
                .start(folder + "/first")
                .awaitTermination();
        Files.move(folder.resolve("first"), folder.resolve("sink"));
        assertThat(folder.resolve("sink/_spark_metadata/1.compact")).exists();
        Files.delete(folder.resolve("sink/_spark_metadata/0"));
        row("sink/day=x y/part-00000-failed.csv", "failed");
        for (String input : List.of("sink", "sink/day=x y", "sink/*/*.csv")) {
            assertThat(ids(input, "uncommitted-files")).containsExactly("a", "b", "c");
        }
        assertThat(copy(folder + "/sink/day=x y/part-00000-failed.csv", "out").refusal())
                .contains("no file is committed");
        assertThat(copy(folder + "/source", "sink/day=z").refusal()).contains("streaming sink");
        assertThat(copy(folder + "/source", "sink").refusal()).contains("streaming sink");
    }

    @Test
    void aLogThatCannotBeTrustedIsRefusedAndALostFileIsReported() throws IOException {
        row("sink/a.csv", "a");
        String add = "v1\n{\"path\":\"file:///sink/%s.csv\",\"action\":\"add\"}\n";
        file("sink/_spark_metadata/0", add.formatted("a"));
        file("sink/_spark_metadata/2", add.formatted("gone"));
        assertThat(copy(folder + "/sink", "out").refusal()).contains("batch 1 is missing");
        file("sink/_spark_metadata/1", "v2\n");
        assertThat(copy(folder + "/sink", "out").refusal()).contains("v1");
        file("sink/_spark_metadata/1", "v1\n{\"path\":");
        assertThat(copy(folder + "/sink", "out").refusal()).contains("cut off");
        file("sink/_spark_metadata/1", "v1");
        assertThat(stop("committed-files-missing", folder + "/sink", "out.jsonl"))
                .contains("gone.csv");
        assertThat(rows("out.jsonl")).extracting(row -> row.path("id").asText()).containsExactly("a");
    }

    @Test
    void markersHideReplacedUnfinishedAndFailedFilesInEachFolder() throws IOException {
        row("in/day=1/old.csv", "replaced");
        row("in/day=1/part-0-tid-7-x.csv", "vacuumed markers");
        row("in/day=1/part-0-tid-8-x.csv", "committed");
        row("in/day=1/part-1-tid-8-x.csv", "failed task");
        row("in/day=1/part-0-tid-9-x.csv", "unfinished");
        row("in/day=2/old.csv", "other folder");
        file("in/day=1/_started_8", "");
        file("in/day=1/_started_9", "");
        file("in/day=1/_committed_8", "{\"added\":[\"part-0-tid-8-x.csv\"],\"removed\":[\"old.csv\"]}");
        for (String input : List.of("in", "in/*/*.csv")) {
            assertThat(ids(input, "Left out 3 files")).containsExactly("committed", "other folder", "vacuumed markers");
        }
        assertThat(copy(folder + "/in/day=1/part-0-tid-9-x.csv", "out").refusal())
                .contains("no file is committed");
        file("in/day=1/_committed_9", "");
        assertThat(copy(folder + "/in", "out").refusal()).contains("_committed_9", "cut off");
    }
}
