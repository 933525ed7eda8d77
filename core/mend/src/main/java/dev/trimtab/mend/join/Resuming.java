package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Assembled;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.shuffle.FetchFailedException;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * A mend's rows until it fails or gives up, and from there on Spark's own. Spark's generated code computes some columns only for the
 * rows that match, so it may pass a bad value that a mend stumbles on. If the error is real, Spark raises it again.
 */
final class Resuming implements Iterator<InternalRow> {
    private final Iterable<InternalRow> stock;
    private Iterator<InternalRow> rows;
    private boolean hasResumed;
    private long given;
    private long checksum;

    private Resuming(Iterable<InternalRow> mended, Iterable<InternalRow> stock) {
        this.stock = stock;
        rows = Assembled.chain(List.of(mended));
    }

    static RDD<InternalRow> of(RDD<InternalRow> mended, RDD<InternalRow> stock) {
        return Assembled.zipped(List.of(mended, stock), (partition, both) -> new Resuming(both.get(0), both.get(1)));
    }

    @Override
    public boolean hasNext() {
        try {
            return rows.hasNext();
        } catch (Exception e) {
            if (hasResumed
                    || e instanceof FetchFailedException
                    || TaskContext.get().isInterrupted()
                    || !resume()) {
                throw e;
            }
            return rows.hasNext();
        }
    }

    /** False if Spark starts with other rows than those given, as it may after a shuffle. */
    private boolean resume() {
        hasResumed = true;
        rows = stock.iterator();
        for (; given > 0 && rows.hasNext(); given--) {
            checksum -= rows.next().hashCode();
        }
        return given == 0 && checksum == 0;
    }

    @Override
    public InternalRow next() {

        InternalRow row = rows.next();
        given++;
        checksum += row.hashCode();
        return row;
    }
}
