package dev.trimtab.rules.profile;

import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.profile.TrimtabProfile;
import dev.trimtab.spi.Quantity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;

/** Where a run's sampled time went. */
public final class Profile {
    private final Run run;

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
        return spots.computeIfAbsent(stage, first -> Spot.of(stage.stacks(), stack -> TaskStacks.read(stage, stack)));
    }

    /** By the user's function that was running, the costliest first. */
    public List<Spot> ofDriver() {
        return Spot.of(run.driverStacks(), Profile::inDriver);
    }

    /** Where a running task's thread was, with the detail. */
    public String where(Stage stage, TrimtabProfile.Task task) {
        Place place = TaskStacks.read(stage, Stacks.unfold(task.stack()));
        return place.label() + (place.detail().isEmpty() ? "" : ": " + place.detail());
    }

    /** "81% of stage 3 is regexp_extract(line, ...)". */
    public static String share(Stage stage, Spot spot) {
        return Quantity.share(spot.ms(), stage.stacks().total()) + " of stage " + stage.id() + " is " + spot.label();
    }

    private static Place inDriver(List<String> stack) {
        if (stack.contains(Stacks.WARMING_UP)) {
            return Place.WARMING_UP;
        }
        // The user's code ends where it calls Spark. Unknown classes below that are a connector's.
        int spark = ListUtils.indexOf(stack, frame -> frame.matches("(org\\.apache\\.spark|py4j)\\..*"));
        int own = ListUtils.indexOf(stack, Stacks::isUsers);
        List<String> above = spark > own ? stack.subList(0, Math.min(stack.size(), spark + 1)) : stack;
        Activity activity = Activity.first(Activity.ALL.driver(), stack).orElse(Activity.NONE);
        String line = Place.usersLine(above);
        String label = StringUtils.firstNonEmpty(Place.withoutLine(line), activity.words(), "Spark's own work");
        String detail = line.isEmpty() || activity.words().isEmpty() ? line : line + ": " + activity.words();
        Place.Kind kind = spark < 0 ? Place.Kind.CHOSEN : Place.Kind.ORDINARY;
        return new Place(label, kind, null, detail, activity.advice(), stack);
    }
}
