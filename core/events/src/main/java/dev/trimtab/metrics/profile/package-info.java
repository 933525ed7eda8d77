/** What the plugin adds to an event log. The events' class names and fields are a stored format. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.metrics.profile;
