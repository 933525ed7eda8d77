package dev.trimtab.rules;

import dev.trimtab.spi.Finding;
import java.util.Locale;

/** What the rules can find. The name gives a finding's id, and the title says it in plain words. */
public enum Fault {
    SKEW("One task got far more data than the others"),
    SLOW_HOST("Tasks were slow on one machine"),
    STRAGGLER("One slow task held up its stage"),
    TOO_FEW_PARTITIONS("A long stage had too few tasks for the cores"),
    TINY_TASKS("A stage ran a great many tiny tasks"),
    OVERSIZED_PARTITIONS("Partitions were too large for a task's memory"),
    SMALL_FILES_READ("A query read many small files"),
    SMALL_FILES_WRITTEN("A query wrote many small files"),
    SPILL("Tasks spilled to disk"),
    GC_PRESSURE("Garbage collection took much of the tasks' time"),
    TOO_LITTLE_MEMORY("Executors were short of memory"),
    TOO_MUCH_MEMORY("Executors had far more memory than they used"),
    EXECUTORS_LOST("Executors were lost"),
    FAILED_TASKS("Tasks failed"),
    RECOMPUTATION("The same RDD was computed again"),
    UNUSED_CACHE("A cache was filled and never read"),
    CACHE_DOES_NOT_FIT("A cache did not fit in memory"),
    IDLE_EXECUTORS("Most cores had no task"),
    DRIVER_TIME("The driver worked alone for much of the run"),
    SHOULD_BE_DYNAMIC("Idle executors were never released"),
    CACHE_HOLDS_EXECUTORS("A cache kept idle executors alive"),
    SMALL_SIDE_JOIN("A large table was shuffled to join a small one"),
    OVERSIZED_BROADCAST("A broadcast took much of each executor's memory"),
    EXPLODING_JOIN("A join multiplied its rows"),
    CROSS_JOIN("A join compared every row with every other"),
    WINDOW_WITHOUT_PARTITION("A window sent every row through one task"),
    REPEATED_SCAN("The same scan or shuffle ran more than once"),
    UNPRUNED_SCAN("A scan read rows that its filter threw away"),
    PYTHON_UDF("Rows went through Python one at a time"),
    LONG_FILTER("A filter was thousands of characters long"),
    DRIVER_MEMORY("The driver held too much data"),
    WRITE_AMPLIFICATION("A change to a table rewrote far more rows than it changed"),
    APPLICATION_FAILED("The application failed"),
    STATE_GROWS("A stream's state only grew"),
    STREAM_FALLS_BEHIND("A stream fell behind its input"),
    LARGE_PLAN("A plan grew in a loop, and the driver spent long on it"),
    ACTION_LOOP("A loop ran an action for each value"),
    COALESCED_WORK("A coalesce or a small repartition left costly work to few tasks"),
    UNSPLITTABLE_INPUT("One task read an input that cannot be split"),
    SCHEMA_INFERENCE("The input was read once more to find its schema"),
    EXPLODING_GENERATE("An explode multiplied its rows"),
    MANY_DISTINCTS("Exact distinct counts copied every row many times"),
    STUCK_TASK("One task is still running long after the others"),
    HOT_SPOT("One function took much of the time"),
    SLOW_STAGE("A stage was slow for its rows");

    private final String title;

    Fault(String title) {
        this.title = title;
    }

    public static Fault withId(String id) {
        return valueOf(id.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String title() {
        return title;
    }

    /** Whether it ended the application or will, which matters more than any time lost. */
    public boolean endsTheRun() {
        return this == APPLICATION_FAILED || this == STATE_GROWS || this == STREAM_FALLS_BEHIND;
    }

    /** Whether its evidence is that little or nothing ran, which a record with holes cannot show. */
    boolean restsOnAbsence() {
        return switch (this) {
            case TOO_FEW_PARTITIONS,
                    COALESCED_WORK,
                    UNSPLITTABLE_INPUT,
                    IDLE_EXECUTORS,
                    DRIVER_TIME,
                    SHOULD_BE_DYNAMIC,
                    CACHE_HOLDS_EXECUTORS,
                    TOO_MUCH_MEMORY -> true;
            default -> false;
        };
    }

    Problem found(double lostMs, String evidence, String fix) {
        Finding finding = Finding.info(id(), evidence, fix);
        return new Problem(finding, (long) Math.max(0, lostMs), -1, null, title, Extent.NOWHERE);
    }
}
