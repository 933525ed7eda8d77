package dev.trimtab.metrics;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Lets through a part of an application: what began after some moment, and with a tag only what carries it. Work that
 * is known only in part is left out whole, since a stage with half its tasks would mislead the rules.
 */
final class Excerpt implements EventSink {
    private final RunBuilder run;
    private final Standing standing;
    private final String tag;
    private final Set<Integer> jobs = new HashSet<>();
    private final Set<Integer> plannedStages = new HashSet<>();
    private final Set<Integer> stages = new HashSet<>();
    private final Set<Long> queries = new HashSet<>();
    private final Set<String> streams = new HashSet<>();
    private long start = -1;

    /**
     * Unless it is {@link #open opened}, it begins with the first job or query.
     *
     * @param tag empty for all work
     */
    Excerpt(RunBuilder run, Standing standing, String tag) {
        this.run = run;
        this.standing = standing;
        this.tag = tag;
    }

    void open(long time) {
        if (start < 0) {
            start = time;
            standing.replay(run, time);
        }
    }

    @Override
    public void accept(String type, JsonNode event) {
        switch (type) {
            case "JobStart" -> open(event.path("Submission Time").asLong());
            case "SQLExecutionStart" -> open(event.path("time").asLong());
            case "ApplicationEnd" -> open(event.path("Timestamp").asLong());
            case "TrimtabFailure" -> open(event.path("time").asLong());
            default -> {}
        }
        if (start < 0) {
            standing.accept(type, event);
        } else if (belongs(type, event)) {
            run.accept(type, event);
        }
    }

    private boolean belongs(String type, JsonNode event) {
        int stage = event.at("/Stage Info/Stage ID").asInt();
        if (type.equals("StageSubmitted") && plannedStages.contains(stage)) {
            stages.add(stage);
        }
        return switch (type) {
            case "JobStart" -> jobBelongs(event);
            case "JobEnd" -> jobs.contains(event.path("Job ID").asInt());
            case "StageSubmitted", "StageCompleted" -> stages.contains(stage);
            case "SQLExecutionStart" -> queryBelongs(event);
            case "SQLExecutionEnd", "SQLAdaptiveExecutionUpdate" ->
                queries.contains(event.path("executionId").asLong());
            case "QueryStartedEvent" -> tag.isEmpty();
            case "QueryProgressEvent", "QueryTerminatedEvent" ->
                tag.isEmpty()
                        || streams.contains(
                                event.at("/progress/id").asText(event.path("id").asText()));
            default -> true;
        };
    }

    private boolean jobBelongs(JsonNode event) {
        JsonNode properties = event.path("Properties");
        String[] tags = properties.path("spark.job.tags").asText().split(",");
        if (!tag.isEmpty() && !List.of(tags).contains(tag)) {
            return false;
        }
        jobs.add(event.path("Job ID").asInt());
        event.path("Stage IDs").forEach(id -> plannedStages.add(id.asInt()));
        streams.add(properties.path("sql.streaming.queryId").asText());
        return true;
    }

    private boolean queryBelongs(JsonNode event) {
        boolean tagged = tag.isEmpty();
        for (JsonNode own : event.path("jobTags")) {
            tagged |= own.asText().equals(tag);
        }
        return tagged && queries.add(event.path("executionId").asLong());
    }

    @Override
    public void taskEnded(EventSink.TaskEnd task) {
        if (stages.contains(task.stage)) {
            run.taskEnded(task);
        } else if (start >= 0 && task.values[Metric.FINISH.ordinal()] > start) {
            run.hole(
                    tag.isEmpty()
                            ? "work that had begun earlier is left out"
                            : "jobs of other threads ran meanwhile, and are left out");
        }
    }
}
