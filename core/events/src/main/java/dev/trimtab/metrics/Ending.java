package dev.trimtab.metrics;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether an application failed. Spark logs exit code 0 for most that do, so the sign is an error after which
 * no new work succeeded.
 */
final class Ending {
    /** An error that nobody catches ends the application within this time. */
    private static final long LAST_WORDS_MS = 20_000;

    private static final Pattern CANCELLED = Pattern.compile(
            "Job \\d+ cancelled|SPARK_JOB_CANCELLED|^[\\w.]*Interrupted\\w*Exception|SparkContext (was|has been) shut ?down|stopped SparkContext");
    /** What a {@code finally} block runs. */
    private static final Pattern TIDYING = Pattern.compile("(?i)drop|uncache|clearcache");

    /** A job or query that has begun. */
    private record Work(long start, long query, List<Integer> stages, boolean streams, boolean tidies) {}

    /** @param inBatch true until the stream ends: stopping one raises errors in its batch too */
    private record Pending(Failure failure, long time, boolean inBatch) {}

    private final Map<Integer, Work> jobs = new HashMap<>();
    private final Map<Long, Work> queries = new HashMap<>();
    private final Map<Integer, String> lastTaskErrors = new HashMap<>();
    private int lastFailedStage = -1;
    private long lastGoodStart;
    private long end;
    private int exitCode;
    private @Nullable Pending pending;
    private @Nullable Failure fatal;

    void jobStarted(SparkJob job, JsonNode properties) {
        boolean streams =
                properties.has("sql.streaming.queryId") || properties.has("spark.streaming.internal.batchTime");
        jobs.put(job.id(), new Work(job.start(), job.query(), job.stageIds(), streams, false));
    }

    void queryStarted(JsonNode event) {
        long id = event.path("executionId").asLong();
        boolean tidies =
                TIDYING.matcher(event.at("/sparkPlanInfo/nodeName").asText()).find();
        boolean streams = !Queries.streamOf(event.path("description").asText()).isEmpty();
        queries.put(id, new Work(event.path("time").asLong(), id, List.of(), streams, tidies));
    }

    void taskFailed(int stage, JsonNode reason) {
        if (jobs.values().stream().anyMatch(job -> job.stages().contains(stage))) {
            lastFailedStage = stage;
            lastTaskErrors.put(
                    stage,
                    reason.path("Full Stack Trace")
                            .asText(reason.path("Loss Reason").asText()));
        }
    }

    void stageFailed(int stage) {
        lastFailedStage = lastTaskErrors.containsKey(lastFailedStage) ? lastFailedStage : stage;
    }

    void jobEnded(int id, long time, JsonNode result) {
        Work job = jobs.get(id);
        String message = result.at("/Exception/Message").asText();
        // A job that the shutdown cancelled was still running when the application ended.
        if (job == null || end > 0 || message.contains("SparkContext was shut down")) {
            return;
        }
        jobs.remove(id);
        if (result.path("Result").asText().equals("JobSucceeded")) {
            succeeded(job);
        } else if ((job.query() < 0 && !job.streams()) || !isCancelled(message)) {
            // Spark cancels jobs that a query no longer needs, so there the query's own end decides.
            int stage = job.stages().contains(lastFailedStage) ? lastFailedStage : -1;
            // Spark passes some errors on without their causes, which the task's own record has.
            String ofTask = lastTaskErrors.getOrDefault(stage, "");
            String text = ofTask.contains(firstLine(message)) ? ofTask : message;
            failed(job, ErrorText.read(text, job.query(), stage), time);
        }
        job.stages().forEach(lastTaskErrors::remove);
    }

    void queryEnded(JsonNode event) {
        String error = event.path("errorMessage").asText("");
        long id = event.path("executionId").asLong();
        Work query = end > 0 && !error.isEmpty() ? null : queries.remove(id);
        if (query == null) {
            return;
        }
        if (!error.isEmpty()) {
            if (!query.streams() || !isCancelled(error)) {
                failed(query, ErrorText.read(error, id, -1), event.path("time").asLong());
            }
        } else if (event.hasNonNull("errorMessage")
                && pending != null
                && pending.failure().query() == id) {
            pending = null;
        } else if (pending == null || pending.failure().query() != id) {
            succeeded(query);
        }
    }

    /** The program went on, or started the stream again. */
    void streamStarted() {
        pending = null;
    }

