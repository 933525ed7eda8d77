package dev.trimtab.distribution;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** Users' applications, well and badly behaved, for the real managers to run. */
public final class Applications {
    private Applications() {}

    /** The end of a {@code spark-submit} command that runs one. */
    static List<String> named(String name) {
        String classes = Product.ROOT + "/distribution/cluster-tests/target/test-classes";
        return List.of(
                "--conf",
                "spark.driver.extraClassPath=" + classes,
                "--conf",
                "spark.executor.extraClassPath=" + classes,
                "--class",
                Applications.class.getName(),
                "local:" + classes,
                name);
    }

    static List<String> logTo(Path folder) {
        return List.of("--conf", "spark.eventLog.enabled=true", "--conf", "spark.eventLog.dir=" + folder);
    }

    static List<String> conf(String flag, String settings) {
        return Arrays.stream(settings.split(" +"))
                .filter(setting -> !setting.isEmpty())
                .flatMap(setting -> Stream.of(flag, setting))
                .toList();
    }

    public static void main(String[] args) throws InterruptedException {
        SparkConf conf = new SparkConf();
        if (args[0].equals("own-partitions")) {
            conf.set("spark.sql.shuffle.partitions", "100");
        }
        try (JavaSparkContext spark = new JavaSparkContext(conf)) {
            switch (args[0]) {
                case "own-partitions" ->
                    SparkSession.builder()
                            .getOrCreate()
                            .sql("SELECT DISTINCT id % 50 FROM range(1000)")
                            .collectAsList();
                case "fussy" -> {
                    SparkSession.builder()
                            .getOrCreate()
                            .sql("SELECT DISTINCT id % 50 FROM range(1000)")
                            .collectAsList();
                    System.exit(conf.get("spark.sql.shuffle.partitions").equals("200") ? 0 : 7);
                }
                case "hungry" ->
                    tasks(spark, 1).map(task -> new byte[550 << 20].length).count();
                case "one-row-update" -> {
                    SparkSession session = SparkSession.builder().getOrCreate();
                    session.range(0, 1_100_000, 1, 1).write().format("delta").save(args[1]);
                    session.sql("UPDATE delta.`" + args[1] + "` SET id = -1 WHERE id = 7");
                }
                case "one-home" -> {
                    tasks(spark, 4).foreach(task -> Thread.sleep(1500));
                    JavaRDD<Integer> cached = tasks(spark, 1).cache();
                    cached.count();
                    Collections.nCopies(12, cached).stream()
                            .reduce(JavaRDD::union)
                            .orElseThrow()
                            .foreach(task -> Thread.sleep(700));
                }
                case "healthy" -> tasks(spark, 12).foreach(task -> Thread.sleep(600));
                case "idle" -> {
                    tasks(spark, 4).foreach(task -> Thread.sleep(1000));
                    Thread.sleep(14_000);
                }
                case "caching" -> {
                    JavaRDD<Integer> cached = tasks(spark, 4).cache();
                    cached.foreach(task -> Thread.sleep(1000));
                    Thread.sleep(7000);
                    cached.count();
                }
                case "troubled" -> {
                    tasks(spark, 4).foreach(task -> Thread.sleep(500));
                    tasks(spark, 24)
                            .foreach(task ->
                                    Thread.sleep(SparkEnv.get().executorId().equals("0") ? 1500 : 300));
                    tasks(spark, 1)
                            .map(task -> new long[TaskContext.get().attemptNumber() == 0 ? 1 << 29 : 1])
                            .count();
                }
                default -> Thread.sleep(180_000);
            }
        }
    }

    private static JavaRDD<Integer> tasks(JavaSparkContext spark, int count) {
        return spark.parallelize(new ArrayList<>(Collections.nCopies(count, 0)), count);
    }
}
