package dev.trimtab.dedup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.trimtab.metrics.Recorder;
import dev.trimtab.metrics.Stage;
import dev.trimtab.spi.InputException;
import dev.trimtab.testkit.JobTester;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrameDedupTest {
    private final SparkSession spark = JobTester.spark();

    @Test
    void tiesGoByPathThoughSparkReadsTheLargestFileFirst(@TempDir Path folder) throws IOException {
        // Escaped, the space would sort after the "!".
        Files.writeString(folder.resolve("a 1.csv"), "k,first\n");
        Files.writeString(folder.resolve("a!2.csv"), "k,second\n".repeat(2));
        Files.writeString(folder.resolve("b.csv"), "k,third\n".repeat(50) + "k,last\n");
        Dataset<Row> rows = spark.read().csv(folder.toString()).where("_c1 != ''");
        assertThat(Dedup.byKey("_c0").drop(rows).collectAsList())
                .map(Row::mkString)
                .containsExactly("kfirst");
        assertThat(Dedup.byKey("_c0").keepLast().drop(rows).coalesce(1).collectAsList())
                .map(Row::mkString)
                .containsExactly("klast");

        Dataset<Row> stacked = spark.read().csv(folder + "/b.csv").union(rows);
        assertThat(Dedup.byKey("_c0").drop(stacked).collectAsList())
                .map(Row::mkString)
                .containsExactly("kthird");
    }

    @Test
    void rowsOfAnySizeComeBackWhole() {
        Dataset<Row> rows = spark.range(0, 40, 1, 3)
                .selectExpr("id", "id % 20 AS k", "repeat(string(id), int(pow(2, id % 20))) AS text");
        assertThat(Dedup.byKey("k").drop(rows).collectAsList())
                .isEqualTo(rows.where("id < 20").collectAsList());
        assertThat(Dedup.byKey("k").flag(rows.where("false"), "valid").columns())
                .hasSize(4);
    }

    @Test
    void itsStagesBearItsNameAndShareOnlyWhatIsCached() {
        try (Recorder recorder = new Recorder(JobTester.context().sparkContext())) {
            Dedup.byKey("k").drop(spark.range(10).selectExpr("id % 2 AS k")).collectAsList();
            List<Stage> stages = recorder.finish().stages();
            assertThat(stages.subList(0, stages.size() - 1)).map(Stage::name).containsOnly("trimtab dedup");
            assertThat(stages.get(stages.size() - 1).name()).contains("FrameDedupTest");
            List<Stage.Rdd> overTheCache = stages.stream()
                    .flatMap(stage -> stage.rdds().stream()
                            .filter(rdd -> stage.rdds().stream()
                                    .anyMatch(held ->
                                            held.cached() && rdd.parents().contains(held.id()))))
                    .toList();
            assertThat(overTheCache).hasSize(3).map(Stage.Rdd::id).doesNotHaveDuplicates();
        }
    }

    @Test
    void aDoubtThrowsUnlessItIsAcceptedOrChangesNothing() {
        Dataset<Row> rows = spark.sql("VALUES ('k', '9'), ('k', '10'), ('j', '1'), ('j', '2') t(id, version)");
        Dedup newest = Dedup.byKey("id").orderBy("version:desc");
        assertThatThrownBy(() -> newest.drop(rows))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("compared-as-text", "'10'", "'9'");
        assertThat(newest.accept("compared-as-text").drop(rows).collectAsList())
                .map(Row::mkString)
                .containsExactly("k9", "j2");
        assertThat(newest.drop(rows.where("id = 'j'")).collectAsList())
                .map(Row::mkString)
                .containsExactly("j2");
    }

    @Test
    void aCheckpointGoesWithTheLastDataFrameThatReadsIt(@TempDir Path folder) throws Exception {
        Supplier<Collection<File>> stored = () -> FileUtils.listFiles(folder.toFile(), null, true);
        spark.sparkContext().setCheckpointDir(folder.toString());
        try {
            Dataset<Row> kept = Dedup.byKey("k")
                    .drop(spark.range(10).selectExpr("id % 2 AS k"))
                    .limit(9);
            System.gc();
            assertThat(kept.count()).isEqualTo(2);
            assertThat(stored.get()).isNotEmpty();
            kept = null;
            for (int tries = 0; tries < 100 && folder.toFile().listFiles()[0].list().length > 0; tries++) {
                // Spark's threads hold on to their last job.
                spark.range(0, 4, 1, 4).count();
                System.gc();
            }
            assertThat(stored.get()).isEmpty();
        } finally {
            spark.sparkContext().setCheckpointDir(null);
        }
    }

    @Test
    void aStreamIsRefused() {
        assertThatThrownBy(() -> Dedup.byKey("value")
                        .drop(spark.readStream().format("rate").load()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("foreachBatch");
    }
}
