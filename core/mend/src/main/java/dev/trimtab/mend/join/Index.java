package dev.trimtab.mend.join;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.collections4.CollectionUtils;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/**
 * A join's build side, which tasks may share. It computes values that the join's condition may have guarded against,
 * such as a quotient. So a row on which that fails is a candidate for every other, and the condition alone decides.
 */
final class Index {
    /** Of the heap: a row's objects, and its span for each term. */
    private static final int OVERHEAD = 96;

    /** Spark's generated loop tests about this many pairs in the time that an index finds one. */
    private static final int PAIRS_PER_MATCH = 24;

    private final List<InternalRow> rows;
    private final List<Spans> terms = new ArrayList<>();
    private final BitSet unindexed = new BitSet();

    Index(List<InternalRow> rows, List<Term> bound) {
        this.rows = rows;
        if ((long) rows.size() * bound.size() * OVERHEAD > Runtime.getRuntime().maxMemory() / 4) {
            unindexed.set(0, rows.size());
            return;
        }
        for (Term term : bound) {
            List<Spans.Span> spans = new ArrayList<>();
            for (int row = 0; row < rows.size(); row++) {
                try {
                    CollectionUtils.addIgnoreNull(spans, Spans.Span.of(row, rows.get(row), term.build()));
                } catch (Exception e) {
                    unindexed.set(row);
                }
            }
            terms.add(new Spans(spans, term.build()));
        }
    }

    /** Copies as many rows as a task's share of a quarter of the heap holds. Spark leaves 40% to code outside its pools. */
    static List<InternalRow> take(Iterator<InternalRow> all, int terms) {
        int tasks = SparkEnv.get()
                .conf()
                .getInt("spark.executor.cores", Runtime.getRuntime().availableProcessors());
        long room = Runtime.getRuntime().maxMemory() / 4 / tasks;
        List<InternalRow> taken = new ArrayList<>();
        while (room > 0 && all.hasNext()) {
            UnsafeRow row = (UnsafeRow) all.next();
            room -= row.getSizeInBytes() + OVERHEAD * (terms + 1L);
            taken.add(row.copy());
        }
        return taken;
    }

    int size() {
        return rows.size();
    }

    InternalRow row(int at) {
        return rows.get(at);
    }

    /** Whether these rows fall in so many of their key's ranges that nothing is saved. */
    boolean isDense(List<InternalRow> streamed, List<Term> bound) {
        long[] saved = {0};
        for (InternalRow row : streamed) {
            Spans.Span probe = Spans.Span.of(0, row, bound.get(0).stream());
            saved[0] +=
                    probe != null && bound.get(0).hasTwoBounds() ? terms.get(0).sharing(probe) : size();
            visit(row, bound, candidate -> {
                saved[0] -= PAIRS_PER_MATCH;
                return false;
            });
        }
        return saved[0] < 0;
    }

    /** Visits every row that may match, in no order and perhaps twice, until the visitor says true. It may throw. */
    boolean visit(InternalRow streamed, List<Term> bound, IntPredicate visitor) {
        for (int term = 0; term < terms.size(); term++) {
            Spans.Span probe = Spans.Span.of(0, streamed, bound.get(term).stream());
            if (probe != null && terms.get(term).visit(probe, visitor)) {
                return true;
            }
        }
        return !unindexed.isEmpty() && unindexed.stream().anyMatch(visitor);
    }
}
