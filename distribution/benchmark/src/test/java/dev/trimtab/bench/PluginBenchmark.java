package dev.trimtab.bench;

import static dev.trimtab.bench.Benchmark.DATA;
import static dev.trimtab.bench.Benchmark.print;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.distribution.Product;
import dev.trimtab.distribution.Shell;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** What {@code spark.plugins} adds to an application of 100,000 tasks that do nothing, its final report included. */
public final class PluginBenchmark {
    private static final int JOBS = 100;
    private static final int TASKS = 1000;
    private static final Path REPORTS = DATA.resolve("plugin-reports");

    private PluginBenchmark() {}

    static void run() throws Exception {
        FileUtils.deleteQuietly(REPORTS.toFile());
        Map<String, Double> times = Benchmark.race(new TreeMap<>(Map.of(
                "plain", () -> application(List.of()),
                "plugin",
                        () -> application(List.of(
                                "-Dspark.plugins=dev.trimtab.TrimtabPlugin",
                                "-Dspark.trimtab.profile=false",
                                "-Dspark.trimtab.report.dir=" + REPORTS)))));
        File report = REPORTS.toFile().listFiles((folder, name) -> name.endsWith(".json"))[0];
        JsonNode result = new ObjectMapper().readTree(report).path("result");
        assertThat(result.at("/totals/succeededTasks").asInt()).isEqualTo(JOBS * TASKS);
        Benchmark.ratio(times, "plugin", "plain", "at most 1.02");
    }

    private static void application(List<String> settings) throws Exception {
        String classPath = Product.JAR + ":" + Product.HOME + "/spark/jars/*:" + Product.ROOT
                + "/distribution/benchmark/target/test-classes";
        String out = new Shell(
                        Product.JAVA,
                        "@" + Product.ROOT.resolve("config/jvm.options"),
                        "-Xmx1g",
                        "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider",
                        settings,
                        "-cp",
                        classPath,
                        Application.class.getName())
                .run()
                .expect(0)
                .out();
        print("  %s: %s", settings.isEmpty() ? "plain" : "plugin", StringUtils.strip(out));
    }

    /** It prints the plugin's own costs too, which whole runs on a noisy machine cannot resolve. */
    public static final class Application {
        private Application() {}

        public static void main(String[] args) {
            JavaSparkContext spark = new JavaSparkContext(
                    new SparkConf().setAppName("short tasks").setMaster("local[2]"));
            for (int job = 0; job < JOBS; job++) {
                spark.parallelize(new ArrayList<>(Collections.nCopies(TASKS, 0)), TASKS)
                        .count();
            }
            ThreadMXBean threads = ManagementFactory.getThreadMXBean();
            long listening = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().endsWith("-trimtab"))
                    .mapToLong(thread -> threads.getThreadCpuTime(thread.getId()))
                    .sum();
            long stopping = System.nanoTime();
            spark.stop();
            System.out.printf(
                    "%.2f s of one core in the listener, %.2f s to stop%n",
                    listening / 1e9, (System.nanoTime() - stopping) / 1e9);
        }
    }
}
