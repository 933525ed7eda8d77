package dev.trimtab.rules.profile;

import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.spi.Quantity;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The samples that have one label. */
public final class Spot {
    private final Map<Place, Long> samples = new LinkedHashMap<>();

    private Spot() {}

    /** The costliest first. */
    static List<Spot> of(Stacks stacks, Function<List<String>, Place> reader) {
        Map<String, Spot> spots = new TreeMap<>();
        stacks.times().forEach((stack, ms) -> {
            Place place = reader.apply(stack);
            spots.computeIfAbsent(place.label(), first -> new Spot()).samples.merge(place, ms, Long::sum);
        });
        return spots.values().stream()
                .sorted(Comparator.comparingLong(spot -> -spot.ms()))
                .toList();
    }

    /** The heaviest of its samples. */
    public Place place() {
        return Collections.max(samples.entrySet(), Map.Entry.comparingByValue()).getKey();
    }

    public String label() {
        return samples.keySet().iterator().next().label();
    }

    public Map<Place, Long> samples() {
        return Collections.unmodifiableMap(samples);
    }

    public long ms() {
        return samples.values().stream().mapToLong(Long::longValue).sum();
    }

    public long ms(Predicate<Place> counted) {
        return samples.keySet().stream().filter(counted).mapToLong(samples::get).sum();
    }

    /** The fix of a third of its time, or empty. */
    public String fix() {
        return notable(Place::fix, 3).map(Map.Entry::getKey).findFirst().orElse("");
    }

    /** Such as "90% of that is load_model (job.py:12)"; empty if nothing within it stands out. */
    public String detail() {
        List<String> parts = notable(Place::detail, 6)
                .limit(2)
                .map(part -> Quantity.share(part.getValue(), ms()) + " is " + part.getKey())
                .toList();
        return parts.isEmpty() ? "" : "Of that, " + String.join(", and ", parts) + ".";
    }

    private Stream<Map.Entry<String, Long>> notable(Function<Place, String> aspect, int oneIn) {
        Map<String, Long> times = new TreeMap<>();
        samples.forEach((place, ms) -> times.merge(aspect.apply(place), ms, Long::sum));
        long all = ms();
        return times.entrySet().stream()
                .filter(part -> !part.getKey().isEmpty() && part.getValue() * oneIn >= all)
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed());
    }
}
