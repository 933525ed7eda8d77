package dev.trimtab.dedup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When the way that a value is read may decide the winner. */
class OrderValuesTest extends Fixture {
    @Test
    void aStatedTypeOutranksDetection() throws IOException {
        assertThat(flags(file("in.csv", "id,at\nk,10\nk,9\n"), "--type", "at=text"))
                .isEqualTo("YN");
    }

    @Test
    void ambiguityStopsOnlyWhenItChangesTheResult() throws IOException {
        Path input = file("in.csv", "id,at\nk,01/02/2019\nk,02/01/2019\n");
        assertThat(dedup(input, "out").refusal()).contains("Column at", "--date-format");
        assertThat(flags(input, "--date-format", "day-first")).isEqualTo("NY");
        assertThat(flags(input, "--date-format", "MM/dd/yyyy")).isEqualTo("YN");
        assertThat(flags(file("in.csv", "id,at\nk,01/02/2020\nk,02/01/2019\n"))).isEqualTo("NY");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"10,5|9,25", "NA|5", "-1|-20", "2019-03-20 06:00:00|2019-03-20T06:30:00.5+01:00"})
    void textRanksAsWhatItHolds(String later, String earlier) throws IOException {
        assertThat(flags(file("in.csv", "id;at\nk;" + later + "\nk;" + earlier + "\n")))
                .isEqualTo("NY");
    }

    @Test
    void textWithDigitsStopsTheRunOnlyWhereItPicksAnotherWinner() throws IOException {
        Path input = file("in.csv", "id,at\nk,week 9\nk,week 10\n");
        assertThat(stop("compared-as-text", input, "out")).contains("as text", "week 10", "week 9");
        assertThat(dedup(input, "out", "--type", "at=text").findingIds()).isEmpty();
        assertThat(dedup(file("b.csv", "id,at,v\nk,1,week 9\nk,2,week 10\n"), "out", "--order-by", "v:desc")
                        .findingIds())
                .isEmpty();
        assertThat(dedup(file("c.csv", "id,at,v\nk,1,week 9\nk,1,week 10\n"), "out", "--order-by", "v:desc")
                        .refusal())
                .contains("'week 10' sorts before 'week 9'");
        assertThat(flags(file("d.csv", "id,at\nk,week 9\nk,week 10\nk,day 1\n")))
                .isEqualTo("NNY");
        assertThat(flags(file("e.csv", "id,at\nj,week 9\nk,week 10\n"))).isEqualTo("YY");
    }

    @Test
    void anAmbiguousZoneNameStopsOnlyWhenItChangesAWinner() throws IOException {
        assertThat(flags(file("in.csv", "id,at\nk,2024-03-02 10:00 IST\nk,2024-03-01 08:00 UTC\n")))
                .isEqualTo("NY");
        Path close = file("in.csv", "id,at\nk,2024-03-01 10:00 IST\nk,2024-03-01 08:00 UTC\n");
        assertThat(dedup(close, "out").refusal()).contains("IST", "--time-zone");
        assertThat(flags(close, "--time-zone", "Asia/Kolkata")).isEqualTo("YN");
        assertThat(flags(close, "--time-zone", "IST=+01:00")).isEqualTo("NY");
    }

    @Test
    void aTimeWithNoZoneIsInTheStatedOne() throws IOException {
        Path input = file("in.csv", "id,at\nk,2024-03-01 10:00:00\nk,2024-03-01T08:00:00Z\n");
        assertThat(flags(input)).isEqualTo("NY");
        assertThat(flags(input, "--time-zone", "Asia/Tokyo", "--filter", "at >= '2024-03-01 10:00'"))
                .isEqualTo("YN");
    }

    @Test
    void mixedEpochUnitsStopTheRunInAnyFormatWhereTheyPickAnotherWinner() throws IOException {
        for (Path input : List.of(
                file("in.csv", "id,at\nk,1700000000\nk,1600000000000\n"),
                file("in.jsonl", "{\"id\":1,\"at\":1700000000}\n{\"id\":1,\"at\":1600000000000}\n"))) {
            assertThat(stop("mixed-epoch-units", input, "out")).contains("1700000000", "1600000000000");
        }
        assertThat(flags(file("same.csv", "id,at\nk,1600000000\nk,1700000000000\n")))
                .isEqualTo("YN");
    }

    @Test
    void aKeyThatLooksLikeNullStopsTheRunOnlyWhereItRemovesRows() throws IOException {
        Path input = file("in.csv", "id,at\nNA,1\nNA,2\n");
        assertThat(stop("null-like-key", input, "out")).contains("--null-value NA");
        assertThat(stop("null-like-key", file("cold.csv", "id,at\n" + "k,1\n".repeat(9) + "null,1\nnull,2\n"), "out"))
                .contains("'null'");
        assertThat(flags(file("once.csv", "id,at\nNA,1\nUS,1\nUS,2\n"))).isEqualTo("YYN");
        assertThat(flags(input, "--null-value", "NA")).isEqualTo("YY");
    }
}
