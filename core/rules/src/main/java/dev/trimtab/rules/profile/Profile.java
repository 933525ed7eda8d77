package dev.trimtab.rules.profile;

import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.profile.TrimtabProfile;
import dev.trimtab.spi.Quantity;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;

/** Where a run's sampled time went. */
public final class Profile {
    private final Run run;
    private final TaskStacks stacks = new TaskStacks();
    private final Map<Stage, List<Spot>> spots = new HashMap<>();

    public Profile(Run run) {
        this.run = run;
    }

    public boolean exists() {
        return !run.driverStacks().times().isEmpty()
                || run.stages().stream()
                        .anyMatch(stage -> !stage.stacks().times().isEmpty());
    }

    /** The costliest first. */
    public List<Spot> of(Stage stage) {
        return spots.computeIfAbsent(
                stage,
                first -> Spot.of(sorted(stage.stacks())
                        .map(sample -> Map.entry(stacks.read(stage, sample.getKey()), sample.getValue()))));
    }

    /** By the user's function that was running, the costliest first. */
    public List<Spot> ofDriver() {
        return Spot.of(
                sorted(run.driverStacks()).map(sample -> Map.entry(inDriver(sample.getKey()), sample.getValue())));
    }

    /** Where a running task's thread was, with the detail. */
    public String where(Stage stage, TrimtabProfile.Task task) {
        Place place = stacks.read(stage, Stacks.unfold(task.stack()));
        return task.stack().isEmpty()
                ? "its start"
                : place.label() + (place.detail().isEmpty() ? "" : ": " + place.detail());
    }

    /** "81% of stage 3 is regexp_extract(line, ...)". */
    public static String share(Stage stage, Spot spot) {
        return Quantity.share(spot.ms(), stage.stacks().total()) + " of stage " + stage.id() + " is " + spot.label();
    }

    /** So that one log always gives one report. */
    private static Stream<Map.Entry<List<String>, Long>> sorted(Stacks stacks) {
        return stacks.times().entrySet().stream()
                .sorted(Comparator.comparing(sample -> sample.getKey().toString()));
    }

    private static Place inDriver(List<String> stack) {
        if (stack.contains(Stacks.WARMING_UP)) {
            return Place.WARMING_UP;
        }
        // The user's code ends where it calls Spark. Unknown classes below that are a connector's.
        int spark = ListUtils.indexOf(stack, frame -> frame.matches("(org\\.apache\\.spark|py4j)\\..*"));
        int own = ListUtils.indexOf(stack, Stacks::isUsers);
        List<String> above = spark > own ? stack.subList(0, Math.min(stack.size(), spark + 1)) : stack;
        Optional<Activity> activity = Activity.first(Activity.ALL.driver(), stack);
        String line = Place.usersLine(above);
        String doing = activity.map(Activity::words).orElse("");
        String label = line.isEmpty()
                ? StringUtils.defaultIfEmpty(doing, "Spark's own work")
                : line.replaceFirst(":-?\\d+\\).*", ")");
        String detail = line.isEmpty() ? "" : line + (doing.isEmpty() ? "" : ": " + doing);
        return new Place(
                label,
                spark < 0 ? Place.Kind.CHOSEN : Place.Kind.ORDINARY,
                null,
                detail,
                activity.map(Activity::advice).orElse(""),
                stack);
    }
}
