package dev.trimtab.dedup.rank;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.trimtab.data.Bytes;
import dev.trimtab.data.Reading;
import dev.trimtab.data.RowReader;
import dev.trimtab.data.Values;
import dev.trimtab.dedup.rule.KeyFolding;
import dev.trimtab.dedup.rule.KeyKind;
import dev.trimtab.dedup.rule.Rule;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** A row's key as bytes: equal keys give equal bytes. One for each task. */
public final class KeyEncoder {
    /** With a secret salt, two of n different rows share so many bytes of SHA-256 with a chance below n squared over 2 to the 129. */
    private static final int DIGEST_BYTES = 16;

    /**
     * @param verbatim whether it is text that has no other spelling
     * @param wordBytes see {@link Canonical#wordBytes}
     */
    private record Field(Rule.Part part, int position, DataType type, boolean json, boolean verbatim, int wordBytes) {}

    private final Rule rule;
    private final Field[] keys;
    private final Field[] others;
    private final Set<KeyFolding> normalizing;
    final NumberForms numberForms = new NumberForms();
    private final Bytes scratch = new Bytes();
    private final byte[] digest = new byte[32];
    private final MessageDigest sha = org.apache.commons.codec.digest.DigestUtils.getSha256Digest();

    public KeyEncoder(Rule rule, StructType schema) {
        this.rule = rule;
        this.normalizing = rule.policy().normalizing();
        this.keys = rule.keys().stream().map(part -> field(part, schema)).toArray(Field[]::new);
        this.others = rule.others().stream()
                .map(name -> new Rule.Part(name, name, Rule.PLAIN_TEXT, KeyKind.TEXT))
                .map(part -> field(part, schema))
                .toArray(Field[]::new);
    }

    private Field field(Rule.Part part, StructType schema) {
        StructField column = schema.apply(part.column());
        boolean json = Values.holdsJson(column);
        boolean asStored = part.kind() == KeyKind.TEXT;
        return new Field(
                part,
                schema.fieldIndex(part.column()),
                column.dataType(),
                json,
                asStored
                        && column.dataType() instanceof StringType
                        && !json
                        && normalizing.isEmpty()
                        && !part.reading().hasNullWords(),
                asStored ? Canonical.wordBytes(column.dataType()) : 0);
    }

    /** Returns false for a row that has no key and so duplicates nothing. */
    public boolean key(InternalRow row, Bytes out) {
        out.clear();
        if (rule.wholeRow()) {
            out.put(digest(row, keys, true), 0, DIGEST_BYTES);
            return true;
        }
        for (Field key : keys) {
            if (putInPlace(row, key, out) > 0) {
                continue;
            }
            UTF8String text = row.isNullAt(key.position()) ? null : text(row, key);
            if (text != null) {
                Canonical.putText(text, out);
            } else if (rule.policy().nullKeysEqual()) {
                out.put(0);
            } else {
                return false;
            }
        }
        return true;
    }

    private static int putInPlace(InternalRow row, Field field, Bytes out) {
        return field.verbatim() && row instanceof RowReader.TextInPlace stored
                ? stored.putText(field.position(), out)
                : 0;
    }

    /** Stands for the columns that are neither key nor order; zero when they are not compared. */
    public long content(InternalRow row) {
        return others.length == 0
                ? 0
                : ByteBuffer.wrap(digest(row, others, false)).getLong();
    }

    private @Nullable UTF8String text(InternalRow row, Field key) {
        if (Values.isNested(key.type())) {
            return Canonical.json(Values.json(row, key.position(), key.type()));
        }
        UTF8String text = Values.text(row, key.position(), key.type());
        if (text == null || key.part().reading().isNull(text)) {
            return null;
        }
        if ((key.type() instanceof DoubleType || key.type() instanceof FloatType)
                && text.toString().equals("-0.0")) {
            text = UTF8String.fromString("0.0");
        }
        UTF8String spelled = spell(text, key, true);
        return spelled.numBytes() == 0 ? null : spelled;
    }

    private UTF8String spell(UTF8String text, Field key, boolean normalize) {
        UTF8String spelled = key.json() ? Canonical.json(text) : text;
        if (normalize && !normalizing.isEmpty() && key.type() instanceof StringType) {
            spelled = UTF8String.fromString(KeyFolding.apply(normalizing, spelled.toString()));
        }
        return key.part().kind().spell(spelled, key.type(), key.part());
    }

    private byte[] digest(InternalRow row, Field[] fields, boolean normalize) {
        scratch.clear();
        scratch.put(rule.salt());
        for (int i = 0; i < fields.length; i++) {
            Field field = fields[i];
            if (field.wordBytes() > 0) {
                Canonical.putWord(row, field.position(), field.type(), field.wordBytes(), scratch);
            } else if (field.part().kind() == KeyKind.TEXT && !(field.type() instanceof StringType)) {
                Canonical.put(row, field.position(), field.type(), scratch);
            } else {
                int length = putInPlace(row, field, scratch);
                if (length == 0) {
                    putSpelled(row, field, i, normalize);
                } else if (normalize) {
                    numberForms.add(i, scratch.array(), scratch.size() - length, scratch.size());
                }
            }
        }
        sha.update(scratch.array(), 0, scratch.size());
        try {
            sha.digest(digest, 0, digest.length);
        } catch (java.security.DigestException e) {
            throw new IllegalStateException(e);
        }
        return digest;
    }

    /** As {@link #putInPlace} does. A length of zero is followed by whether the value is missing or empty. */
    private void putSpelled(InternalRow row, Field field, int column, boolean normalize) {
        UTF8String text = Values.text(row, field.position(), field.type());
        Reading reading = field.part().reading();
        if (text == null || (field.part().kind() == KeyKind.TEXT ? reading.isNullWord(text) : reading.isNull(text))) {
            scratch.putBigEndian(0, 2);
            return;
        }
        if (normalize) {
            numberForms.add(column, text);
        }
        UTF8String spelled = spell(text, field, normalize);
        Canonical.putText(spelled, scratch);
        if (spelled.numBytes() == 0) {
            scratch.put(1);
        }
    }

    /** The parts of an encoded key, with NULL as empty text. */
    public static List<String> decode(byte[] key, int from, int length) {
        List<String> parts = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(key, from, length); in.hasRemaining(); ) {
            int size = (int) Block.varint(in);
            parts.add(new String(key, in.position(), size, UTF_8));
            in.position(in.position() + size);
        }
        return parts;
    }
}
