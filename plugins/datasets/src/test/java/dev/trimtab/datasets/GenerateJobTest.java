package dev.trimtab.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.trimtab.testkit.JobTester;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GenerateJobTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"contracts", "loans", "flights"})
    void rowsDependOnTheSeedAlone(String table) throws IOException {
        List<String> first = generate(table, 1, 1);
        assertThat(first).hasSize(301).isEqualTo(generate(table, 1, 7)).isNotEqualTo(generate(table, 2, 1));
    }

    private List<String> generate(String table, int seed, int partitions) throws IOException {
        JobTester.run(
                        new GenerateJob(),
                        table,
                        "--rows",
                        300,
                        "--seed",
                        seed,
                        "--partitions",
                        partitions,
                        "--output",
                        folder + "/out.csv",
                        "--overwrite")
                .expect(0);
        return Files.readAllLines(folder.resolve("out.csv"));
    }

    @Test
    @Tag("slow")
    void contractsHaveTheStatedShares() {
        JobTester.run(new GenerateJob(), "contracts", "--rows", 20_000, "--output", folder + "/out")
                .expect(0);
        Dataset<Row> contracts = JobTester.spark().read().parquet(folder + "/out");
        Row shares = contracts
                .groupBy("trade_id")
                .count()
                .selectExpr(
                        "max(if(trade_id IS NULL, count, 0))",
                        "max(if(trade_id IS NULL, 0, count))",
                        "count_if(count = 2)")
                .first();
        assertThat(contracts.columns()).hasSize(26);
        assertThat(shares.getLong(0)).isCloseTo(8000, withinPercentage(5));
        assertThat(shares.getLong(1)).isCloseTo(2000, withinPercentage(10));
        assertThat(shares.getLong(2)).isGreaterThan(100);
        assertThat(JobTester.run(
                                new GenerateJob(),
                                "contracts",
                                "--rows",
                                1,
                                "--null-share",
                                0.95,
                                "--output",
                                folder + "/x")
                        .refusal())
                .contains("cannot pass 1");
    }
}
