package dev.trimtab.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link FirstRowsJob} knows nothing of the gate, like a team's own job. */
class GateTest extends Fixture {
    private static final String PLAIN = "id,at\nk,2\nk,1\n";
    private static final String WITH_TOTALS = "id,at,weight\nk,1,5\nk,2,6\nTotal,,11\n";

    @Test
    void aStopLeavesTheOldOutputAndTheOldBadRows() throws IOException {
        Path input = file("in.csv", WITH_TOTALS.replace("k,2", "too,many,fields,here\nk,2"));
        Path old = file("out.csv", "old");
        Path bad = folder.resolve("bad.jsonl");
        assertThat(copy(input, "out.csv", "--bad-rows", bad).refusal()).contains("units-or-totals-row", "Total");
        assertThat(old).hasContent("old");
        assertThat(bad).doesNotExist();
        copy(input, "out.csv", "--bad-rows", bad, "--accept", "units-or-totals-row")
                .expect(0);
        assertThat(bad).content().contains("too,many");
    }

    @Test
    void eachDoubtMustBeAcceptedAndAllAreNamedAtOnce() throws IOException {
        Path input = file("in.csv", WITH_TOTALS.replace("k,1", "Zürich,1").getBytes(ISO_8859_1));
        assertThat(copy(input, "out").refusal())
                .contains("encoding-guessed: ", "units-or-totals-row: ")
                .hasLineCount(1);
        assertThat(copy(input, "out", "--accept", "encoding-guessed").refusal())
                .contains("--accept units-or-totals-row")
                .doesNotContain("encoding-guessed");
        copy(input, "out", "--accept", "encoding-guessed,units-or-totals-row").expect(0);
    }

    @Test
    void aDryRunReportsTheDoubtAndGoesOn() throws IOException {
        assertThat(copy(file("in.csv", WITH_TOTALS), "out", "--dry-run")
                        .expect(0)
                        .findingIds())
                .contains("units-or-totals-row");
    }

    @Test
    void aMissingColumnStopsTheRunOnlyIfItIsCompared() throws IOException {
        file("in/a.csv", "id,at,note\nk,1,x\n");
        file("in/b.csv", "id,at\nk,2\n");
        assertThat(flags(folder + "/in")).isEqualTo("YN");
        file("in/b.csv", "id,note\nk,y\n");
        assertThat(stop("missing-columns", folder + "/in", "other")).contains("b.csv has no column at");
    }

    @Test
    void aQuoteThatSwallowsRowsStopsTheRun() throws IOException {
        assertThat(stop(
                        "rows-inside-quotes",
                        file("in.csv", "id,at,size\n" + "j,1,\"x, y\"\n".repeat(9000) + "k,1,\"3\nk,2,4\nk,3,5\"\n"),
                        "out"))
                .contains("--quote");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,at,address\nk,1,\"12 High Street,\nLondon\"\nk,2,x\n",
                "id,at,note\nk,1,\"Dear Sir,\n\nthanks, and regards\nAnn\"\nk,2,x\n",
                "id,at,name\nk,1,Total Energies\nk,2,Total\n",
                "id,at,weight\nk,1,\nk,2,5\n",
                ",id,at\n0,k,1\n1,k,2\n",
                "id,at,\nk,1,\nk,2,\n",
                "\ufeffid;at;city\r\nk;1;Zürich\r\nk;2;東京\r\n",
                "id,at,created\nk,1,1700000000\nk,2,1700000000000\n",
                "id,at,stamp\nk,1,2024-03-01 10:00\nk,2,2024-03-01T10:00Z\n"
            })
    void anOrdinaryFileRaisesNoDoubt(String text) throws IOException {
        assertThat(flags(file("in.csv", text))).isEqualTo("YN");
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "csv.gz", "orc", "snappy.parquet", "json.zst"})
    void aPartOfNoBytesIsRefusedUnlessItIsPlainText(String ending) throws IOException {
        copy(
                        file("good.csv", PLAIN),
                        "in",
                        "--output-format",
                        ending.replaceAll("snappy\\.|\\.gz|\\.zst", ""),
                        "--mode",
                        "drop")
                .expect(0);
        Path empty = file("in/part-00001." + ending, "");
        assertThat(copy(folder + "/in", "out").refusal()).contains(empty.toString());
    }

    @Test
    void anEmptyTextPartIsWhole() throws IOException {
        file("in/part-00000.csv", PLAIN);
        file("in/part-00001.csv", "");
        assertThat(flags(folder + "/in")).isEqualTo("NY");
    }
}
