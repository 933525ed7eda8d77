package dev.trimtab.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.crypto.DecryptionPropertiesFactory;
import org.apache.parquet.crypto.EncryptionPropertiesFactory;
import org.apache.parquet.crypto.FileDecryptionProperties;
import org.apache.parquet.crypto.FileEncryptionProperties;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EncryptedParquetTest extends Fixture {
    private static final byte[] KEY = "sixteen byte key".getBytes(UTF_8);
    private static final String FACTORY = "parquet.crypto.factory.class";

    /** One fixed key in place of a key server. It encrypts only when it is told to. */
    public static final class Keys implements EncryptionPropertiesFactory, DecryptionPropertiesFactory {
        @Override
        public FileEncryptionProperties getFileEncryptionProperties(
                Configuration conf,
                org.apache.hadoop.fs.Path file,
                org.apache.parquet.hadoop.api.WriteSupport.WriteContext context) {
            FileEncryptionProperties.Builder all = FileEncryptionProperties.builder(KEY);
            String footer = conf.get("footer");
            return footer == null ? null : (footer.equals("plain") ? all.withPlaintextFooter() : all).build();
        }

        @Override
        public FileDecryptionProperties getFileDecryptionProperties(
                Configuration conf, org.apache.hadoop.fs.Path file) {
            return FileDecryptionProperties.builder()
                    .withFooterKey(KEY)
                    .withPlaintextFilesAllowed()
                    .build();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"encrypted", "plain"})
    void itIsRewrittenWithItsKeysAndRefusedWithout(String footer) throws IOException {
        JobTester.spark()
                .range(0, 4, 1, 2)
                .selectExpr("id % 3 AS id", "id AS at")
                .write()
                .option(FACTORY, Keys.class.getName())
                .option("footer", footer)
                .parquet(folder + "/in");
        assertThat(copy(folder + "/in", "out").refusal()).contains("is encrypted", FACTORY);

        List<String> keys = settings(FACTORY + "=" + Keys.class.getName());
        assertThat(stop("encrypted-input", folder + "/in", "out.csv", keys)).contains("is encrypted");
        assertThat(stop("encrypted-input", folder + "/in", "out", keys, "--mode", "drop"))
                .contains("no key");
        Outcome plain = copy(folder + "/in", "out", keys, "--mode", "drop", "--accept", "encrypted-input");
        assertThat(plain.result().path("strategyReason").asText()).contains("encrypted");
        assertThat(plain.findingIds()).contains("encrypted-input");
        assertThat(read("out", "parquet").select("at").collectAsList())
                .extracting(row -> row.getLong(0))
                .containsExactlyInAnyOrder(0L, 1L, 2L);

        copy(folder + "/in", "out", keys, settings("footer=encrypted")).expect(0);
        assertThat(folder.resolve("out/part-00000.parquet")).content(ISO_8859_1).endsWith("PARE");
        assertThat(flags(
                        folder + "/out",
                        keys,
                        "--filter",
                        "valid = 'N'",
                        "--mode",
                        "drop",
                        "--accept",
                        "encrypted-input"))
                .isEqualTo("N");
    }

    /** The shared session has started already, so it gets the setting as one of its own. */
    private static List<String> settings(String setting) {
        return List.of("--conf", "spark.hadoop." + setting, "--conf", setting);
    }
}
