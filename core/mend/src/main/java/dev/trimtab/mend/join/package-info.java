/** Joins that look their matches up in an index. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.mend.join;
