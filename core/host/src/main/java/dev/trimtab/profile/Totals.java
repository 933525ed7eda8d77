package dev.trimtab.profile;

import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.profile.TrimtabProfile;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The samples that are still to be passed on. */
final class Totals {
    private final Map<String, Stacks> stacks = new TreeMap<>();
    private final Map<String, Long> groups = new TreeMap<>();

    Stacks of(String place) {
        return stacks.computeIfAbsent(place, first -> new Stacks());
    }

    void addGroups(String place, long count) {
        if (count > 0) {
            groups.merge(place, count, Long::sum);
        }
    }

    void add(TrimtabProfile more) {
        more.stacks().forEach((place, folded) -> folded.forEach(of(place)::add));
        more.groups().forEach(this::addGroups);
    }

    boolean isEmpty() {
        stacks.values().removeIf(own -> own.times().isEmpty());
        return stacks.isEmpty() && groups.isEmpty();
    }

    /** Leaves it empty. */
    TrimtabProfile take(Stream<TrimtabProfile.Task> running, int mostTasks) {
        Map<String, Map<String, Long>> folded = new TreeMap<>();
        stacks.forEach((place, own) -> folded.put(place, own.folded()));
        folded.values().removeIf(Map::isEmpty);
        Stream<TrimtabProfile.Task> longest = running.sorted(Comparator.comparingLong(task -> -task.ms()));
        TrimtabProfile profile = new TrimtabProfile(
                System.currentTimeMillis(),
                folded,
                new TreeMap<>(groups),
                longest.limit(mostTasks).toList());
        stacks.clear();
        groups.clear();
        return profile;
    }
}
