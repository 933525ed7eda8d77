package dev.trimtab.rules.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.spi.Text;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.collections4.map.LRUMap;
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

    /** Frames repeat from stage to stage. */
    private static final Map<String, List<Activity>> SHOWN_BY = Collections.synchronizedMap(new LRUMap<>(5000));

    static final Activity NONE = new Activity(null, null, null, null);

    static Optional<Activity> operatorOf(String frame) {
        return first(ALL.operators(), List.of(frame));
    }

    static Optional<Activity> first(List<Activity> list, List<String> stack) {
        Set<Activity> shown = new HashSet<>();
        stack.forEach(frame -> shown.addAll(SHOWN_BY.computeIfAbsent(frame, Activity::shownBy)));
        return list.stream().filter(shown::contains).findFirst();
    }

    private static List<Activity> shownBy(String frame) {
        Stream<Activity> rows =
                Stream.of(ALL.operators(), ALL.details(), ALL.driver()).flatMap(List::stream);
        return rows.filter(row -> requireNonNull(row.frames).matcher(frame).find())
                .toList();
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
