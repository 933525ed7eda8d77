package dev.trimtab.io.pages;

import dev.trimtab.data.Bytes;
import java.io.IOException;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.commons.io.output.UnsynchronizedByteArrayOutputStream;
import org.apache.parquet.format.CompressionCodec;

/** Makes one column chunk of values that come one by one. */
public final class ColumnWriter {
    private static final int PAGE_BYTES = 1 << 20;

    private final Leaf leaf;
    private final int pageRows;
    private final UnsynchronizedByteArrayOutputStream pages = new UnsynchronizedByteArrayOutputStream();
    private final ChunkWriter chunk;
    private final PageBuilder building = new PageBuilder(false);
    private final NewDictionary dictionary = new NewDictionary();
    private final Bytes value = new Bytes();
    private final PlainValues one = new PlainValues();
    private boolean plain;
    private boolean keepsDictionary;

    public ColumnWriter(Leaf leaf, CompressionCodec codec, Codecs codecs, int pageRows) {
        this.leaf = leaf;
        this.pageRows = pageRows;
        this.chunk = new ChunkWriter(leaf, codec, false, codecs, 0, false, pages);
        this.plain = leaf.isBoolean();
    }

    /** Where the next value goes, in the plain encoding. */
    public Bytes value() {
        value.clear();
        return value;
    }

    /** Enters {@link #value} in the dictionary, whether a row will have it or not. */
    public void addCategory() {
        keepsDictionary = true;
        dictionary.find(pending(), 0);
    }

    public void addValue(int repetition) {
        addLevels(repetition, leaf.column().getMaxDefinitionLevel());
        if (plain) {
            building.values.add(pending(), 0);
        } else {
            building.ids[building.idCount++] = dictionary.find(pending(), 0);
        }
    }

    /** A slot without a value. */
    public void addLevels(int repetition, int definition) {
        building.reserve(1);
        building.repetitions[building.slots] = repetition;
        building.definitions[building.slots++] = definition;
    }

    private PlainValues pending() {
        one.view(leaf, value.array(), value.size());
        return one;
    }

    public void endRow() throws IOException {
        building.rows++;
        boolean fallsBack = !plain
                && !keepsDictionary
                && (dictionary.isFull()
                        || (building.rows >= pageRows && dictionary.gainsNothing(chunk.rows() + building.rows)));
        if (fallsBack || building.rows >= pageRows || building.values.size() + building.slots >= PAGE_BYTES) {
            building.flush(leaf, dictionary.entries, chunk);
            plain |= fallsBack;
        }
    }

    /** What is held so far. */
    public long bytes() {
        return (long) pages.size() + dictionary.entries.size() + building.values.size();
    }

    public ChunkWriter.Written finish(CountingOutputStream out) throws IOException {
        building.flush(leaf, dictionary.entries, chunk);
        return chunk.finish(dictionary.entries, out);
    }
}
