package dev.trimtab.io.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HalvesTest {
    @Test
    void everyHalfComesBackFromItsFloat() {
        assertThat(IntStream.range(0, 1 << 16)
                        .filter(bits -> !Float.isNaN(Halves.toFloat(bits)) && Halves.of(Halves.toFloat(bits)) != bits))
                .isEmpty();
        assertThat(Stream.of(0x3800, 0x7BFF, 0x0001, 0xFC00, 0x7E00).map(Halves::toFloat))
                .containsExactly(0.5f, 65504f, 0x1p-24f, Float.NEGATIVE_INFINITY, Float.NaN);
        assertThatThrownBy(() -> Halves.of(0.1f)).isInstanceOf(ArithmeticException.class);
    }
}
