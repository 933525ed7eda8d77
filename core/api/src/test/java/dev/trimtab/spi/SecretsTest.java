package dev.trimtab.spi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
    private static String shown(String key, String value, String redaction) {
        return Secrets.shown(Map.of(key, value), redaction).get(key);
    }

    @ParameterizedTest
    @CsvSource({
        "spark.hadoop.fs.s3a.encryption.key, c2VjcmV0",
        "spark.hadoop.fs.gs.auth.service.account.private.key, MIIEvQ",
        "spark.sql.catalog.lake.s3.sse.key, c2VjcmV0",
        "spark.sql.catalog.lake.header.Authorization, Bearer abc",
        "spark.sql.catalog.lake.jdbc.pin, 1234",
        "spark.executorEnv.PIN, 1234",
        "spark.driver.extraJavaOptions, -Dk=v",
        "a.setting.that.nobody.knows, x"
    })
    void aValueIsHiddenUnlessItsSettingIsKnown(String key, String value) {
        assertThat(shown(key, value, "")).isEqualTo("*****");
    }

    @ParameterizedTest
    @CsvSource({
        "spark.sql.shuffle.partitions, 200",
        "spark.executor.memory, 4g",
        "spark.sql.catalog.lake, org.apache.iceberg.spark.SparkCatalog",
        "spark.sql.catalog.lake.warehouse, s3://bucket/w",
        "spark.sql.catalog.lake.cache-enabled, false"
    })
    void aHarmlessValueIsShownUnlessTheRunRedactsIt(String key, String value) {
        assertThat(shown(key, value, "")).isEqualTo(value);
        assertThat(shown(key, value, "(?i)lake|memory|shuffle")).isEqualTo("*****");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://me:hun/ter2@host/api",
                "jdbc:postgresql://host/db?pw=hunter2",
                "jdbc:sqlserver://host;pw=hunter2"
            })
    void anAddressLosesItsLoginAndParameters(String address) {
        assertThat(shown("spark.sql.catalog.lake.uri", address, ""))
                .contains("host")
                .doesNotContain("hun", "ter2");
    }
}
