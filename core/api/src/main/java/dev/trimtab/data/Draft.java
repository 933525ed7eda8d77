package dev.trimtab.data;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** An output in staging. Nothing of it is seen before {@link #publish}, and closing discards what was not published. */
public final class Draft implements Closeable {
    private final Backend.Staging staging;

    Draft(Backend.Staging staging) {
        this.staging = staging;
    }

    /** Promises, before anything is written, not to {@link #read} it. That saves an object store a second upload. */
    public Draft onlyToPublish() {
        staging.limitTo(Backend.Use.PUBLISHING);
        return this;
    }

    /** Promises, before anything is written, not to {@link #publish} it. */
    public Draft onlyToRead() {
        staging.limitTo(Backend.Use.READING);
        return this;
    }

    /** Promises, before anything is written, that the input's columns keep their values. The files then keep the input's own types and notes. */
    public Draft ofInputRows() {
        staging.likeInput();
        return this;
    }

    /** What tasks write parts with. */
    public PartWriter writer(StructType schema) throws IOException {
        return new PartWriter(staging.writer(schema, false));
    }

    /** A writer that can only {@link PartWriter#copy}, and is quicker to set up. */
    public PartWriter copyWriter(StructType schema) throws IOException {
        return new PartWriter(staging.writer(schema, true));
    }

    /** Writes lines as they are into a directory, one text file a partition. */
    public void writeLines(JavaRDD<byte[]> lines) throws IOException {
        staging.writeLines(lines);
    }

    /**
     * Writes a DataFrame.
     *
     * @param folderColumns columns that become {@code col=value} folders; rows should be sorted by them within each partition
     */
    public void write(Dataset<Row> frame, List<String> folderColumns, long rows) throws IOException {
        staging.write(frame, folderColumns, rows);
    }

    /** Runs the tasks, checks that they wrote exactly so many rows, and lays their parts out as the output. */
    public void complete(PartWriter writer, JavaRDD<PartWriter.Part> tasks, long rows) throws IOException {
        staging.complete(writer.parts, tasks, rows);
    }

    /** The completed files, in order, under the names they will have. */
    public List<Output.Written> files() {
        return staging.files();
    }

    /** The completed files, read back. */
    public Table read() throws IOException {
        return staging.read();
    }

    /** Replaces the output, unless an input has changed meanwhile. */
    public List<Output.Written> publish() throws IOException {
        return staging.publish(List.of());
    }

    /** Publishes this draft and another of a different output. If either fails, both outputs stay as they were. */
    public List<Output.Written> publishWith(Draft other) throws IOException {

        return staging.publish(List.of(other.staging));
    }

    @Override
    public void close() throws IOException {
        staging.close();
    }
}
