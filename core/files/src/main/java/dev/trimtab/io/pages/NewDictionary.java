package dev.trimtab.io.pages;

import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.Platform;

/** The dictionary of a chunk being written. A value enters only when a kept row has it, so no dropped one lingers. */
final class NewDictionary {
    private static final int MOST_BYTES = 1 << 20;

    final PlainValues entries = new PlainValues();
    /** Open addressing; an id plus one. */
    private int[] slots = new int[1024];

    /** For the entries of one input dictionary, which are known to differ. */
    int append(PlainValues from, int value) {
        entries.add(from, value);
        return entries.count - 1;
    }

    int find(PlainValues from, int value) {
        int slot = slot(from, value);
        if (slots[slot] != 0) {
            return slots[slot] - 1;
        }
        slots[slot] = append(from, value) + 1;
        if (2 * entries.count >= slots.length) {
            slots = new int[4 * slots.length];
            for (int id = 0; id < entries.count; id++) {
                slots[slot(entries, id)] = id + 1;
            }
        }
        return entries.count - 1;
    }

    boolean isFull() {
        return entries.size() > MOST_BYTES;
    }

    /** Whether nearly each of so many rows has brought a new value. */
    boolean gainsNothing(long rows) {
        return entries.count > 4096 && entries.count > 0.9 * rows;
    }

    private int slot(PlainValues from, int value) {
        int start = from.start(value);
        int end = from.start(value + 1);
        int mask = slots.length - 1;
        int slot = (int) XXH64.hashUnsafeBytes(from.bytes, Platform.BYTE_ARRAY_OFFSET + (long) start, end - start, 0)
                & mask;
        while (slots[slot] != 0 && !holds(slots[slot], from.bytes, start, end)) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    /** Entries count from one. */
    private boolean holds(int entry, byte[] bytes, int from, int to) {
        return Arrays.equals(bytes, from, to, entries.bytes, entries.start(entry - 1), entries.start(entry));
    }
}
