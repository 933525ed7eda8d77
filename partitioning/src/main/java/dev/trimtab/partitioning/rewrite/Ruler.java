package dev.trimtab.partitioning.rewrite;

import static java.util.Objects.requireNonNull;

import dev.trimtab.partitioning.rewrite.FilePlan.Stretch;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Converts between rows and bytes along one folder, taking the rows of each stretch to be equally wide. */
final class Ruler {
    private final NavigableMap<Long, Double> bytesByRow = new TreeMap<>(Map.of(0L, 0.0));
    private final NavigableMap<Double, Long> rowsByBytes = new TreeMap<>(Map.of(0.0, 0L));

    Ruler(List<Stretch> stretches) {
        long rows = 0;
        double bytes = 0;
        for (Stretch stretch : stretches) {
            rows += stretch.rows();
            bytes += stretch.bytes();
            bytesByRow.put(rows, bytes);
            rowsByBytes.put(bytes, rows);
        }
    }

    long rows() {
        return bytesByRow.lastKey();
    }

    double bytes(long from, long to) {
        return between(bytesByRow, to) - between(bytesByRow, from);
    }

    /** Whether these rows are whole stretches, so that their bytes do not depend on how wide each row is. */
    boolean isExact(long from, long to) {
        return bytesByRow.containsKey(from) && bytesByRow.containsKey(to);
    }

    /** The end of a file that starts at this row and has about so many bytes, but at least one row. */
    long end(long start, double size) {
        double bytes = Math.min(rowsByBytes.lastKey(), between(bytesByRow, start) + size);
        return Math.max(start + 1, Math.round(between(rowsByBytes, bytes)));
    }

    private static <K extends Number> double between(NavigableMap<K, ? extends Number> marks, K at) {
        Map.Entry<K, ? extends Number> low = requireNonNull(marks.floorEntry(at));
        Map.Entry<K, ? extends Number> high = marks.higherEntry(at);
        double base = low.getValue().doubleValue();
        if (high == null) {
            return base;
        }
        double from = low.getKey().doubleValue();
        double share = (at.doubleValue() - from) / (high.getKey().doubleValue() - from);
        return base + share * (high.getValue().doubleValue() - base);
    }
}
