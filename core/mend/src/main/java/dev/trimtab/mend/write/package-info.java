/** Mends of how rows reach their files. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.mend.write;
