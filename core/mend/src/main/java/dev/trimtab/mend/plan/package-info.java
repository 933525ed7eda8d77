/** What a mend is, and what all of them need of plans and shuffles. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.mend.plan;
