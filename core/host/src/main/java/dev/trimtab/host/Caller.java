package dev.trimtab.host;

import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * The application that asks for a job.
 *
 * @param session null if the job needs none
 * @param frames DataFrames that the job may read as {@code table:NAME}
 */
public record Caller(SparkContext spark, @Nullable SparkSession session, Map<String, Dataset<Row>> frames) {
    public static Caller of(SparkContext spark) {
        return new Caller(spark, null, Map.of());
    }

    static Caller of(SparkSession session) {
        return new Caller(session.sparkContext(), session, Map.of());
    }
}
