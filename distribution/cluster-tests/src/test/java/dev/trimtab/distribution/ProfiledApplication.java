package dev.trimtab.distribution;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** A user's application for {@link ProfileTest}. Its first argument says what it does. */
public final class ProfiledApplication {
    private ProfiledApplication() {}

    public static void main(String[] args) throws Exception {
        SparkSession spark = SparkSession.builder().getOrCreate();
        if (args[0].equals("null-keys")) {
            System.out.println(spark.sql("""
                    SELECT count(*), sum(hash(one, other)), max(pause) FROM (
                      SELECT a.id AS one, b.id AS other, java_method('java.lang.Thread', 'sleep', if(a.id % 20 = 0, 1L, 0L)) AS pause
                      FROM (SELECT id, if(id % 20 = 1, id, NULL) AS key FROM range(0, 120000, 1, 2)) a
                      FULL JOIN range(0, 8000, 1, 2) b ON a.key = b.id)""").first());
        } else {
            matchAndHang(spark, Path.of("go-on").toAbsolutePath().toString());
        }
        spark.stop();
    }

    private static void matchAndHang(SparkSession spark, String signal) throws Exception {
        // The same query, with more rows until it is slow on this machine.
        for (long rows = 250, ms = 0; ms < 3000; rows *= 2) {
            long began = System.currentTimeMillis();
            spark.sql("SELECT max(regexp_extract(concat(repeat('ab,', 40), id), '.*,.*,.*,end(.)', 1)) FROM range(0, "
                            + rows + ", 1, 2)")
                    .first();
            ms = rows == 250 ? 0 : System.currentTimeMillis() - began;
        }
        try {
            spark.sql("SELECT raise_error('caught in time') FROM range(1)").first();
        } catch (Exception e) {
            System.out.println("Caught");
        }
        Files.writeString(
                Path.of("address.tmp"), spark.sparkContext().uiWebUrl().get());
        Files.move(Path.of("address.tmp"), Path.of("address"));
        JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(IntStream.range(0, 20).boxed().collect(Collectors.toList()), 20)
                .foreach(task -> awaitSignal(task == 7 ? signal : "/"));
    }

    private static void awaitSignal(String file) throws InterruptedException {
        while (!new File(file).exists()) {
            Thread.sleep(200);
        }
    }
}
