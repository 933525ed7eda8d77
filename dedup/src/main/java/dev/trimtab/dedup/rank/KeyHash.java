package dev.trimtab.dedup.rank;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.trimtab.data.TextFile;
import dev.trimtab.dedup.rule.KeyFolding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.Platform;

/**
 * The hash that brings equal keys together. It overlooks case, spaces, Unicode form and a closing .0, so keys that differ only in
 * those also meet, and a plain run learns at no further cost that normalising would merge them.
 */
final class KeyHash {
    static final Set<KeyFolding> ALL = EnumSet.allOf(KeyFolding.class);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101010101010101L;
    private static final long ODD = 0x9E3779B97F4A7C15L;

    private KeyHash() {}

    /** @param digest whether the key is a digest, and so its own hash */
    static long of(byte[] key, int from, int length, boolean digest) {
        if (digest) {
            return Platform.getLong(key, Platform.BYTE_ARRAY_OFFSET + (long) from);
        }
        long hash = 0;
        for (int at = from; at < from + length; ) {
            int size = 0;
            for (int shift = 0; shift == 0 || key[at - 1] < 0; shift += 7) {
                size |= (key[at++] & 0x7F) << shift;
            }
            if (isVisibleAscii(key, at, at + size)) {
                hash = mix(key, at, KeyFolding.endOfNumber(key, at, at + size), hash);
            } else if (TextFile.isAscii(key, at, size)) {
                hash = fold(key, at, at + size, hash);
            } else {
                byte[] plain =
                        KeyFolding.apply(ALL, new String(key, at, size, UTF_8)).getBytes(UTF_8);
                hash = fold(plain, 0, plain.length, hash);
            }
            at += size;
        }
        return XXH64.hashLong(hash, 0);
    }

    private static long fold(byte[] bytes, int from, int to, long seed) {
        int start = from;
        int end = to;
        while (start < end && (bytes[start] & 0xFF) <= ' ') {
            start++;
        }
        while (start < end && (bytes[end - 1] & 0xFF) <= ' ') {
            end--;
        }
        end = KeyFolding.endOfNumber(bytes, start, end);
        byte[] visible = new byte[end - start];
        int size = 0;
        for (int at = start; at < end; at++) {
            visible[size] = bytes[at];
            size += (bytes[at] & 0xFF) > ' ' ? 1 : 0;
        }
        return mix(visible, 0, size, seed);
    }

    /** Most keys are, and so need no folding but that of case. */
    private static boolean isVisibleAscii(byte[] bytes, int from, int to) {
        long faults = 0;
        for (int at = from; at < to; at += Long.BYTES) {
            long word = word(bytes, at, to);
            faults |= word | word - (' ' + 1) * EACH_BYTE;
        }
        return (faults & EACH_BYTE << 7) == 0;
    }

    /** Setting the bit of lower case in every byte also joins a few signs, which costs no more than a comparison. */
    private static long mix(byte[] bytes, int from, int to, long seed) {
        long hash = (seed + to - from + 1) * ODD;
        for (int at = from; at < to; at += Long.BYTES) {
            hash = Long.rotateLeft((hash ^ (word(bytes, at, to) | 0x20 * EACH_BYTE)) * ODD, 29) * ODD;
        }
        return hash * ODD + 1;
    }

    /** Eight bytes, with letters for those beyond the end. */
    private static long word(byte[] bytes, int at, int to) {
        long word = (at + Long.BYTES <= bytes.length
                ? (long) LONGS.get(bytes, at)
                : (long) LONGS.get(Arrays.copyOfRange(bytes, at, at + Long.BYTES), 0));
        long beyond = to - at >= Long.BYTES ? 0 : -1L << Byte.SIZE * (to - at);
        return word & ~beyond | 'a' * EACH_BYTE & beyond;
    }

    static boolean alike(List<String> one, List<String> other, Set<KeyFolding> steps) {
        return IntStream.range(0, one.size())
                .allMatch(part ->
                        KeyFolding.apply(steps, one.get(part)).equals(KeyFolding.apply(steps, other.get(part))));
    }
}
