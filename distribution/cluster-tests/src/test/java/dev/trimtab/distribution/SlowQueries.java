package dev.trimtab.distribution;

import java.util.List;
import org.apache.spark.sql.SparkSession;

/** An application with a query for each mend. It prints each result's count and checksum. */
public final class SlowQueries {
    private SlowQueries() {}

    /** The folder to write to, and the format of the tables that it reads. */
    public static void main(String[] arguments) {
        SparkSession spark = SparkSession.builder().getOrCreate();
        String format = arguments[1];
        spark.sql(
                "create table trades using " + format
                        + " as select id, if(id % 2 = 0, null, id div 3) k, xxhash64(id) at, md5(string(id)) note from range(0, 600000, 1, 12)");
        spark.sql("create table bands using " + format
                + " as select id * 400 low, id * 400 + 399 high from range(0, 1500, 1, 1)");
        List<String> queries = List.of(
                "select id, low from trades join bands on id between low and high",
                "select id from trades anti join bands on id = low or k = high",
                "select id, note, row_number() over (order by at) n from trades",
                "select /*+ coalesce(1) */ id from trades where sha2(sha2(sha2(sha2(note, 512), 512), 512), 512) like '0%'",
                "select id, id div 5 % 30 part from trades where id % 5 = 0");
        spark.conf().set("spark.sql.files.maxPartitionBytes", "3m");
        for (String query : queries) {
            String out = arguments[0] + "/out" + queries.indexOf(query);
            spark.sql(query)
                    .write()
                    .partitionBy(query.contains(" part ") ? new String[] {"part"} : new String[0])
                    .parquet(out);
            System.out.println("RESULT "
                    + spark.read()
                            .parquet(out)
                            .selectExpr("count(*)", "sum(hash(*))")
                            .first());
        }
        spark.stop();
    }
}
