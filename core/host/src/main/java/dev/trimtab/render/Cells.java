package dev.trimtab.render;

import dev.trimtab.spi.BarChart;
import dev.trimtab.spi.Grid;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Secrets;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Unit;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What every renderer does to a value before showing it. */
public final class Cells {
    private Cells() {}

    /** One line, with control characters spelled out so that data cannot drive a terminal or reorder a page. */
    public static String line(Object value) {
        if (value instanceof Long || value instanceof Integer) {
            return Text.format("%,d", value);
        }
        if (value instanceof BigDecimal exact) {
            return Text.format("%,." + Math.max(0, exact.scale()) + "f", exact);
        }
        if (value instanceof Number number) {
            return Unit.COUNT.format(number.doubleValue());
        }
        StringBuilder out = new StringBuilder();
        Secrets.mask(value.toString()).codePoints().forEach(c -> {
            boolean bidi = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
            if (c == '\n' || c == '\t' || c == '\r') {
                out.append('\\').append("ntr".charAt("\n\t\r".indexOf(c)));
            } else if (Character.isISOControl(c) || bidi) {
                out.append(Text.format("\\u%04x", c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }

    /** Like {@link #line}, but line breaks stay. */
    static List<String> lines(String text) {
        return Arrays.stream(text.stripTrailing().split("\n", -1))
                .map(Cells::line)
                .toList();
    }

    static OptionalDouble number(Object value) {
        if (value instanceof Quantity quantity) {
            return OptionalDouble.of(quantity.value());
        }
        return value instanceof Number number ? OptionalDouble.of(number.doubleValue()) : OptionalDouble.empty();
    }

    static boolean isNumeric(Grid grid, int column) {
        return grid.rows().stream().anyMatch(row -> number(row.get(column)).isPresent());
    }

    /** At most {@code most} bars. Neighbours merge into their largest, so an outlier is never averaged away. */
    static List<BarChart.Bar> condense(List<BarChart.Bar> bars, int most) {
        if (bars.size() <= most) {
            return bars;
        }
        int group = (bars.size() + most - 1) / most;
        List<BarChart.Bar> merged = new ArrayList<>();
        for (int from = 0; from < bars.size(); from += group) {
            List<BarChart.Bar> part = bars.subList(from, Math.min(bars.size(), from + group));
            double largest =
                    part.stream().mapToDouble(BarChart.Bar::value).max().orElse(0);
            Stream<String> noted = part.stream().map(BarChart.Bar::note).filter(note -> !note.isEmpty());
            String notes = noted.distinct().limit(3).collect(Collectors.joining("; "));
            String label = part.get(0).label()
                    + (part.size() > 1 ? "-" + part.get(part.size() - 1).label() : "");
            merged.add(new BarChart.Bar(label, largest, notes));
        }
        return merged;
    }

    static String escape(Object value) {
        return markup(line(value));
    }

    static String markup(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }
}
