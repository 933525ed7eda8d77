package dev.trimtab.mend;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.apache.commons.io.FileUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.CollectionAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WritesTest extends Mending {
    private static final String HEAVY =
            "select /*+ coalesce(2) */ id from range(0, 90000, 1, 9) where sha2(string(id), 256) like '0%'";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void coalescedWorkGivesTheSameFilesWithTheSameOrder(boolean isAdaptive) throws Exception {
        spark.conf().set("spark.sql.adaptive.enabled", isAdaptive);
        List<List<String>> files = new ArrayList<>();
        for (String mode : List.of("false", "true")) {
            Trial write = Trial.of(
                    spark, mode, "insert overwrite directory '" + folder.resolve(mode) + "' using csv " + HEAVY);
            assertThat(write.error()).isEmpty();
            for (File file :
                    new TreeSet<>(FileUtils.listFiles(folder.resolve(mode).toFile(), new String[] {"csv"}, true))) {
                files.add(Files.readAllLines(file.toPath()));
            }
        }

        assertThat(files).hasSize(4);
        assertThat(files.subList(2, 4)).isEqualTo(files.subList(0, 2));
        assertThat(same("true", HEAVY).applied()).containsExactly("coalesce");
    }

    @Test
    void coalescedWorkRunsOnceAndInItsOwnTasks() {
        CollectionAccumulator<Integer> tasks = spark.sparkContext().collectionAccumulator();
        spark.udf()
                .register(
                        "noted",
                        (Long id) -> {
                            tasks.add(TaskContext.getPartitionId());
                            return id;
                        },
                        DataTypes.LongType);

        String write = "insert overwrite directory '" + folder + "' using csv ";

        Trial.of(spark, "true", write + "select /*+ coalesce(1) */ noted(id) from range(0, 6, 1, 6)");

        assertThat(tasks.value()).containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select /*+ coalesce(1) */ id + 1 from range(0, 90000, 1, 9)",
                "select /*+ coalesce(1) */ md5(string(id)) from range(0, 90, 1, 9)",
                "select /*+ coalesce(1) */ id % 3, count(*) from range(0, 90000, 1, 9) group by 1",
                "select * from (" + HEAVY + ") limit 3"
            })
    void aCoalesceOverLittleWorkIsLeft(String sql) {
        assertThat(same("true", sql).planned()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aScatteredWriteMakesOneFileInEachFolder(boolean isAdaptive) {
        spark.conf().set("spark.sql.adaptive.enabled", isAdaptive);
        String rows = "select id, if(id % 12 = 0, null, id % 12) part from range(0, 1200, 1, 8)";

        assertThat(files("true", rows)).isEqualTo(12);
        assertThat(spark.read()
                        .schema("id bigint, part bigint")
                        .csv(folder + "/true")
                        .collectAsList())
                .containsExactlyInAnyOrderElementsOf(spark.sql(rows).collectAsList());
    }

    @Test
    void aLargeFolderIsWrittenBySeveralTasks() {
        spark.conf().set("spark.sql.adaptive.advisoryPartitionSizeInBytes", "64k");

        files("true", "select id, if(id % 100 < 90, -1, id % 100) part from range(0, 80000, 1, 8)");

        assertThat(folder.resolve("true/part=-1").toFile().list((parent, name) -> name.endsWith(".csv")))
                .hasSizeBetween(3, 8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        true   | select id, id div 100 part from range(0, 1200, 1, 8)
        true   | select id, id % 2 part from range(0, 1200, 1, 4)
        always | select /*+ repartition(3) */ id, id % 2 part from range(0, 120, 1, 4)
        always | select /*+ coalesce(3) */ id, id % 2 part from range(0, 120, 1, 4)
        always | select id, id % 2 part from range(0, 120, 1, 4) sort by part, id desc
        always | select id, id % 2 part from range(0, 120, 1, 4) sort by part
        always | select id, id % 2 part from range(0, 120, 1, 4) sort by id
        always | select id, id % 2 part from range(0, 120, 1, 4) order by id desc limit 99
        """)
    void aWriteThatIsClusteredOrThatTheUserArrangedKeepsItsFiles(String mode, String rows) {
        assertThat(files(mode, rows)).isEqualTo(files("false", rows));
    }

    private int files(String mode, String rows) {
        spark.conf().set(Trial.MODE, mode);
        spark.sql(rows).write().partitionBy("part").csv(folder + "/" + mode);
        return FileUtils.listFiles(folder.resolve(mode).toFile(), new String[] {"csv"}, true)
                .size();
    }
}
