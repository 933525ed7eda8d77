package dev.trimtab.io.pages;

/** Which slots and values of a page belong to kept rows. Its loops take no branch for a row, kept or not. */
final class Picks {
    int[] slots = {};
    int slotCount;
    int valueCount;

    /** The kept rows that begin among the slots. */
    int rows;

    private int[] values = {};
    private int[] valueOfSlot = {};
    private boolean dense;

    /** The numbers of the kept values among the page's own. */
    int[] values() {
        return dense ? slots : values;
    }

    void open(PageDecoder page, int full) {
        if (slots.length < page.slots) {
            slots = new int[page.slots];
            values = new int[page.slots];
            valueOfSlot = new int[page.slots];
        }
        dense = page.present == page.slots;
        if (!dense) {
            numberValues(page.definitions, page.slots, full);
        }
    }

    private void numberValues(int[] definitions, int count, int full) {
        for (int slot = 0, value = 0; slot < count; slot++) {
            valueOfSlot[slot] = value;
            value += isEqual(definitions[slot], full);
        }
    }

    /** For a page in which each slot is a row. */
    void ofRows(long[] kept, int firstRow, int count) {
        int picked = 0;
        for (int first = -(firstRow & 63); first < count; first += Long.SIZE) {
            long word = word(kept, firstRow + first);
            word &= first < 0 ? -1L << -first : -1L;
            word &= count - first < Long.SIZE ? ~(-1L << count - first) : -1L;
            for (; word != 0; word &= word - 1) {
                slots[picked++] = first + Long.numberOfTrailingZeros(word);
            }
        }
        slotCount = picked;
        rows = picked;
    }

    /** For a range of slots of a repeated column. Takes and returns the rows begun so far. */
    int ofRepeated(long[] kept, int rowsBegun, int[] repetitions, int from, int to) {
        int row = rowsBegun - 1;
        int picked = 0;
        int begun = 0;
        for (int slot = from; slot < to; slot++) {
            int begins = isEqual(repetitions[slot], 0);
            row += begins;
            int keeps = (int) (word(kept, row) >>> row) & 1;
            slots[picked] = slot;
            picked += keeps;
            begun += begins & keeps;
        }
        slotCount = picked;
        rows = begun;
        return row + 1;
    }

    /** Finds the values of the picked slots. */
    void pickValues(int[] definitions, int full) {
        int picked = dense ? slotCount : 0;
        for (int i = 0; !dense && i < slotCount; i++) {
            values[picked] = valueOfSlot[slots[i]];
            picked += isEqual(definitions[slots[i]], full);
        }
        valueCount = picked;
    }

    /** Appends the picked slots' levels. */
    void copy(int[] levels, int[] target, int at) {
        for (int i = 0; i < slotCount; i++) {
            target[at + i] = levels[slots[i]];
        }
    }

    private static long word(long[] kept, int row) {
        return row >> 6 < kept.length ? kept[row >> 6] : 0;
    }

    /** One or zero, for numbers that are not negative. */
    static int isEqual(int one, int other) {
        return (one ^ other) - 1 >>> 31;
    }
}
