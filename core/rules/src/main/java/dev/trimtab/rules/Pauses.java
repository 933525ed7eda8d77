package dev.trimtab.rules;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.SparkJob;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.collections4.ListUtils;

/** The stretches in which no job ran. */
final class Pauses {
    /** Starting SQL in a new JVM takes about this many times as long as starting the context did. */
    private static final int COLD_START = 5;

    private final NavigableMap<Long, Long> endsByStart = new TreeMap<>();
    private final NavigableSet<Long> queryEnds = new TreeSet<>();
    private final Run run;

    Pauses(Run run) {
        this.run = run;
        long reached = run.start();
        for (SparkJob job : run.jobs()) {
            if (job.start() > reached) {
                endsByStart.put(reached, job.start());
            }
            reached = Math.max(reached, job.end());
        }
        if (run.end() > reached) {
            endsByStart.put(reached, run.end());
        }
        run.queries().forEach(query -> queryEnds.add(query.end()));
    }

    /** From when Spark was up, as {@code {start, end}}. */
    List<long[]> all() {
        return endsByStart.entrySet().stream()
                .filter(pause -> pause.getValue() > run.driverReady())
                .map(pause -> new long[] {Math.max(run.driverReady(), pause.getKey()), pause.getValue()})
                .toList();
    }

    /** Those from the first job on, as {@code {start, end}}. A stream that waits for its trigger is no pause. */
    List<long[]> afterStart() {
        long first = run.jobs().isEmpty() ? run.end() : run.jobs().get(0).start();
        List<Query> batches =
                ListUtils.select(run.queries(), query -> !query.stream().isEmpty());
        long streaming = batches.stream().mapToLong(Query::start).min().orElse(run.end());
        long lastBatch = Distribution.of(batches, Query::end).max();
        return endsByStart.tailMap(first, true).entrySet().stream()
                .filter(pause -> pause.getValue() <= streaming || pause.getKey() > lastBatch)
                .map(pause -> new long[] {pause.getKey(), pause.getValue()})
                .toList();
    }

    /** How long neither a job nor a query had run by this time, leaving out Spark's own start. */
    long before(long time) {
        Map.Entry<Long, Long> pause = endsByStart.floorEntry(time);
        if (pause == null || pause.getValue() < time) {
            return 0;
        }
        long from = Math.max(pause.getKey(), Objects.requireNonNullElse(queryEnds.floor(time), 0L));
        long warm = run.start() + COLD_START * (run.driverReady() - run.start());
        return Math.max(0, time - (from == run.start() ? warm : from));
    }

    /** How long it was from this time until the next job. */
    long from(long time) {
        Map.Entry<Long, Long> pause = endsByStart.floorEntry(time);
        return pause == null ? 0 : Math.max(0, pause.getValue() - time);
    }

    long within(long start, long end) {
        return Math.min(end - start, from(start))
                + endsByStart.subMap(start, false, end, true).entrySet().stream()
                        .mapToLong(pause -> Math.min(end, pause.getValue()) - pause.getKey())
                        .sum();
    }
}
