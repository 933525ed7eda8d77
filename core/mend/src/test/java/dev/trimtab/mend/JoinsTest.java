package dev.trimtab.mend;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JoinsTest extends Mending {
    private static final String IN_RANGE = "p.x between r.low and r.high";

    @Test
    void aLargeJoinIsMendedAndASmallOneIsLeft() {
        ranges(2_000, 1);
        view("p", "select id x from range(20000)");
        assertThat(same("true", "select * from p join r on " + IN_RANGE).applied())
                .containsExactly("range-join");
        assertThat(same("true", "select * from p anti join r on x = low or x = high")
                        .applied())
                .containsExactly("or-join");

        ranges(20, 1);
        assertThat(same("true", "select * from p join r on " + IN_RANGE).planned())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"broadcast, true", "broadcast, false", "merge, true", "merge, false"})
    void aJoinWithAKeyIsMendedOnlyIfManyRangesShareAKey(String hint, boolean isAdaptive) {
        spark.conf().set("spark.sql.adaptive.enabled", isAdaptive);
        String sql = "select /*+ " + hint + "(r) */ * from p join r on p.k = r.k and " + IN_RANGE;
        ranges(2_000, 4);
        view("p", "select id x, id div 10 % 4 k from range(20000)");
        assertThat(same("true", sql).applied()).containsExactly("range-join");

        ranges(2_000, 1_000);
        Trial fewEach = same("true", sql);
        assertThat(isAdaptive ? fewEach.planned() : fewEach.applied()).isEmpty();
    }

    @Test
    void aFewLongRangesAddOnlyTheirOwnMatches() {
        LongAccumulator tested = counting();
        view(
                "r",
                "select if(id < 2, -9223372036854775808, id * 10) low, if(id < 2, 9223372036854775807, id * 10 + 9) high from range(1000)");
        view("p", "select id x from range(10000)");

        Trial mended = Trial.of(spark, "true", "select count(*) from p join r on tested(x, low) and " + IN_RANGE);

        assertThat(mended.rows()).containsExactly("[29980]");
        assertThat(tested.value()).isEqualTo(29_980);
    }

    @Test
    void whereMostPairsMatchSparksOwnLoopRuns() {
        LongAccumulator tested = counting();
        view("r", "select id low, id + 1000 high from range(1000)");
        view("p", "select 500 + id % 99 x from range(10000)");

        Trial.of(spark, "true", "select count(*) from p join r on tested(x, low) and " + IN_RANGE);

        assertThat(tested.value()).isEqualTo(10_000_000);
    }

    @Test
    void aValueThatSparkNeverComputesRaisesNoError() {
        spark.conf().set("spark.sql.ansi.enabled", true);
        ranges(5, 1);
        // Spark's generated code casts only the rows that match.
        view("p", "select id x, cast(if(id = 70, 'bad', string(id)) as int) n from range(0, 90, 1, 1)");
        assertThat(same("always", "select /*+ broadcast(r) */ * from p join r on x % 80 between low and high")
                        .applied())
                .isNotEmpty();
    }

    @Test
    void anErrorThatSparkRaisesIsStillRaised() {
        spark.conf().set("spark.sql.ansi.enabled", true);
        ranges(5, 1);
        view("p", "select id x from range(9)");

        assertThat(Trial.of(spark, "always", "select * from p join r on 9 div x between low and high")
                        .error())
                .contains("DIVIDE_BY_ZERO");
    }

    @Test
    void aConditionMayHoldASubquery() {
        ranges(5, 1);
        view("p", "select id x from range(90)");

        assertThat(same(
                                "always",
                                "select * from p full join r on x between low and high - (select max(id) from range(4))")
                        .applied())
                .isNotEmpty();
    }

    @Test
    void twoJoinsOnOneBroadcastEachHaveTheirOwnIndex() {
        ranges(5, 1);
        view("p", "select id x from range(90)");

        same(
                "always",
                "select /*+ broadcast(r, s) */ * from p left join r on " + IN_RANGE
                        + " left join r s on x = s.low or x + 1 = s.high");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "broadcast(r) */ x, length(wide) from p join r on p.k = r.k and",
                "merge(r) */ x, length(wide) from p left join r on p.k = r.k and",
                "shuffle_replicate_nl(r) */ x, length(wide) from p join r on"
            })
    void aSideTooLargeForOneIndexStillGivesEveryRow(String join) {
        SparkConf conf = SparkEnv.get().conf();
        view(
                "r",
                "select id % 2 k, id * 10 low, id * 10 + 9 high, repeat(string(id), 100) wide from range(0, 300, 1, 1)");
        view("p", "select id x, id div 10 % 2 k from range(3100)");
        // So many tasks leave each room for some dozens of rows.
        conf.set("spark.executor.cores", "20000");
        try {
            assertThat(same("always", "select /*+ " + join + " " + IN_RANGE).rows())
                    .hasSizeGreaterThanOrEqualTo(3000);
        } finally {
            conf.remove("spark.executor.cores");
        }
    }

    /** Defines the function {@code tested}, which counts the pairs that it sees. */
    private LongAccumulator counting() {
        LongAccumulator tested = spark.sparkContext().longAccumulator();
        spark.udf()
                .register(
                        "tested",
                        (Long x, Long low) -> {
                            tested.add(1);
                            return true;
                        },
                        DataTypes.BooleanType);
        return tested;
    }

    private void ranges(int count, int keys) {
        view("r", "select id % " + keys + " k, id * 10 low, id * 10 + 9 high from range(" + count + ")");
    }
}
