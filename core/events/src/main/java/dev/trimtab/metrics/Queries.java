package dev.trimtab.metrics;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.metrics.text.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** Builds the model of each query as its events come. A query's accumulators are forgotten soon after it ends. */
final class Queries {
    private static final int FULLY_KEPT = 2000;
    private static final Pattern BATCH = Pattern.compile("(?s)(.*?)\\s*id = ([\\w-]+)\\s+runId = .*batch = .*");
    private static final Map<Pattern, Step.Figure> FIGURES = new LinkedHashMap<>();

    static {
        FIGURES.put(
                Pattern.compile("number of output rows|shuffle records written|output rows|rows output"),
                Step.Figure.ROWS);
        FIGURES.put(
                Pattern.compile("data size|size of files read|written output|total data file size \\(bytes\\)"),
                Step.Figure.BYTES);
        FIGURES.put(Pattern.compile("number of (files read|written files|result data files)"), Step.Figure.FILES);
        FIGURES.put(Pattern.compile("number of (partitions read|dynamic part)"), Step.Figure.PARTITIONS);
        FIGURES.put(Pattern.compile("times mended"), Step.Figure.MENDED);
        FIGURES.put(Pattern.compile("scan time|sort time|shuffle write time|op time"), Step.Figure.TIME);
        FIGURES.put(
                Pattern.compile("number of (target )?rows (copied|rewritten unmodified).*"), Step.Figure.COPIED_ROWS);
        FIGURES.put(
                Pattern.compile(
                        "number of ((inserted|updated|deleted) rows|(target )?rows (inserted|updated|deleted)\\.?)"),
                Step.Figure.CHANGED_ROWS);
    }

    /** An accumulator's value so far, and the stages that added to it. */
    private static final class Cell {
        long value = Metric.UNKNOWN;
        List<Stage> stages = List.of();
        int users;
    }

    /** @param reads whether it counts on an exchange's reading side, which runs in the stage above */
    private record Use(Step step, Step.@Nullable Figure figure, long divisor, boolean reads, Cell cell) {}

    private static final class Open {
        String description = "";
        long start;
        int computedColumns;
        boolean byLibrary;

        @Nullable
        Step plan;

        final Map<Long, Cell> cells = new HashMap<>();
        final List<Use> uses = new ArrayList<>();
        final List<Stage> stages = new ArrayList<>();
        Map<String, Step> generated = Map.of();
    }

    private final StepReader reader = new StepReader();
    private final Map<String, Optional<Step.Figure>> figuresByName = new HashMap<>();
    private final Map<Long, Open> open = new LinkedHashMap<>();
    private final Map<Long, Cell> cells = new HashMap<>();
    private final List<Query> ended = new ArrayList<>();

    /** A later plan for a query replaces the earlier. */
    void planned(JsonNode event) {
        Open query = open.computeIfAbsent(event.path("executionId").asLong(), first -> new Open());
        query.description = event.path("description").asText(query.description);
        query.start = event.path("time").asLong(query.start);
        query.computedColumns = event.path(EventParser.COMPUTED_COLUMNS).asInt(query.computedColumns);
        query.byLibrary |= Names.isLibrarysCall(event.path("details").asText());
        query.uses.clear();
        query.generated = new HashMap<>();
        int longest = ended.size() < FULLY_KEPT ? 400 : 100;
        JsonNode plan = event.path("sparkPlanInfo");
        query.plan = reader.read(plan, true, longest, query.generated, (step, metric) -> watch(query, step, metric));
    }

    void submitted(long id, Stage stage) {
        Open query = open.get(id);
        if (query != null) {
            query.stages.add(stage);
            stage.byLibrary |= query.byLibrary;
        }
    }

    private void watch(Open query, Step step, JsonNode metric) {
        String name = metric.path("name").asText();
        Step.Figure figure =
                figuresByName.computeIfAbsent(name, Queries::figureOf).orElse(null);
        boolean read = name.equals("records read");
        if (figure != null || read || name.startsWith("duration")) {
            Cell cell = query.cells.computeIfAbsent(metric.path("accumulatorId").asLong(), id -> {
                Cell shared = cells.computeIfAbsent(id, first -> new Cell());
                shared.users++;
                return shared;
            });
            query.uses.add(new Use(
                    step, figure, metric.path("metricType").asText().equals("nsTiming") ? 1_000_000 : 1, read, cell));
        }
    }

    private static Optional<Step.Figure> figureOf(String name) {
        String plain = name.replaceFirst(" total \\(.*", "");
        return FIGURES.entrySet().stream()
                .filter(known -> known.getKey().matcher(plain).matches())
                .map(Map.Entry::getValue)
                .findFirst();
    }

    /** @param stage null for a value that the driver reports */
    void measured(long accumulator, long value, @Nullable Stage stage) {
        Cell cell = cells.get(accumulator);
        if (cell != null) {
            cell.value = Math.max(cell.value, value);
            cell.stages = stage == null || cell.stages.contains(stage)
                    ? cell.stages
                    : ListUtils.union(cell.stages, List.of(stage));
        }
    }

    void ended(long id, long time) {
        Open query = open.remove(id);
        if (query == null || query.plan == null) {
            return;
        }
        Map<Step, Set<Stage>> ranIn = new HashMap<>();
        for (Use use : query.uses) {
            if (use.figure() != null && use.cell().value >= 0) {
                add(use.step(), use.figure(), use.cell().value / use.divisor());
            }
            Step witness = use.reads() ? use.step().parent : use.step();
            if (witness != null && witness.runs() && !witness.name().startsWith("Reused")) {
                ranIn.computeIfAbsent(witness, first -> new LinkedHashSet<>()).addAll(use.cell().stages);
            }
        }
        query.cells.forEach(
                (accumulator, cell) -> cells.compute(accumulator, (same, shared) -> --cell.users == 0 ? null : shared));
        String stream = streamOf(query.description);
        String description = stream.isEmpty() ? Names.ofQuery(query.description) : "stream " + stream;
        long batch = stream.isEmpty()
                ? -1
                : NumberUtils.toLong(
                        StringUtils.substringAfterLast(query.description, "batch = ")
                                .strip(),
                        -1);
        Query done = new Query(
                id,
                description,
                query.start,
                Math.max(time, query.start),
                stream,
                batch,
                query.plan,
                query.computedColumns);
        Fragments.place(done, ranIn, query.stages, query.generated);
        ended.add(done);
    }

    /** The name or id of the stream whose batch has this description, or empty. */
    static String streamOf(String description) {
        Matcher batch = BATCH.matcher(StringUtils.left(description, 2000));
        if (!description.contains("runId = ") || !batch.matches()) {
            return "";
        }
        return batch.group(1).isBlank() ? batch.group(2) : Names.brief(batch.group(1));
    }

    private static void add(Step step, Step.Figure figure, long value) {
        long[] figures = step.figures;
        if (figures == null) {
            figures = new long[Step.Figure.values().length];
            Arrays.fill(figures, Metric.UNKNOWN);
            step.figures = figures;
        }
        long known = figures[figure.ordinal()];
        figures[figure.ordinal()] =
                figure == Step.Figure.CHANGED_ROWS ? Math.max(0, known) + value : Math.max(known, value);
    }

    /** In order of id. One that had not ended counts until the given time. */
    List<Query> all(long time) {
        List.copyOf(open.keySet()).forEach(id -> ended(id, time));
        ended.sort(Comparator.comparingLong(Query::id));
        return ended;
    }
}
