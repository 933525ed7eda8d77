package dev.trimtab.dedup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ranking by types that Spark lacks, and the findings on winners that a user would not expect. */
class SurprisesTest extends Fixture {
    private Outcome attempt(Object input, Object... options) {
        return JobTester.run(job(), input, "--output", folder.resolve("out.jsonl"), "--overwrite", List.of(options));
    }

    private Outcome ranked(Object input, Object... options) {
        return attempt(input, options).expect(0);
    }

    private String flagsBy(Object input, Object... options) throws IOException {
        ranked(input, options);
        return rows("out.jsonl").stream().map(row -> row.path("valid").asText()).collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvSource({
        "types,at,NYY", "types,took,NYY", "types,wide,NYY", "types,clock,NYY", "types,none,YNY", "types,big,NYY",
        "int96,at,NYY", "nanos.orc,at,NYY", "duckdb,at,NY", "polars,at,NY", "polars,wide,YN", "levels,at,NYY"
    })
    void valuesRankAsWhatTheyAre(String sample, String column, String flags) throws IOException {
        Outcome outcome = ranked(samples(sample), "--key", "id", "--order-by", column);
        assertThat(rows("out.jsonl").stream()
                        .map(row -> row.path("valid").asText())
                        .collect(Collectors.joining()))
                .isEqualTo(flags);
        assertThat(outcome.findingIds()).doesNotContain("compared-as-text", "category-compared-as-text");
    }

    @Test
    void aNanosecondTellsKeysApartAndTextFindsThem() throws IOException {
        Path input = samples("types");
        assertThat(flagsBy(input, "--key", "at")).isEqualTo("YYY");
        assertThat(flagsBy(input, "--key", "at", "--against", file("seen.csv", "at\n2024-03-01 12:00:00.000000001\n")))
                .isEqualTo("YNY");
    }

    @Test
    void aFileWithoutTheKeyStopsTheRun() throws IOException {
        file("in/a.csv", "id,at,note\nk,1,x\n");
        file("in/b.csv", "at,note\n2,y\n");
        assertThat(stop("missing-columns", folder + "/in", "out")).contains("b.csv has no column id");
    }

    @Test
    void categoriesSayHowTheyWereCompared() throws IOException {
        assertThat(finding(run(samples("levels"), "out.jsonl"), "category-order"))
                .contains("low < mid < high");
        assertThat(stop("category-compared-as-text", samples("levels", "other-levels"), "out.jsonl"))
                .contains("Column at");
    }

    @Test
    void anIndexIsNamedOnlyWhenItHidesDuplicates() throws IOException {
        Path input = samples("stored-index");
        assertThat(finding(ranked(input), "index-hides-duplicates"))
                .contains("1 more row", "--except __index_level_0__");
        assertThat(flagsBy(input, "--except", "__index_level_0__")).isEqualTo("YNY");
        assertThat(ranked(input, "--key", "id").findingIds()).isEmpty();
        assertThat(flagsBy(samples("range-index"))).isEqualTo("YNY");
    }

    @Test
    void aWholeNumberWrittenTwoWaysIsNamedAndCanBeFolded() throws IOException {
        file("in/a.csv", "id,shop\n17,x\n-3,x\n1.10,x\n");
        Path input =
                file("in/b.csv", "id,shop\n17.0,x\n-3.00,x\n1.1,x\n170,x\n").getParent();
        assertThat(stop("numbers-written-two-ways", accept -> attempt(input, "--key", "shop,id", accept)))
                .containsPattern("x, 17.0|x, -3.00");
        assertThat(attempt(input).refusal()).contains("2 more rows", "--normalize number");
        assertThat(flagsBy(input, "--key", "id", "--normalize", "number")).isEqualTo("YYYNNYY");
        assertThat(ranked(input, "--normalize", "number").findingIds()).isEmpty();
        assertThat(ranked(file("apart.csv", "id\n17\n18.0\n")).findingIds()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"first,1 2 10,false", "first,2 10 11,true", "last,1 2 10,true", "last,1 2 9,false", "last,2 10 30,false"
    })
    @Tag("slow")
    void fileNumbersAreNamedExactlyWhenTheyWouldPickAnotherWinner(String keep, String numbers, boolean named)
            throws IOException {
        for (String number : numbers.split(" ")) {
            file("in/part." + number + ".csv", "id,n\n1," + number + "\n");
        }
        for (String strategy : List.of("auto", "window")) {
            Outcome outcome =
                    attempt(folder.resolve("in"), "--key", "id", "--keep", keep, "--strategy", strategy, pieces(8));
            assertThat(outcome.expect(named ? 2 : 0).err().contains("file-order-decided"))
                    .isEqualTo(named);
        }
        assertThat(ranked(folder.resolve("in"), "--key", "id", "--keep", keep, "--order-by", "n")
                        .findingIds())
                .doesNotContain("file-order-decided");
    }
}
