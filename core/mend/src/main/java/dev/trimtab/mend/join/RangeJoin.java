package dev.trimtab.mend.join;

import java.util.List;

/** A point in a range, or ranges that overlap, with or without an equal key. */
public record RangeJoin() implements IndexedJoin {
    @Override
    public String id() {
        return "range-join";
    }

    /** One term is enough, for the others may be its open ends: {@code until IS NULL OR at < until}. */
    @Override
    public boolean covers(List<Term> terms, int keys) {
        return terms.stream().anyMatch(Term::hasTwoBounds) && terms.stream().allMatch(Term::narrows);
    }
}
