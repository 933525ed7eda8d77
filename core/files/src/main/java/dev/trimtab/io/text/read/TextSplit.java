package dev.trimtab.io.text.read;

import static java.util.Objects.requireNonNull;

import dev.trimtab.data.Split;
import java.io.Serializable;

/**
 * What a split of text needs besides its offsets.
 *
 * @param linesAreRows whether each line is one good row that needed no repair
 */
public record TextSplit(Dialect dialect, long firstLine, long badRows, boolean linesAreRows) implements Serializable {
    public static TextSplit of(Split split) {
        return (TextSplit) requireNonNull(split.detail());
    }
}
