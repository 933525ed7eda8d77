/** Decides which mends a query gets. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.mend;
