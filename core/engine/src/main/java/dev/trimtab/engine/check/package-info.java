/** Reads rows for the check before a commit: their fingerprint, and the range of each column. */
@NullMarked
package dev.trimtab.engine.check;

import org.jspecify.annotations.NullMarked;
