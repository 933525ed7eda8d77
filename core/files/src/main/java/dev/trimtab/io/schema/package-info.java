/** Parquet's schema, and how its values map to Spark's in both directions. Internal. */
@NullMarked
package dev.trimtab.io.schema;

import org.jspecify.annotations.NullMarked;
