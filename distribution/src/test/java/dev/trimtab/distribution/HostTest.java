package dev.trimtab.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.testkit.Outcome;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Finding and describing jobs, none of which starts Spark. */
class HostTest {
    @TempDir
    Path folder;

    @Test
    void listsEveryJobWithAnExample() throws Exception {
        JsonNode jobs = Product.trimtab("list", "--json").run().result().path("jobs");
        assertThat(jobs.findValuesAsText("name"))
                .containsExactlyInAnyOrder(
                        "dedup",
                        "splits",
                        "partitions",
                        "skew",
                        "repartition",
                        "persist",
                        "lineage",
                        "broadcast",
                        "accumulate",
                        "pick-lines",
                        "size",
                        "allocation",
                        "diagnose",
                        "tune",
                        "generate",
                        "rollback",
                        "list",
                        "new-plugin");
        assertThat(Product.trimtab("--help").run().expect(0).out()).contains(jobs.findValuesAsText("example"));
    }

    @ParameterizedTest
    @CsvSource({"skew, skew", "partitioning:skew, skew", "partitioning, splits", "cluster-sizing, size"})
    @Tag("slow")
    void findsAJobByAnyOfItsNames(String typed, String job) throws Exception {
        Outcome help = Product.trimtab(typed, "--help", "--verbose").run().expect(0);
        assertThat(help.out()).startsWith("Usage: trimtab " + job + " ");
        assertThat(help.err()).doesNotContain("SparkContext");
    }

    @Test
    void onlyAJobThatNeedsSparkIsHandedToACluster() throws Exception {
        Path submit = Files.writeString(
                Files.createDirectory(folder.resolve("bin")).resolve("spark-submit"),
                "#!/bin/sh\necho handed over \"$@\"\n");
        assertThat(submit.toFile().setExecutable(true)).isTrue();
        example("team.jar", "Plugin-Id: team", "");
        assertThat(Product.trimtab("team", "in.csv", "--plugins-dir", folder)
                        .env("SPARK_HOME", folder)
                        .run()
                        .out())
                .startsWith("handed over")
                .contains("team.jar");
        assertThat(Product.trimtab(
                                "cluster-sizing",
                                "--nodes",
                                2,
                                "--node-cores",
                                8,
                                "--node-memory",
                                "32g",
                                "--deploy-mode",
                                "cluster")
                        .env("SPARK_HOME", folder)
                        .run()
                        .expect(0)
                        .out())
                .contains("executor")
                .doesNotContain("handed over");
    }

    @Test
    void pluginsJoinTheJarsThatTheUserConfigured() throws Exception {
        Path submit = Files.writeString(
                Files.createDirectory(folder.resolve("bin")).resolve("spark-submit"), "#!/bin/sh\necho \"$@\"\n");
        assertThat(submit.toFile().setExecutable(true)).isTrue();
        example("team.jar", "Plugin-Id: team", "");
        Files.writeString(
                Files.createDirectory(folder.resolve("conf")).resolve("spark-defaults.conf"),
                "#spark.jars old.jar\r\nspark.jars   s3\\://b/a.jar,\\\r\n   b.jar \r\nspark.jars.packages x:y:1\r\n");
        Path properties = Files.writeString(folder.resolve("job.properties"), "spark.jars=c.jar\n");
        for (Map.Entry<List<?>, String> given : Map.<List<?>, String>of(
                        List.of(), "s3://b/a.jar,b.jar",
                        List.of("--properties-file", properties), "c.jar",
                        List.of("--conf", "spark.jars=d.jar"), "d.jar",
                        List.of("--jars", "e.jar"), "e.jar")
                .entrySet()) {
            assertThat(Product.trimtab("team", "in.csv", "--plugins-dir", folder, given.getKey())
                            .env("SPARK_HOME", folder)
                            .run()
                            .out())
                    .contains("--jars " + given.getValue() + "," + folder.resolve("team.jar") + " ");
        }
    }

    @Test
    void mistakesGetASentence() throws Exception {
        assertThat(Product.trimtab("dedupe").run().refusal())
                .contains("Did you mean 'dedup'?")
                .hasLineCount(1);
        assertThat(Product.trimtab("list").env("TRIMTAB_HEAP", "lots").run().refusal())
                .contains("TRIMTAB_HEAP");
        assertThat(new Shell(Product.JAVA, "-jar", Product.JAR, "list").run().refusal())
                .contains("spark-submit");
    }

    @Test
    void aFaultyPluginIsNamedAndTheOthersStillRun() throws Exception {
        Files.writeString(folder.resolve("broken.jar"), "not a zip");
        example("empty.jar", "Plugin-Id: empty", "META-INF/extensions.idx");
        example("duplicate.jar", "Plugin-Id: dedup", "");
        example("future.jar", "Plugin-Id: future\nPlugin-Requires: >=99.0.0", "");
        example("anonymous.jar", "Created-By: nobody", "");
        example("gutted.jar", "Plugin-Id: gutted", "dev/trimtab/example/ExampleJob.class");
        example("whole.jar", "Plugin-Id: whole", "");
        Outcome outcome =
                Product.trimtab("list", "--json", "--plugins-dir", folder).run();
        assertThat(outcome.result().path("jobs").findValuesAsText("plugin")).contains("dedup", "whole");
        assertThat(outcome.err())
                .hasLineCount(6)
                .contains(
                        "broken.jar: it is not a valid jar",
                        "empty.jar: it has no jobs",
                        "duplicate.jar: duplicate plugin id",
                        "future.jar: it requires Trimtab >=99.0.0",
                        "anonymous.jar: its manifest has no Plugin-Id",
                        "gutted.jar: ClassNotFoundException");
    }

    /** The example plugin under another manifest, less one entry. */
    private void example(String name, String attributes, String without) throws IOException {
        Manifest manifest = new Manifest(new ByteArrayInputStream(
                ("Manifest-Version: 1.0\nPlugin-Version: 1.0.0\n" + attributes + "\n").getBytes(UTF_8)));
        Path classes = Product.ROOT.resolve("plugins/example/target/classes");
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(folder.resolve(name)), manifest)) {
            for (File file : FileUtils.listFiles(classes.toFile(), null, true)) {
                String entry = classes.relativize(file.toPath()).toString();
                if (!entry.equals(without)) {
                    jar.putNextEntry(new JarEntry(entry));
                    Files.copy(file.toPath(), jar);
                }
            }
        }
    }

    @Test
    void completionOffersAJobsFlags() throws Exception {
        Path script = Files.writeString(
                folder.resolve("completion"),
                Product.trimtab("completion").run().expect(0).out());
        assertThat(new Shell(
                                "bash",
                                "-c",
                                "source \"$0\"; COMP_WORDS=(trimtab dedup --ord); COMP_CWORD=2; COMP_LINE='trimtab dedup --ord'; _complete_trimtab; echo \"${COMPREPLY[@]}\"",
                                script)
                        .run()
                        .out())
                .contains("--order-by");
    }
}
