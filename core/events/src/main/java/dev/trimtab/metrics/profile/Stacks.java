package dev.trimtab.metrics.profile;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * The milliseconds that threads spent under each stack, outermost frame first, in a fixed amount of memory.
 *
 * <p>A frame is {@code package.Class.method}, and in the user's own code it ends in {@code (FILE:LINE)}. Python's frames
 * follow the word {@link #PYTHON}.
 */
public final class Stacks {
    public static final String PYTHON = "Python";
    /** Stands for any stack that was loading classes or modules, or starting Spark or Python. */
    public static final String WARMING_UP = "warming up";
    /** Ends the stack of a thread that waited for a lock. */
    public static final String BLOCKED = "blocked";

    private static final int MOST = 96;

    private final Map<List<String>, Long> times = new HashMap<>();

    public void add(List<String> stack, long ms) {
        if (ms > 0 && !stack.isEmpty()) {
            times.merge(stack.contains(WARMING_UP) ? List.of(WARMING_UP) : stack, ms, Long::sum);
        }
        if (times.size() > 2 * MOST) {
            shrink();
        }
    }

    /** @param folded the frames with semicolons between them, as flame graph tools take them */
    public void add(String folded, long ms) {
        add(unfold(folded), ms);
    }

    public static List<String> unfold(String folded) {
        return Stream.of(StringUtils.split(folded, ';'))
                .limit(64)
                .map(String::intern)
                .toList();
    }

    /** Light stacks lose their innermost frames until they merge, so that no time is lost. */
    private void shrink() {
        double light = 2.0 * total() / MOST;
        for (int depth = times.keySet().stream().mapToInt(List::size).max().orElse(0) - 1;
                depth >= 0 && times.size() > MOST;
                depth--) {
            for (List<String> stack : List.copyOf(times.keySet())) {
                long ms = times.getOrDefault(stack, 0L);
                if (stack.size() > depth && ms < light && !stack.contains(WARMING_UP)) {
                    times.remove(stack);
                    times.merge(depth == 0 ? List.of("other") : List.copyOf(stack.subList(0, depth)), ms, Long::sum);
                }
            }
        }
    }

    public Map<List<String>, Long> times() {
        return Collections.unmodifiableMap(times);
    }

    public long total() {
        return times.values().stream().mapToLong(Long::longValue).sum();
    }

    public Map<String, Long> folded() {
        shrink();
        Map<String, Long> folded = new TreeMap<>();
        times.forEach((stack, ms) -> folded.put(String.join(";", stack), ms));
        return folded;
    }

    public static boolean isUsers(String frame) {
        return frame.endsWith(")");
    }
}
