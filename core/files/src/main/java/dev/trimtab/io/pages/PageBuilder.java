package dev.trimtab.io.pages;

import dev.trimtab.data.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;

/** The page being filled: whole rows, as levels and either dictionary ids or plain values. */
final class PageBuilder {
    private final boolean verifies;
    private final Bytes content = new Bytes();
    private int[] readBack = {};
    /** For each dictionary id, the last page that was seen to use it. */
    private int[] usedOn = {};

    private int pageNumber;
    private int[] usedIds = {};
    private final PlainValues used = new PlainValues();

    final PlainValues values = new PlainValues();
    int[] repetitions = new int[1024];
    int[] definitions = new int[1024];
    int[] ids = new int[1024];
    int slots;
    int idCount;
    int rows;

    PageBuilder(boolean verifies) {
        this.verifies = verifies;
    }

    void reserve(int more) {
        if (slots + more > ids.length) {
            int size = Math.max(slots + more, 2 * ids.length);
            repetitions = Arrays.copyOf(repetitions, size);
            definitions = Arrays.copyOf(definitions, size);
            ids = Arrays.copyOf(ids, size);
        }
    }

    void flush(Leaf leaf, PlainValues dictionary, ChunkWriter chunk) throws IOException {
        if (slots == 0) {
            return;
        }
        content.clear();
        putLevels(repetitions, leaf.column().getMaxRepetitionLevel());
        putLevels(definitions, leaf.column().getMaxDefinitionLevel());
        Extremes extremes = new Extremes(leaf);
        extremes.nulls = slots - idCount - values.count;
        // A page of NULLs among dictionary pages must not look like a fall-back.
        boolean usesDictionary = idCount > 0 || (values.count == 0 && dictionary.count > 0);
        if (usesDictionary) {
            int width = Runs.width(Math.max(1, dictionary.count - 1));
            content.put(width);
            putRuns(ids, idCount, width);
            extremes.add(distinct(dictionary));
        } else {
            putPlain(leaf);
            extremes.add(values);
            chunk.remember(values);
        }
        DataPageHeader header = new DataPageHeader(
                slots, usesDictionary ? Encoding.PLAIN_DICTIONARY : Encoding.PLAIN, Encoding.RLE, Encoding.RLE);
        chunk.addPage(new PageHeader(PageType.DATA_PAGE, 0, 0).setData_page_header(header), content, rows, extremes);
        values.clear();
        slots = 0;
        idCount = 0;
        rows = 0;
    }

    /** The entries that this page uses. Of a small dictionary, the first few rows show that it uses all. */
    private PlainValues distinct(PlainValues dictionary) {
        if (usedOn.length < dictionary.count) {
            usedOn = new int[2 * dictionary.count];
            usedIds = new int[2 * dictionary.count];
        }
        int page = ++pageNumber;
        int found = 0;
        for (int i = 0; i < idCount && found < dictionary.count; i++) {
            usedIds[found] = ids[i];
            found += 1 - Picks.isEqual(usedOn[ids[i]], page);
            usedOn[ids[i]] = page;
        }
        used.clear();
        used.add(dictionary, usedIds, found);
        return used;
    }

    private void putPlain(Leaf leaf) {
        if (!leaf.isBoolean()) {
            content.put(values.bytes, 0, values.size());
            return;
        }
        byte[] bits = new byte[(values.count + 7) / 8];
        for (int i = 0; i < values.count; i++) {
            bits[i >> 3] |= (byte) (values.bytes[i] << (i & 7));
        }
        content.put(bits);
    }

    private void putLevels(int[] levels, int greatest) throws IOException {
        if (greatest > 0) {
            int at = content.size();
            content.putBigEndian(0, Integer.BYTES);
            putRuns(levels, slots, Runs.width(greatest));
            ByteBuffer.wrap(content.array())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putInt(at, content.size() - at - Integer.BYTES);
        }
    }

    private void putRuns(int[] numbers, int count, int width) throws IOException {
        int from = content.size();
        Runs.encode(numbers, count, width, content);
        if (verifies) {
            byte[] written = Arrays.copyOfRange(content.array(), from, content.size() + Runs.SLACK);
            readBack = readBack.length < count ? new int[numbers.length] : readBack;
            Runs.decode(written, 0, content.size() - from, width, readBack, count);
            if (!Arrays.equals(numbers, 0, count, readBack, 0, count)) {
                throw new IllegalStateException(
                        "A written page does not read back as it was, so nothing was published");
            }
        }
    }
}
