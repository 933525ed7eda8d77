package dev.trimtab.partitioning.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.partitioning.rewrite.FilePlan.Cut;
import dev.trimtab.partitioning.rewrite.FilePlan.Stretch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class FilePlanTest {
    private static Map<String, List<Stretch>> files(int count, long rows, long bytes) {
        return Map.of("", Collections.nCopies(count, new Stretch(rows, bytes)));
    }

    private static Map<String, NavigableSet<Long>> blocks(int count, long rows) {
        NavigableSet<Long> ends = new TreeSet<>();
        for (int block = 1; block <= count; block++) {
            ends.add(block * rows);
        }
        return Map.of("", ends);
    }

    private static List<Long> rows(FilePlan plan) {
        return plan.files().stream().map(Cut::rows).toList();
    }

    @Test
    void withoutBlocksFilesAreEqualOrFull() {
        assertThat(rows(FilePlan.ofSize(files(3, 1400, 1400), Map.of(), 1000)))
                .containsExactly(1050L, 1050L, 1050L, 1050L);
        assertThat(rows(FilePlan.ofSize(files(3, 1100, 1100), Map.of(), 1000)))
                .containsExactly(1000L, 1000L, 1000L, 300L);
    }

    @Test
    void blocksStayWholeHoweverFarTheCutsDrift() {
        assertThat(rows(FilePlan.ofSize(files(1000, 1000, 450), blocks(1000, 1000), 1000)))
                .hasSize(500)
                .containsOnly(2000L);
    }

    @Test
    void aCutMovesFurtherWhereTheSizeIsKnown() {
        assertThat(rows(FilePlan.ofSize(files(4, 435, 435), blocks(4, 435), 1000)))
                .containsExactly(870L, 870L);
        assertThat(rows(FilePlan.ofSize(files(1, 1740, 1740), blocks(4, 435), 1000)))
                .containsExactly(1000L, 740L);
    }

    @Test
    void aBlockIsCutWhenNoEndIsNear() {
        assertThat(rows(FilePlan.ofSize(files(2, 700, 700), blocks(2, 700), 1000)))
                .containsExactly(1000L, 400L);
    }

    @Test
    void aMovedCutLeavesNoSliver() {
        assertThat(rows(FilePlan.ofSize(files(1, 2120, 2120), Map.of("", new TreeSet<>(List.of(1020L, 2120L))), 1000)))
                .containsExactly(1020L, 1100L);
    }

    @Test
    void everyRowGetsAFileAndEveryFileARow() {
        assertThat(rows(FilePlan.ofSize(files(1, 3, 9000), blocks(1, 3), 1000))).containsExactly(1L, 1L, 1L);
        assertThat(rows(FilePlan.ofCount(files(1, 3, 9000), blocks(1, 3), 5))).containsExactly(1L, 1L, 1L);
        assertThat(rows(FilePlan.ofSize(files(2, 5, 0), blocks(2, 5), 1000))).containsExactly(10L);
        assertThat(rows(FilePlan.ofCount(files(2, 5, 0), blocks(2, 5), 3)))
                .hasSize(3)
                .allMatch(rows -> rows > 0);
    }

    @Test
    void randomFoldersKeepTheirRowsAndSizes() {
        Random random = new Random(26);
        for (int round = 0; round < 500; round++) {
            List<Stretch> stretches = new ArrayList<>();
            NavigableSet<Long> ends = new TreeSet<>();
            long total = 0;
            for (int file = random.nextInt(1, 30); file > 0; file--) {
                long before = total;
                for (int block = random.nextInt(1, 4); block > 0; block--) {
                    total += random.nextInt(5000, 50_000);
                    ends.add(total);
                }
                stretches.add(new Stretch(total - before, (total - before) * random.nextDouble(5, 20)));
            }
            Map<String, List<Stretch>> folder = Map.of("", stretches);
            for (long target : List.of(0L, random.nextLong(100_000, 3_000_000))) {
                int count = random.nextInt(1, 20);
                FilePlan plan = target > 0
                        ? FilePlan.ofSize(folder, Map.of("", ends), target)
                        : FilePlan.ofCount(folder, Map.of("", ends), count);
                assertThat(target > 0 || plan.files().size() == count).isTrue();
                assertThat(plan.files().stream().mapToLong(Cut::rows).sum()).isEqualTo(total);
                List<Stretch> planned = plan.files().stream()
                        .map(cut -> new Stretch(cut.rows(), cut.bytes()))
                        .toList();
                assertThat(FilePlan.misses(Map.of("", planned), target))
                        .as("round %d, target %d", round, target)
                        .isZero();
            }
        }
    }
}
