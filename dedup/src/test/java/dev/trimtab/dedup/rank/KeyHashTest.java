package dev.trimtab.dedup.rank;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.data.Bytes;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.spark.unsafe.types.UTF8String;
import org.junit.jupiter.api.Test;

class KeyHashTest {
    private static long hash(String... parts) {
        Bytes key = new Bytes();
        List.of(parts).forEach(part -> Canonical.putText(UTF8String.fromString(part), key));
        long alone = KeyHash.of(key.toArray(), 0, key.size(), false);
        int length = key.size();
        key.putBigEndian(-1, Long.BYTES);
        assertThat(KeyHash.of(key.array(), 0, length, false))
                .as("with other bytes after it")
                .isEqualTo(alone);
        return alone;
    }

    @Test
    void keysOfAnyLengthMeetTheirOtherSpellings() {
        for (int length = 1; length < 27; length++) {
            String word = "AbcdefghijKlmnopqrstuvwxyZ".substring(0, length);
            String number = "12345678901234567890123456".substring(0, length);
            assertThat(List.of(word.toUpperCase(Locale.ROOT), " " + word, word + "\t", word + "\u00a0"))
                    .allMatch(other -> hash(other, "x") == hash(word, "x"));
            assertThat(List.of(number + ".0", " " + number + ".00 ")).allMatch(other -> hash(other) == hash(number));
        }
        assertThat(hash("R\u00e9my")).isEqualTo(hash("re\u0301my"));
    }

    @Test
    void otherKeysDoNot() {
        assertThat(IntStream.range(0, 20_000)
                        .mapToObj(id -> hash("T00000" + id))
                        .distinct())
                .hasSize(20_000);
        assertThat(List.of(
                        hash("b"),
                        hash("ba"),
                        hash("baa"),
                        hash("b", "a"),
                        hash("a", "b"),
                        hash("", "b"),
                        hash("b", "")))
                .doesNotHaveDuplicates();
    }
}
