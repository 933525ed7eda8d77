package dev.trimtab.io.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.data.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.junit.jupiter.api.Test;

/** Against parquet-java, in every width, with runs and tails of any length. */
class RunsTest {
    private static int[] numbers(Random random, int width) {
        int[] numbers = new int[random.nextInt(300)];
        for (int at = 0, end; at < numbers.length; at = end) {
            end = Math.min(numbers.length, at + (random.nextInt(12) == 0 ? 1 + random.nextInt(90) : 1));
            Arrays.fill(numbers, at, end, random.nextInt() >>> Integer.SIZE - width);
        }
        return numbers;
    }

    @Test
    void parquetReadsWhatIsEncoded() throws IOException {
        Random random = new Random(1);
        for (int trial = 0; trial < 3000; trial++) {
            int width = 1 + trial % 31;
            int[] numbers = numbers(random, width);
            Bytes encoded = new Bytes();
            Runs.encode(numbers, numbers.length, width, encoded);
            ByteArrayInputStream in = new ByteArrayInputStream(encoded.toArray());
            RunLengthBitPackingHybridDecoder decoder = new RunLengthBitPackingHybridDecoder(width, in);
            int[] read = new int[numbers.length];
            for (int i = 0; i < read.length; i++) {
                read[i] = decoder.readInt();
            }
            assertThat(read).isEqualTo(numbers);
            assertThat(in.available()).isZero();
        }
    }

    @Test
    void whatParquetEncodesIsRead() throws IOException {
        Random random = new Random(2);
        for (int trial = 0; trial < 3000; trial++) {
            int width = 1 + trial % 31;
            int[] numbers = numbers(random, width);
            RunLengthBitPackingHybridEncoder encoder =
                    new RunLengthBitPackingHybridEncoder(width, 64, 4096, new HeapByteBufferAllocator());
            for (int number : numbers) {
                encoder.writeInt(number);
            }
            byte[] encoded = encoder.toBytes().toByteArray();
            int[] read = new int[numbers.length];
            Runs.decode(
                    Arrays.copyOf(encoded, encoded.length + Runs.SLACK), 0, encoded.length, width, read, read.length);
            assertThat(read).isEqualTo(numbers);
        }
    }
}
