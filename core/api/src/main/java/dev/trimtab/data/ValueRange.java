package dev.trimtab.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The least and the greatest of a column's values, in Spark's order. Whole rows count as a column of structs. */
public interface ValueRange {
    /** How many values are not NULL. */
    long present();

    /** Those of a struct, and else none. */
    List<ValueRange> fields();

    /** In Spark's internal form; for a struct, a row of its fields' bounds. Null without values, or without an order. */
    @Nullable
    Object bound(boolean upper);
}
