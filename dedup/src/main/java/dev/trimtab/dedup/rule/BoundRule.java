package dev.trimtab.dedup.rule;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A rule with the rows that it ranks.
 *
 * @param archive the keys that have been seen already, under a rule of their own with no order
 */
public record BoundRule(
        Rule rule, NarrowRows rows, @Nullable BoundRule archive) {
    public BoundRule reordered(UnaryOperator<Rule.Order> change) {
        return new BoundRule(rule.reordered(change), rows, archive);
    }

    public BoundRule folding(KeyFolding step) {
        return new BoundRule(rule.folding(step), rows, archive == null ? null : archive.folding(step));
    }
}
