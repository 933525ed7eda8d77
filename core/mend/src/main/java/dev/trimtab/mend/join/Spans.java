package dev.trimtab.mend.join;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.collections4.ComparatorUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.jspecify.annotations.Nullable;

/**
 * The build side's rows for one term, sorted by hash and then by their low ends. Each hash's run is a tree whose root is
 * its middle, and which knows the highest end below each node. So there is no bin size, and a long range costs one visit.
 */
final class Spans {
    /** A row's values for a term. */
    record Span(int row, int hash, Object low, Object high) {
        /** Null if the row cannot match by this term. */
        static @Nullable Span of(int row, InternalRow values, Term.Side side) {
            return Boolean.TRUE.equals(side.gate().eval(values))
                    ? new Span(
                            row,
                            (Integer) side.hash().eval(values),
                            side.low().eval(values),
                            side.high().eval(values))
                    : null;
        }
    }

    private final Comparator<Object> byLow;
    private final Comparator<Object> byHigh;
    private final Span[] spans;
    private final Object[] highest;

    Spans(List<Span> all, Term.Side side) {
        byLow = TypeUtils.getInterpretedOrdering(side.low().dataType());
        byHigh = TypeUtils.getInterpretedOrdering(side.high().dataType());
        spans = all.toArray(Span[]::new);
        Arrays.sort(spans, Comparator.comparingInt(Span::hash).thenComparing(Span::low, byLow));
        highest = new Object[spans.length];
        for (int from = 0, to; from < spans.length; from = to) {
            to = firstFrom(spans[from].hash + 1L);
            fill(from, to);
        }
    }

    private Object fill(int from, int to) {
        int middle = (from + to) >>> 1;
        Object most = spans[middle].high;
        most = from < middle ? ComparatorUtils.max(most, fill(from, middle), byHigh) : most;
        highest[middle] = middle + 1 < to ? ComparatorUtils.max(most, fill(middle + 1, to), byHigh) : most;
        return highest[middle];
    }

    /** Visits the rows that have the probe's hash and overlap it, until the visitor says true. */
    boolean visit(Span probe, IntPredicate visitor) {
        return visit(firstFrom(probe.hash), firstFrom(probe.hash + 1L), probe, visitor);
    }

    private boolean visit(int from, int to, Span probe, IntPredicate visitor) {
        int middle = (from + to) >>> 1;
        if (from == to || byHigh.compare(highest[middle], probe.low) < 0) {
            return false;
        }
        Span span = spans[middle];
        return visit(from, middle, probe, visitor)
                || (byLow.compare(span.low, probe.high) <= 0
                        && ((byHigh.compare(span.high, probe.low) >= 0 && visitor.test(span.row))
                                || visit(middle + 1, to, probe, visitor)));
    }

    int sharing(Span probe) {
        return firstFrom(probe.hash + 1L) - firstFrom(probe.hash);
    }

    private int firstFrom(long hash) {
        int from = 0;
        for (int to = spans.length; from < to; ) {
            int middle = (from + to) >>> 1;
            if (spans[middle].hash < hash) {
                from = middle + 1;
            } else {
                to = middle;
            }
        }
        return from;
    }
}
