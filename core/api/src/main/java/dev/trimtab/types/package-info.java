/**
 * What a file says of a column beyond Spark's type for it. It travels in the column's metadata.
 *
 * <h2>For job authors</h2>
 *
 * <p>A value of a type that Spark lacks reaches you as exact text, so you can compare, print and write it like any
 * other. {@link TextType} names those types. To sort by such a column, use its {@link SortKey}. {@link ColumnRoles}
 * tells whether a column is a data frame's index, or has ordered categories.
 *
 * <h2>For format authors</h2>
 *
 * <p>Name what you store with {@link StoredTypes} when you read, and look for those names when you write.
 * {@link Decimals} helps with those of any width.
 */
@NullMarked
package dev.trimtab.types;

import org.jspecify.annotations.NullMarked;
