package dev.trimtab.metrics;

import dev.trimtab.spi.Text;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One SQL or DataFrame action. Times are epoch milliseconds.
 *
 * @param description its SQL text, label or source line, masked and shortened; empty if it has none of these
 * @param stream the streaming query that it is a batch of, or empty
 * @param batch that batch's number, which the queries that a {@code foreachBatch} starts share with it; otherwise -1
 * @param computedColumns how many columns its plan computes or renames
 */
public record Query(
        long id, String description, long start, long end, String stream, long batch, Step plan, int computedColumns) {
    /** Its description, or else what it writes and reads. Empty if the log shows neither. */
    public String name() {
        if (!description.isEmpty()) {
            return description;
        }
        List<String> read = plan.tableNames();
        String from = Text.listed(read.subList(0, Math.min(3, read.size())), 100) + (read.size() > 3 ? ", ..." : "");
        return plan.below()
                .filter(step -> !step.isScan() && !step.table().isEmpty())
                .findFirst()
                .map(write -> write + (read.isEmpty() ? "" : " from " + from))
                .orElse(read.isEmpty() ? "" : "read of " + from);
    }

    /** Whether a query of this description is a table format's work on its own log, which no result depends on. */
    public static boolean isBookkeeping(String description) {
        return description.matches("(?s)\\w+: (.*: )?(Compute snapshot for version|Filtering files for query).*");
    }

    public long duration() {
        return end - start;
    }

    /** The operators that ran for it. */
    public Stream<Step> steps() {
        return plan.below().filter(Step::runs);
    }

    /** Equal for two runs of one query, whichever join strategies and shuffles Spark chose for them. */
    public String shape() {
        Stream<Step> telling = plan.below()
                .filter(step ->
                        step.isScan() || step.combinesRows() || step.name().equals("Range"));
        return telling.map(Query::shapeOf).distinct().sorted().collect(Collectors.joining(";"));
    }

    private static String shapeOf(Step step) {
        if (step.isJoin() || step.isScan()) {
            return step.isJoin() ? "join" : step.toString().replaceAll("\\d+", "0");
        }
        return step.isAggregate() ? "group " + step.text().replaceFirst("^\\w+", "") : step.name() + step.keys();
    }

    @Override
    public String toString() {
        String name = name();
        return "query " + id + (name.isEmpty() ? "" : " (" + Text.shorten(name, 60) + ")");
    }
}
