package dev.trimtab.metrics;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.metrics.profile.TrimtabProfile;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.collections4.ListUtils;

/** Adds up the profile's events, and keeps the tasks that the last of them saw running. */
final class Profiles {
    private final Run run;
    private final Map<String, Stage> stages = new HashMap<>();
    private final Set<Stage> ended = new HashSet<>();
    private JsonNode running = MissingNode.getInstance();

    Profiles(Run run) {
        this.run = run;
    }

    void submitted(Stage stage) {
        stages.put(stage.id() + "." + stage.attempt(), stage);
    }

    void completed(Stage stage) {
        ended.add(stage);
    }

    void sampled(JsonNode event) {
        running = event.path("running");
        event.path("groups")
                .fields()
                .forEachRemaining(place -> Optional.ofNullable(stages.get(place.getKey()))
                        .ifPresent(stage -> stage.groups += place.getValue().asLong()));
        event.path("stacks").fields().forEachRemaining(place -> {
            Stage stage = stages.get(place.getKey());
            if (stage != null || place.getKey().equals(TrimtabProfile.DRIVER)) {
                Stacks totals = stage == null ? run.driverStacks : stage.stacks;
                place.getValue()
                        .fields()
                        .forEachRemaining(stack ->
                                totals.add(stack.getKey(), stack.getValue().asLong()));
            }
        });
    }

    void finish() {
        for (JsonNode task : running) {
            Stage stage = stages.get(
                    task.path("stage").asInt() + "." + task.path("attempt").asInt());
            int partition = task.path("partition").asInt();
            if (stage != null
                    && !ended.contains(stage)
                    && (stage.attempt() > 0
                            || stage.succeeded().noneMatch(done -> stage.value(done, Metric.INDEX) == partition))) {
                stage.running = ListUtils.union(
                        stage.running, List.of(EventParser.JSON.convertValue(task, TrimtabProfile.Task.class)));
            }
        }
        // The log of a running application ends in the middle of its stages.
        stages.values().stream()
                .filter(stage -> !run.ended && !run.missesWork && !ended.contains(stage))
                .forEach(stage -> stage.completed = run.end);
    }
}
