package dev.trimtab.metrics.profile;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StacksTest {
    @Test
    void anyNumberOfStacksFitAndNoTimeIsLost() {
        Random random = new Random(41);
        Stacks stacks = new Stacks();
        for (int sample = 0; sample < 30_000; sample++) {
            stacks.add("scan;parse;regex", 50);
            stacks.add(
                    "scan;write" + random.nextInt(3) + ";f" + random.nextInt(5000) + ";g" + random.nextInt(5000), 40);
            stacks.add("job" + sample + ";" + Stacks.WARMING_UP, sample % 100 == 0 ? 1 : 0);
            assertThat(stacks.times().size()).isLessThanOrEqualTo(192);
        }
        Map<String, Long> folded = stacks.folded();
        assertThat(folded)
                .hasSizeLessThanOrEqualTo(96)
                .containsEntry("scan;parse;regex", 1_500_000L)
                .containsEntry(Stacks.WARMING_UP, 300L);
        assertThat(stacks.total()).isEqualTo(30_000 * 90 + 300);
        assertThat(folded.entrySet().stream()
                        .filter(stack -> stack.getKey().startsWith("scan;write"))
                        .mapToLong(Map.Entry::getValue)
                        .sum())
                .as("light stacks keep their callers")
                .isGreaterThan(1_190_000);
    }

    @Test
    void stacksWithNothingInCommonFitToo() {
        Stacks stacks = new Stacks();
        IntStream.range(0, 5000).forEach(root -> stacks.add("root" + root, 1));
        assertThat(stacks.folded()).hasSizeLessThanOrEqualTo(96);
        assertThat(stacks.total()).isEqualTo(5000);
    }
}
