package dev.trimtab.dedup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.data.InputOptions;
import dev.trimtab.data.Table;
import dev.trimtab.dedup.rank.RankCounts;
import dev.trimtab.dedup.rank.Ranking;
import dev.trimtab.dedup.rule.Rule;
import dev.trimtab.dedup.rule.RuleRequest;
import dev.trimtab.dedup.rule.TableInput;
import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Recorder;
import dev.trimtab.metrics.Stage;
import dev.trimtab.spi.JobContext;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Samples;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every path against the rule written out in plain Java. */
class OracleTest extends Fixture {
    private record Trade(
            int number,
            @Nullable String book,
            @Nullable String id,
            @Nullable Integer at,
            @Nullable Integer size) {}

    private static List<Trade> trades(Random random) {
        List<@Nullable String> keys =
                Arrays.asList(null, "", " ", "hot", "hot", "hot", "hot", "7", "007", "NA", "a,b", "é\n\"");
        List<Trade> trades = new ArrayList<>();
        for (int left = 50 + random.nextInt(400); left > 0; left--) {
            trades.add(new Trade(
                    trades.size(),
                    random.nextInt(9) == 0 ? null : random.nextBoolean() ? "a" : "b",
                    random.nextBoolean() ? keys.get(random.nextInt(keys.size())) : "k" + random.nextInt(40),
                    random.nextInt(4) == 0 ? null : random.nextInt(4) * 7 - 7,
                    random.nextInt(4) == 0 ? null : random.nextInt(3) * 9));
        }
        return trades;
    }

    private static List<Integer> winners(List<Trade> trades, boolean nullsEqual) {
        Set<List<String>> seen = new HashSet<>();
        return trades.stream()
                .sorted(Comparator.comparing(Trade::at, Comparator.nullsLast(Comparator.naturalOrder()))
                        .thenComparing(Trade::size, Comparator.nullsLast(Comparator.reverseOrder())))
                .filter(trade -> {
                    List<String> key = Stream.of(trade.book(), trade.id())
                            .map(part -> StringUtils.isBlank(part) ? "" : part)
                            .toList();
                    return (!nullsEqual && key.contains("")) || seen.add(key);
                })
                .map(Trade::number)
                .sorted()
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
    void allPathsPickTheOraclesWinners(int seed) {
        Random random = new Random(seed);
        List<Trade> trades = trades(random);
        String format = List.of("csv", "parquet", "json", "orc").get(seed % 4);
        boolean nullsEqual = seed >= 4;
        JobTester.spark()
                .createDataFrame(
                        JobTester.context()
                                .sparkContext()
                                .parallelize(
                                        trades.stream()
                                                .map(trade -> RowFactory.create(
                                                        trade.number(),
                                                        trade.book(),
                                                        trade.id(),
                                                        trade.at(),
                                                        trade.size()))
                                                .toList(),
                                        1 + random.nextInt(4)),
                        StructType.fromDDL("number int, book string, id string, at int, size int"))
                .write()
                .format(format)
                .option("header", true)
                .option("escape", "\"")
                .option("parquet.block.size", 500)
                .save(folder + "/in");
        Set<String> strategies = new HashSet<>();
        Set<String> tallies = new HashSet<>();
        for (List<String> path : List.of(
                List.<String>of(),
                List.of("--mode", "drop"),
                List.of("--filter", "number >= 0"),
                List.of("--strategy", "window"))) {
            JsonNode result = dedup(
                            folder + "/in",
                            "out",
                            "--key",
                            "book",
                            "--order-by",
                            "size:desc",
                            "--null-keys",
                            nullsEqual ? "equal" : "distinct",
                            path,
                            "--accept",
                            "null-like-key",
                            pieces(900 + random.nextInt(4000)))
                    .result();
            Dataset<Row> out = read("out", format);
            assertThat((path.contains("drop") ? out : out.where("valid = 'Y'"))
                            .selectExpr("int(number)")
                            .as(Encoders.INT())
                            .collectAsList())
                    .as("%s", path)
                    .containsExactlyInAnyOrderElementsOf(winners(trades, nullsEqual));
            assertThat(result.path("rows").asInt()).isEqualTo(trades.size());
            strategies.add(result.path("strategy").asText());
            tallies.add(result.path("ties") + " " + result.path("keylessRows") + " " + result.path("hotKeys"));
        }
        assertThat(strategies).contains("window", format.equals("orc") ? "rewrite" : "splice");
        assertThat(tallies).hasSize(1);
    }

    @Test
    void noReducerReadsOverTwiceTheMedian() throws IOException {
        JobTester.spark()
                .range(0, 200_000, 1, 8)
                .selectExpr(
                        "CASE WHEN id % 10 < 4 THEN NULL WHEN id % 10 < 7 THEN 'hot' ELSE string(id) END AS id",
                        "hash(id) AS at")
                .write()
                .parquet(folder + "/in");
        JobContext context = JobTester.context();
        context.sparkConf().set("spark.sql.files.maxPartitionBytes", "1m");
        Table table = new InputOptions().table(List.of(folder + "/in")).open(context);
        Recorder recorder = new Recorder(JobTester.context().sparkContext());
        RankCounts counts = new Ranking(
                        new RuleRequest(
                                        List.of("id"),
                                        List.of(),
                                        List.of(),
                                        List.of(RuleRequest.Direction.parse("at")),
                                        new Rule.Policy(false, false, Set.of()),
                                        null)
                                .bind(new TableInput(table, new InputOptions(), "Z")),
                        8,
                        false)
                .counts();
        Stage reduce = recorder.finish().stages().get(1);
        assertThat(List.of(counts.keyless, counts.duplicates())).containsExactly(80_000L, 59_999L);
        Distribution read = reduce.distribution(Metric.SHUFFLE_READ_BYTES);
        assertThat(read.size()).isGreaterThanOrEqualTo(4);
        assertThat(read.max()).isPositive().isLessThan(2 * read.median());
    }

    @Test
    void realTradesGiveTheKnownCounts() {
        JsonNode result = JobTester.run(
                        new DedupJob(),
                        Samples.get("trades"),
                        "--key",
                        "ORIGINAL_DISSEMINATION_ID",
                        "--order-by",
                        "EXECUTION_TIMESTAMP,EFFECTIVE_DATE,END_DATE:desc",
                        "--output",
                        folder + "/out.csv")
                .result();
        assertThat(Stream.of("valid", "duplicates", "keylessRows", "ties")
                        .map(field -> result.path(field).asInt()))
                .containsExactly(8766, 817, 7436, 606);
        assertThat(read("out.csv", "csv").where("valid = 'N'").count()).isEqualTo(817);
    }

    @Test
    void mistakesGetTheirRemedy() throws IOException {
        assertThat(dedup(file("a.csv", "id,at,valid\n1,2,Y\n"), "out").refusal())
                .contains("--flag-column");
        assertThat(dedup(file("b.csv", "id,at,desk\n1,2,x\n"), "out", "--key", "dsk")
                        .refusal())
                .contains("Did you mean 'desk'?");
        assertThat(dedup(folder + "/b.csv", "out", "--mdoe", "drop").refusal()).contains("Did you mean '--mode'?");
        assertThat(dedup(folder + "/b.csv", "out", "--filter", "dsk = 1").refusal())
                .contains("--filter", "desk");
        assertThat(dedup("@" + folder + "/b.csv", "out").refusal()).contains("@", "does not exist");
        assertThat(folder.resolve("out")).doesNotExist();
    }
}
