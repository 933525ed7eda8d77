package dev.trimtab.bench;

import static dev.trimtab.bench.Benchmark.DATA;
import static dev.trimtab.bench.Benchmark.print;
import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.distribution.Product;
import dev.trimtab.distribution.Shell;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The same application with and without the extension: each slow query at two sizes, and TPC-H, where nothing pays. */
public final class MendBenchmark {
    private static final int ROUNDS = 3;
    private static final String TABLES = """
            orders: select id, pmod(hash(id), 60000 * SIZE) postcode, concat('R', id % 5) region, concat('u', id * 7) mail, string(id * 11) phone from range(0, 50000 * SIZE, 1, 4)
            zones: select id * 30 low, id * 30 + if(id % 1000 = 0, 9000, 29) high, concat('R', id % 5) region from range(0, 2000 * SIZE, 1, 1)
            blocked: select concat('u', id * 5) mail, if(id % 4 = 0, null, string(id * 13)) phone from range(0, 500 * SIZE, 1, 1)
            events: select id, if(id % 5 < 2, null, pmod(hash(id), 300000 * SIZE)) account, xxhash64(id) at, sha1(string(id)) body from range(0, 600000 * SIZE, 1, 16)
            """;
    private static final String QUERIES = """
            point in range: select id, low from orders left join zones on postcode between low and high
            range with a key: select id, low from orders join zones using (region) where postcode >= low and postcode < high
            wide ranges, summed: select id, sum(low) from orders join zones on low < 60000 and low between postcode % 60000 - 15000 and postcode % 60000 group by id
            OR join: select id from orders o anti join blocked b on o.mail = b.mail or o.phone = b.phone
            flag with NULL keys: select id, body, account is null or row_number() over (partition by account order by at) = 1 first from events
            rank of all rows: select id, body, rank() over (order by at) place from events
            running total: select id, body, sum(account) over (order by at) total from events
            coalesce: select /*+ coalesce(1) */ id from events where sha2(sha2(sha2(body, 512), 512), 512) like '00%'
            scattered write: select id, body, pmod(hash(id), 90) part from events where id % 8 = 0
            """;

    private MendBenchmark() {}

    static void slowQueries() throws Exception {
        for (int size : List.of(1, 10)) {
            Path folder = DATA.resolve("mend-" + size);
            named(TABLES.replace("SIZE", "" + size))
                    .forEach((name, sql) ->
                            Benchmark.session().sql(sql).write().mode("ignore").parquet(folder + "/" + name));
            print("Size %d", size);
            race("slow", folder);
        }
    }

    static void tpch() throws Exception {
        race("tpch", Files.writeString(DATA.resolve("tpch.sql"), Tpch.script(IntStream.rangeClosed(1, 22))));
    }

    /** Each line that the application prints is a name, its seconds, a remark, and a checksum that both ways must share. */
    private static void race(String work, Path input) throws Exception {
        Map<String, Map<Boolean, List<String[]>>> lines = new LinkedHashMap<>();
        for (int run = 0; run < 2 * ROUNDS; run++) {
            boolean mends = run % 4 == 1 || run % 4 == 2;
            long start = System.nanoTime();
            String out = application(mends, work, input).run().expect(0).out();
            (out + "whole application\t" + (System.nanoTime() - start) / 1e9 + "\t\t0")
                    .lines()
                    .map(line -> line.split("\t"))
                    .forEach(line -> lines.computeIfAbsent(line[0], first -> new HashMap<>())
                            .computeIfAbsent(mends, first -> new ArrayList<>())
                            .add(line));
        }
        lines.forEach((name, ways) -> {
            String[] stock = median(ways.get(false));
            String[] mended = median(ways.get(true));
            assertThat(mended[3]).as(name).isEqualTo(stock[3]);
            double before = Double.parseDouble(stock[1]);
            double after = Double.parseDouble(mended[1]);
            print(
                    "  %-20s Spark %6.2f s %-28s Trimtab %6.2f s %-28s ratio %.2f",
                    name, before, stock[2], after, mended[2], before / after);
        });
    }

    private static String[] median(List<String[]> runs) {
        runs.sort(Comparator.comparingDouble(line -> Double.parseDouble(line[1])));
        return runs.get(runs.size() / 2);
    }

