package dev.trimtab.render;

import dev.trimtab.spi.Text;
import dev.trimtab.spi.Tree;

/** Draws a tree with one step to a line and a lane for each branch, so that it grows in height and not in width. */
final class Trees {
    private static final int WIDTH = 920;
    private static final int LINE = 30;
    private static final int LANE = 20;
    private static final int DEEPEST_LANE = 16;

    private final StringBuilder edges = new StringBuilder();
    private final StringBuilder nodes = new StringBuilder();
    private int lines;

    private Trees() {}

    static String draw(Tree tree) {
        Trees drawing = new Trees();
        drawing.node(tree.root(), 0, 0, -1);
        return Text.format(
                "<div class=\"wide\"><svg class=\"tree\" viewBox=\"0 0 %d %d\" role=\"img\">%s%s</svg></div>",
                WIDTH, drawing.lines * LINE, drawing.edges, drawing.nodes);
    }

    private static int laneAt(int lane) {
        return 12 + LANE * Math.min(lane, DEEPEST_LANE);
    }

    private void node(Tree.Node node, int lane, int parentLane, int parentLine) {
        int line = lines++;
        int x = laneAt(lane);
        int y = line * LINE + LINE / 2;
        if (parentLine >= 0) {
            double stroke = 1 + Math.log10(1 + Math.max(0, node.flow()));
            int top = parentLine * LINE + LINE / 2;
            edges.append(Text.format(
                    "<path d=\"M%d %dV%dH%d\" style=\"stroke-width:%.1f\"/>", laneAt(parentLane), top, y, x, stroke));
        }
        int room = (WIDTH - x - 250) / 7 - node.pin().length();
        String pin = node.pin().isEmpty() ? "" : "\u25b2 " + Cells.escape(node.pin()) + " ";
        String label = Cells.escape(Text.shorten(node.label(), Math.max(12, room)));
        put("<g><title>%s</title><rect x=\"%d\" y=\"%d\" ", Cells.escape(node.detail()), x + 12, y - 12);
        put(
                "width=\"%d\" height=\"%d\" rx=\"3\" opacity=\"%.2f\"/>",
                WIDTH - x - 12, LINE - 6, 0.04 + 0.5 * node.heat());
        put("<circle cx=\"%d\" cy=\"%d\" r=\"6\"/>", x, y);
        put("<text x=\"%d\" y=\"%d\"><tspan class=\"pin\">%s</tspan>%s</text>", x + 18, y + 4, pin, label);
        put("<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text></g>", WIDTH - 8, y + 4, Cells.escape(node.note()));
        // The first input keeps the lane, and comes last, so that no edge crosses another.
        for (int i = node.inputs().size() - 1; i >= 0; i--) {
            node(node.inputs().get(i), i == 0 ? lane : lane + 1, lane, line);
        }
    }

    private void put(String pattern, Object... values) {
        nodes.append(Text.format(pattern, values));
    }
}
