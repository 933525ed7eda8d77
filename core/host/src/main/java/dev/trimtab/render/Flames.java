package dev.trimtab.render;

import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Tree;

/** Draws a flame graph as nested boxes, callers on top, so that its text keeps its size at any width. */
final class Flames {
    private static final double NARROWEST = 0.002;

    private Flames() {}

    static String draw(Tree.Flame root) {
        StringBuilder out = new StringBuilder(
                "<p class=\"note\">A box is as wide as its time, and calls those below it. Click one to widen it.</p><div class=\"flame\">");
        callees(root, root.ms(), 0, out);
        return out + "</div>";
    }

    private static void callees(Tree.Flame caller, long all, int depth, StringBuilder out) {
        for (Tree.Flame frame : caller.callees()) {
            if (frame.ms() >= NARROWEST * all) {
                String label = Cells.escape(frame.title());
                out.append(Text.format(
                        "<div style=\"width:%.2f%%\"><button class=\"d%d\" title=\"%s: %s, %s of all\">%3$s</button>",
                        Math.floor(10_000.0 * frame.ms() / caller.ms()) / 100,
                        Math.min(2, depth),
                        label,
                        Quantity.millis(frame.ms()),
                        Quantity.share(frame.ms(), all)));
                callees(frame, all, depth + 1, out);
                out.append("</div>");
            }
        }
    }
}
