package dev.trimtab.rules.profile;

import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.text.Call;
import dev.trimtab.spi.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/** Reads a task's stack against its stage's plan. Each operator pulls rows from the next, so the innermost is at work. */
final class TaskStacks {
    private static final Activity OTHER = new Activity(null, "other work", null, null);
    private static final Pattern BLOCK = Pattern.compile("CodegenStage(\\d{1,6})");

    private final Map<String, Optional<Activity>> operators = new HashMap<>();

    Place read(Stage stage, List<String> stack) {
        if (stack.contains(Stacks.WARMING_UP)) {
            return Place.WARMING_UP;
        }
        int python = stack.indexOf(Stacks.PYTHON);
        int at = python >= 0 ? python : stack.size();
        Optional<Activity> found = Optional.empty();
        while (found.isEmpty() && at > 0) {
            found = operators.computeIfAbsent(
                    stack.get(--at), frame -> Activity.first(Activity.ALL.operators(), List.of(frame)));
        }
        Activity operator = found.orElse(OTHER);
        List<String> frames = stack.subList(at, stack.size());
        List<Step> steps = stepsOf(stage, operator, frames.isEmpty() ? "" : frames.get(0));
        Step step = steps.size() == 1 ? steps.get(0) : null;
        if (python < 0 && operator.fix() != null) {
            return new Place(operator.words(), Place.Kind.CHOSEN, step, "", operator.advice(), frames);
        }
        Optional<Activity> detail = Activity.first(Activity.ALL.details(), frames);
        Optional<Place> call = python >= 0 ? Optional.empty() : inFunction(stage, steps, frames, detail);
        if (call.isEmpty() && (python >= 0 || operator.words().equals(Stacks.PYTHON))) {
            return inPython(stage, python < 0 ? frames : stack.subList(python + 1, stack.size()), python >= 0);
        }
        return call.or(() -> inUsersCode(operator, frames))
                .orElseGet(() -> inOperator(operator, steps, frames, detail));
    }

    private static List<Step> stepsOf(Stage stage, Activity operator, String frame) {
        Matcher block = BLOCK.matcher(frame);
        int number = block.find() ? Integer.parseInt(block.group(1)) : -1;
        return stage.steps().stream()
                .filter(step -> step.block() == number || operator.isDoneBy(step.name()))
                .toList();
    }

    private static Optional<Place> inFunction(
            Stage stage, List<Step> near, List<String> frames, Optional<Activity> detail) {
        int from = ListUtils.indexOf(frames, frame -> frame.contains(".catalyst.expressions."));
        boolean generated =
                from == 0 && !near.isEmpty() && frames.stream().noneMatch(frame -> frame.contains("$Specific"));
        List<Step> steps = ListUtils.select(
                generated ? near : stage.steps(), step -> !step.calls().isEmpty());
        List<Call> calls = steps.stream().flatMap(step -> step.calls().stream()).toList();
        for (int at = from; at >= 0 && at < frames.size() && !Stacks.isUsers(frames.get(at)); at++) {
            List<Call> called = CallMatcher.matching(frames.get(at), calls);
            if (!called.isEmpty()) {
                Call first = called.get(0);
                String label =
                        called.stream().map(Call::text).distinct().limit(3).collect(Collectors.joining(" or "));
                Optional<Activity> known = Activity.ALL.functions().stream()
                        .filter(row -> row.isDoneBy(first.name()))
                        .findFirst();
                Step step = steps.stream()
                        .filter(one -> one.calls().contains(first))
                        .findFirst()
                        .orElse(null);
                String fix = detail.filter(row -> row.fix() != null)
                        .or(() -> known)
                        .map(Activity::advice)
                        .orElse("");
                return Optional.of(new Place(
                        label,
                        Place.Kind.CHOSEN,
                        step,
                        detail.map(Activity::words).orElse(""),
                        fix,
                        frames.subList(at, frames.size())));
            }
        }
        return Optional.empty();
    }

