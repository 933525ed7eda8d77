package dev.trimtab.dedup.frame;

import dev.trimtab.spi.Text;
import java.io.IOException;
import java.lang.ref.Cleaner;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.slf4j.LoggerFactory;

/** Spark never deletes a checkpoint unless it is told to for all of them, and ours is a whole copy of the user's rows. */
final class Checkpoint extends SparkListener {
    private static final Cleaner UNUSED = Cleaner.create();

    private final SparkContext spark;
    private final Path folder;

    private Checkpoint(SparkContext spark, Path folder) {
        this.spark = spark;
        this.folder = folder;
    }

    /** It goes when no DataFrame can read it any more, or at the application's end. Returns a way to delete it now. */
    static Runnable deleteWhenUnused(RDD<?> rows) {
        SparkContext spark = rows.context();
        Checkpoint checkpoint = new Checkpoint(
                spark,
                org.apache.spark.rdd.ReliableRDDCheckpointData.checkpointPath(spark, rows.id())
                        .get());
        spark.addSparkListener(checkpoint);
        return UNUSED.register(rows, () -> {
            checkpoint.delete();
            spark.removeSparkListener(checkpoint);
        })::clean;
    }

    @Override
    public void onApplicationEnd(SparkListenerApplicationEnd end) {
        delete();
    }

    private void delete() {
        try {
            folder.getFileSystem(spark.hadoopConfiguration()).delete(folder, true);
        } catch (IOException e) {
            LoggerFactory.getLogger(Checkpoint.class)
                    .warn("Trimtab could not delete its copy of the rows in {}: {}", folder, Text.summary(e));
        }
    }
}
