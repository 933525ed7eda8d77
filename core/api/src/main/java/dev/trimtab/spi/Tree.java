package dev.trimtab.spi;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Work that flows from the leaves to the root, such as a query's plan. Drawn in HTML only. */
public record Tree(String title, Node root, boolean expanded) implements Section {
    /**
     * One step.
     *
     * @param detail shown on pointing at it
     * @param heat its share of the time, from 0 to 1
     * @param flow how much leaves it, or a negative number if that is unknown
     * @param pin what was found here, or empty
     */
    public record Node(
            String label, String note, String detail, double heat, long flow, String pin, List<Node> inputs) {}

    /** Time under nested calls, drawn as a flame graph. */
    public static final class Flame implements Section {
        private final String title;
        private final Map<String, Flame> callees = new TreeMap<>();
        private long ms;

        public Flame(String title) {
            this.title = title;
        }

        /** @param stack the outermost call first */
        public void add(List<String> stack, long time) {
            ms += time;
            if (!stack.isEmpty()) {
                callees.computeIfAbsent(stack.get(0), Flame::new).add(stack.subList(1, stack.size()), time);
            }
        }

        @Override
        public String title() {
            return title;
        }

        public long ms() {
            return ms;
        }

        /** The longest first. */
        public List<Flame> callees() {
            return callees.values().stream()
                    .sorted(Comparator.comparingLong(callee -> -callee.ms))
                    .toList();
        }
    }
}
