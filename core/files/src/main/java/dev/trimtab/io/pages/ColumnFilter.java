package dev.trimtab.io.pages;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Objects;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.commons.io.output.UnsynchronizedByteArrayOutputStream;
import org.apache.commons.lang3.Validate;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.PageHeader;
import org.jspecify.annotations.Nullable;

/** Makes one column chunk of the kept rows of one or more stored chunks. One for each task, used column after column. */
public final class ColumnFilter {
    private static final int PAGE_ROWS = 20_000;
    private static final int PAGE_BYTES = 1 << 20;

    /** A smaller page is merged with its neighbours even if it loses no row. */
    private static final int WORTH_COPYING = 32 << 10;

    private final Codecs codecs;
    private final boolean verifies;
    private final PageStream stream = new PageStream();
    private final PageDecoder page;
    private final PageBuilder building;
    private final UnsynchronizedByteArrayOutputStream buffer = new UnsynchronizedByteArrayOutputStream();
    private Leaf leaf;
    private @Nullable ChunkWriter chunk;
    private NewDictionary dictionary = new NewDictionary();
    private boolean merges;
    private boolean categories;
    private boolean fellBack;
    /** For each entry of the input's dictionary, its new id plus one. */
    private int[] newIds = {};

    /** @param verifies whether each written page is decoded again and compared */
    public ColumnFilter(Codecs codecs, Leaf any, boolean verifies) {
        this.codecs = codecs;
        this.verifies = verifies;
        this.leaf = any;
        this.page = new PageDecoder(codecs, any);
        this.building = new PageBuilder(verifies);
    }

    /**
     * @param several whether more than one chunk will be added
     * @param categorical whether the dictionary is the list of the column's categories, which stays whole and in order
     */
    public void start(Leaf column, ColumnMetaData model, boolean several, boolean categorical, int bloomBytes) {
        leaf = column;
        merges = several || categorical;
        categories = categorical;
        fellBack = column.isBoolean();
        dictionary = new NewDictionary();
        buffer.reset();
        chunk = new ChunkWriter(column, model.codec, codecs, bloomBytes, verifies, buffer);
    }

    /** Adds the rows of a stored chunk that are set in {@code kept}. */
    public void add(ColumnMetaData stored, InputStream in, long storedRows, BitSet kept) throws IOException {
        stream.start(in, stored.total_compressed_size);
        page.startChunk(leaf, stored.codec);
        newIds = new int[0];
        boolean flat = leaf.column().getMaxRepetitionLevel() == 0;
        int row = 0;
        while (stream.next()) {
            PageHeader header = stream.header;
            int inV2 = header.isSetData_page_header_v2() ? header.data_page_header_v2.num_values : 0;
            int flatRows = !flat ? 0 : header.isSetData_page_header() ? header.data_page_header.num_values : inV2;
            int nextKept = kept.nextSetBit(row);
            // A delta page may continue the one before it, so only others are passed over.
            if (flatRows > 0
                    && (nextKept < 0 || nextKept >= row + flatRows)
                    && stored.encodings.stream().allMatch(PageDecoder::handles)) {
                row += flatRows;
            } else if (page.open(stream)) {
                row = flat ? addFlat(stored, kept, row) : addRepeated(kept, row);
            } else if (categories) {
                for (int entry = 0; entry < page.dictionary.count; entry++) {
                    dictionary.find(page.dictionary, entry);
                }
            }
        }
        if (row != storedRows) {
            throw new IOException("a column has " + row + " rows where its row group has " + storedRows);
        }
    }

    private int addFlat(ColumnMetaData stored, BitSet kept, int firstRow) throws IOException {
        int end = firstRow + page.slots;
        choosePageKind();
        if (fellBack
                && page.storedPlain
                && kept.nextClearBit(firstRow) >= end
                && stored.codec == chunk().codec
                && stream.header.uncompressed_page_size >= WORTH_COPYING) {
            copyPage();
            return end;
        }
        int full = leaf.column().getMaxDefinitionLevel();
        building.reserve(page.slots);
        int value = 0;
        int slot = 0;
        for (int from = kept.nextSetBit(firstRow); from >= 0 && from < end; from = kept.nextSetBit(firstRow + slot)) {
            int to = Math.min(end, kept.nextClearBit(from)) - firstRow;
            value += present(slot, from - firstRow, full);
            int count = present(from - firstRow, to, full);
            takeSlots(from - firstRow, to, value, value + count);
            building.rows += to - (from - firstRow);
            value += count;
            slot = to;
        }
        flushIfFull();
        return end;
    }

