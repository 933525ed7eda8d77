package dev.trimtab.dedup.rule;

import dev.trimtab.data.Reading;
import java.io.Serializable;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What makes rows duplicates and which of them wins, in the terms of a {@link NarrowRows}.
 *
 * @param wholeRow whether the key is so many columns that a digest stands for it
 * @param deleteWhen the column that says whether a winner goes too
 * @param others the remaining columns, if rows that tie are to be compared in them
 * @param salt makes digests that nobody could have known before the run
 */
public record Rule(
        List<Part> keys,
        boolean wholeRow,
        List<Order> order,
        Policy policy,
        @Nullable String deleteWhen,
        List<String> others,
        byte[] salt)
        implements Serializable {
    public record Policy(boolean nullKeysEqual, boolean keepLast, Set<KeyFolding> normalizing)
            implements Serializable {}

    /**
     * One column of the key.
     *
     * @param label what the user called it
     */
    public record Part(String column, String label, Reading reading, KeyKind kind) implements Serializable {
        Part comparedAs(KeyKind other) {
            return new Part(column, label, reading, other);
        }
    }

    /** @param suspect whether it is text that the user did not say is text */
    public record Order(String column, boolean descending, Reading reading, boolean suspect) implements Serializable {}

    public static final Reading PLAIN_TEXT = new Reading(Reading.Form.TEXT, "", List.of());

    Rule withKeys(List<Part> parts) {
        return new Rule(parts, wholeRow, order, policy, deleteWhen, others, salt);
    }

    public Rule without(List<String> columns) {
        return withKeys(
                keys.stream().filter(key -> !columns.contains(key.column())).toList());
    }

    public Rule folding(KeyFolding step) {
        Set<KeyFolding> steps = EnumSet.of(step);
        steps.addAll(policy.normalizing());
        return new Rule(
                keys,
                wholeRow,
                order,
                new Policy(policy.nullKeysEqual(), policy.keepLast(), steps),
                deleteWhen,
                others,
                salt);
    }

    /** The rule as it would be if these columns were read another way. */
    Rule rereading(Map<String, Reading> readings) {
        List<Order> reread = order.stream()
                .map(by -> new Order(
                        by.column(), by.descending(), readings.getOrDefault(by.column(), by.reading()), false))
                .toList();
        return new Rule(keys, wholeRow, reread, policy, deleteWhen, others, salt);
    }

    public List<String> keyColumns() {
        return keys.stream().map(Part::column).toList();
    }
}
