package dev.trimtab.data;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/** A growing byte buffer without the locks of the JDK's streams, for work done once a row. */
public final class Bytes {
    private static final java.lang.invoke.VarHandle LONGS =
            java.lang.invoke.MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final int SHORT = 2 * Long.BYTES;

    private byte[] array = new byte[64];
    private int size;

    /** The backing array, valid up to {@link #size()} until the next write. */
    public byte[] array() {
        return array;
    }

    public int size() {
        return size;
    }

    public void clear() {
        size = 0;
    }

    public byte[] toArray() {
        return Arrays.copyOf(array, size);
    }

    public void put(int value) {
        reserve(1);
        array[size++] = (byte) value;
    }

    public void put(byte[] bytes) {
        put(bytes, 0, bytes.length);
    }

    public void put(byte[] bytes, int from, int length) {
        reserve(length + SHORT);
        if (length >= 0 && length <= SHORT && from <= bytes.length - SHORT) {
            // Two words, whatever the length: a call would cost more. The next write covers what is too much.
            LONGS.set(array, size, (long) LONGS.get(bytes, from));
            LONGS.set(array, size + Long.BYTES, (long) LONGS.get(bytes, from + Long.BYTES));
        } else {
            System.arraycopy(bytes, from, array, size, length);
        }
        size += length;
    }

    public void put(UTF8String text) {
        if (text.getBaseObject() instanceof byte[] bytes) {
            put(bytes, (int) text.getBaseOffset() - Platform.BYTE_ARRAY_OFFSET, text.numBytes());
        } else {
            reserve(text.numBytes());
            text.writeToMemory(array, Platform.BYTE_ARRAY_OFFSET + (long) size);
            size += text.numBytes();
        }
    }

    /** The low {@code count} bytes, most significant first. */
    public void putBigEndian(long value, int count) {
        reserve(Long.BYTES);
        LONGS.set(array, size, value << (Long.SIZE - Byte.SIZE * count));
        size += count;
    }

    /** Seven bits a byte, least significant first. */
    public void putVarint(long value) {
        reserve(10);
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            array[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        array[size++] = (byte) rest;
    }

    /** Writes the content out and empties the buffer. */
    public void drainTo(OutputStream out) throws IOException {
        out.write(array, 0, size);
        size = 0;
    }

    private void reserve(int more) {
        if (size + more > array.length) {
            grow(more);
        }
    }

    private void grow(int more) {
        array = Arrays.copyOf(array, Math.max(size + more, 2 * array.length));
    }
}