    /** Returns the rows begun so far. A row may go on from the page before. */
    private int addRepeated(BitSet kept, int rowsBegun) throws IOException {
        int full = leaf.column().getMaxDefinitionLevel();
        int row = rowsBegun - 1;
        int value = 0;
        boolean settled = false;
        for (int slot = 0, end; slot < page.slots; slot = end) {
            boolean begins = page.repetitions[slot] == 0;
            end = slot + 1;
            while (end < page.slots && page.repetitions[end] != 0) {
                end++;
            }
            row += begins ? 1 : 0;
            if (begins && !settled) {
                flushIfFull();
                choosePageKind();
                settled = true;
            }
            int count = present(slot, end, full);
            if (kept.get(row)) {
                building.reserve(end - slot);
                System.arraycopy(page.repetitions, slot, building.repetitions, building.slots, end - slot);
                takeSlots(slot, end, value, value + count);
                building.rows += begins ? 1 : 0;
            }
            value += count;
        }
        return row + 1;
    }

    private int present(int from, int to, int full) {
        if (page.present == page.slots) {
            return to - from;
        }
        int count = 0;
        for (int slot = from; slot < to; slot++) {
            count += page.definitions[slot] == full ? 1 : 0;
        }
        return count;
    }

    /** Once a chunk has fallen back to plain values it stays with them, as readers expect. */
    private void choosePageKind() throws IOException {
        boolean plainNow = merges
                ? dictionary.isFull()
                        || (!page.usesDictionary
                                && !categories
                                && dictionary.gainsNothing(chunk().rows() + building.rows))
                : !page.usesDictionary && page.present > 0;
        if (plainNow && !fellBack) {
            building.flush(leaf, dictionary.entries, chunk());
            fellBack = true;
        }
    }

    private void takeSlots(int from, int to, int firstValue, int endValue) {
        System.arraycopy(page.definitions, from, building.definitions, building.slots, to - from);
        building.slots += to - from;
        if (fellBack && !page.usesDictionary) {
            building.values.add(page.values, firstValue, endValue);
        } else if (fellBack) {
            for (int i = firstValue; i < endValue; i++) {
                building.values.add(page.dictionary, checked(page.ids[i]), page.ids[i] + 1);
            }
        } else if (page.usesDictionary) {
            takeIds(firstValue, endValue);
        } else {
            for (int i = firstValue; i < endValue; i++) {
                // Only the end of a row that began on a dictionary page comes here without merging.
                building.ids[building.idCount++] =
                        merges ? dictionary.find(page.values, i) : dictionary.append(page.values, i);
            }
        }
    }

    private void takeIds(int firstValue, int endValue) {
        if (newIds.length != page.dictionary.count) {
            newIds = new int[page.dictionary.count];
        }
        int[] known = newIds;
        int[] ids = building.ids;
        int count = building.idCount;
        for (int i = firstValue; i < endValue; i++) {
            int old = page.ids[i];
            if (known[old] == 0) {
                known[old] =
                        1 + (merges ? dictionary.find(page.dictionary, old) : dictionary.append(page.dictionary, old));
            }
            ids[count++] = known[old] - 1;
        }
        building.idCount = count;
    }

    private int checked(int id) {
        return Objects.checkIndex(id, page.dictionary.count);
    }

    private void copyPage() throws IOException {
        building.flush(leaf, dictionary.entries, chunk());
        Extremes extremes = new Extremes(leaf);
        extremes.nulls = page.slots - page.present;
        extremes.add(page.values.bytes, page.values.starts, 0, page.present);
        chunk().remember(page.values);
        ByteBuffer stored = ByteBuffer.wrap(stream.stored, 0, stream.header.compressed_page_size);
        chunk().addStored(stream.header, stored, page.slots, extremes);
    }

    private void flushIfFull() throws IOException {
        if (2 * building.rows >= PAGE_ROWS
                || 2 * building.values.size() >= PAGE_BYTES
                || building.slots >= PAGE_BYTES) {
            building.flush(leaf, dictionary.entries, chunk());
        }
    }

    public ChunkWriter.Written finish(long rows, CountingOutputStream out) throws IOException {
        building.flush(leaf, dictionary.entries, chunk());
        Validate.validState(
                chunk().rows() == rows, "A written column has %s rows where %s were selected", chunk().rows(), rows);
        return chunk().finish(dictionary.entries, out);
    }

    private ChunkWriter chunk() {
        return requireNonNull(chunk);
    }
}
