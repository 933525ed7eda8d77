package dev.trimtab.dedup.rank;

import dev.trimtab.data.Bytes;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;

/** Winners on their way through the shuffle. Like is stored with like, which compresses far better than row by row. */
public final class Block {
    /** Beside the two flags of an entry, below its count of rows. */
    private static final int HAS_CONTENT = 4;

    private final Bytes shapes = new Bytes();
    private final Bytes locators = new Bytes();
    private final Bytes keys = new Bytes();
    private final Bytes ranks = new Bytes();
    private long lastLocator;

    void add(Winners.Entry entry) {
        shapes.putVarint(entry.keyLength);
        shapes.putVarint(entry.rankLength);
        shapes.putVarint(entry.rows << 3 | (entry.content == 0 ? 0 : HAS_CONTENT) | entry.flags);
        if (entry.content != 0) {
            shapes.putBigEndian(entry.content, Long.BYTES);
        }
        if (entry.rows > 1) {
            shapes.putVarint(entry.ties);
        }
        if (entry.ties > 0 && entry.rows > 1) {
            shapes.putVarint(entry.rival);
        }
        long step = entry.locator - lastLocator;
        locators.putVarint(step << 1 ^ step >> 63);
        lastLocator = entry.locator;
        keys.put(entry.key, entry.keyAt, entry.keyLength);
        ranks.put(entry.rank, entry.rankAt, entry.rankLength);
    }

    boolean isEmpty() {
        return shapes.size() == 0;
    }

    /** Hands over the content, and keeps the room for more. */
    byte[] drain() {
        Bytes sizes = new Bytes();
        List.of(shapes, locators, keys).forEach(part -> sizes.putVarint(part.size()));
        List<Bytes> parts = List.of(sizes, shapes, locators, keys, ranks);
        ByteBuffer all =
                ByteBuffer.allocate(parts.stream().mapToInt(Bytes::size).sum());
        for (Bytes part : parts) {
            all.put(part.array(), 0, part.size());
            part.clear();
        }
        lastLocator = 0;
        return all.array();
    }

    static void read(byte[] block, Consumer<Winners.Entry> entries) {
        ByteBuffer shapes = ByteBuffer.wrap(block);
        int shapeBytes = (int) varint(shapes);
        int locatorBytes = (int) varint(shapes);
        int keyBytes = (int) varint(shapes);
        shapes.limit(shapes.position() + shapeBytes);
        ByteBuffer locators = ByteBuffer.wrap(block, shapes.limit(), locatorBytes);
        Winners.Entry entry = new Winners.Entry();
        entry.key = block;
        entry.rank = block;
        entry.keyAt = locators.limit();
        entry.rankAt = entry.keyAt + keyBytes;
        while (shapes.hasRemaining()) {
            entry.keyLength = (int) varint(shapes);
            entry.rankLength = (int) varint(shapes);
            long counted = varint(shapes);
            entry.rows = counted >>> 3;
            entry.flags = (int) counted & (HAS_CONTENT - 1);
            entry.content = (counted & HAS_CONTENT) == 0 ? 0 : shapes.getLong();
            entry.ties = entry.rows > 1 ? varint(shapes) : 0;
            entry.rival = entry.ties > 0 ? (int) varint(shapes) : 0;
            long step = varint(locators);
            entry.locator += step >>> 1 ^ -(step & 1);
            entries.accept(entry);
            entry.keyAt += entry.keyLength;
            entry.rankAt += entry.rankLength;
        }
    }

    public static long varint(ByteBuffer in) {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte b = in.get();
            value |= (long) (b & 0x7F) << shift;
            if (b >= 0) {
                return value;
            }
        }
    }
}
