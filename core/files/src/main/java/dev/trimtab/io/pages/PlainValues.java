package dev.trimtab.io.pages;

import java.io.IOException;
import java.util.Arrays;

/** Plain values end to end. Only those of differing lengths have a table of where each starts. */
final class PlainValues {
    byte[] bytes = new byte[1024];
    int count;

    /** As a {@link Leaf}'s. */
    private int width;

    private int[] starts = new int[256];

    void clear() {
        count = 0;
        starts[0] = 0;
    }

    /** Where a value starts, which is where the one before it ends. */
    int start(int value) {
        return width > 0 ? starts[0] + value * width : starts[value];
    }

    int size() {
        return start(count) - starts[0];
    }

    void reserve(int size) {
        if (bytes.length < size + Runs.SLACK) {
            bytes = Arrays.copyOf(bytes, Math.max(size + Runs.SLACK, bytes.length + bytes.length / 2));
        }
    }

    private void reserveStarts(int values) {
        if (starts.length <= values) {
            starts = Arrays.copyOf(starts, Math.max(values + 1, 2 * starts.length));
        }
    }

    /** Takes so many values that lie in a range of {@link #bytes}. */
    void locate(Leaf leaf, int from, int to, int values) throws IOException {
        width = leaf.width();
        long end = from + (long) values * (width > 0 ? width : Integer.BYTES);
        starts[0] = from;
        if (width == 0 && values > 0 && end <= to) {
            reserveStarts(values);
            end = locateByLengths(to, values);
        }
        if (values < 0 || end > to) {
            throw new IOException("a page's values end early");
        }
        count = values;
    }

    private long locateByLengths(int to, int values) {
        long at = starts[0];
        for (int i = 1; i <= values && at <= to; i++) {
            at += Integer.BYTES + (Runs.longAt(bytes, (int) at) & 0xFFFFFFFFL);
            starts[i] = (int) at;
        }
        return at;
    }

    /** Makes this the one value at the start of an array, which it only borrows. */
    void view(Leaf leaf, byte[] value, int length) {
        width = leaf.width();
        bytes = value;
        starts[1] = length;
        count = 1;
    }

    void add(PlainValues from, int value) {
        width = from.width;
        int at = start(count);
        int length = from.start(value + 1) - from.start(value);
        reserve(at + length);
        System.arraycopy(from.bytes, from.start(value), bytes, at, length);
        count++;
        if (width == 0) {
            reserveStarts(count);
            starts[count] = at + length;
        }
    }

    /** Appends those of another's values that the first so many picks name. */
    void add(PlainValues from, int[] picks, int picked) {
        if (picked == 0) {
            return;
        }
        width = from.width;
        int at = start(count);
        if (width == 0) {
            reserveStarts(count + picked);
            addStarts(from.starts, picks, picked);
        }
        count += picked;
        reserve(width == 0 ? starts[count] : Math.multiplyExact(count, width));
        if (width > 0 && width <= Long.BYTES) {
            copyWords(from, picks, picked, at);
        } else {
            copyRuns(from, picks, picked, at);
        }
    }

    private void addStarts(int[] theirs, int[] picks, int picked) {
        int at = starts[count];
        for (int i = 0; i < picked; i++) {
            at = Math.addExact(at, theirs[picks[i] + 1] - theirs[picks[i]]);
            starts[count + i + 1] = at;
        }
    }

    /** A whole word for each value. The next one overwrites what is too much. */
    private void copyWords(PlainValues from, int[] picks, int picked, int at) {
        byte[] source = from.bytes;
        int first = from.starts[0];
        for (int i = 0; i < picked; i++) {
            Runs.setLong(bytes, at + i * width, Runs.longAt(source, first + picks[i] * width));
        }
    }

    private void copyRuns(PlainValues from, int[] picks, int picked, int start) {
        int at = start;
        for (int first = 0, end = 1; first < picked; first = end++) {
            while (end < picked && picks[end] == picks[end - 1] + 1) {
                end++;
            }
            int source = from.start(picks[first]);
            int length = from.start(picks[end - 1] + 1) - source;
            System.arraycopy(from.bytes, source, bytes, at, length);
            at += length;
        }
    }
}
