package dev.trimtab.dedup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cases in which a rule once picked other rows than Spark does. */
class AsInSparkTest extends Fixture {
    private static final List<String> NO_BROADCAST = List.of("--conf", "spark.sql.autoBroadcastJoinThreshold=-1");

    private final SparkSession spark = JobTester.spark().newSession();

    private String stored(String name, String query) {
        spark.sql(query).coalesce(1).write().parquet(folder + "/" + name);
        return folder + "/" + name;
    }

    private Outcome attempt(Object input, Object... options) {
        return JobTester.run(
                job(),
                input,
                "--mode",
                "drop",
                "--output",
                folder.resolve("out.jsonl"),
                "--overwrite",
                List.of(options));
    }

    /** The column {@code n} of the rows that stay. */
    private List<Integer> kept(Object input, Object... options) throws IOException {
        attempt(input, options).expect(0);
        return rows("out.jsonl").stream().map(row -> row.path("n").asInt()).toList();
    }

    private static List<Integer> kept(Dataset<Row> rows) {
        return rows.selectExpr("int(n)").as(Encoders.INT()).collectAsList();
    }

    @Test
    void aShuffledSubqueryKeepsEachVerdictWithItsRow() throws IOException {
        String input = stored("in", "SELECT 9 - id AS n FROM range(10)");
        String erased = "n IN (SELECT id FROM parquet.`" + stored("erased", "SELECT id FROM range(3, 5)") + "`)";
        List<Integer> rest = List.of(9, 8, 7, 6, 5, 2, 1, 0);
        assertThat(kept(
                        input,
                        "--filter",
                        "NOT EXISTS (SELECT 1 FROM parquet.`" + folder + "/erased` WHERE id = n)",
                        NO_BROADCAST))
                .isEqualTo(rest);
        assertThat(kept(input, "--key", "n", "--delete-when", erased, NO_BROADCAST))
                .isEqualTo(rest);
        spark.conf().set("spark.sql.autoBroadcastJoinThreshold", -1);
        assertThat(kept(Dedup.byKey("n").deleteWhen(erased).drop(spark.read().parquet(input))))
                .isEqualTo(rest);
    }

    @Test
    void soDoesAWindow() throws IOException {
        String input = stored("in", "SELECT 9 - id AS n FROM range(10)");
        String third = "ntile(3) OVER (ORDER BY n)";
        assertThat(kept(input, "--key-expr", third)).containsExactly(9, 6, 3);
        assertThat(kept(Dedup.byKey().keyExpr(third).drop(spark.read().parquet(input))))
                .containsExactly(9, 6, 3);
    }

    @Test
    void fieldsOfOneNameAllCount() throws IOException {
        String input = stored(
                "in",
                "SELECT id AS n, named_struct('id', id) AS payer, named_struct('id', 9) AS payee FROM range(1, 3)");
        assertThat(kept(input, "--key-expr", "struct(payer.id, payee.id)")).containsExactly(1, 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-at", "at desc", "at DESC NULLS LAST"})
    void anotherToolsWayToWriteADirectionIsRefused(String order) throws IOException {
        Path input = file("in.csv", "id,at,at_desc\nk,1,x\nk,2,y\n");
        assertThat(attempt(input, "--key", "id", "--order-by=" + order).refusal())
                .contains("at:desc");
        assertThatThrownBy(() -> Dedup.byKey("id").orderBy(order).drop(spark.sql("SELECT 1 AS id, 1 AS at")))
                .hasMessageContaining("at:desc");
    }

    @Test
    void aTimeWithNoZoneMeetsAnInstantInTheSessionsZone() throws IOException {
        spark.conf().set("spark.sql.session.timeZone", "America/New_York");
        String input = stored(
                "in", "VALUES (1, TIMESTAMP_NTZ '2024-07-01 08:00'), (2, TIMESTAMP_NTZ '2024-07-01 12:00') t(n, at)");
        String old = stored("old", "SELECT TIMESTAMP '2024-07-01 08:00' AS at");
        assertThat(kept(
                        input,
                        "--key",
                        "at",
                        "--against",
                        old,
                        "--conf",
                        "spark.sql.session.timeZone=America/New_York"))
                .containsExactly(2);
        assertThat(kept(Dedup.byKey("at")
                        .against(spark.read().parquet(old))
                        .drop(spark.read().parquet(input))))
                .containsExactly(2);
    }

    @Test
    void aWordForNullIsTextInATypedColumn() throws IOException {
        String input = stored("in", "VALUES (1, 'k', 'US'), (2, 'k', 'NA') t(n, id, country)");
        assertThat(kept(input, "--key", "id", "--order-by", "country")).containsExactly(2);
        assertThat(kept(Dedup.byKey("id").orderBy("country").drop(spark.read().parquet(input))))
                .containsExactly(2);
        assertThat(kept(stored("namibia", "VALUES (1, 'NA'), (2, 'NA') t(n, id)"), "--key", "id"))
                .containsExactly(1);
    }

    @Test
    void aNumberThatTheArchiveWritesAnotherWayStopsTheRun() throws IOException {
        Path input = file("in.csv", "id,n\n204.0,1\n205.0,2\n");
        Path old = file("old.csv", "id\n204\n");
        assertThat(stop("numbers-written-two-ways", accept -> attempt(input, "--key", "id", "--against", old, accept)))
                .contains("204.0");
        assertThat(kept(input, "--key", "id", "--against", old, "--normalize", "number"))
                .containsExactly(2);
        assertThat(kept(input, "--key", "id", "--against", file("other.csv", "id\n17\n")))
                .containsExactly(1, 2);
    }

    @Test
    void digitsThatSqlCannotHoldStopTheRunOnlyWhereTheyDecide() throws IOException {
        Path input = file("in.csv", "n,at\n1,2024-03-01T10:00:00.000000001Z\n2,2024-03-02T10:00:00Z\n");
        assertThat(stop("precision-lost", accept -> attempt(input, "--filter", "at > '2024-03-01 10:00:00'", accept)))
                .contains(".000000001");
        assertThat(kept(input, "--filter", "at > '2024-03-01 11:00:00'")).containsExactly(2);
    }
}
