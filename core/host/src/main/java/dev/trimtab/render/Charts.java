package dev.trimtab.render;

import dev.trimtab.spi.BarChart;
import dev.trimtab.spi.LineChart;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Timeline;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** Draws a report's charts as inline SVG. */
final class Charts {
    private static final int MOST_COLUMNS = 280;
    private static final int MOST_NAMED_ROWS = 40;
    private static final int COLOURS = 8;

    static String bars(BarChart chart) {
        boolean named = chart.bars().size() <= MOST_NAMED_ROWS
                && chart.bars().stream().anyMatch(bar -> bar.label().length() > 6);
        if (named) {
            Timeline rows = new Timeline(chart.title(), chart.unit());
            chart.bars()
                    .forEach(bar ->
                            rows.span(bar.label(), 0, bar.value(), !bar.note().isEmpty()));
            return timeline(rows) + notes(chart);
        }
        List<BarChart.Bar> bars = Cells.condense(chart.bars(), MOST_COLUMNS);
        double tallest = bars.stream().mapToDouble(BarChart.Bar::value).max().orElse(0);
        Plot plot = new Plot(chart.title(), 84, 190, bars.size(), tallest);
        plot.yAxis(chart.unit(), bars.size() < chart.bars().size() ? "each bar is the largest of its range" : "");
        int labelEvery =
                (int) Math.ceil(bars.size() / (bars.size() < chart.bars().size() ? 7.0 : 20.0));
        double slot = plot.x(1) - plot.x(0);
        for (int i = 0; i < bars.size(); i++) {
            BarChart.Bar bar = bars.get(i);
            double height = bar.value() > 0 ? Math.max(1, plot.y(0) - plot.y(bar.value())) : 0;
            String tip = bar.label() + ": " + chart.unit().format(bar.value()) + " " + bar.note();
            boolean marked = !bar.note().isEmpty();
            plot.box(plot.x(i) + slot * 0.1, plot.y(0) - height, slot * 0.8, height, marked, tip);
            if (i % labelEvery == 0) {
                plot.text(plot.x(i + 0.5), plot.y(0) + 16, "middle", bar.label());
            }
        }
        return plot.finish() + notes(chart);
    }

    static String lines(LineChart chart) {
        List<LineChart.Point> all = chart.series().stream()
                .flatMap(series -> series.points().stream())
                .toList();
        double right = all.stream().mapToDouble(LineChart.Point::x).max().orElse(0);
        double top = 1.05 * all.stream().mapToDouble(LineChart.Point::y).max().orElse(0);
        Plot plot = new Plot(chart.title(), 84, 230, right, top);
        plot.yAxis(chart.y().unit(), chart.y().label());
        plot.xAxis(chart.x().unit(), chart.x().label());
        StringBuilder legend = new StringBuilder("<ul class=\"legend\">");
        List<Rectangle2D> labels = new ArrayList<>();
        for (int i = 0; i < chart.series().size(); i++) {
            LineChart.Series series = chart.series().get(i);
            // Past the named colours, each hue lies far from all before it.
            String colour = i < COLOURS
                    ? "class=\"c" + i + "\""
                    : Text.format("style=\"color:hsl(%.0f 60%% 45%%)\"", i * 137.5 % 360);
            plot.put("<g %s>", colour);
            draw(plot, chart, series);
            if (series.points().size() == 1 && chart.series().size() > 1) {
                label(plot, series, labels);
            }
            plot.put("</g>");
            legend.append(Text.format("<li><i %s></i>%s</li>", colour, Cells.escape(series.name())));
        }
        return plot.finish() + legend + "</ul>";
    }

    /** Names a lone dot at the nearest height that is still free, with a line to it. */
    private static void label(Plot plot, LineChart.Series series, List<Rectangle2D> taken) {
        double x = plot.x(series.points().get(0).x());
        double y = plot.y(series.points().get(0).y());
        double width = 7.0 * series.name().length();
        double left = x + 12 + width < Plot.WIDTH ? x + 12 : x - 12 - width;
        for (int turn = 0; turn < 40; turn++) {
            double top = y - 20 + 14 * Math.ceil(turn / 2.0) * (turn % 2 == 0 ? 1 : -1);
            Rectangle2D box = new Rectangle2D.Double(left, top, width, 13);
            if (top >= 14 && top + 13 < plot.y(0) && taken.stream().noneMatch(box::intersects)) {
                taken.add(box);
                plot.put(
                        "<path class=\"lead\" d=\"M%.1f %.1fL%.1f %.1f\"/>",
                        x, y, left > x ? left - 2 : left + width + 2, top + 7);
                plot.text(left > x ? left : left + width, top + 11, left > x ? "start" : "end", series.name());
                return;
            }
        }
    }

    private static void draw(Plot plot, LineChart chart, LineChart.Series series) {
        StringBuilder path = new StringBuilder();
        for (LineChart.Point point : series.points()) {
            double x = plot.x(point.x());
            double y = plot.y(point.y());
            if (series.style() == LineChart.Style.DOTS) {
                String at = chart.x().unit().format(point.x()) + ", "
                        + chart.y().unit().format(point.y());
                String tip = Cells.escape(series.name()) + ": " + at;
                plot.put("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"5\"><title>%s</title></circle>", x, y, tip);
            } else {
                String step = series.style() == LineChart.Style.STEPS ? "H%.1fV%.1f" : "L%.1f %.1f";
                path.append(Text.format(path.isEmpty() ? "M%.1f %.1f" : step, x, y));
            }
        }
        plot.put("<path d=\"%s\"/>", path);
    }

    static String timeline(Timeline timeline) {
        List<Timeline.Span> spans = timeline.spans();
        boolean named = spans.size() <= 2 * MOST_NAMED_ROWS;
        int height = named ? 20 * spans.size() : 480;
        double end = spans.stream().mapToDouble(Timeline.Span::end).max().orElse(0);
        Plot plot = new Plot(timeline.title(), named ? 280 : 40, height, end, spans.size());
        plot.xAxis(timeline.unit(), "");
        double row = (double) height / spans.size();
        for (int i = 0; i < spans.size(); i++) {
            Timeline.Span span = spans.get(i);
            double top = plot.y(spans.size() - i);
            double left = plot.x(span.start());
            double width = Math.max(1.5, plot.x(span.end()) - left);
            String tip = span.label() + ": " + timeline.unit().format(span.end() - span.start());
            plot.box(left, top + row * 0.15, width, Math.max(1.5, row * 0.7), span.marked(), tip);
            if (named) {
                plot.text(plot.x(0) - 8, top + 14, "end", Text.shorten(span.label(), 42));
            }
        }
        return plot.finish();
    }

    private static String notes(BarChart chart) {
        return chart.bars().stream()
                .filter(bar -> !bar.note().isEmpty())
                .sorted(Comparator.comparingDouble(BarChart.Bar::value).reversed())
                .limit(6)
                .map(bar -> "<li><i class=\"marked\"></i>"
                        + Cells.escape(bar.label() + ": " + Text.shorten(bar.note(), 80)) + "</li>")
                .collect(Collectors.joining("", "<ul class=\"legend\">", "</ul>"));
    }
}
