package dev.trimtab.diagnose;

import static java.util.Objects.requireNonNull;

import dev.trimtab.metrics.Distribution;
import dev.trimtab.metrics.Query;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.rules.Problem;
import dev.trimtab.spi.Grid;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Where the time went, by query. A stream's batches count as one query. */
public final class QueryReport {
    private static final int TOP = 5;
    private static final int LISTED = 2000;
    private static final int DRAWN = 30;

    /** @param batches more than one for a streaming query, whose id is that of its longest batch */
    public record Summary(long id, String description, long durationMs, long batches, List<String> mends) {}

    /** A query under this share of the longest one's time is folded away on the page. */
    private static final double NO_TIME = 0.02;

    private final List<List<Query>> groups;

    QueryReport(Run run) {
        Function<Query, Object> group = query -> query.stream().isEmpty() ? query.id() : query.stream();
        this.groups = List.copyOf(run.queries().stream()
                .collect(Collectors.groupingBy(group, LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    private static Query longest(List<Query> group) {
        return Collections.max(group, Comparator.comparingLong(Query::duration));
    }

    /** A batch may start queries of its own, whose time lies within its own. */
    private static long duration(List<Query> group) {
        return Run.covered(group, Query::start, Query::end);
    }

    private static long batches(List<Query> group) {
        return Math.max(
                1,
                group.stream()
                        .mapToLong(Query::batch)
                        .filter(batch -> batch >= 0)
                        .distinct()
                        .count());
    }

    private static String description(Query query) {
        return StringUtils.defaultIfEmpty(query.name(), query.plan().name());
    }

    List<Summary> summaries() {
        return groups.stream()
                .map(group -> new Summary(
                        longest(group).id(),
                        description(longest(group)),
                        duration(group),
                        batches(group),
                        mends(longest(group))))
                .toList();
    }

    private static List<String> mends(Query query) {
        return query.steps().flatMap(step -> step.mend().stream()).distinct().toList();
    }

    private List<List<Query>> byTime() {
        return groups.stream()
                .sorted(Comparator.comparingLong(QueryReport::duration).reversed())
                .toList();
    }

    long longestTime() {
        return Distribution.of(groups, QueryReport::duration).max();
    }

    /** A sentence for a run with nothing to warn of. */
    Optional<String> mainCost() {
        return byTime().stream().findFirst().map(group -> {
            Query query = longest(group);
            return "The longest query is " + query.id() + ", at " + Quantity.millis(duration(group)) + ".";
        });
    }

    /** An operator is named only if the profile measured it. */
    private static String costliest(Query query, ProfileReport profile) {
        return query.steps()
                .flatMap(step -> step.stages().stream())
                .max(Comparator.comparingLong(Stage::duration))
                .map(stage -> stage.id() + ": " + StringUtils.defaultIfEmpty(profile.costliest(stage), stage.work()))
                .orElse("");
    }

    private static Grid grid(String title, List<List<Query>> groups, int longestText, ProfileReport profile) {
        Grid grid = new Grid(title, "Query", "Time", "What", "Longest stage");
        groups.forEach(group -> grid.row(
                longest(group).id(),
                Quantity.millis(duration(group)),
                Text.shorten(description(longest(group)), longestText)
                        + (batches(group) > 1 ? ", " + batches(group) + " batches" : ""),
                Text.shorten(costliest(longest(group), profile), longestText)));
        return grid;
    }

    static String planTitle(Query query) {
        return "Plan of query " + query.id() + ", " + Quantity.millis(query.duration()) + ": "
                + Text.shorten(description(query), 80);
    }

    /** @param otherTime that of the longest work outside SQL */
    void describeIn(Report report, List<Problem> problems, List<Query> blamed, long otherTime, ProfileReport profile) {
        double least = NO_TIME * Math.max(longestTime(), otherTime);
        Map<Boolean, List<List<Query>>> tookTime =
                byTime().stream().collect(Collectors.partitioningBy(group -> duration(group) >= least));
        List<List<Query>> byTime = requireNonNull(tookTime.get(true));
        List<List<Query>> quick = requireNonNull(tookTime.get(false));
        report.add(grid("Longest queries", byTime.subList(0, Math.min(TOP, byTime.size())), 42, profile));
        report.addAside(grid(
                Text.format("Queries that took almost no time: %,d", quick.size()),
                quick.subList(0, Math.min(LISTED, quick.size())),
                200,
                profile));
        if (byTime.size() > TOP) {
            report.addDetail(grid(
                    Text.format("The %,d longest queries", Math.min(LISTED, byTime.size())),
                    byTime.subList(0, Math.min(LISTED, byTime.size())),
                    200,
                    profile));
        }
        PlanTrees trees = new PlanTrees(problems, profile::timeOf);
        Stream<Query> longest = byTime.stream().map(QueryReport::longest).limit(DRAWN);
        Stream.concat(blamed.stream(), longest)
                .distinct()
                .forEach(query -> report.addDetail(trees.whole(planTitle(query), query)));
        problems.stream().findFirst().map(Problem::step).ifPresent(step -> report.addExhibit(trees.around(step)));
    }
}
