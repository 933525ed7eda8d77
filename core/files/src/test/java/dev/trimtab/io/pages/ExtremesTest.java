package dev.trimtab.io.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.data.Bytes;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.Type;
import org.junit.jupiter.api.Test;

/** A wrong bound makes every later reader skip rows that it should find. */
class ExtremesTest {
    private static final byte[] EDGES = {0, 0, 0, 1, 127, -128, -1, -1};

    private final Random random = new Random(1);

    private static Leaf leaf(Type type, ConvertedType annotation, int length) {
        SchemaElement element = new SchemaElement("x")
                .setType(type)
                .setConverted_type(annotation)
                .setType_length(length);
        return Leaf.of(element, List.of("x"), 0, 0);
    }

    private static ByteBuffer little(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** As a chunk gathers them, from pages of up to four values. */
    private static Statistics bounds(Leaf leaf, List<byte[]> values) throws IOException {
        Extremes all = new Extremes(leaf);
        for (int first = 0; first < values.size(); first += 4) {
            List<byte[]> own = values.subList(first, Math.min(values.size(), first + 4));
            Bytes plain = new Bytes();
            for (byte[] value : own) {
                plain.putBigEndian(Integer.reverseBytes(value.length), leaf.prefix());
                plain.put(value);
            }
            PlainValues page = new PlainValues();
            page.bytes = Arrays.copyOf(plain.array(), plain.size() + Runs.SLACK);
            page.locate(leaf, 0, plain.size(), own.size());
            Extremes extremes = new Extremes(leaf);
            extremes.add(page);
            all.add(extremes);
        }
        return all.statistics();
    }

    private void assertOrdered(Leaf leaf, int shortest, Comparator<byte[]> order) throws IOException {
        for (int trial = 0; trial < 500; trial++) {
            byte[] shared = new byte[20];
            random.nextBytes(shared);
            List<byte[]> values = new ArrayList<>();
            for (int count = 1 + random.nextInt(9); count > 0; count--) {
                byte[] value = Arrays.copyOf(shared, leaf.width() > 0 ? leaf.width() : shortest + random.nextInt(20));
                for (int at = random.nextInt(value.length + 1); at < value.length; at++) {
                    value[at] = EDGES[random.nextInt(EDGES.length)];
                }
                values.add(value);
            }
            Statistics found = bounds(leaf, values);
            assertThat(order.compare(found.getMin_value(), Collections.min(values, order)))
                    .isZero();
            assertThat(order.compare(found.getMax_value(), Collections.max(values, order)))
                    .isZero();
        }
    }

    @Test
    void wholeNumbersKeepTheirSignOrItsAbsence() throws IOException {
        assertOrdered(
                leaf(Type.INT32, null, 0),
                0,
                Comparator.comparing(value -> little(value).getInt()));
        assertOrdered(
                leaf(Type.INT64, null, 0),
                0,
                Comparator.comparing(value -> little(value).getLong()));
        assertOrdered(
                leaf(Type.INT32, ConvertedType.UINT_32, 0),
                0,
                Comparator.comparing(value -> little(value).getInt(), Integer::compareUnsigned));
        assertOrdered(
                leaf(Type.INT64, ConvertedType.UINT_64, 0),
                0,
                Comparator.comparing(value -> little(value).getLong(), Long::compareUnsigned));
    }

    @Test
    void bytesAreComparedBeyondTheirFirstWords() throws IOException {
        assertOrdered(leaf(Type.BYTE_ARRAY, ConvertedType.UTF8, 0), 0, Arrays::compareUnsigned);
        assertOrdered(leaf(Type.BYTE_ARRAY, ConvertedType.DECIMAL, 0), 1, Comparator.comparing(BigInteger::new));
        for (int length : List.of(3, 8, 11, 16, 19)) {
            assertOrdered(leaf(Type.FIXED_LEN_BYTE_ARRAY, null, length), 0, Arrays::compareUnsigned);
            assertOrdered(
                    leaf(Type.FIXED_LEN_BYTE_ARRAY, ConvertedType.DECIMAL, length),
                    0,
                    Comparator.comparing(BigInteger::new));
        }
    }

    private static String real(Type type, double... numbers) throws IOException {
        boolean single = type == Type.FLOAT;
        List<byte[]> values = Arrays.stream(numbers)
                .mapToObj(number -> (single
                                ? little(new byte[4]).putFloat((float) number)
                                : little(new byte[8]).putDouble(number))
                        .array())
                .toList();
        Statistics found = bounds(leaf(type, null, 0), values);
        if (!found.isSetMin_value()) {
            return "none";
        }
        ByteBuffer low = little(found.getMin_value());
        ByteBuffer high = little(found.getMax_value());
        return single ? low.getFloat() + " " + high.getFloat() : low.getDouble() + " " + high.getDouble();
    }

    @Test
    void fractionsFollowTheFormatOnZerosAndNotANumber() throws IOException {
        for (Type type : List.of(Type.FLOAT, Type.DOUBLE)) {
            assertThat(real(type, -1.5, -2.5, -0.5)).isEqualTo("-2.5 -0.5");
            assertThat(real(type, 1, 2, 3, 4, Double.NEGATIVE_INFINITY)).isEqualTo("-Infinity 4.0");
            assertThat(real(type, 0.0)).isEqualTo("-0.0 0.0");
            assertThat(real(type, -0.0)).isEqualTo("-0.0 0.0");
            assertThat(real(type, 1, Double.NaN, Double.POSITIVE_INFINITY)).isEqualTo("none");
            assertThat(real(type, 1, Double.longBitsToDouble(-1))).isEqualTo("none");
        }
    }
}
