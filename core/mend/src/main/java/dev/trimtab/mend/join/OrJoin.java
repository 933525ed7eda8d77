package dev.trimtab.mend.join;

import java.util.List;

/** Equalities joined by OR, on which Spark cannot hash. */
public record OrJoin() implements IndexedJoin {
    @Override
    public String id() {
        return "or-join";
    }

    @Override
    public boolean covers(List<Term> terms, int keys) {
        return terms.stream().anyMatch(term -> term.equalities() > keys)
                && terms.stream().allMatch(term -> term.narrows() && !term.hasTwoBounds());
    }
}
