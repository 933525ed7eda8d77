package dev.trimtab.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the name of a file or a folder says of its rows. */
class NamesAsMeantTest extends KeyedFixture {
    @ParameterizedTest
    @CsvSource({
        "S%C3%A3o%20Tom%C3%A9,São Tomé",
        "%f0%9f%98%80,😀",
        "a+b,a+b",
        "5%25%2520,5%%20",
        "100%,100%",
        "caf%E9,café",
        "%24%5C1,$\\\\1"
    })
    void escapesInAFolderAreDecodedOnce(String written, String value) throws IOException {
        file("in/tag=" + written + "/a.csv", "id,at\n1,1\n");
        assertThat(column(folder.resolve("in"), "tag")).containsExactly(value);
    }

    @Test
    void commasInATsvAreValues() throws IOException {
        assertThat(run(file("short.tsv", "id\tprice\tnote\nbolt\t1,200\nnut\t3,400\tboxed\npin\t2,000\n"), "out.jsonl")
                        .refusal())
                .contains("--bad-rows");
        assertThat(column(file("grouped.tsv", "id\tx,y,z\na\t1,2,3\n"), "x,y,z"))
                .containsExactly("1,2,3");
        assertThat(column(file("one.tsv", "id\nLee, Ann\nRoy, Bo\n"), "id")).containsExactly("Lee, Ann", "Roy, Bo");
    }

    @Test
    void aTsvWithoutTabsIsSplitWithAWarning() throws IOException {
        Path input = file("commas.tsv", "id,at\n1,2\n");
        assertThat(finding(run(input, "out.jsonl"), "delimiter-differs-from-name"))
                .contains("commas.tsv", "','");
        assertThat(run(input, "out.jsonl", "--delimiter", ",").findingIds()).isEmpty();
    }
}
