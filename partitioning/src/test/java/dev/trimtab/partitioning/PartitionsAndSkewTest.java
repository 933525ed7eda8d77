package dev.trimtab.partitioning;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.data.Frames;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import dev.trimtab.testkit.Samples;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import scala.Tuple2;

class PartitionsAndSkewTest {
    @TempDir
    Path folder;

    private static Outcome partitions(Object... options) {
        return JobTester.run(new PartitionsJob(), options);
    }

    @Test
    void slicesARangeAsSparkDoes() {
        assertThat(partitions("--range", 10, "--slices", 2)
                        .result()
                        .path("partitions")
                        .findValues("values"))
                .hasToString("[[0,1,2,3,4], [5,6,7,8,9]]");
        assertThat(partitions("--range", 10, "--slices", 15)
                        .result()
                        .path("partitions")
                        .findValues("values"))
                .hasToString("[[], [0], [1], [], [2], [3], [], [4], [5], [], [6], [7], [], [8], [9]]");
    }

    @Test
    void saysWhetherAStepShuffledAndWhichSuits() {
        Outcome merged = partitions("--range", 800, "--slices", 8, "--filter", "id < 200", "--coalesce", 4);
        assertThat(merged.result().path("shuffled").asBoolean()).isFalse();
        assertThat(merged.result().path("partitions").findValuesAsText("rows")).containsExactly("200", "0", "0", "0");
        assertThat(merged.findingIds()).containsExactly("repartition-suits");
        Outcome shuffled = partitions("--range", 800, "--slices", 8, "--repartition", 4);
        assertThat(shuffled.result().path("partitioner").asText()).isEqualTo("round robin");
        assertThat(shuffled.findingIds()).containsExactly("coalesce-suits");
        assertThat(partitions("--range", 8, "--slices", 2, "--coalesce", 4).findingIds())
                .containsExactly("coalesce-cannot-grow");
        assertThat(partitions("--range", 8, "--slices", 0).refusal()).contains("--slices");
    }

    @ParameterizedTest
    @ValueSource(strings = {"name", "number", "name,number"})
    @Tag("slow")
    void skewPredictsRealShuffles(String key) {
        JobTester.spark()
                .range(0, 40_000, 1, 3)
                .selectExpr("CASE WHEN id % 10 < 4 THEN NULL WHEN id % 10 < 7 THEN -7 ELSE id END AS number")
                .selectExpr("number", "concat('k', number) AS name")
                .write()
                .parquet(folder + "/in");
        Outcome outcome = JobTester.run(new SkewJob(), folder + "/in", "--key", key, "--partitions", 13);
        JsonNode result = outcome.result();
        Dataset<Row> table =
                JobTester.spark().read().parquet(folder + "/in").select(Frames.columns(List.of(key.split(","))));
        List<Long> sql = Frames.partitionSizes(table.repartition(13, Frames.columns(List.of(key.split(","))))).stream()
                .map(size -> size[0])
                .toList();
        List<Integer> rdd = table.javaRDD()
                .mapToPair(row -> new Tuple2<Object, Integer>(
                        row.size() == 1 ? row.get(0) : Arrays.asList(row.get(0), row.get(1)), 1))
                .partitionBy(new org.apache.spark.HashPartitioner(13))
                .glom()
                .map(List::size)
                .collect();
        assertThat(result.path("sqlRows")).map(JsonNode::asLong).isEqualTo(sql);
        assertThat(result.path("rddRows")).map(JsonNode::asInt).isEqualTo(rdd);
        assertThat(result.at("/sqlStraggler/partition").asInt()).isEqualTo(sql.indexOf(Collections.max(sql)));
        assertThat(List.of(
                        result.path("nullKeyRows").asInt(),
                        result.at("/hotKeys/0/rows").asInt()))
                .containsExactly(16_000, 12_000);
        assertThat(outcome.findingIds()).contains("null-keys", "hot-key");
        assertThat(table.where(outcome.json().at("/findings/0/snippet").asText())
                        .count())
                .isEqualTo(24_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "json", "parquet"})
    @Tag("slow")
    void emptyKeysGoWhereSparksReaderSendsThem(String format) {
        JobTester.spark()
                .range(0, 100, 1, 1)
                .selectExpr("id", "CASE WHEN id < 20 THEN NULL WHEN id < 70 THEN '' ELSE concat('k', id) END AS name")
                .write()
                .format(format)
                .option("header", true)
                .save(folder + "/in");
        Dataset<Row> read =
                JobTester.spark().read().format(format).option("header", true).load(folder + "/in");
        List<Long> real = Frames.partitionSizes(read.repartition(13, Frames.column("name"))).stream()
                .map(size -> size[0])
                .toList();
        assertThat(JobTester.run(new SkewJob(), folder + "/in", "--key", "name", "--partitions", 13)
                        .result()
                        .path("sqlRows"))
                .map(JsonNode::asLong)
                .isEqualTo(real);
        assertThat(partitions(folder + "/in", "--hash-by", "name", "--repartition", 13)
                        .result()
                        .path("partitions"))
                .map(part -> part.path("rows").asLong())
                .isEqualTo(real);
    }

    @Test
    void realFlightsHaveTheKnownHotKeys() {
        JsonNode result = JobTester.run(new SkewJob(), Samples.get("flights"), "--key", "origin", "--top", 3)
                .result();
        assertThat(result.path("hotKeys"))
                .map(key -> key.at("/key/0").asText() + " " + key.path("rows"))
                .containsExactly("OAK 559", "BUR 512", "SFO 511");
        assertThat(JobTester.text(
                                new PartitionsJob(),
                                Samples.get("flights"),
                                "--hash-by",
                                "UniqueCarrier",
                                "--repartition",
                                8)
                        .expect(0)
                        .out())
                .contains("3,212", "hot key PS");
    }
}