    private static Shell application(boolean mends, String work, Path input) {
        return new Shell(
                Product.JAVA,
                "@" + Product.ROOT.resolve("config/jvm.options"),
                List.of("-Xmx3g", "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider"),
                mends ? List.of("-Dspark.sql.extensions=dev.trimtab.TrimtabExtensions") : List.of(),
                "-cp",
                Product.JAR + ":" + Product.HOME + "/spark/jars/*:" + Product.ROOT
                        + "/distribution/benchmark/target/test-classes",
                Application.class.getName(),
                work,
                input);
    }

    private static Map<String, String> named(String lines) {
        Map<String, String> named = new LinkedHashMap<>();
        lines.lines().map(line -> line.split(": ", 2)).forEach(line -> named.put(line[0], line[1]));
        return named;
    }

    /** What is timed. */
    public static final class Application extends SparkListener {
        private final AtomicLong largestTask = new AtomicLong();

        @Override
        public void onTaskEnd(SparkListenerTaskEnd task) {
            long rows = task.taskMetrics().inputMetrics().recordsRead()
                    + task.taskMetrics().shuffleReadMetrics().recordsRead();
            largestTask.accumulateAndGet(rows, Math::max);
        }

        public static void main(String[] arguments) throws Exception {
            SparkSession spark = SparkSession.builder()
                    .master("local[2]")
                    .config("spark.ui.enabled", false)
                    .getOrCreate();
            if (arguments[0].equals("tpch")) {
                tpch(spark, Files.readString(Path.of(arguments[1])).split(";\\s*\n"));
            } else {
                new Application().slow(spark, arguments[1]);
            }
            spark.stop();
        }

        private void slow(SparkSession spark, String folder) throws Exception {
            spark.sparkContext().addSparkListener(this);
            // As many tasks as a small cluster would have.
            spark.conf().set("spark.sql.files.minPartitionNum", 16);
            named(TABLES)
                    .keySet()
                    .forEach(name -> spark.read().parquet(folder + "/" + name).createOrReplaceTempView(name));
            spark.sql("select * from zones a join zones b using (low) limit 9")
                    .toDF("a", "b", "c", "d", "e")
                    .write()
                    .mode("overwrite")
                    .parquet(folder + "/out");
            for (Map.Entry<String, String> query : named(QUERIES).entrySet()) {
                File out = new File(folder, "out");
                FileUtils.deleteDirectory(out);
                spark.sparkContext().listenerBus().waitUntilEmpty();
                largestTask.set(0);
                long start = System.nanoTime();
                String[] folders = query.getValue().contains(" part ") ? new String[] {"part"} : new String[0];
                spark.sql(query.getValue()).write().partitionBy(folders).parquet(out.toString());
                double seconds = (System.nanoTime() - start) / 1e9;
                spark.sparkContext().listenerBus().waitUntilEmpty();
                String remark = largestTask + " rows, "
                        + FileUtils.listFiles(out, new String[] {"parquet"}, true)
                                .size() + " files";
                report(
                        query.getKey(),
                        seconds,
                        remark,
                        spark.read()
                                .parquet(out.toString())
                                .selectExpr("sum(hash(*))")
                                .first());
            }
        }

        private static void tpch(SparkSession spark, String[] statements) {
            long start = System.nanoTime();
            List<String> rows = Stream.of(statements)
                    .flatMap(sql -> spark.sql(sql).collectAsList().stream())
                    .map(Row::toString)
                    .sorted()
                    .toList();
            report("22 queries", (System.nanoTime() - start) / 1e9, "", rows.hashCode());
            // Turns within one JVM resolve a few percent, which separate runs cannot.
            double[] seconds = new double[2];
            for (int turn = 0; turn < 24; turn++) {
                int isOn = turn % 4 == 1 || turn % 4 == 2 ? 1 : 0;
                spark.conf().set("spark.trimtab.mend", isOn == 1);
                start = System.nanoTime();
                Stream.of(statements)
                        .filter(sql -> sql.strip().matches("(?is)select.*"))
                        .forEach(sql -> spark.sql(sql).queryExecution().executedPlan());
                seconds[isOn] += turn < 8 ? 0 : (System.nanoTime() - start) / 1e9;
            }
            report("planning", seconds[1], String.format(Locale.ROOT, "on / off = %.3f", seconds[1] / seconds[0]), 0);
        }

        private static void report(String name, double seconds, String remark, Object checksum) {
            System.out.println(name + "\t" + seconds + "\t" + remark + "\t" + checksum);
        }
    }
}
