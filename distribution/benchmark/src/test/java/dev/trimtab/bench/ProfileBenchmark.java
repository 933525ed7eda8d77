package dev.trimtab.bench;

import static dev.trimtab.bench.Benchmark.DATA;
import static dev.trimtab.bench.Benchmark.print;

import dev.trimtab.distribution.Product;
import dev.trimtab.distribution.Shell;
import dev.trimtab.metrics.profile.Stacks;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.util.SizeEstimator;

/** What the profile adds to a PySpark application that has the plugin, and the memory that its totals take. */
final class ProfileBenchmark {
    private static final int PAIRS = 8;
    private static final Pattern PAUSE = Pattern.compile("Safepoint \"ThreadDump\".*Total: (\\d+) ns");

    private ProfileBenchmark() {}

    static void time(String work) throws Exception {
        String python = new Shell(Product.ROOT.resolve(".ci/python"), "4.1")
                .run()
                .expect(0)
                .out()
                .strip();

        Map<Boolean, double[]> times = Map.of(true, new double[PAIRS], false, new double[PAIRS]);
        for (int pair = 0; pair < PAIRS; pair++) {
            // Each goes first in half of the pairs.
            for (boolean on : List.of(pair % 2 == 0, pair % 2 == 1)) {
                times.get(on)[pair] = application(python, work, on);
            }
        }
        double[] ratios = IntStream.range(0, PAIRS)
                .mapToDouble(pair -> times.get(true)[pair] / times.get(false)[pair])
                .sorted()
                .toArray();
        print(
                "%s: with / without = %.3f, the median of %d pairs from %.3f to %.3f  (target under 1.02)",
                work, (ratios[PAIRS / 2 - 1] + ratios[PAIRS / 2]) / 2, PAIRS, ratios[0], ratios[PAIRS - 1]);
    }

    static void memory() {
        print(
                "A stage's totals after 1,000,000 different stacks / after 10,000 = %.2f  (target about 1)",
                (double) memory(1_000_000) / memory(10_000));
    }

    /** Prints the direct costs too, which whole runs on a noisy machine cannot resolve. */
    private static double application(String python, String work, boolean on) throws Exception {
        Path pauses = DATA.resolve("safepoints.log");
        Files.deleteIfExists(pauses);
        Shell submit = new Shell(
                        python + "/bin/spark-submit",
                        List.of(
                                "--master",
                                "local[2]",
                                "--jars",
                                Product.JAR.toString(),
                                "--driver-java-options",
                                "-Xlog:safepoint:file=" + pauses),
                        List.of("--conf", "spark.sql.shuffle.partitions=8", "--conf", "spark.trimtab.profile=" + on),
                        Product.ROOT.resolve("distribution/benchmark/src/test/python/profiled_work.py"),
                        work,
                        DATA.resolve("profiled-sales"))
                .env("PYTHONPATH", Product.ROOT + "/distribution/python")
                .env("PYSPARK_PYTHON", python + "/bin/python")
                .env("PATH", python + "/bin:" + System.getenv("PATH"));
        long start = System.nanoTime();
        String out = submit.run().expect(0).out();
        double seconds = (System.nanoTime() - start) / 1e9;
        double stopped = PAUSE.matcher(Files.readString(pauses))
                        .results()
                        .mapToLong(pause -> Long.parseLong(pause.group(1)))
                        .sum()
                / 1e9;
        print(
                "  %s, profile %-5s %5.1f s; the JVM stood still for %.2f s; %s",
                work, on, seconds, stopped, StringUtils.substringBetween(out, "COSTS ", "\n"));
        return seconds;
    }

    /** The most that it takes on the way. */
    private static long memory(int stacks) {
        Stacks totals = new Stacks();
        Random random = new Random(1);
        long most = 0;
        for (int stack = 0; stack < stacks; stack++) {
            totals.add(random.ints(24, 0, 6).mapToObj(frame -> "frame" + frame).collect(Collectors.joining(";")), 50);
            most = stack % (stacks / 500) == 0 ? Math.max(most, SizeEstimator.estimate(totals)) : most;
        }
        print("  %,d stacks: at most %,d bytes", stacks, most);
        return most;
    }
}
