package dev.trimtab.mend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.TrimtabExtensions;
import org.apache.spark.sql.SparkSession;

/** One Spark with the extension for all tests, and a fresh session for each. */
abstract class Mending {
    private static final SparkSession SHARED = SparkSession.builder()
            .master("local[2]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .config("spark.sql.extensions", TrimtabExtensions.class.getName())
            .config("spark.sql.shuffle.partitions", 3)
            .config("spark.sql.warehouse.dir", "target/warehouse")
            .getOrCreate();

    final SparkSession spark = SHARED.newSession();

    void view(String name, String sql) {
        spark.sql(sql).createOrReplaceTempView(name);
    }

    /** The query with mends in this mode, after checking that its rows are Spark's. */
    Trial same(String mode, String sql) {
        Trial stock = Trial.of(spark, "false", sql);
        Trial mended = Trial.of(spark, mode, sql);
        assertThat(stock.error() + mended.error()).isEmpty();
        assertThat(mended.sorted()).as(sql).isNotEmpty().isEqualTo(stock.sorted());
        return mended;
    }
}
