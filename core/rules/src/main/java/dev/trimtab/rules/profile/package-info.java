/** Says in the user's terms what the profile's stacks were doing. */
@org.jspecify.annotations.NullMarked
package dev.trimtab.rules.profile;
