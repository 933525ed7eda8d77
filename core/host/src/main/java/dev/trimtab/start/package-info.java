/** What the launcher prepares once, to shorten later starts. */
@NullMarked
package dev.trimtab.start;

import org.jspecify.annotations.NullMarked;