    /** A connector's or a driver's classes are unknown too, and no code of the user's. */
    private static Optional<Place> inUsersCode(Activity operator, List<String> frames) {
        int first = ListUtils.indexOf(frames, Stacks::isUsers);
        boolean isFunction = frames.stream()
                .anyMatch(frame -> frame.matches(".*(UDF|Udf|GeneratedClass|api\\.java\\.|\\$anonfun|lambda\\$).*"));
        if (first < 0
                || (!isFunction && !operator.equals(OTHER))
                || operator.words().matches("reading|talking.*")) {
            return Optional.empty();
        }
        String label = "the function " + Place.brief(frames.get(first)).replaceFirst(":-?\\d+\\)$", ")");
        return Optional.of(new Place(
                label, Place.Kind.CHOSEN, null, Place.usersLine(frames), "", frames.subList(first, frames.size())));
    }

    private static Place inOperator(
            Activity operator, List<Step> steps, List<String> frames, Optional<Activity> detail) {
        Step step = steps.size() == 1 ? steps.get(0) : null;
        String label = step != null && !step.table().isEmpty() ? "the " + step : operator.words();
        if (!frames.isEmpty() && frames.get(0).contains("GeneratedIterator")) {
            // Cheap expressions are compiled into their operators, and no stack tells them apart.
            Stream<String> calls = steps.stream()
                    .flatMap(one -> one.calls().stream())
                    .filter(call -> !CallMatcher.isCheap(call))
                    .map(Call::text);
            Stream<String> working = steps.stream()
                    .filter(one -> !one.name().matches("Project|Filter|Scan"))
                    .map(Step::toString);
            List<String> parts = Stream.concat(calls, working).distinct().toList();
            label += parts.isEmpty() ? "" : " for " + Text.listed(parts, 160);
        }
        if (detail.filter(row -> row.fix() != null).isPresent()) {
            return new Place(
                    detail.get().words() + " in " + label,
                    Place.Kind.CHOSEN,
                    step,
                    "",
                    detail.get().advice(),
                    frames);
        }
        String callee = frames.stream()
                .skip(1)
                .filter(frame -> !frame.matches(".*(GeneratedClass|\\$anon).*"))
                .findFirst()
                .map(Place::brief)
                .orElse("");
        return new Place(
                label, Place.Kind.ORDINARY, step, detail.map(Activity::words).orElse(callee), "", frames);
    }

    /** @param waits whether the frames are Python's own */
    private static Place inPython(Stage stage, List<String> frames, boolean waits) {
        if (waits
                && frames.isEmpty()
                && stage.stacks().times().keySet().stream()
                        .anyMatch(stack ->
                                stack.contains(Stacks.PYTHON) && stack.indexOf(Stacks.PYTHON) < stack.size() - 1)) {
            return Place.WARMING_UP;
        }
        List<Step> all = ListUtils.select(stage.steps(), Step::isPython);
        Predicate<Step> onTheStack = step -> step.calls().stream()
                .anyMatch(call -> frames.stream().anyMatch(frame -> frame.startsWith(call.name() + "(")));
        List<Step> steps = all.stream().filter(onTheStack).count() == 1 ? ListUtils.select(all, onTheStack::test) : all;
        List<String> calls = steps.stream()
                .flatMap(step -> step.calls().stream().limit(3))
                .filter(call -> !CallMatcher.isCheap(call))
                .map(Call::text)
                .distinct()
                .toList();
        String label = calls.isEmpty()
                ? "the stage's Python code"
                : "the Python function " + Text.shorten(String.join(" or ", calls), 100);
        String line = Place.usersLine(frames);
        // A function from an installed package looks like a library's, but for its name.
        boolean installed = steps.stream()
                .flatMap(step -> step.calls().stream())
                .anyMatch(call -> frames.stream().anyMatch(frame -> frame.endsWith("." + call.name())));
        String detail = line.isEmpty() && !frames.isEmpty() && !installed
                ? "PySpark's own work to convert and pass on the rows"
                : line;
        int first =
                waits ? Math.max(0, ListUtils.indexOf(frames, frame -> !frame.matches("(runpy|__main__)\\..*"))) : 0;
        return new Place(
                label,
                Place.Kind.PYTHON,
                steps.isEmpty() ? null : steps.get(0),
                detail,
                "",
                frames.subList(first, frames.size()));
    }
}
