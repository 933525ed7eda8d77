package dev.trimtab.mend;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RandomQueriesTest extends Mending {
    private static final int SEEDS = Integer.getInteger("trimtab.seeds", 42);

    @Test
    void joinsGiveSparksRows() {
        List<String> applied = LongStream.range(0, SEEDS)
                .boxed()
                .flatMap(seed -> new RandomQueries(spark, seed).join(seed).stream())
                .toList();

        assertThat(applied).contains("range-join", "or-join").hasSizeGreaterThan(SEEDS * 2 / 3);
    }

    @Test
    void windowsGiveSparksRows() {
        List<String> applied = LongStream.range(0, SEEDS / 2)
                .boxed()
                .flatMap(seed -> new RandomQueries(spark, seed).window(seed).stream())
                .toList();

        assertThat(applied).containsOnly("spread-window").hasSizeGreaterThan(SEEDS / 3);
    }
}
