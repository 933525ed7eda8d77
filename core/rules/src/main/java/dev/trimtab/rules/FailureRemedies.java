package dev.trimtab.rules;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.metrics.Failure;
import dev.trimtab.metrics.Memory;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/**
 * What to do about the error that ended an application, and which operator it came from.
 *
 * @param steps those of the stage that failed, or else of the query
 */
record FailureRemedies(Evidence evidence, Failure failure, Optional<Stage> stage, List<Step> steps) {
    /** @param guess the likely cause, where the log holds no error */
    record Remedy(Optional<Step> step, String fix, Map<String, String> settings, String guess) {}

    /**
     * An error that needs no look at the run.
     *
     * @param operator matches the name and text of the step where it arises
     */
    record Known(Pattern error, @Nullable Pattern operator, String fix) {
        boolean arisesIn(Step step) {
            return operator != null
                    && operator.matcher(step.name() + " " + step.text()).find();
        }
    }

    /** The first that matches counts. */
    private static final List<Known> KNOWN = List.of(Uncheck.get(() ->
            new ObjectMapper().readValue(Text.resource(FailureRemedies.class, "known-errors.json"), Known[].class)));

    Remedy remedy() {
        String error = failure.type() + " " + failure.error();
        if (!failure.isRecorded()) {
            return unrecorded();
        }
        Shortage shortage = Shortage.of(failure, evidence.memory());
        if (shortage == Shortage.BROADCAST) {
            String fix =
                    "The side that was broadcast is too large or too slow to build. Remove the broadcast hint. If Spark chose it:";
            Optional<Step> broadcast = find(step -> step.name().contains("BroadcastExchange"));
            return new Remedy(broadcast, fix, evidence.broadcastLimit("-1"), "");
        }
        if (shortage != Shortage.NONE && shortage != Shortage.RESULT) {
            return outOfMemory(shortage, "");
        }
        Optional<Known> known =
                KNOWN.stream().filter(one -> one.error().matcher(error).find()).findFirst();
        boolean inPython = failure.line().matches(".*(\\.py|>):\\d+")
                && failure.type().matches("\\w*(Error|Exception)")
                && failure.condition().isEmpty();
        Optional<Step> step = known.flatMap(one -> find(one::arisesIn))
                .or(() -> inPython ? find(Step::isPython) : Optional.empty())
                .or(() -> stage.flatMap(Stage::mainStep)
                        .filter(main -> steps.stream().noneMatch(Step::isPython) && known.isEmpty()))
                .or(() -> find(Step::isPython).filter(python -> stage.isPresent()));
        String otherwise = failure.line().isEmpty()
                ? "Mend that error. Spark's retries only repeat it."
                : "Mend the code at " + failure.line()
                        + (steps.isEmpty() && stage.isEmpty()
                                ? "."
                                : ", or the rows that it got. Spark's retries only repeat the error.");
        return new Remedy(step, known.map(Known::fix).orElse(otherwise), Map.of(), "");
    }

    /** A JVM that runs out of heap exits at once, often before the task's end is logged. So does one that is killed. */
    private Remedy unrecorded() {
        String look = " The driver's own log has the error, or shows that it was killed.";
        boolean sameJvm = evidence.run().isLocal();
        if (sameJvm && steps.stream().anyMatch(step -> step.holdsWholeGroups() && !step.isPython())) {
            Remedy group = outOfMemory(
                    Shortage.HEAP,
                    "it stopped with no error in the log, most likely because one group outgrew the heap");
            return new Remedy(group.step(), group.fix() + look, Map.of(), group.guess());
        }
        boolean collects = evidence.query(failure.query())
                .filter(query -> query.description().matches("(collect|toPandas|toArrow)\\w* at .*"))
                .isPresent();
        String fix = (collects
                        ? "It was collecting a result. If that is large, aggregate it in Spark first, or write it to files. "
                        : "")
                + "A driver ends so when it is killed, or when its heap runs out"
                + (sameJvm ? ", which here the tasks share." : ".");
        return new Remedy(holder().or(() -> stage.flatMap(Stage::mainStep)), fix + look, Map.of(), "");
    }

    private Remedy outOfMemory(Shortage shortage, String guess) {
        Memory memory = evidence.memory();
        Optional<Step> group = find(Step::holdsWholeGroups);
        if (shortage == Shortage.ACCELERATOR) {
            return new Remedy(holder(), TooLittleMemory.ON_A_DEVICE, Map.of(), guess);
        }
        if (group.isPresent() && stage.isPresent()) {
            return new Remedy(group, TooLittleMemory.forOneGroup(group.get()), Map.of(), guess);
        }
        if (stage.isEmpty() || shortage == Shortage.DRIVER) {
            String fix =
                    "The driver ran out of memory. Collect less to it, broadcast less, or shorten a plan that a loop has grown.";
            return new Remedy(Optional.empty(), fix, Map.of(), guess);
        }
        if (shortage == Shortage.PYTHON) {
            String fix =
                    "Python crashed or ran out of memory, which lies outside the heap. Hold fewer rows at once in the function. On a cluster, raise spark.executor.memoryOverhead.";
            return new Remedy(find(Step::isPython), fix, Map.of(), guess);
        }
        if (shortage == Shortage.OUTSIDE_HEAP) {
            return new Remedy(holder(), TooLittleMemory.OUTSIDE_THE_HEAP, TooLittleMemory.overhead(memory), guess);
        }
        Optional<String> call =
                Partitioning.callText(stage.get()).filter(text -> stage.get().partitions() < evidence.slots());
        if (call.isPresent()) {
            String fix = call.get() + " put too many rows into each task. Raise its number, or remove it.";
            return new Remedy(Partitioning.call(stage.get()), fix, Map.of(), guess);
        }
        Map<String, String> larger = Map.of(memory.heapSetting(), Sizes.setting(memory.largerHeapBytes()));
        return new Remedy(holder(), TooLittleMemory.IN_THE_HEAP, larger, guess);
    }

    /** The operator that most likely held the memory. */
    private Optional<Step> holder() {
        Predicate<Step> holds = step -> step.isWindow() || step.isJoin() || step.isAggregate();
        return find(holds.or(step -> step.name().matches(".*(Sort|Generate)"))).filter(step -> stage.isPresent());
    }

    /** The first such operator that rows pass. */
    private Optional<Step> find(Predicate<Step> test) {
        return steps.stream().filter(test).reduce((later, earlier) -> earlier);
    }
}
