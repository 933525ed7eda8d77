package dev.trimtab.rules.profile;

import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.text.Call;
import dev.trimtab.rules.profile.Place.Kind;
import dev.trimtab.spi.Text;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.IterableUtils;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/** Reads a task's stack against its stage's plan. Each operator pulls rows from the next, so the innermost is at work. */
final class TaskStacks {
    private static final Activity OTHER = new Activity(null, "other work", null, null);
    private static final Pattern CALLS_A_FUNCTION =
            Pattern.compile("UDF|Udf|GeneratedClass|api\\.java\\.|\\$anonfun|lambda\\$");

    private final Stage stage;
    private final Activity operator;
    /** From the operator's own on. */
    private final List<String> frames;
    /** Those that the operator's frame may belong to. */
    private final List<Step> steps;

    private final Activity detail;

    private TaskStacks(Stage stage, List<String> stack) {
        int at = stack.size() - 1;
        while (at > 0 && Activity.operatorOf(stack.get(at)).isEmpty()) {
            at--;
        }
        String block = StringUtils.substringBetween(stack.get(at), "CodegenStage", ".");
        Activity found = Activity.operatorOf(stack.get(at)).orElse(OTHER);
        Predicate<Step> inBlock = step -> step.block() == NumberUtils.toInt(block, -1);
        this.stage = stage;
        this.operator = found;
        this.frames = stack.subList(at, stack.size());
        this.steps = ListUtils.select(stage.steps(), step -> inBlock.test(step) || found.isDoneBy(step.name()));
        this.detail = Activity.first(Activity.ALL.details(), frames).orElse(Activity.NONE);
    }

    static Place read(Stage stage, List<String> stack) {
        int python = stack.indexOf(Stacks.PYTHON);
        if (stack.isEmpty() || stack.contains(Stacks.WARMING_UP)) {
            return Place.WARMING_UP;
        }
        if (python < 0) {
            return new TaskStacks(stage, stack).place();
        }
        // A worker that samples itself begins to once it is up.
        boolean starts = python == stack.size() - 1 && hasPythonFrames(stage);
        return starts ? Place.WARMING_UP : inPython(stage, stack.subList(python + 1, stack.size()));
    }

    private Place place() {
        Step step = steps.size() == 1 ? steps.get(0) : null;
        if (!operator.advice().isEmpty()) {
            return new Place(operator.words(), Kind.CHOSEN, step, "", operator.advice(), frames);
        }
        Optional<Place> inFunction = inBuiltInFunction().or(this::inUsersFunction);
        if (inFunction.isPresent() || operator.words().equals(Stacks.PYTHON)) {
            return inFunction.orElseGet(() -> inPython(stage, frames));
        }
        String label = step != null && !step.table().isEmpty() ? "the " + step : operator.words() + compiledIn();
        if (!detail.advice().isEmpty()) {
            return new Place(detail.words() + " in " + label, Kind.CHOSEN, step, "", detail.advice(), frames);
        }
        Stream<String> callees = frames.stream().skip(1).filter(frame -> !frame.matches(".*(Generated|\\$anon).*"));
        String callee = callees.findFirst().map(Place::brief).orElse("");
        return new Place(label, Kind.ORDINARY, step, StringUtils.defaultIfEmpty(detail.words(), callee), "", frames);
    }

    /** Cheap expressions are compiled into their operators, and no stack tells them apart. */
    private String compiledIn() {
        Stream<Step> working = steps.stream().filter(step -> !step.name().matches("Project|Filter|Scan|Range"));
        Stream<String> parts = Stream.concat(Pace.calls(steps).map(Call::text), working.map(Step::toString));
        String listed = Text.listed(parts.distinct().toList(), 160);
        return frames.get(0).contains("GeneratedIterator") && !listed.isEmpty() ? " for " + listed : "";
    }

