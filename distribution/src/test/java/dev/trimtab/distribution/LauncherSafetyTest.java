package dev.trimtab.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the launcher trusts, and what it does when the machine lets it down. */
class LauncherSafetyTest {
    @TempDir
    Path folder;

    /** The JVM's flags, with a cache that holds a copy of the build's archive. */
    private String flagsAfter(String damage) throws Exception {
        Product.quick("list").run().expect(0);
        new Shell("bash", "-c", "cp -a \"$0\"/. . && chmod -R go-w . && " + damage, Product.TARGET.resolve("cache"))
                .in(folder)
                .run()
                .expect(0);
        return Product.trimtab("--version")
                .env("TRIMTAB_CDS", "on")
                .env("XDG_CACHE_HOME", folder)
                .env("TRIMTAB_JAVA_OPTS", "-XX:+PrintCommandLineFlags")
                .run()
                .expect(0)
                .out();
    }

    @Test
    void aCacheOfTheUsersOwnIsUsed() throws Exception {
        assertThat(flagsAfter("true")).contains("SharedArchiveFile=" + folder);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "chmod o+w trimtab",
                "chmod g+w trimtab",
                "chmod o+w .",
                "mv trimtab other && ln -s other trimtab"
            })
    void oneThatOthersMayHaveFilledIsNot(String damage) throws Exception {
        assertThat(flagsAfter(damage)).doesNotContain("SharedArchiveFile");
    }

    @Test
    void norIsAnArchiveThatWasCutOff() throws Exception {
        // The lock keeps the launcher from building another after the test.
        assertThat(flagsAfter("for all in trimtab/*.jsa; do truncate -s 1M $all; mkdir $all.lock; done"))
                .doesNotContain("SharedArchiveFile");
    }

    @Test
    void aReportThatDoesNotFitLeavesTheEarlierOneWhole() throws Exception {
        Path report = folder.resolve("size.html");
        Shell size =
                Product.trimtab("size", "--nodes", 2, "--node-cores", 8, "--node-memory", "32g", "--report", report);
        size.run().expect(0);
        String earlier = Files.readString(report);
        assertThat(size.after("bash", "-c", "ulimit -f 3; exec \"$@\" >/dev/null", "-")
                        .run()
                        .expect(1)
                        .err())
                .hasLineCount(1)
                .contains("report could not be written", "too large");
        assertThat(report).hasContent(earlier);
        assertThat(folder.toFile().list()).containsExactly("size.html");
    }

    @Test
    void aScratchFolderThatCannotBeMadeIsNamed() throws Exception {
        Path file = Files.createFile(folder.resolve("file"));
        assertThat(Product.trimtab(
                                "skew",
                                Product.CONTRACTS,
                                "--key",
                                "trade_id",
                                "--conf",
                                "spark.local.dir=" + file + "/scratch")
                        .run()
                        .refusal())
                .contains("spark.local.dir", file.toString());
    }
}
