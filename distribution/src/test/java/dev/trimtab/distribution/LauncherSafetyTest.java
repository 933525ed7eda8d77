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

    /** The JVM's flags, with a cache that links to the build's archive. The damage is done to each installation's folder, {@code $own}. */
    private String flagsAfter(String damage) throws Exception {
        Product.quick("list").run().expect(0);
        new Shell(
                        "bash",
                        "-c",
                        "cp -as \"$0\"/. . && for own in trimtab/*; do " + damage + "; done",
                        Product.TARGET.resolve("cache"))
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
                "chmod o+w $own",
                "chmod g+w $own",
                "chmod o+w trimtab",
                "mv $own $own.real && ln -s $PWD/$own.real $own"
            })
    void oneThatOthersMayHaveFilledIsNot(String damage) throws Exception {
        assertThat(flagsAfter(damage)).doesNotContain("SharedArchiveFile");
    }

    @Test
    void norIsAnArchiveThatWasCutOff() throws Exception {
        // The lock keeps the launcher from building another after the test.
        assertThat(
                        flagsAfter(
                                "for all in $(find $own -name '*.jsa'); do head -c 1000000 $all >cut; mv cut $all; mkdir $all.lock; done"))
                .doesNotContain("SharedArchiveFile");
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
