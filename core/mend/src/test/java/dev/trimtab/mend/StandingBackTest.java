package dev.trimtab.mend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.trimtab.mend.plan.Mend;
import dev.trimtab.mend.plan.MendExec;
import dev.trimtab.mend.plan.Site;
import dev.trimtab.spi.SparkCalls;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StandingBackTest extends Mending {
    private static final String JOIN = "select a.id from range(30) a join range(9) b on a.id = b.id or a.id = 2 * b.id";

    private record Throwing(Exception error) implements Mend {
        @Override
        public String id() {
            return "throwing";
        }

        @Override
        public boolean fits(Site site) {
            return true;
        }

        @Override
        public Optional<RDD<InternalRow>> run(SparkPlan stock, boolean isForced) {
            return ExceptionUtils.rethrow(error);
        }
    }

    @Test
    void thePlanNamesAMendBeforeItRuns() {
        spark.conf().set(Trial.MODE, "always");

        for (String form : List.of("", "formatted ", "extended ", "cost ", "codegen ")) {
            spark.conf().set("spark.sql.adaptive.enabled", form.length() % 2 == 0);
            String plan = spark.sql("explain " + form + JOIN).first().getString(0);
            assertThat(plan)
                    .contains(form.startsWith("codegen") ? "WholeStageCodegen" : "Trimtab or-join")
                    .doesNotContain("Error occurred");
        }
    }

    @Test
    void theSettingsActWithinASession() {
        assertThat(same("always", JOIN).applied()).containsExactly("or-join");
        assertThat(same("off, please", JOIN).planned()).isEmpty();
        spark.conf().set(Trial.MODE + ".range-join", false);
        assertThat(same(" ALWAYS", JOIN).applied()).containsExactly("or-join");
        spark.conf().set(Trial.MODE + ".or-join", false);
        assertThat(same("always", JOIN).planned()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void chanceAndPositionAnywhereInAQueryKeepEveryMendOut(boolean isAdaptive) {
        spark.conf().set("spark.sql.adaptive.enabled", isAdaptive);
        for (String sql : List.of(
                "select *, rand(7) from (" + JOIN + ")",
                JOIN.replace("range(9)", "(select monotonically_increasing_id() id from range(9))"),
                "select * from (" + JOIN + ") tablesample (80 percent) repeatable (3)",
                "select rank() over (order by p) from (select spark_partition_id() p from range(99))")) {
            assertThat(same("always", sql).planned()).as(sql).isEmpty();
        }
    }

    @Test
    void aStreamAndItsBatchesAreLeft(@TempDir Path folder) throws Exception {
        spark.conf().set(Trial.MODE, "always");
        spark.range(30).write().parquet(folder + "/in");
        List<Trial> batches = new ArrayList<>();
        StreamingQuery stream = spark.readStream()
                .schema("id bigint")
                .parquet(folder + "/in")
                .join(spark.range(9).toDF("other"), functions.expr("id = other or id = 2 * other"))
                .writeStream()
                .option("checkpointLocation", folder + "/state")
                .foreachBatch((VoidFunction2<Dataset<Row>, Long>) (rows, batch) -> {
                    assertThat(rows.count()).isEqualTo(17);
                    batches.add(Trial.of(spark, "always", JOIN));
                })
                .start();
        stream.processAllAvailable();
        String plan = (String) SparkCalls.call(stream, "explainInternal", false);
        stream.stop();

        assertThat(plan).contains("NestedLoopJoin").doesNotContain("Trimtab");
        assertThat(batches)
                .singleElement()
                .satisfies(batch -> assertThat(batch.planned()).isEmpty());
    }

    @Test
    void aMendThatThrowsLeavesTheQueryAsWrittenUnlessItWasCancelled() {
        SparkPlan stock = spark.range(5).queryExecution().executedPlan();
        Exception cancelled = new SparkException("Waited", new SparkException("Job 3 cancelled by the user"));

        assertThat(MendExec.over(stock, new Throwing(new IllegalStateException()), true)
                        .executeCollect())
                .hasSize(5);
        assertThatThrownBy(MendExec.over(stock, new Throwing(cancelled), true)::executeCollect)
                .isSameAs(cancelled);
    }

    @ParameterizedTest
    @CsvSource({
        "3.4.4, false",
        "3.5.0, true",
        "3.5.5-amzn-1, true",
        "4.3.0, true",
        "4.4.0, false",
        "4.10.0, false",
        "5.0.0, false"
    })
    void onlySparksThatAreKnownAreMended(String version, boolean isKnown) {
        assertThat(MendStrategy.knows(version)).isEqualTo(isKnown);
    }
}