    private Optional<Place> inBuiltInFunction() {
        int from = ListUtils.indexOf(frames, frame -> frame.contains(".catalyst.expressions."));
        // A projection of its own may belong to any operator that has no frame.
        boolean inBlock = from == 0 && frames.stream().noneMatch(frame -> frame.contains("$Specific"));
        List<Step> near = inBlock && !steps.isEmpty() ? steps : stage.steps();
        List<Call> calls = Pace.calls(near).toList();
        for (int at = from; at >= 0 && at < frames.size() && !Stacks.isUsers(frames.get(at)); at++) {
            List<Call> called = CallMatcher.matching(frames.get(at), calls);
            if (!called.isEmpty()) {
                Call first = called.get(0);
                Stream<String> texts = called.stream().map(Call::text).distinct();
                String label = String.join(" or ", texts.limit(3).toList());
                Activity known = IterableUtils.find(Activity.ALL.functions(), row -> row.isDoneBy(first.name()));
                // A function may use a pattern of its own, which the user cannot change.
                boolean applies =
                        !detail.advice().isEmpty() && (detail.within() == null || detail.isDoneBy(first.name()));
                String fix = (applies ? detail : Objects.requireNonNullElse(known, Activity.NONE)).advice();
                Step step = IterableUtils.find(near, one -> one.calls().contains(first));
                List<String> within = frames.subList(at, frames.size());
                return Optional.of(new Place(label, Kind.CHOSEN, step, detail.words(), fix, within));
            }
        }
        return Optional.empty();
    }

    /** A connector's or a database driver's classes are unknown too, and no code of the user's. */
    private Optional<Place> inUsersFunction() {
        int first = ListUtils.indexOf(frames, Stacks::isUsers);
        boolean called = operator.equals(OTHER) || frames.stream().anyMatch(CALLS_A_FUNCTION.asPredicate());
        if (first < 0 || !called || operator.words().matches("reading|talking.*")) {
            return Optional.empty();
        }
        String label = "the function " + Place.withoutLine(Place.brief(frames.get(first)));
        List<String> within = frames.subList(first, frames.size());
        return Optional.of(new Place(label, Kind.CHOSEN, null, Place.usersLine(frames), "", within));
    }

    private static boolean hasPythonFrames(Stage stage) {
        Stream<List<String>> stacks = stage.stacks().times().keySet().stream();
        return stacks.anyMatch(stack -> stack.subList(0, stack.size() - 1).contains(Stacks.PYTHON));
    }

    private static Place inPython(Stage stage, List<String> frames) {
        // A function from an installed package looks like a library's, but for its name.
        List<String> names = frames.stream()
                .map(frame -> frame.replaceAll("\\(.*|^[\\w.]+\\.", ""))
                .toList();
        List<Step> all = ListUtils.select(stage.steps(), Step::isPython);
        List<Step> running = ListUtils.select(
                all, step -> step.calls().stream().map(Call::name).anyMatch(names::contains));
        List<Step> steps = running.size() == 1 ? running : all;
        // A function's arguments may be calls too.
        String plan = Text.joined(steps, " ", Step::text);
        Stream<Call> outer = Pace.calls(steps)
                .filter(call -> !plan.contains("(" + call.name() + "(") || plan.contains("[" + call.name() + "("));
        String calls = Text.shorten(outer.map(Call::text).distinct().collect(Collectors.joining(" or ")), 100);
        String label = calls.isEmpty() ? "the stage's Python code" : "the Python function " + calls;
        String line = Place.usersLine(frames);
        boolean sparks = line.isEmpty() && !frames.isEmpty() && running.isEmpty();
        String detail = sparks ? "PySpark's own work to convert and pass on the rows" : line;
        List<String> shown = ListUtils.select(frames, frame -> !frame.matches("(runpy|__main__)\\..*"));
        return new Place(label, Kind.PYTHON, steps.isEmpty() ? null : steps.get(0), detail, "", shown);
    }
}
