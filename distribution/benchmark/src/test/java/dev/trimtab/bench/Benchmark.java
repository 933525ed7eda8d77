package dev.trimtab.bench;

import static java.util.Objects.requireNonNull;

import dev.trimtab.distribution.Product;
import dev.trimtab.distribution.Shell;
import dev.trimtab.spi.Text;
import dev.trimtab.testkit.JobTester;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** Runs the named suites, or all. Every ratio compares measurements from this one run. */
public final class Benchmark {
    static final Path DATA = Path.of(System.getenv().getOrDefault("TRIMTAB_BENCH_DIR", Product.TARGET + "/benchmark"));
    private static final int ROUNDS = 3;
    /** A contender that has used this many seconds is not run again. */
    private static final double BUDGET = Double.parseDouble(System.getenv().getOrDefault("TRIMTAB_BENCH_BUDGET", "50"));

    interface Work {
        void run() throws Exception;
    }

    private Benchmark() {}

    public static void main(String[] args) throws Exception {
        Map<String, Work> suites = new LinkedHashMap<>();
        suites.put("dedup", DedupBenchmark::formats);
        suites.put("command", DedupBenchmark::wholeCommand);
        suites.put("drop", CommandBenchmark::drop);
        suites.put("drop-shapes", CommandBenchmark::dropShapes);
        suites.put("frame", CommandBenchmark::frame);
        suites.put("plugin", PluginBenchmark::run);
        suites.put("profile-sql", () -> ProfileBenchmark.time("sql"));
        suites.put("profile-python", () -> ProfileBenchmark.time("python"));
        suites.put("profile-memory", ProfileBenchmark::memory);
        suites.put("mend", MendBenchmark::slowQueries);
        suites.put("mend-tpch", MendBenchmark::tpch);
        suites.put("compact", CommandBenchmark::compact);
        suites.put("small-files", CommandBenchmark::smallFiles);
        suites.put("rules", CommandBenchmark::rules);
        suites.put("gzip", CommandBenchmark::gzip);
        suites.put("tenfold", CommandBenchmark::tenfold);

        suites.put("skew", DedupBenchmark::skew);
        suites.put("scale", DedupBenchmark::scale);
        suites.put("start-up", DedupBenchmark::startUp);
        suites.put("partitioning", PartitioningBenchmark::run);
        suites.put("loans", Benchmark::loans);
        suites.put("event-log", EventLogBenchmark::run);
        suites.put("lake", LakeBenchmark::run);
        for (String workload : Tunable.NAMES) {
            suites.put("tune-" + workload, () -> TuneBenchmark.run(workload));
        }
        suites.put("tune-memory", TuneBenchmark::memory);
        suites.put("allocation-fit", AllocationBenchmark::fitted);
        suites.put("allocation", AllocationBenchmark::unseen);
        Files.createDirectories(DATA);
        // Builds the class-data archive, which no timed command should pay for.
        trimtab("--version").run().expect(0);
        for (String name : args.length == 0 ? List.copyOf(suites.keySet()) : List.of(args)) {
            print("%n== %s", name);
            requireNonNull(suites.get(name), "The suites are " + suites.keySet())
                    .run();
        }
        System.exit(0);
    }

    /** A filter and a grouping on CSV, in a heap too small for the cache. */
    private static void loans() throws Exception {
        print(
                "%s",
                trimtab(
                                "persist",
                                generated("loans.csv", "loans", 1_000_000),
                                "--filter",
                                "sector_name NOT IN ('Arts', 'Manufacturing', 'Retail', 'Personal Use', 'Services')",
                                "--query",
                                "SELECT to_date(posted_time), count(loan_id) FROM input GROUP BY 1",
                                "--levels",
                                "MEMORY_ONLY,MEMORY_AND_DISK",
                                "--repartition",
                                16,
                                "--reuses",
                                10,
                                "--conf",
                                "spark.sql.files.maxPartitionBytes=32m")
                        .env("TRIMTAB_HEAP", "800m")
                        .run()
                        .expect(0)
                        .out());
    }

    static double seconds(Work work) throws Exception {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    /** The launcher as a user has it from the second run on. */
    static Shell trimtab(Object... arguments) {
        return Product.archived(Product.trimtab(arguments));
    }

    /** Runs the contenders in turns, and gives each one's median in seconds. */
    static Map<String, Double> race(Map<String, Work> contenders) throws Exception {
        return race(contenders, () -> {});
    }

    /** @param check runs after each contender's first round, untimed */
    static Map<String, Double> race(Map<String, Work> contenders, Work check) throws Exception {
        Map<String, List<Double>> times = new LinkedHashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            for (Map.Entry<String, Work> contender : contenders.entrySet()) {
                List<Double> own = times.computeIfAbsent(contender.getKey(), first -> new ArrayList<>());
                if (own.stream().mapToDouble(time -> time).sum() < BUDGET) {
                    // One contender's unwritten pages and garbage must not slow the next.
                    new Shell("sync").run();
                    System.gc();
                    own.add(seconds(contender.getValue()));
                    if (round == 0) {
                        check.run();
                    }
                }
            }
        }
        Map<String, Double> medians = new LinkedHashMap<>();
        times.forEach((name, own) -> {
            Collections.sort(own);
            medians.put(name, (own.get((own.size() - 1) / 2) + own.get(own.size() / 2)) / 2);
            print(
                    "%-34s %6.2f s  (%s, %.2f to %.2f)",
                    name, medians.get(name), Text.count(own.size(), "run"), own.get(0), own.get(own.size() - 1));
        });
        return medians;
    }

    static void ratio(Map<String, Double> times, String over, String under, String target) {
        print("  %s / %s = %.2f  (target %s)", over, under, times.get(over) / times.get(under), target);
    }

    /** Generated once, and kept for later runs. */
    static Path generated(String name, String table, long rows, Object... options) {
        Path path = DATA.resolve(name);
        if (!Files.exists(path)) {
            JobTester.run(
                            new dev.trimtab.datasets.GenerateJob(),
                            table,
                            "--rows",
                            rows,
                            "--output",
                            path,
                            List.of(options))
                    .expect(0);
        }
        return path;
    }

    /** A session with Spark's own defaults. */
    static SparkSession session() {
        SparkSession spark = JobTester.spark().newSession();
        spark.conf().set("spark.sql.shuffle.partitions", 200);
        return spark;
    }

    /** One of the benchmark's classes in a JVM of its own. */
    static Shell program(String heap, Class<?> main, Object... arguments) {
        return new Shell(
                Product.JAVA,
                "@" + Product.ROOT.resolve("config/jvm.options"),
                "-Xmx" + heap,
                "-Dtrimtab.root=" + Product.ROOT,
                "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                List.of(arguments));
    }

    static void print(String pattern, Object... values) {
        System.out.println(Text.format(pattern, values));
    }
}
