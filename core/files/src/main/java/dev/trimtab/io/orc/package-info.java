/** Reads and writes the ORC files of other writers than Spark, with the types that Spark lacks. Internal. */
@NullMarked
package dev.trimtab.io.orc;

import org.jspecify.annotations.NullMarked;
