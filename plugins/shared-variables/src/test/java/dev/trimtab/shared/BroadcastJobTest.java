package dev.trimtab.shared;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import dev.trimtab.testkit.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BroadcastJobTest {
    @TempDir
    Path folder;

    private Outcome join(String lookup, Object... options) throws IOException {
        return JobTester.run(
                new BroadcastJob(),
                Files.writeString(folder.resolve("in.csv"), "name,origin\na,OAK\nb,XXX\nc,\nd,XXX\n"),
                "--lookup",
                Files.writeString(folder.resolve("lookup.csv"), lookup),
                "--on",
                "Origin=code",
                "--output",
                folder + "/out.csv",
                "--overwrite",
                List.of(options));
    }

    @ParameterizedTest
    @CsvSource({"1m, broadcast, broadcast-threshold", "1, shuffle, lookup-too-large"})
    void leftJoinsWhateverTheLookupsSize(String limit, String strategy, String finding) throws IOException {
        Outcome outcome = join("code;name\nOAK;Oakland\n;Nowhere\n", "--max-broadcast", limit);
        assertThat(outcome.result().path("strategy").asText()).isEqualTo(strategy);
        assertThat(outcome.result().at("/unmatchedKeys/0")).hasToString("{\"key\":\"XXX\",\"rows\":2}");
        assertThat(outcome.findingIds()).containsExactly(finding);
        assertThat(Files.readAllLines(folder.resolve("out.csv")))
                .containsExactlyInAnyOrder("name,origin,lookup_name", "a,OAK,Oakland", "b,XXX,", "c,,", "d,XXX,");
    }

    private Outcome joinTyped(String keys, String lookupKeys) {
        JobTester.spark()
                .sql("SELECT explode(array(" + keys + ")) AS k")
                .write()
                .parquet(folder + "/in");
        JobTester.spark()
                .sql("SELECT explode(array(" + lookupKeys + ")) AS k, 'x' AS v")
                .write()
                .parquet(folder + "/lookup");
        return JobTester.run(
                new BroadcastJob(),
                folder + "/in",
                "--lookup",
                folder + "/lookup",
                "--on",
                "k=k",
                "--output",
                folder + "/out.csv");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {"7d, 1e7, -0.0d, 70d | 7, 10000000, 0 | 3", "7.00, 7.50, 70.00 | '7', '7.5' | 2"})
    void aNumberMatchesItselfInAnyType(String keys, String lookupKeys, int matched) {
        assertThat(joinTyped(keys, lookupKeys).result().path("matched").asInt()).isEqualTo(matched);
    }

    @Test
    void keysThatTextCannotMatchStopTheRun() {
        assertThat(joinTyped("DATE '2024-03-01'", "TIMESTAMP '2024-03-01 00:00'")
                        .refusal())
                .contains("compared-as-text", "date", "timestamp");
        assertThat(folder.resolve("out.csv")).doesNotExist();
    }

    @Test
    void aKeyThatOnlyItsSpellingKeepsFromItsRowStopsTheRun() throws IOException {
        String padded = "code,city\nOAK\u00a0,Oakland\n";
        assertThat(join(padded).refusal()).contains("keys-spelled-otherwise", "'OAK'", "--loose-keys");
        assertThat(join(padded, "--loose-keys").result().path("matched").asInt())
                .isOne();
    }

    @Test
    void repeatedKeysNeedAFlag() throws IOException {
        assertThat(join("code,city\nOAK,a\nOAK,b\n").refusal()).contains("OAK (2 times)", "--allow-duplicates");
        assertThat(join("code,city\nOAK,a\nOAK,b\n", "--allow-duplicates")
                        .result()
                        .path("outputRows")
                        .asInt())
                .isEqualTo(5);
    }

    @Test
    void fourMethodsAgreeOnRealFlights() throws IOException {
        JsonNode result = JobTester.run(
                        new BroadcastJob(),
                        Samples.get("flights"),
                        "--lookup",
                        Files.writeString(
                                folder.resolve("airports.csv"), "iata,city\nOAK,Oakland\nSFO,San Francisco\n"),
                        "--on",
                        "Origin=iata",
                        "--compare")
                .result();
        assertThat(result.path("matched").asInt()).isEqualTo(559 + 511);
        assertThat(result.at("/unmatchedKeys/0/key").asText()).isEqualTo("BUR");
        assertThat(result.path("methods"))
                .map(method -> method.path("shuffleBytes").asLong() > 0)
                .containsExactly(true, false, false, false);
        assertThat(Set.copyOf(result.findValuesAsText("checksum"))).hasSize(1);
    }
}
