package dev.trimtab.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.trimtab.data.InputOptions;
import dev.trimtab.data.OutputOptions;
import dev.trimtab.io.columnar.ParquetFormat;
import dev.trimtab.io.schema.ParquetColumn;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.parquet.format.FileMetaData;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Types that Spark lacks, in files that other tools wrote. */
class StoredTypesTest extends KeyedFixture {
    @Test
    void everyTypeIsReadableAsText() throws IOException {
        run(samples("types"), "all.jsonl").expect(0);
        assertThat(Files.readAllLines(folder.resolve("all.jsonl")).stream().map(line -> line.replace("\"", "")))
                .containsExactly(
                        "{id:1,at:2024-03-01T12:00:00.000000002,whole:2024-03-01T12:00:00Z,clock:23:59:59.999999999,took:PT10M,big:18446744073709551615,wide:1"
                                + "0".repeat(45) + ".00,none:null,laps:[{t:PT1.5S}],real:1.5,valid:Y}",
                        "{id:1,at:2024-03-01T12:00:00.000000001,whole:2024-03-01T12:00:00.000001Z,clock:00:00:00.001,took:PT1M30S,big:0,wide:9.50,none:null,laps:[],real:2.5,valid:N}",
                        "{id:2,at:1969-12-31T23:59:59.999999999,whole:null,clock:00:00:00,took:PT-5S,big:null,wide:null,none:null,laps:[null,{t:null}],real:null,valid:Y}");
        assertThat(kept(samples("duckdb")))
                .isEqualTo("{id:ffffffff-0000-4000-8000-000000000001,at:P0M10DT1.5S,closes:24:00:00}");
        assertThat(column(samples("polars"), "wide"))
                .containsExactly(BigInteger.TWO.pow(100).negate().toString(), "1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"types", "duckdb", "polars", "int96"})
    void aRewriteStoresWhatThePageCopierDoes(String sample) throws IOException {
        Path input = samples(sample);
        Outcome copy = run(input, "copied.parquet", "--mode", "drop");
        Outcome rewrite = run(input, "rewritten.parquet", "--mode", "drop", "--compression", "gzip");
        assertThat(Stream.of(copy, rewrite)
                        .map(run -> run.result().path("strategy").asText()))
                .containsExactly("splice", "rewrite");
        assertThat(rewrite.findingIds()).isEmpty();
        FileMetaData rewritten = footer("rewritten.parquet");
        assertThat(ParquetColumn.of(rewritten.schema))
                .isEqualTo(ParquetColumn.of(footer(sample + "/" + sample + ".parquet").schema));
        assertThat(rewritten.row_groups.get(0).columns.get(0).meta_data.codec).hasToString("GZIP");
        assertThat(kept(folder.resolve("rewritten.parquet")))
                .isEqualTo(kept(folder.resolve("copied.parquet")))
                .isEqualTo(kept(input));
    }

    @ParameterizedTest
    @ValueSource(strings = {"int96", "nanos.orc"})
    void timestampsThatSparkWouldCutOffKeepTheirNanoseconds(String sample) throws IOException {
        Path input = samples(sample);
        String output = sample.endsWith("orc") ? "out.orc" : "out.parquet";
        run(input, output, "--mode", "drop", "--compression", "none").expect(0);
        assertThat(kept(folder.resolve(output)))
                .isEqualTo(kept(input))
                .contains(
                        "2024-03-01T12:00:00.000000002", "1969-12-31T23:59:59.999999999", "whole:2024-03-01T12:00:00Z");
    }

    @Test
    void aFormatWithoutTheTypeGetsTimestampsWhereTheyFitAndTextElsewhere() throws IOException {
        assertThat(finding(run(samples("types"), "out.orc"), "stored-as-text"))
                .contains("at (timestamp_ntz(ns))", "took")
                .doesNotContain("whole");
        Dataset<Row> rows = read("out.orc", "orc");
        assertThat(rows.schema().apply("whole").dataType()).isEqualTo(DataTypes.TimestampType);
        assertThat(rows.selectExpr("at", "unix_micros(whole)").collectAsList().get(1))
                .hasToString("[2024-03-01T12:00:00.000000001,1709294400000001]");
    }

    @Test
    void sqlComparesThemAsTimesAndNotAsText() throws IOException {
        Path input = samples("types");
        assertThat(column(input, "took", "--filter", "at < '2024-03-01 13:00:00' AND took > INTERVAL 2 MINUTES"))
                .containsExactly("PT10M");
    }

    @Test
    void anUnknownColumnOrderCostsOnlyItsStatistics() throws IOException {
        Path file = samples("gaps").resolve("gaps.parquet");
        String stored = Files.readString(file, ISO_8859_1);
        // The list of three orders, each the first kind. The second kind is newer than parquet-java.
        String orders = "\u001c\0\0".repeat(3);
        assertThat(stored).containsOnlyOnce(orders);
        Files.writeString(file, stored.replace(orders, ",\0\0" + orders.substring(3)), ISO_8859_1);
        run(file, "out.parquet").expect(0);
        assertThat(footer("out.parquet").row_groups.get(0).columns.stream()
                        .map(chunk -> chunk.meta_data.isSetStatistics()))
                .containsExactly(false, true, true, true);
        assertThat(read("out.parquet", "parquet").first()).hasToString("[1,0,null,Y]");
    }

    @Test
    void aRewriteOfSparksFilesKeepsNotNullAndSaysWhatItChanges() throws IOException {
        JobTester.spark().conf().set("spark.sql.parquet.outputTimestampType", "INT96");
        try {
            JobTester.spark()
                    .range(3)
                    .selectExpr("id", "timestamp_seconds(id) AS at")
                    .write()
                    .parquet(folder.resolve("in").toString());
        } finally {
            JobTester.spark().conf().set("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS");
        }
        assertThat(finding(
                        run(folder.resolve("in"), "out.parquet", "--compression", "zstd"),
                        "output-described-differently"))
                .contains("the timestamps of at are stored as TIMESTAMP_MICROS");
        assertThat(footer("out.parquet").schema.get(1).repetition_type).hasToString("REQUIRED");
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "orc"})
    void damageThatOnlySparksReaderMeetsNamesTheFile(String format) throws IOException {
        JobTester.spark()
                .range(5000)
                .selectExpr("array(sha1(string(id))) AS list", "id")
                .coalesce(1)
                .write()
                .format(format)
                .option("compression", "zstd")
                .save(folder.resolve("in").toString());
        Path part = parts("in").get(0);
        byte[] bytes = Files.readAllBytes(part);
        Arrays.fill(bytes, 4, 40_000, (byte) 0x7F);
        assertThat(run(file("broken." + format, bytes), "out.jsonl").refusal())
                .contains("broken." + format + " is damaged");
    }

    /** These tests run on Spark 3.5, whose Parquet library is older than 16-bit floats. */
    @Test
    void aTypeThatTheLibraryLacksIsCarriedOnlyIfThatIsAccepted() throws IOException {
        assertThat(stop("unknown-stored-type", samples("half"), "out.parquet")).contains("half.parquet");
        assertThat(read("out.parquet", "parquet").first().<byte[]>getAs("at")).containsExactly(0, 0x38);
    }

    @Test
    void twoColumnsOfOneNameAreRefused() throws IOException {
        Path file = samples("gaps").resolve("gaps.parquet");
        Files.writeString(file, Files.readString(file, ISO_8859_1).replace("\2at", "\2id"), ISO_8859_1);
        assertThat(run(file, "out.jsonl").refusal()).contains("gaps.parquet has two columns named 'id'");
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"types.parquet", "levels.parquet", "duckdb.parquet"})
    void randomDamageIsReadOrNamed(String sample) throws IOException {
        byte[] whole = Files.readAllBytes(samples(sample).resolve(sample));
        Random random = new Random(25);
        int refused = 0;
        for (int trial = 0; trial < 12; trial++) {
            byte[] bytes = whole.clone();
            int at = 4 + random.nextInt(bytes.length - 4);
            bytes[at] ^= (byte) (1 + random.nextInt(255));
            Outcome outcome =
                    run(file("bad-" + sample, bytes), trial % 2 == 0 ? "out.jsonl" : "out-" + sample, "--mode", "drop");
            if (outcome.status() != 0 && !outcome.err().contains("no column")) {
                refused++;

                assertThat(outcome.refusal()).as("byte %d", at).contains("bad-" + sample);
            }
        }
        assertThat(refused).isPositive();
    }

    @Test
    void aJobsOwnValuesAreNeverSqueezedIntoTheInputsType() throws IOException {
        Dataset<Row> input = new InputOptions()
                .table(List.of(samples("types").toString()))
                .open(JobTester.context())
                .frame();
        Dataset<Row> wider = input.select("big").union(JobTester.spark().sql("SELECT -0.5BD"));
        write(wider, "wider.parquet");
        assertThat(read("wider.parquet", "parquet")
                        .where("big IN (-0.5, 18446744073709551615)")
                        .count())
                .isEqualTo(2);
        assertThatThrownBy(() ->
                        write(input.select("took").union(JobTester.spark().sql("SELECT 'PT0.5S'")), "finer.parquet"))
                .hasStackTraceContaining("Column took is stored as duration(s), which cannot hold the value PT0.5S");
    }

    private void write(Dataset<Row> rows, String name) throws IOException {
        CommandLine.populateCommand(new OutputOptions(), "--output", folder + "/" + name)
                .open(JobTester.context(), List.of())
                .write(rows, new ParquetFormat(), rows.count());
    }
}
