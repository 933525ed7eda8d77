package dev.trimtab.data;

import dev.trimtab.spi.JobContext;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Makes a table of a format that keeps its own log, or gives one a new version, in a single commit. */
public interface Committer {
    /**
     * Called before any work, to refuse a table that must not be replaced.
     *
     * @return what will commit, and fail if another writer has changed or made the table since this call
     */
    default Committer startingFrom(JobContext context, Path table) throws IOException {
        return this;
    }

    /** Why {@link #commit} is not to be called, if the table has had this very write before. */
    default Optional<String> alreadyWritten() {
        return Optional.empty();
    }

    /**
     * @param rows with one partition for each file that the job made
     * @param partitionColumns those of the job's folders, or else of its input
     * @param origin the job's input, whose layout may say more than its columns do
     */
    void commit(
            JobContext context, Dataset<Row> rows, List<String> partitionColumns, @Nullable Source origin, Path table)
            throws IOException;
}
