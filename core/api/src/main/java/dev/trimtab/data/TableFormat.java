package dev.trimtab.data;

import dev.trimtab.spi.InputException;
import dev.trimtab.spi.JobContext;
import dev.trimtab.types.TextType;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.pf4j.ExtensionPoint;

/**
 * A way to store a table. Annotate the class with PF4J's {@code @Extension}, and every job reads and writes it.
 * One instance serves a whole run on the driver; what tasks need goes into a {@link Source} or an {@link Encoder}.
 */
public interface TableFormat extends ExtensionPoint {
    /** What a value is after writing and reading back. */
    enum Fidelity {
        /** The same value in the same type. */
        TYPES,
        /** Its text. */
        TEXT,
        /** Its text, except that a number may be spelled another way. */
        JSON
    }

    /** The word for {@code --format} and {@code --output-format}, in lower case. */
    String name();

    /** Other words for those flags. */
    default List<String> aliases() {
        return List.of();
    }

    /** The ending that makes an output one file of this format. Empty when a table is never a single file. */
    default String extension() {
        return "." + name();
    }

    /**
     * Whether a file's first bytes announce this format. A file that no format announces goes by its ending, and
     * then counts as text.
     */
    default boolean recognises(byte[] head) {
        return false;
    }

    /** Whether the location is a table that keeps its own list of files, so that its folder must not be listed. */
    default boolean owns(String location, JobContext context) throws IOException {
        return false;
    }

    /**
     * The folder that every table of this format has directly inside its own, such as its log. Trimtab asks {@link
     * #owns} about the folders above and below every path that a job reads or writes, and with a marker it asks only
     * where there is one. {@link Storage#list} then refuses the table's files, so list them through Hadoop.
     */
    default Optional<String> marker() {
        return Optional.empty();
    }

    /**
     * Looks through the input, and learns the exact rows of each split.
     *
     * @throws InputException naming the file, if one is cut off or is not of this format
     */
    Source open(Input input) throws IOException;

    /** What tasks write files with. */
    default Encoder encoder(Encoder.Request request) throws IOException {
        throw new InputException("The format %s can only be read. Choose another with --output-format.", name());
    }

    /** For a format that {@link #owns} its tables. A job's rows are then staged as files with their types, and handed to this in place of an {@link #encoder}. */
    default Optional<Committer> committer() {
        return Optional.empty();
    }

    /** If the format can leave rows out of a file without decoding the others. */
    default Optional<Copier.OfFile> fileCopier() {
        return Optional.empty();
    }

    /** The words that {@code --compression} takes, each with what it adds to a file's name if it packs the file as a whole. */
    default Map<String, String> compressions() {
        return Map.of();
    }

    /** The types beyond Spark's that its {@link #encoder} stores as what they are. Any other is text in its files. */
    default Set<TextType> textTypes() {
        return Set.of();
    }

    /** Whether the files that this run writes in the format are encrypted. */
    default boolean encrypts(JobContext context) throws IOException {
        return false;
    }

    /** For a table that keeps files of this format: the first of them that is encrypted. */
    default Optional<Path> firstEncrypted(List<Path> files, Input table) throws IOException {
        return Optional.empty();
    }

    default Fidelity fidelity() {
        return Fidelity.TYPES;
    }

    /** Its name for {@code spark.read().format(...)}, if every Spark has a reader for it that gives the same rows. */
    default Optional<String> sparkSource() {
        return Optional.empty();
    }
}
