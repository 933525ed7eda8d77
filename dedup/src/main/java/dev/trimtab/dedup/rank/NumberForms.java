package dev.trimtab.dedup.rank;

import dev.trimtab.dedup.rule.KeyFolding;
import java.io.Serializable;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/** Which columns of text have held a whole number as {@code 17}, and which as {@code 17.0}. */
public final class NumberForms implements Serializable {
    private static final long serialVersionUID = 1;

    private final BitSet bare = new BitSet();
    private final BitSet pointed = new BitSet();

    void add(int column, UTF8String value) {
        int last = value.numBytes() == 0
                ? 0
                : Platform.getByte(value.getBaseObject(), value.getBaseOffset() + value.numBytes() - 1);
        boolean mayBePointed = last == '0' && !pointed.get(column);
        if ((mayBePointed || (last >= '0' && last <= '9' && !bare.get(column))) && value.numBytes() < 40) {
            byte[] bytes = value.getBytes();
            int end = KeyFolding.endOfNumber(bytes, 0, bytes.length);
            if (end < bytes.length) {
                pointed.set(column);
            } else if (KeyFolding.isWhole(bytes, 0, end)) {
                bare.set(column);
            }
        }
    }

    void add(NumberForms other) {
        bare.or(other.bare);
        pointed.or(other.pointed);
    }

    /** The places of the columns that have held both. */
    public IntStream mixed() {
        return pointed.stream().filter(bare::get);
    }
}
