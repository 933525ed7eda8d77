package dev.trimtab.io.pages;

import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import dev.trimtab.data.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/** Compresses and decompresses pages between arrays. The two usual codecs skip Hadoop's streams. One for each task. */
public final class Codecs implements AutoCloseable {
    private static final int LITERAL_OF_FOUR_BYTE_LENGTH = 63 << 2;

    private final Configuration conf;
    private final Bytes literal = new Bytes();
    private @Nullable CompressionCodecFactory others;
    private @Nullable ZstdDecompressCtx zstdReader;
    private @Nullable ZstdCompressCtx zstdWriter;
    private byte[] packed = {};

    public Codecs(Configuration conf) {
        this.conf = conf;
    }

    void decompress(CompressionCodec codec, byte[] from, int at, int length, byte[] to, int toAt, int size)
            throws IOException {
        long given = size;
        if (codec == CompressionCodec.UNCOMPRESSED || length == 0) {
            System.arraycopy(from, at, to, toAt, Math.min(length, size));
            given = length;
        } else if (codec == CompressionCodec.SNAPPY) {
            given = Snappy.uncompressedLength(from, at, length) == size
                    ? Snappy.uncompress(from, at, length, to, toAt)
                    : -1;
        } else if (codec == CompressionCodec.ZSTD) {
            given = zstdReader().decompressByteArray(to, toAt, size, from, at, length);
        } else if (codec == CompressionCodec.BROTLI) {
            try (InputStream in = new org.brotli.dec.BrotliInputStream(new ByteArrayInputStream(from, at, length))) {
                given = in.readNBytes(to, toAt, size);
            }
        } else {
            byte[] plain = others().getDecompressor(CompressionCodecName.fromParquet(codec))
                    .decompress(BytesInput.from(from, at, length), size)
                    .toByteArray();
            System.arraycopy(plain, 0, to, toAt, size);
        }
        if (given != size) {
            throw new IOException("a page does not have the size that it declares");
        }
    }

    /** The codec that new pages get in place of an input's. Java has no Brotli encoder of its own. */
    static CompressionCodec writable(CompressionCodec stored) {
        return stored == CompressionCodec.BROTLI ? CompressionCodec.ZSTD : stored;
    }

    /** Whether a chunk shows that Snappy would save less than a sixteenth, as on hashes, ids and random numbers. */
    static boolean isFutile(ColumnMetaData stored) {
        return stored.codec == CompressionCodec.SNAPPY
                && stored.total_uncompressed_size > 1 << 20
                && stored.total_compressed_size > stored.total_uncompressed_size / 16 * 15;
    }

    /** Snappy's form of bytes that are left as they are: their number, and one literal. Valid until the next call. */
    ByteBuffer literal(byte[] plain, int length) {
        literal.clear();
        literal.putVarint(length);
        if (length > 0) {
            literal.put(LITERAL_OF_FOUR_BYTE_LENGTH);
            literal.putBigEndian(Integer.reverseBytes(length - 1), Integer.BYTES);
            literal.put(plain, 0, length);
        }
        return ByteBuffer.wrap(literal.array(), 0, literal.size());
    }

    /** Valid until the next call. */
    ByteBuffer compress(CompressionCodec codec, byte[] plain, int length) throws IOException {
        if (codec == CompressionCodec.UNCOMPRESSED) {
            return ByteBuffer.wrap(plain, 0, length);
        }
        if (codec != CompressionCodec.SNAPPY && codec != CompressionCodec.ZSTD) {
            return ByteBuffer.wrap(others().getCompressor(CompressionCodecName.fromParquet(codec))
                    .compress(BytesInput.from(plain, 0, length))
                    .toByteArray());
        }
        int most = length + length / 5 + 512;
        packed = packed.length < most ? new byte[most] : packed;
        long size = codec == CompressionCodec.SNAPPY
                ? Snappy.compress(plain, 0, length, packed, 0)
                : zstdWriter().compressByteArray(packed, 0, most, plain, 0, length);
        return ByteBuffer.wrap(packed, 0, (int) size);
    }

    private ZstdDecompressCtx zstdReader() {
        if (zstdReader == null) {
            zstdReader = new ZstdDecompressCtx();
        }
        return zstdReader;
    }

    /** Kept, because a new one clears megabytes of tables. On encoded pages, Parquet's level 3 gains little over 1. */
    private ZstdCompressCtx zstdWriter() {
        if (zstdWriter == null) {
            zstdWriter = new ZstdCompressCtx().setLevel(conf.getInt("parquet.compression.codec.zstd.level", 1));
        }
        return zstdWriter;
    }

    private CompressionCodecFactory others() {
        if (others == null) {
            others = org.apache.parquet.hadoop.util.HadoopCodecs.newFactory(conf, 1 << 20);
        }
        return others;
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(zstdReader, zstdWriter);
        if (others != null) {
            others.release();
        }
    }
}
