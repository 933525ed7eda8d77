package dev.trimtab.render;

import dev.trimtab.spi.Text;
import dev.trimtab.spi.Unit;

/** An SVG drawing with axes, in the units of its data. */
final class Plot {
    static final int WIDTH = 920;
    private static final int RIGHT = 36;
    private static final int TOP = 24;
    private static final int BOTTOM = 44;

    private final StringBuilder svg = new StringBuilder();
    private final int left;
    private final int height;
    private final double xEnd;
    private final double yEnd;

    Plot(String title, int left, int plotHeight, double xEnd, double yEnd) {
        this.left = left;
        this.height = plotHeight;
        this.xEnd = xEnd > 0 ? xEnd : 1;
        this.yEnd = yEnd > 0 ? yEnd : 1;
        put(
                "<div class=\"wide\"><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
                WIDTH, TOP + height + BOTTOM, Cells.escape(title));
    }

    double x(double value) {
        return left + value / xEnd * (WIDTH - left - RIGHT);
    }

    double y(double value) {
        return TOP + height - value / yEnd * height;
    }

    void yAxis(Unit unit, String label) {
        double step = step(yEnd, unit);
        for (int tick = 0; tick * step <= yEnd; tick++) {
            gridLine(x(0), y(tick * step), x(xEnd), y(tick * step));
            text(left - 8, y(tick * step) + 4, "end", unit.format(tick * step));
        }
        text(left, 12, "start", label);
    }

    void xAxis(Unit unit, String label) {
        double step = step(xEnd, unit);
        for (int tick = 0; tick * step <= xEnd; tick++) {
            gridLine(x(tick * step), y(0), x(tick * step), y(yEnd));
            text(x(tick * step), y(0) + 16, "middle", unit.format(tick * step));
        }
        text(x(xEnd / 2), y(0) + 36, "middle", label);
    }

    void box(double x, double y, double width, double boxHeight, boolean marked, String tip) {
        put(
                "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"><title>%s</title></rect>",
                marked ? "marked" : "bar", x, y, width, boxHeight, Cells.escape(tip));
    }

    void text(double x, double y, String anchor, String text) {
        put("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>", x, y, anchor, Cells.escape(text));
    }

    void put(String pattern, Object... values) {
        svg.append(Text.format(pattern, values));
    }

    String finish() {
        return svg + "</svg></div>";
    }

    private void gridLine(double x1, double y1, double x2, double y2) {
        put("<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\"/>", x1, y1, x2, y2);
    }

    /** A tick spacing that is round in the unit that the labels will show. */
    private static double step(double end, Unit unit) {
        double scale =
                switch (unit) {
                    case BYTES -> Math.pow(1024, Math.floor(Math.log(Math.max(1, end)) / Math.log(1024)));
                    case MILLIS -> end >= 18_000_000 ? 3_600_000 : end >= 300_000 ? 60_000 : 1;
                    default -> 1;
                };
        double rough = end / scale / 5;
        double power = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = scale * power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
        return unit == Unit.SHARE || unit == Unit.RATIO ? step : Math.max(1, step);
    }
}
