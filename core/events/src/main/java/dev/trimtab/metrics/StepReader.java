package dev.trimtab.metrics;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.metrics.text.Call;
import dev.trimtab.metrics.text.Names;
import dev.trimtab.spi.Secrets;
import dev.trimtab.spi.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/** Turns a plan's JSON into steps. Wrappers that do no work are left out; any other operator passes, known or not. */
final class StepReader {
    private static final Pattern WRAPPER = Pattern.compile(
            "WholeStageCodegen.*|InputAdapter|AdaptiveSparkPlan|\\w*QueryStage|ColumnarToRow|AQEShuffleRead|CustomShuffleReader");
    private static final Pattern IDS =
            Pattern.compile("#\\d+L?|, \\[(?:plan_)?id=#?\\d+]|, state info \\[[^\\]]*]( stateStoreCkptIds = \\w+)?");
    /** A column that nobody named is named after its expression. */
    private static final Pattern ALIAS = Pattern.compile(" AS [^#]*+");

    private static final Pattern CATALOG_NAME = Pattern.compile("Scan (?:\\w+ )?([\\w`]+(?:\\.[\\w`]+)+)");
    private static final Pattern WRITTEN = Pattern.compile("^Execute \\w*Insert\\w* ([^,]+)");

    /** Hears of each metric in the plan. */
    interface Metrics {
        void found(Step step, JsonNode metric);
    }

    private final Map<String, String> texts = new HashMap<>();
    private final Map<List<Call>, List<Call>> calls = new HashMap<>();
    private int block;

    /**
     * @param longest how much of each text to keep
     * @param generated gets the topmost step of each block of generated code, by the block's name
     */
    Step read(JsonNode node, boolean runs, int longest, Map<String, Step> generated, Metrics metrics) {
        String name = node.path("nodeName").asText().strip();
        JsonNode inputs = node.path("children");
        if (inputs.size() == 1 && WRAPPER.matcher(name).matches()) {
            int outer = block;
            block = name.equals("ColumnarToRow")
                    ? block
                    : NumberUtils.toInt(StringUtils.substringBetween(name, "(", ")"));
            Step inner = read(inputs.get(0), runs, longest, generated, metrics);
            block = outer;
            // Generated code has a timer of its own, which shows what stage the operators inside ran in.
            if (name.startsWith("Whole")) {
                if (runs) {
                    generated.putIfAbsent(name, inner);
                }
                node.path("metrics").forEach(metric -> metrics.found(inner, metric));
            }
            return inner;
        }
        String text = node.path("simpleString").asText();
        Step step = new Step(shared(
                name.startsWith("Scan ") || name.startsWith("BatchScan ")
                        ? StringUtils.substringBefore(name, " ")
                        : name));
        step.runs = runs;
        step.textLength = text.length();
        step.block = block;
        if (runs && !inputs.isEmpty() && !name.matches("Execute.*|.*(Exchange|Scan).*") && text.indexOf('(') > 0) {
            step.calls = calls.computeIfAbsent(
                    Call.in(plain(
                            ALIAS.matcher(StringUtils.left(text, 20 * longest)).replaceAll(""))),
                    first -> first);
        }
        step.text = shared(shorten(text, longest));
        // A scan that another table prunes has that subquery as its child.
        if (inputs.isEmpty() || name.matches("(Execute|\\w*Scan ).*")) {
            locate(step, name, text, node.path("metadata"));
        }
        node.path("metrics").forEach(metric -> metrics.found(step, metric));
        List<Step> children = new ArrayList<>();
        for (JsonNode input : inputs) {
            boolean runsBelow = runs && !name.equals("InMemoryTableScan") && !name.startsWith("Reused");
            Step child = read(input, runsBelow, longest, generated, metrics);
            child.parent = step;
            children.add(child);
        }
        step.children = List.copyOf(children);
        return step;
    }

    /** A long text keeps its end too, where Spark prints a join's type, a UDF's kind and a stream's mode. */
    private static String shorten(String text, int longest) {
        String head = plain(StringUtils.left(text, 3 * longest));
        if (head.length() <= longest && text.length() <= 3 * longest) {
            return head;
        }
        // Masked with what comes before it, so that the cut cannot part a secret from its name.
        String tail = StringUtils.right(plain(StringUtils.right(text, 2000)), longest / 5);
        return StringUtils.left(head, longest - tail.length() - 3) + "..." + tail;
    }

    private static String plain(String text) {
        return Secrets.mask(IDS.matcher(text).replaceAll(""));
    }

    private void locate(Step step, String name, String text, JsonNode metadata) {
        Matcher catalog = CATALOG_NAME.matcher(name);
        Matcher written = WRITTEN.matcher(text);
        String location = metadata.path("Location").asText("").replaceFirst("^[^\\[]*\\[(.*?)]?$", "$1");
        step.table =
                shared(Names.brief(catalog.find() ? catalog.group(1) : written.find() ? written.group(1) : location)
                        .replaceFirst("^file:(//)?(?=/)", ""));
        step.tableName = shared(Names.ofTable(step.table()));
        step.format = shared(metadata.path("Format").asText().toLowerCase(Locale.ROOT));
        step.partitionFilter = metadata.path("PartitionFilters").asText("[]").length() > 2;
        // A text file is parsed whole, whichever columns are wanted.
        boolean parsed = step.format().matches("csv|json|text|xml");
        List<String> keys =
                parsed ? List.of("PartitionFilters") : List.of("ReadSchema", "PushedFilters", "PartitionFilters");
        String read = metadata.isEmpty()
                ? text
                : Text.joined(keys, "", key -> metadata.path(key).asText());
        step.scanned = step.table().isEmpty() && !name.contains("JDBC")
                ? ""
                : shared(Integer.toHexString((step.table() + IDS.matcher(read).replaceAll("")).hashCode()));
    }

    private String shared(String text) {
        return texts.computeIfAbsent(text, first -> first);
    }
}
