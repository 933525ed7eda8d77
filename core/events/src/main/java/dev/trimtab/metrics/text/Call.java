package dev.trimtab.metrics.text;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * A function that an operator calls.
 *
 * @param text its first call, with the first argument alone, such as {@code regexp_extract(line, ...)}
 * @param times how many calls the plan shows. Spark leaves out those past the 25th column
 */
public record Call(String name, String text, int times) {
    private static final int MOST = 16;
    private static final Pattern START =
            Pattern.compile("(?<![\\w.$])([A-Za-z_<][\\w.<>]*+)\\(|CASE WHEN| LIKE | IN \\(");
    private static final Pattern FIRST_ARGUMENT = Pattern.compile("([\\w.*]{0,40})(\\)|,| as \\w+\\))");
    /** What a plan prints as a call, and no user wrote. */
    private static final Pattern SPARKS_OWN = Pattern.compile(
            "is(not)?null|\\w*(definition|frame|partitioning)|lambda\\w+|known\\w+|(static_?)?invoke|\\w+type|[A-Z]\\w*[a-z]\\w*|decimal|toprettystring|promote_precision|might_contain");

    /** @param operator its text, masked and without expression ids */
    public static List<Call> in(String operator) {
        Map<String, Call> calls = new LinkedHashMap<>();
        for (Matcher start = START.matcher(operator); start.find() && calls.size() < MOST; ) {
            boolean isWords = start.group(1) == null;
            String name = isWords ? StringUtils.strip(start.group(), " (") : asWritten(start.group(1));
            if (!SPARKS_OWN.matcher(name).matches() || name.matches("Contains|(Starts|Ends)With")) {
                Matcher first = FIRST_ARGUMENT.matcher(operator).region(start.end(), operator.length());
                String arguments = first.lookingAt() ? first.group().replace(",", ", ...)") : "...)";
                calls.merge(
                        name,
                        new Call(name, isWords ? name : name + "(" + arguments, 1),
                        (old, more) -> new Call(name, old.text, old.times + 1));
            }
        }
        return List.copyOf(calls.values());
    }

    /** Spark 4 prints some functions as the class or method that evaluates them. */
    private static String asWritten(String printed) {
        String name = printed.replaceFirst("^(partial|merge|finalmerge)_", "").replace("gettimestamp", "to_timestamp");
        String bare = name.replaceFirst("Evaluator$|^\\w+Utils?\\.(get)?", "");
        return bare.equals(name)
                ? name
                : bare.replaceAll("(?<=[a-z])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    }
}
