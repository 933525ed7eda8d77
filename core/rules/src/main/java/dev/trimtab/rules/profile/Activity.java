package dev.trimtab.rules.profile;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code activities.json}: what some frames mean. It only words what the profile has measured.
 *
 * @param frames matches a part of a frame
 * @param within matches the names of the operators or functions that do this
 */
record Activity(
        @Nullable Pattern frames,
        @Nullable String what,
        @Nullable Pattern within,
        @Nullable String fix) {
    /** Of the operators the innermost counts, and of the others the first that is listed. */
    record Lists(List<Activity> operators, List<Activity> details, List<Activity> functions, List<Activity> driver) {}

    static final Lists ALL = Uncheck.get(
            () -> new ObjectMapper().readValue(Text.resource(Activity.class, "activities.json"), Lists.class));

    static final Activity NONE = new Activity(null, null, null, null);

    static Optional<Activity> operatorOf(String frame) {
        return first(ALL.operators(), List.of(frame));
    }

    static Optional<Activity> first(List<Activity> list, List<String> stack) {
        return list.stream().filter(row -> stack.stream().anyMatch(row::shows)).findFirst();
    }

    boolean shows(String frame) {
        return frames != null && frames.matcher(frame).find();
    }

    boolean isDoneBy(String name) {
        return within != null && within.matcher(name).matches();
    }

    String words() {
        return Objects.toString(what, "");
    }

    String advice() {
        return Objects.toString(fix, "");
    }
}
