package dev.trimtab.metrics;

import dev.trimtab.metrics.text.Call;
import dev.trimtab.spi.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** One operator of a query's final plan. A figure that Spark did not record is {@link Metric#UNKNOWN}. */
public final class Step {
    /** The figures that are kept of an operator's metrics. */
    public enum Figure {
        ROWS,
        BYTES,
        FILES,
        PARTITIONS,
        /** What the operator itself timed, in milliseconds summed over tasks. */
        TIME,
        /** Rows that a write to a table copied unchanged. */
        COPIED_ROWS,
        CHANGED_ROWS,
        /** Positive for an operator of Trimtab's extension that acted. */
        MENDED
    }

    private static final Pattern FIRST_LIST = Pattern.compile("^[^\\[]*\\[([^\\]]*)\\]");
    private static final Pattern WINDOW_KEYS = Pattern.compile("windowspecdefinition\\(((?:[\\w.`]+, )*)");

    private static final Pattern PYTHON = Pattern.compile("Python|InPandas|InArrow");
    private static final Pattern PER_GROUP = Pattern.compile("Groups|AggregateInPandas|AggregatePython");
    private static final Pattern GATHERING =
            Pattern.compile("(?<![a-zA-Z])(collect_list|collect_set|listagg|percentile|median)\\(");

    private static final Pattern LIMIT = Pattern.compile(
            "(?:TakeOrderedAndProject\\(limit=|(?:Collect|Global|Local)Limit )(\\d{1,10})(?:, (?:offset=)?(\\d{1,10}))?");

    private final String name;
    // The parser fills these in.
    String text = "";
    int textLength;
    List<Call> calls = List.of();
    int block;
    String table = "";
    String tableName = "";
    String format = "";
    String scanned = "";
    boolean partitionFilter;
    boolean runs = true;
    List<Step> children = List.of();

    @Nullable
    Step parent;

    List<Stage> stages = List.of();
    long @Nullable [] figures;
    long taskTime;

    Step(String name) {
        this.name = name;
    }

    /** Spark's name for it, or a vendor's. */
    public String name() {
        return name;
    }

    /** Its keys and conditions as the plan prints them, shortened, masked, and without expression ids. */
    public String text() {
        return text;
    }

    /** How long that text was. */
    public int textLength() {
        return textLength;
    }

    /** The functions that it calls, the first few of each name. */
    public List<Call> calls() {
        return calls;
    }

    /** The number of the block of generated code that it is part of, or 0. */
    public int block() {
        return block;
    }

    /** The table or path that it reads or writes, or empty. */
    public String table() {
        return table;
    }

    /** The end of {@link #table()}, from the last part that names it. */
    public String tableName() {
        return tableName;
    }

    /** The format of the files that it reads, in lower case, or empty. */
    public String format() {
        return format;
    }

    /** Equal for two scans that read the same columns of the same table under the same filters. */
    public String scanned() {
        return scanned;
    }

    public boolean hasPartitionFilter() {
        return partitionFilter;
    }

    /** False below a cache or a reused exchange, where the plan shows work that was done elsewhere. */
    public boolean runs() {
        return runs;
    }

    public List<Step> children() {
        return children;
    }

    /** The children whose rows it takes. The others are subqueries, which give it a value or a list of partitions. */
    public List<Step> inputs() {
        return children.stream()
                .filter(child -> !child.name.contains("Subquery"))
                .toList();
    }

    public Optional<Step> parent() {
        return Optional.ofNullable(parent);
    }

    /** The stages that ran it. For an exchange, those that wrote it. */
    public List<Stage> stages() {
        return stages;
    }

    public long figure(Figure figure) {
        return figures == null ? Metric.UNKNOWN : figures[figure.ordinal()];
    }

    /** The rows that leave it. One that counts none passes on those of its input, up to its limit. */
    public long rows() {
        long own = figure(Figure.ROWS);
        Matcher limit = LIMIT.matcher(text);
        boolean limits = limit.lookingAt();
        List<Step> inputs = own >= 0 && !limits ? List.of() : inputs();
        if (inputs.isEmpty() || (inputs.size() > 1 && !name.contains("Union"))) {
            return own;
        }
        long sum = 0;
        for (Step input : inputs) {
            long rows = input.rows();
            sum = sum < 0 || rows < 0 ? Metric.UNKNOWN : sum + rows;
        }
        if (!limits || sum < 0) {
            return sum;
        }
        long tasks = name.equals("LocalLimit")
                ? Math.max(1, Distribution.of(stages, Stage::tasks).sum())
                : 1;
        long skipped = limit.group(2) == null ? 0 : Long.parseLong(limit.group(2));
        return Math.max(0, Math.min(sum, tasks * Long.parseLong(limit.group(1))) - skipped);
    }

