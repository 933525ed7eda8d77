package dev.trimtab.io.pages;

import dev.trimtab.data.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.PageType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Steps through a flat column's values where they lie in its decompressed pages. */
public final class ColumnCursor {
    public static final long JULIAN_1970 = 2_440_588;
    private static final long DAY_MICROS = 86_400_000_000L;

    private final Leaf leaf;
    private final boolean int96;
    private final int full;
    private final int prefix;
    private final PageStream stream = new PageStream();
    private final PageDecoder page;
    private int slot;
    private PlainValues source;
    /** For each slot of the page, its value's number in {@code source}, or -1 for NULL. */
    private int[] valueOfSlot = {};

    private int[] spread = {};
    /** 0, 1, 2 and so on. */
    private int[] counting = {};

    /** The current value's number in {@code source}, or -1 for NULL. */
    private int current;

    /** The first entries of the dictionary. Spark 4 fences memory for each text that it makes, so they are made once. */
    private final @Nullable UTF8String[] entries = new UTF8String[256];

    public ColumnCursor(Leaf leaf, Codecs codecs) {
        this.leaf = leaf;
        this.int96 = leaf.type() == org.apache.parquet.format.Type.INT96;
        this.full = leaf.column().getMaxDefinitionLevel();
        this.prefix = leaf.prefix();
        this.page = new PageDecoder(codecs, leaf);
        this.source = page.values;
    }

    public void start(ColumnMetaData chunk, InputStream in) {
        stream.start(in, chunk.total_compressed_size);
        page.startChunk(leaf, chunk.codec);
        slot = page.slots;
        Arrays.fill(entries, null);
    }

    public void next() throws IOException {
        if (slot == page.slots) {
            nextPage();
        }
        current = valueOfSlot[slot++];
    }

    /** Passes over so many slots of this page, and returns how many lie ready beyond them: in the next page, if none here. */
    public int pass(int slots) throws IOException {
        slot += slots;
        if (slot == page.slots) {
            nextPage();
        }
        return page.slots - slot;
    }

    /** Makes one of the slots that lie ready the current one, without moving on. */
    public ColumnCursor ahead(int slots) {
        current = valueOfSlot[slot + slots];
        return this;
    }

    /** Some of the slots that lie ready, as {@link dev.trimtab.data.RowReader.InPlace#column} gives them. */
    public byte[] take(int from, int count, boolean text, long[] values, boolean[] nulls) {
        int[] numbers = valueOfSlot;
        for (int i = 0, first = slot + from; i < count; i++) {
            int value = numbers[first + i];
            nulls[i] = value < 0;
            values[i] = value < 0 ? 0 : text ? place(value) : bits(value);
        }
        return source.bytes;
    }

    private long place(int value) {
        int from = textStart(value);
        return (long) from << Integer.SIZE | source.start(value + 1) - from;
    }

    private int textStart(int value) {
        return source.start(value) + prefix;
    }

    /** The definition level of the slot that {@link #next} goes to. The current value is no longer valid. */
    public int nextDefinition() throws IOException {
        if (slot == page.slots) {
            nextPage();
        }
        return full == 0 ? 0 : page.definitions[slot];
    }

    /** Likewise. It is zero at the chunk's end, where a row ends too. */
    public int nextRepetition() throws IOException {
        return slot < page.slots || openPage() ? page.repetitions[slot] : 0;
    }

    /** The chunk's dictionary as text, from before its first value is read. Empty unless all its pages use it. */
    public Optional<List<String>> categories(ColumnMetaData chunk) throws IOException {
        boolean whole = chunk.isSetEncoding_stats()
                && chunk.encoding_stats.stream()
                        .allMatch(pages -> pages.page_type == PageType.DICTIONARY_PAGE
                                || pages.encoding.name().endsWith("DICTIONARY"));
        if (!whole || !stream.next() || page.open(stream)) {
            return Optional.empty();
        }
        source = page.dictionary;
        List<String> all = new ArrayList<>();
        for (current = 0; current < source.count; current++) {
            all.add(newText().toString());
        }
        return Optional.of(all);
    }

    private void nextPage() throws IOException {
        if (!openPage()) {
            throw new EOFException("a column has fewer rows than its row group");
        }
    }

    private boolean openPage() throws IOException {
        do {
            if (!stream.next()) {
                slot = page.slots;
                return false;
            }
        } while (!page.open(stream) || page.slots == 0);
        source = page.usesDictionary ? page.dictionary : page.values;
        if (counting.length < page.slots) {
            counting = IntStream.range(0, page.slots).toArray();
            spread = new int[page.slots];
        }
        int[] values = page.usesDictionary ? page.ids : counting;
        valueOfSlot = page.present == page.slots ? values : spread(values);
        slot = 0;
        return true;
    }

    /** It takes no branch for a slot, as NULLs fall at random. */
    private int[] spread(int[] values) {
        int[] definitions = page.definitions;
        for (int at = 0, value = 0, slots = page.slots; at < slots; at++) {
            int present = Picks.isEqual(definitions[at], full);
            spread[at] = values[value] | present - 1;
            value += present;
        }
        return spread;
    }

    public boolean isNull() {
        return current < 0;
    }

    /** A number's bits, which mean nothing beyond its own width. For INT96, they are microseconds. */
    public long bits() {
        return bits(current);
    }

    private long bits(int value) {
        return int96 ? micros(source.start(value)) : Runs.longAt(source.bytes, source.start(value));
    }

    /** What an INT96 timestamp holds, in whole microseconds from 1970. */
    private long micros(int at) {
        long days = (int) Runs.longAt(source.bytes, at + Long.BYTES) - JULIAN_1970;
        return days * DAY_MICROS + Math.floorDiv(Runs.longAt(source.bytes, at), 1000);
    }

    /** Valid until the next page. */
    public UTF8String text() {
        if (source != page.dictionary || current >= entries.length) {
            return newText();
        }
        UTF8String entry = entries[current];
        if (entry == null) {
            entry = newText();
            entries[current] = entry;
        }
        return entry;
    }

    private UTF8String newText() {
        int from = textStart(current);
        return UTF8String.fromBytes(source.bytes, from, source.start(current + 1) - from);
    }

    /** See {@link dev.trimtab.data.RowReader.InPlace#putText}. */
    public int putText(Bytes out) {
        if (isNull()) {
            return 0;
        }
        int from = textStart(current);
        int length = source.start(current + 1) - from;
        if (length == 0 || source.bytes[from] <= ' ') {
            return 0;
        }
        out.putVarint(length);
        out.put(source.bytes, from, length);
        return length;
    }

    public byte[] bytes() {
        return Arrays.copyOfRange(source.bytes, textStart(current), source.start(current + 1));
    }
}
