package dev.trimtab.data;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** A format's fast path: it makes a file of some stored rows without decoding them. */
public interface Copier extends Serializable {
    /**
     * What is to be copied.
     *
     * @param flag a column to append, if any
     * @param delimiter the user's choice for delimited text, or zero
     * @param selects whether rows are left out
     * @param mixesFiles whether rows of several input files may end up in one output file
     * @param compacts whether small blocks are merged, and what is written is checked against what was read
     * @param without stored columns to leave out, none of them nested
     */
    record Request(
            @Nullable Flag flag,
            byte delimiter,
            boolean selects,
            boolean mixesFiles,
            boolean compacts,
            List<String> without)
            implements Serializable {
        public Request(@Nullable Flag flag, byte delimiter, boolean selects, boolean mixesFiles) {
            this(flag, delimiter, selects, mixesFiles, false, List.of());
        }
    }

    /** A copier and a few words on how it works, or no copier and the reason. */
    record Offer(@Nullable Copier copier, String reason) {
        public static Offer of(Copier copier) {
            return new Offer(copier, "the stored bytes are copied, not decoded");
        }

        public static Offer none(String reason) {
            return new Offer(null, reason);
        }
    }

    /** For the {@link Editor} of a table whose data files are in this format: it makes a file of some rows of one other. */
    interface OfFile extends Serializable {
        /** Makes the new file, and is asked only if there will be one. */
        interface Target {
            OutputStream create() throws IOException;
        }

        /**
         * What the new file is like.
         *
         * @param blockStarts the offsets at which a reader may start
         * @param unboundedFields the ids of the fields for which some block with values has no least and greatest
         */
        record Copied(List<Long> blockStarts, Set<Integer> unboundedFields) {}

        /**
         * Empty if the file cannot be copied, or has other rows than its splits count.
         *
         * @param kept for every split of the file, in order
         * @param fields whether a file may be copied whose innermost fields have these ids, with 0 for none
         */
        Optional<Copied> copy(List<Selection> kept, Predicate<Set<Integer>> fields, Target target, Configuration conf)
                throws IOException;
    }

    /**
     * Writes the selected rows, in order, and returns how many there were.
     *
     * @param marked the rows whose flag is {@link Flag#marked()}
     */
    long copy(List<Selection> selections, RowSet marked, OutputStream out, Configuration conf) throws IOException;
}
