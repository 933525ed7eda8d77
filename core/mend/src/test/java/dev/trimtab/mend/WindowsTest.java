package dev.trimtab.mend;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WindowsTest extends Mending {
    private static final String NUMBERED = "select id, row_number() over (order by at) n from t";

    WindowsTest() {
        spark.conf().set("spark.sql.adaptive.advisoryPartitionSizeInBytes", "32k");
        spark.conf().set("spark.sql.shuffle.partitions", 12);
        view("t", "select id, if(id % 2 = 0, null, id div 6) k, hash(id) * 100000L + id at from range(0, 20000, 1, 8)");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHotKeyIsSpreadAndEvenKeysAreLeft(boolean isAdaptive) {
        spark.conf().set("spark.sql.adaptive.enabled", isAdaptive);
        String flagged =
                "select id, row_number() over (partition by KEY order by at) = 1, count(*) over (partition by KEY) from t";

        assertThat(same("true", flagged.replace("KEY", "k")).applied()).containsExactly("spread-window");
        Trial even = same("true", flagged.replace("KEY", "id"));
        assertThat(isAdaptive ? even.planned() : even.applied()).isEmpty();
    }

    @Test
    void rowsKeepTheirOrderAndNoFileHoldsAThird(@TempDir Path folder) {
        assertThat(Trial.of(spark, "true", NUMBERED).rows())
                .isEqualTo(Trial.of(spark, "false", NUMBERED).rows());

        spark.conf().set(Trial.MODE, true);
        spark.sql(NUMBERED).write().parquet(folder + "/out");
        assertThat(spark.sql("select count(*) from parquet.`" + folder + "/out` group by input_file_name()")
                        .collectAsList())
                .allSatisfy(file -> assertThat(file.getLong(0)).isLessThan(20_000 / 3));
    }

    @Test
    void aPartitionedWriteMayFollow(@TempDir Path folder) {
        String write = "insert into parts select n, n % 2 from (" + NUMBERED + ")";
        spark.sql("create table parts (n int, odd int) using parquet partitioned by (odd) location '" + folder + "'");

        assertThat(Trial.of(spark, "true", write).applied()).contains("spread-window");
        assertThat(spark.table("parts").distinct().count()).isEqualTo(20_000);
        spark.sql("drop table parts");
    }

    @Test
    void tiesAreCutWhereNoFunctionMinds() {
        Trial numbered = Trial.of(
                spark,
                "always",
                "select count(distinct n), max(n) from (select row_number() over (order by id < 0) n from t)");

        assertThat(numbered.applied()).isNotEmpty();
        assertThat(numbered.rows()).containsExactly("[20000,20000]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select n % 7, sum(id) from (Q) group by 1",
                "select max(n), count(*) from (Q)",
                "select n, rank() over (order by id desc) from (Q)",
                "select * from (Q) a join t b on a.n = b.id"
            })
    void whatReliedOnTheWindowsOneTaskGetsItsOwnShuffle(String above) {
        assertThat(same("true", above.replace("Q", NUMBERED)).applied()).isNotEmpty();
    }

    @Test
    void anOrderByAboveIsKept() {
        String sorted = NUMBERED + " order by at";
        Trial mended = Trial.of(spark, "always", sorted);

        assertThat(mended.applied()).isNotEmpty();
        assertThat(mended.rows()).isEqualTo(Trial.of(spark, "false", sorted).rows());
        assertThat(same("true", sorted).planned()).as("on two cores").isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select collect_list(id) from (Q) where n > 5",
                "select sum(n / 3) from (Q)",
                "select * from (Q) limit 5",
                "select * from (Q) sort by id",
                "select /*+ coalesce(1) */ * from (Q)",
                "select /*+ repartition(1) */ * from (Q)",
                "select lag(id) over (order by n % 9) from (Q)",
                "select rank() over (order by at) from (select /*+ repartition(1) */ * from t)",
                "select sum(at / 3) over (order by id) from t",
                "select count(k) over (order by id rows 2 preceding) from t"
            })
    void whatDependsOnPartitionsOrRoundingIsLeft(String sql) {
        assertThat(same("always", sql.replace("Q", NUMBERED)).planned()).doesNotContain("spread-window");
    }

    @Test
    void aCacheACheckpointAndAnRddKeepSparksPartitions() {
        spark.conf().set(Trial.MODE, "always");
        Dataset<Row> planned = spark.sql(NUMBERED);
        planned.queryExecution().executedPlan();

        assertThat(planned.localCheckpoint().rdd().getNumPartitions()).isOne();
        assertThat(spark.sql(NUMBERED).rdd().getNumPartitions()).isOne();
        assertThat(spark.sql(NUMBERED).queryExecution().toRdd().getNumPartitions())
                .isOne();
        Dataset<Row> cached = spark.sql(NUMBERED).cache();
        assertThat(cached.selectExpr("monotonically_increasing_id() + 1 = n same")
                        .where("same")
                        .count())
                .isEqualTo(20_000);
        cached.unpersist();
    }

    @Test
    void aSumThatOverflowsOnlyInPiecesRaisesNoError() {
        spark.conf().set("spark.sql.ansi.enabled", true);
        view(
                "t",
                "select id, case when id = 0 then -9223372036854775807 when id in (90, 91) then 9223372036854775807 else 0 end v from range(99)");

        assertThat(same("always", "select id, sum(v) over (order by id) from t").applied())
                .isEmpty();
    }
}
