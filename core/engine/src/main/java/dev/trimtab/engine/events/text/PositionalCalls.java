package dev.trimtab.engine.events.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds what {@link dev.trimtab.metrics.Run#positionalCalls()} lists. */
public final class PositionalCalls {
    /** A longer seed is one that Spark drew. */
    private static final String SEED = "-?\\d{1,15}";

    private static final Pattern IN_A_PLAN = Pattern.compile("\\b(randn?\\(" + SEED + "\\)"
            + "|randstr\\(\\d+, " + SEED + "(?=[,)])"
            + "|uuid\\(Some\\(" + SEED + "\\)\\)"
            + "|(monotonically_increasing_id|SPARK_PARTITION_ID)\\(\\)"
            + "|partial_(percentile_approx|approx_percentile|histogram_numeric)\\()");
    /** The last letters of those names, so that few calls are decoded. */
    private static final Set<String> ENDINGS = Set.of("nd", "dn", "tr", "id", "ID", "ox", "le", "ic");

    private static final int LONGEST = 28;

    private static final Pattern ACTION = Pattern.compile("[\\w.$]+\\.(approxQuantile|takeSample)\\(");
    private static final Pattern TRAINING = Pattern.compile(
            "\\n(org\\.apache\\.spark\\.ml(lib)?|ml\\.dmlc|com\\.microsoft\\.azure\\.synapse)\\.[\\w.$]*[.$](fit|train|run)");

    private PositionalCalls() {}

    /** Looks at the call whose bracket opens at {@code at}, in a plan's text that lies between the other two. */
    public static void inPlan(byte[] bytes, int start, int at, int end, Consumer<String> found) {
        if (ENDINGS.contains(new String(bytes, at - 2, 2, ISO_8859_1))) {
            int first = Math.max(start, at - LONGEST);
            IN_A_PLAN
                    .matcher(new String(bytes, first, Math.min(end, at + LONGEST) - first, ISO_8859_1))
                    .results()
                    .forEach(call -> found.accept(call.group()));
        }
    }

    /** @param stack a call site's long form, whose first line is the method of Spark's that was called */
    public static void inStack(String stack, Consumer<String> found) {
        Matcher action = ACTION.matcher(stack);
        if (TRAINING.matcher(stack).find()) {
            found.accept("model training");
        } else if (action.lookingAt()) {
            found.accept(action.group(1));
        }
    }
}