    /** @param error empty for a stream that was stopped */
    void streamEnded(String error, long time) {
        if (!error.isEmpty() && !isCancelled(error) && end == 0) {
            failed(new Work(0, -1, List.of(), false, false), ErrorText.read(error, -1, -1), time);
        } else if (error.isEmpty() && pending != null && pending.inBatch()) {
            pending = null;
        }
    }

    /** The program's own code ended in this error, whatever it still runs on its way out. */
    void raised(JsonNode event) {
        Function<String, String> field = name -> event.path(name).asText();
        pending = event.path("fromSpark").asBoolean() ? pending : null;
        Failure own = new Failure(
                field.apply("type"),
                field.apply("condition"),
                field.apply("message"),
                field.apply("file"),
                field.apply("line"),
                -1,
                -1);
        failed(new Work(0, -1, List.of(), false, false), own, event.path("time").asLong());
        fatal = requireNonNull(pending).failure();
    }

    /** @param code 0 if the event gives none */
    void applicationEnded(long time, int code) {
        end = time;
        exitCode = code;
    }

    private void succeeded(Work work) {
        if (!work.tidies() && !work.streams()) {
            lastGoodStart = Math.max(lastGoodStart, work.start());
        }
        // Other streams run on while an error ends the program.
        if (pending != null
                && !work.tidies()
                && work.start() >= pending.time() + (work.streams() ? LAST_WORDS_MS : 0)) {
            pending = null;
        }
    }

    /** An error climbs from a job through its queries to its stream. The first report knows most about it. */
    private void failed(Work work, Failure failure, long time) {
        Failure kept = failure;
        if (pending != null && work.start() < pending.time() && time - pending.time() < LAST_WORDS_MS) {
            // The end of a query can overtake that of its job.
            boolean overtaken = pending.failure().stage() < 0
                    && failure.stage() >= 0
                    && pending.failure().query() == failure.query();
            Failure first = overtaken ? failure : pending.failure();
            String line = first.line().isEmpty() ? failure.line() : first.line();
            kept = new Failure(
                    first.type(), first.condition(), first.message(), first.file(), line, first.query(), first.stage());
        }
        pending = new Pending(kept, time, work.streams());
    }

    /** An error that the events show, after which nothing succeeded. */
    Optional<Failure> lastError() {
        return Optional.ofNullable(fatal)
                .or(() -> Optional.ofNullable(pending)
                        .filter(error ->
                                end == 0 ? !wentOnAfter(error) : end - error.time() <= LAST_WORDS_MS || exitCode != 0)
                        .map(Pending::failure));
    }

    /** Whether new work is running, so that the error was caught. */
    private boolean wentOnAfter(Pending error) {
        return Stream.concat(jobs.values().stream(), queries.values().stream())
                .filter(work -> !work.streams() && !work.tidies())
                .anyMatch(work -> work.start() >= error.time()
                        && (work.query() < 0 || work.query() != error.failure().query()));
    }

    Optional<Failure> failure() {
        if (lastError().isPresent()) {
            return lastError();
        }
        Optional<Failure> cutOff = end == 0 ? Optional.empty() : cutOff();
        return cutOff.isPresent() || exitCode == 0
                ? cutOff
                : Optional.of(new Failure("", "", "the driver exited with status " + exitCode, "", "", -1, -1));
    }

    /** Work that the program was waiting for when it ended. A stream is always in the middle of something. */
    private Optional<Failure> cutOff() {
        Optional<Work> job = jobs.values().stream()
                .filter(one -> one.query() < 0 || queries.containsKey(one.query()))
                .filter(this::wasAwaited)
                .max(Comparator.comparingLong(Work::start));
        return job.or(() ->
                        queries.values().stream().filter(this::wasAwaited).max(Comparator.comparingLong(Work::start)))
                .map(work -> {
                    int stage = work.stages().contains(lastFailedStage) ? lastFailedStage : -1;
                    String error = lastTaskErrors.getOrDefault(stage, "");
                    return error.isEmpty()
                            ? new Failure("", "", "", "", "", work.query(), stage)
                            : ErrorText.read(error, work.query(), stage);
                });
    }

    /** If later work succeeded, this ran in the background, or Spark dropped the event of its end. */
    private boolean wasAwaited(Work work) {
        return !work.streams() && work.start() >= lastGoodStart;
    }

    private static boolean isCancelled(String error) {
        return CANCELLED.matcher(firstLine(error)).find()
                || CANCELLED.matcher(ErrorText.read(error, -1, -1).error()).find();
    }

    private static String firstLine(String text) {
        return text.lines().findFirst().orElse("");
    }
}
