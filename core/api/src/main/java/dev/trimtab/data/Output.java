package dev.trimtab.data;

import dev.trimtab.spi.Internal;
import java.io.IOException;
import java.util.List;
import org.apache.commons.lang3.Validate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** A checked place to write to. Nothing appears there until all of it is complete. */
public final class Output {
    /** A published file. */
    public record Written(String path, long rows, long bytes) {}

    private final Engine.Target target;
    private final @Nullable TableFormat format;
    private final boolean singleFile;
    private final byte delimiter;
    private final boolean dryRun;

    /** @hidden */
    @Internal
    public Output(
            Engine.Target target, @Nullable TableFormat format, boolean singleFile, byte delimiter, boolean dryRun) {
        this.target = target;
        this.format = format;
        this.singleFile = singleFile;
        this.delimiter = delimiter;
        this.dryRun = dryRun;
    }

    /** The format that the user chose, or else the given one. */
    public TableFormat format(TableFormat fallback) {
        return format == null ? fallback : format;
    }

    /** The user's {@code --output-delimiter}, or zero. */
    public byte statedDelimiter() {
        return delimiter;
    }

    public boolean isSingleFile() {
        return singleFile;
    }

    public boolean dryRun() {
        return dryRun;
    }

    /** Publishing fails if one of these files has changed since it was listed. */
    public void dependOn(List<DataFile> files) {
        target.dependOn(files);
    }

    /** Fails if a file that the output {@link #dependOn depends on} has changed. */
    public void checkInputs() throws IOException {
        target.checkInputs();
    }

    /**
     * Writes and publishes a DataFrame, one part a partition. A dry run writes nothing.
     *
     * @param rows how many rows it must have
     */
    public List<Written> write(Dataset<Row> frame, TableFormat fallback, long rows) throws IOException {
        if (dryRun) {
            return List.of();
        }
        try (Draft draft = draft(fallback).onlyToPublish()) {
            draft.write(frame, List.of(), rows);
            return draft.publish();
        }
    }

    /** A staging place, for jobs that cut their own files or check them before publishing. */
    public Draft draft(TableFormat fallback) throws IOException {
        Validate.validState(!dryRun, "A dry run writes nothing");
        return new Draft(target.stage(this, format(fallback)));
    }

    /** "Wrote PATH." or its dry-run form, for a headline. */
    public String outcome() {
        return target.alreadyWritten()
                .map(why -> "Left " + this + " as it is: " + why + ".")
                .orElse((dryRun ? "Dry run: nothing was written to " : "Wrote ") + this + ".");
    }

    @Override
    public String toString() {
        return target.toString();
    }

    /** @hidden */
    @Internal
    public Engine.Target target() {
        return target;
    }
}
