package dev.trimtab.dedup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.testkit.JobTester;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Parquet's rows are digested column by column and ORC's value by value, and the two must agree. */
class WholeRowTest extends Fixture {
    private static String oneOf(int seed, String values) {
        return "element_at(array(" + values + "), 1 + pmod(hash(id, " + seed + "), size(array(" + values + "))))";
    }

    /** @param zero a spelling of the number */
    private static Dataset<Row> table(String zero) {
        return JobTester.spark()
                .range(0, 3000, 1, 1)
                .selectExpr(
                        "id",
                        oneOf(1, "NULL, '', ' a', 'é', 'a', repeat('b', 16), repeat('c', 17), repeat('d', 128)")
                                + " AS word",
                        "repeat(string(id), int(id % 70)) AS text",
                        oneOf(2, "NULL, 0, -1, 2147483647") + " AS whole",
                        oneOf(3, "NULL, double('NaN'), double('" + zero + "'), 1.5D") + " AS wide",
                        oneOf(4, "NULL, float('NaN'), float('" + zero + "'), -0.1F") + " AS narrow",
                        "CAST(" + oneOf(5, "NULL, -1.25, 7") + " AS DECIMAL(9, 2)) AS price",
                        "CAST(" + oneOf(6, "NULL, -12345678901.25, 7") + " AS DECIMAL(18, 2)) AS total",
                        oneOf(7, "NULL, true, false") + " AS truth",
                        oneOf(8, "NULL, DATE '1950-01-01', DATE '2024-02-29'") + " AS day",
                        oneOf(9, "NULL, timestamp_micros(id * 1000001)") + " AS at");
    }

    @ParameterizedTest
    @CsvSource({"true, id >= 0", "false, id % 7 < 5 AND id NOT BETWEEN 700 AND 1900"})
    void aRowIsFoundAgainInAnotherFormat(boolean dictionary, String filter) {
        table("-0.0")
                .write()
                .option("parquet.enable.dictionary", dictionary)
                .option("parquet.page.row.count.limit", 333)
                .option("parquet.block.size", 50_000)
                .parquet(folder + "/new");
        table("0.0").where("id % 3 > 0").write().orc(folder + "/old");

        dedup(folder + "/new", "out", "--against", folder + "/old", "--filter", filter, "--mode", "drop")
                .expect(0);

        assertThat(ids(JobTester.spark().read().parquet(folder + "/out")))
                .containsExactlyInAnyOrder(ids(table("0").where(filter).where("id % 3 = 0")));
    }

    private static Long[] ids(Dataset<Row> rows) {
        return rows.select("id").as(Encoders.LONG()).collectAsList().toArray(Long[]::new);
    }
}
