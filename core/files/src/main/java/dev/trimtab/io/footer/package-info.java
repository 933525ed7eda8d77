/** Parquet's footer, and what pandas, Arrow and others note in it. Internal. */
@NullMarked
package dev.trimtab.io.footer;

import org.jspecify.annotations.NullMarked;
