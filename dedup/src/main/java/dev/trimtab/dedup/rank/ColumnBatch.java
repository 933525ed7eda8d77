package dev.trimtab.dedup.rank;

import dev.trimtab.data.Bytes;
import dev.trimtab.data.RowReader;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Gives the same bytes for a row as {@link RowDigest} writes value by value, but asks its reader for whole columns. */
final class ColumnBatch {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final int MOST_ROWS = 128;
    private static final long LETTER_BITS = 0x4040404040404040L;

    /** Text up to this length is copied as two words. */
    private static final int SHORT = 2 * Long.BYTES;

    /** The most that is written for a number or for a text's length. */
    private static final int MARKS = 1 + Long.BYTES;

    private final KeyField[] fields;
    private final int[] widths;
    private final NumberForms numberForms;
    private final long[][] values;
    private final boolean[][] nulls;
    private final byte[][] texts;
    private final int[] textBytes = new int[MOST_ROWS];
    private byte[] bytes = {};

    /** The batch is so many of this reader's rows, from this number on. */
    private RowReader.@Nullable InPlace source;

    private long first;
    private int count;

    ColumnBatch(KeyField[] fields, NumberForms numberForms) {
        this.fields = fields;
        this.widths = Arrays.stream(fields).mapToInt(KeyField::wordBytes).toArray();
        this.numberForms = numberForms;
        this.values = new long[fields.length][MOST_ROWS];
        this.nulls = new boolean[fields.length][MOST_ROWS];
        this.texts = new byte[fields.length][];
    }

    static boolean serves(KeyField[] fields) {
        return Arrays.stream(fields).allMatch(field -> field.verbatim() || field.wordBytes() > 0);
    }

    void put(RowReader.InPlace view, Bytes out) {
        if (view != source || view.number() >= first + count) {
            take(view);
        }
        int row = (int) (view.number() - first);
        int most = Math.addExact(textBytes[row], MARKS * fields.length + SHORT);
        bytes = bytes.length < most ? new byte[most + most / 4] : bytes;
        out.put(bytes, 0, write(row, bytes));
    }

    private void take(RowReader.InPlace view) {
        source = view;
        first = view.number();
        count = Math.min(view.inView(), MOST_ROWS);
        Arrays.fill(textBytes, 0);
        for (int column = 0; column < fields.length; column++) {
            texts[column] = view.column(fields[column].position(), count, values[column], nulls[column]);
            if (widths[column] > 0) {
                Canonical.toWords(values[column], count, fields[column].type());
            } else {
                lookAtTexts(column);
            }
        }
    }

    private void lookAtTexts(int column) {
        long[] places = values[column];
        byte[] text = texts[column];
        for (int row = 0; row < count; row++) {
            int from = (int) (places[row] >>> Integer.SIZE);
            int length = (int) places[row];
            textBytes[row] = Math.addExact(textBytes[row], length);
            if (length > 0 && !hasEarlyLetter(text, from, length)) {
                numberForms.add(column, text, from, from + length);
            }
        }
    }

    /** Rules out nearly all text as a number by one test, where one for each character would be guessed wrong. */
    private static boolean hasEarlyLetter(byte[] text, int from, int length) {
        return from <= text.length - Long.BYTES
                && ((long) LONGS.get(text, from) & LETTER_BITS) >>> Byte.SIZE * Math.max(0, Long.BYTES - length) != 0;
    }

    /** Whole words are written, and the next value covers what was too much. */
    private int write(int row, byte[] out) {
        int at = 0;
        for (int column = 0; column < widths.length; column++) {
            long value = values[column][row];
            int width = widths[column];
            int present = nulls[column][row] ? 0 : 1;
            if (width > 0) {
                out[at] = (byte) present;
                LONGS.set(out, at + 1, value << Long.SIZE - Byte.SIZE * width);
                at += 1 + present * width;
                continue;
            }
            byte[] text = texts[column];
            int from = (int) (value >>> Integer.SIZE);
            int length = (int) value;
            if (length == 0) {
                out[at++] = 0;
                out[at++] = (byte) present;
            } else if (length <= SHORT && from <= text.length - SHORT) {
                out[at] = (byte) length;
                LONGS.set(out, at + 1, (long) LONGS.get(text, from));
                LONGS.set(out, at + 1 + Long.BYTES, (long) LONGS.get(text, from + Long.BYTES));
                at += 1 + length;
            } else {
                int rest = length;
                for (; rest > Byte.MAX_VALUE; rest >>>= 7) {
                    out[at++] = (byte) (rest | 0x80);
                }
                out[at++] = (byte) rest;
                System.arraycopy(text, from, out, at, length);
                at += length;
            }
        }
        return at;
    }
}
