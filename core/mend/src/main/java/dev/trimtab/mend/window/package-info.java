/** Windows whose large partitions are cut into pieces. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.mend.window;
