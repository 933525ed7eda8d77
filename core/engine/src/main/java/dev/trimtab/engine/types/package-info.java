/** Gives files that differ in their columns' types one schema, without changing a value. Internal. */
@NullMarked
package dev.trimtab.engine.types;

import org.jspecify.annotations.NullMarked;
