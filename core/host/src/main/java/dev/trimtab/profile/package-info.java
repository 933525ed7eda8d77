/** Internal: samples the threads of an application's tasks and of its driver. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.profile;
