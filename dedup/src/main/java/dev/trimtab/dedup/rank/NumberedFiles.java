package dev.trimtab.dedup.rank;

import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** The order that people see in names such as part.2 and part.10, which is not the order of their letters. */
public final class NumberedFiles {
    /** A random id, whose digits are no number, or else a number. */
    private static final Pattern TOKEN =
            Pattern.compile("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\p{XDigit}{20,}|(\\d+)");

    private static final int WIDTH = 20;

    private NumberedFiles() {}

    /** Each piece's place when numbers count by their value. None if that is the order that they are in. */
    public static int[] places(List<String> paths) {
        List<String> padded = paths.stream()
                .map(path -> TOKEN.matcher(path)
                        .replaceAll(token ->
                                token.group(1) == null ? "$0" : StringUtils.leftPad(token.group(), WIDTH, '0')))
                .toList();
        // A table with a log has an order of its own.
        if (isSorted(padded) || !isSorted(paths)) {
            return new int[0];
        }
        List<Integer> order = IntStream.range(0, paths.size())
                .boxed()
                .sorted(Comparator.comparing(padded::get))
                .toList();
        int[] places = new int[order.size()];
        for (int place = 0; place < places.length; place++) {
            places[order.get(place)] = place;
        }
        return places;
    }

    private static boolean isSorted(List<String> names) {
        return IntStream.range(1, names.size()).allMatch(i -> names.get(i - 1).compareTo(names.get(i)) <= 0);
    }
}