    /** Its share of its stages' task time in milliseconds, by its rows. A guess that prices a fault, and never shows one. */
    public long taskTime() {
        return taskTime;
    }

    /** The id of the mend that it stands for, if that acted. */
    public Optional<String> mend() {
        return figure(Figure.MENDED) > 0 ? Optional.of(name.replace("Trimtab ", "")) : Optional.empty();
    }

    /** Whether a mend did its work in another way. One mend serves a join and its aggregate, or the windows on a shuffle. */
    public boolean isMended() {
        String between = isJoin() ? "Project|HashAggregate" : "Project|Window|Sort";
        Step above = parent;
        while (above != null && above.name.matches(between)) {
            above = above.parent;
        }
        return above != null
                && above.mend().filter(id -> id.endsWith("join") == isJoin()).isPresent();
    }

    public boolean isScan() {
        return name.contains("Scan") && inputs().isEmpty();
    }

    public boolean isJoin() {
        return name.contains("Join") || name.contains("Cartesian");
    }

    /** Whether it compares every row with every other. */
    public boolean isNestedLoop() {
        return name.contains("NestedLoop") || name.contains("Cartesian");
    }

    public boolean isAggregate() {
        return name.contains("Aggregate") || name.contains("GroupingAgg");
    }

    /** Whether it hands its rows to Python. */
    public boolean isPython() {
        return PYTHON.matcher(name).find();
    }

    /** Whether it calls the user's function once for each key, with all of that key's rows. */
    public boolean isGroupFunction() {
        return PER_GROUP.matcher(name).find();
    }

    /** Whether all rows of a key must fit in memory at once, because Spark cannot spill a part of them. */
    public boolean holdsWholeGroups() {
        return isGroupFunction()
                || ((isAggregate() || isWindow()) && GATHERING.matcher(text).find());
    }

    boolean combinesRows() {
        return isJoin() || isAggregate() || isWindow();
    }

    public boolean isWindow() {
        return name.contains("Window") && !name.contains("Limit");
    }

    public boolean isExchange() {
        return name.contains("Exchange") && !name.startsWith("Reused");
    }

    /** What it joins, groups or partitions by. For a join, the left side's keys. */
    public List<String> keys() {
        Matcher list = (isWindow() ? WINDOW_KEYS : FIRST_LIST).matcher(text);
        boolean keyed = isWindow() || isAggregate() || isGroupFunction() || (isJoin() && !isNestedLoop());
        String keys = keyed && list.find() ? list.group(1) : "";
        return Stream.of(keys.split(", (?![^(]*\\))"))
                .filter(StringUtils::isNotBlank)
                .toList();
    }

    /** This step and all below it, each before its inputs. */
    public Stream<Step> below() {
        return below(Step::children);
    }

    private Stream<Step> below(Function<Step, List<Step>> next) {
        List<Step> all = new ArrayList<>();
        for (Deque<Step> open = new ArrayDeque<>(List.of(this)); !open.isEmpty(); ) {
            Step step = open.pop();
            all.add(step);
            List<Step> lower = next.apply(step);
            for (int i = lower.size() - 1; i >= 0; i--) {
                open.push(lower.get(i));
            }
        }
        return all.stream();
    }

    public List<String> tables() {
        return ofScans(Step::table);
    }

    /** As {@link #tables()}, by their short names. */
    public List<String> tableNames() {
        return ofScans(Step::tableName);
    }

    /** In a few words, such as {@code SortMergeJoin on id}. */
    @Override
    public String toString() {
        if (!table.isEmpty()) {
            return (isScan() ? "scan of " : "write to ") + tableName;
        }
        return keys().isEmpty() ? name : name + (isJoin() ? " on " : " by ") + Text.listed(keys(), 60);
    }

    private List<String> ofScans(Function<Step, String> name) {
        Stream<String> names = below(Step::inputs).filter(Step::isScan).map(name);
        return names.filter(known -> !known.isEmpty()).distinct().toList();
    }
}
