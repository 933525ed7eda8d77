package dev.trimtab.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.diagnose.DiagnoseJob;
import dev.trimtab.testkit.JobTester;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Real PySpark programs with one fault each, and the same programs mended as their finding says. */
@Tag("slow")
class PySparkProgramsTest {
    /** Those whose plans, errors or progress reports Spark 3.5 words otherwise. */
    private static final String ON_3_5 =
            "udf_meets_null pandas_raises_deep_inside file_removed_after_listing malformed_number"
                    + " errors_that_are_caught a_batch_function_raises pickled_udf a_watermark_outside_the_key distinct_counts"
                    + " a_pattern_that_feeds_python a_parse_for_each_field a_table_read_for_each_batch a_frame_for_each_pair";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @TestFactory
    Stream<DynamicTest> onSpark35() throws Exception {
        return recorded("3.5", List.of(ON_3_5.split(" ")));
    }

    @TestFactory
    Stream<DynamicTest> allOnSpark41() throws Exception {
        return recorded("4.1", List.of());
    }

    private Stream<DynamicTest> recorded(String version, List<String> names) throws Exception {
        String python = System.getProperty("trimtab.pyspark" + version, "");
        assumeFalse(python.isEmpty(), "Needs -Dtrimtab.pyspark" + version + "=PATH");

        record(python, folder, names);
        List<File> programs =
                List.of(folder.toFile().listFiles(program -> new File(program, "expected.json").exists()));
        assertThat(programs).isNotEmpty().hasSizeGreaterThanOrEqualTo(names.size());
        return programs.stream()
                .map(program ->
                        DynamicTest.dynamicTest(program.getName(), () -> judgeWithAppeal(python, program.toPath())));
    }

    private static void record(String python, Path logs, List<String> names) throws Exception {
        Path script = Product.ROOT.resolve("distribution/src/test/python/applications/record.py");
        new Shell(python, "-B", script, Product.JAR, logs, names)
                .env("PYTHONPATH", Product.ROOT + "/distribution/python:" + script.getParent())
                .run()
                .expect(0);
    }

    /** The programs share a JVM, whose garbage and warm code show in a log. A failure counts if it recurs in a JVM of its own. */
    private static void judgeWithAppeal(String python, Path program) throws Exception {
        try {
            judge(program);
        } catch (AssertionError first) {
            System.err.println(program.getFileName() + " is recorded again, after: " + first.getMessage());
            Path alone = program.resolve("alone");
            record(python, alone, List.of(program.getFileName().toString()));
            judge(alone.resolve(program.getFileName()));
        }
    }

    private static void judge(Path program) throws IOException {
        JsonNode expected =
                new ObjectMapper().readTree(program.resolve("expected.json").toFile());
        String id = expected.path("finding").asText();
        if (!id.isEmpty()) {
            JsonNode report = diagnose(program.resolve("faulty"));
            boolean fails = id.equals("application-failed");
            assertThat(report.at("/findings/0/id").asText()).as("%s", report).isEqualTo(id);
            assertThat(report.at("/result/outcome").asText()).isEqualTo(fails ? "failed" : "succeeded");
            assertThat(report.path("headline").asText().startsWith(program.getFileName() + " failed in"))
                    .isEqualTo(fails);
            expected.path("says")
                    .forEach(words ->
                            assertThat(report.at("/findings/0").toString()).contains(words.asText()));
            assertThat(report.toString()).doesNotContain("maxPartitionBytes=", ".memory=");
        }
        if (expected.has("results")) {
            assertThat(expected.at("/results/0/rows").asInt()).isPositive();
            assertThat(expected.at("/results/1")).as("the rows after the fix").isEqualTo(expected.at("/results/0"));
        }
        JsonNode sound = diagnose(program.resolve(id.isEmpty() ? "faulty" : "mended"));
        assertThat(sound.at("/result/outcome").asText()).isEqualTo("succeeded");
        assertThat(sound.path("findings"))
                .as("%s", sound)
                .allMatch(finding -> finding.path("severity").asText().equals("info")
                        && !finding.path("id").asText().equals(id));
    }

    private static JsonNode diagnose(Path logs) {
        return JobTester.run(new DiagnoseJob(), logs).expect(0).json();
    }
}
