package dev.trimtab.rules.profile;

import dev.trimtab.metrics.text.Call;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;

/** Finds the function in a plan that a frame belongs to. Spark names its classes and methods after their functions. */
final class CallMatcher {
    private static final Pattern IMPLEMENTS = Pattern.compile(
            "catalyst\\.(expressions\\.(?!Unsafe|codegen|Bound|Joined|GeneratedClass.*(_do|Agg_|\\.(apply|eval|processNext)))|util|json|csv|xml)|UTF8String|commons\\.codec");
    private static final Pattern BOUNDARY = Pattern.compile("[^A-Za-z0-9]+|(?<=[a-z0-9])(?=[A-Z])");
    private static final Set<String> VAGUE =
            Set.of("get to from try of is array map string str utils evaluator evaluate eval expression".split(" "));

    private CallMatcher() {}

    /** Several if the frame fits them equally well, and none if it fits none. */
    static List<Call> matching(String frame, List<Call> calls) {
        List<Call> best = new ArrayList<>();
        if (IMPLEMENTS.matcher(frame).find()) {
            Set<String> said = words(
                    frame.contains("GeneratedClass") ? StringUtils.substringAfterLast(frame, ".") : Place.brief(frame));
            // SQL writes InitCap as one word.
            String type = StringUtils.substringBeforeLast(frame, ".").replaceFirst(".*[.$](?=.)", "");
            said.add(type.toLowerCase(Locale.ROOT));
            double highest = 0.5;
            for (Call call : calls) {
                double fit = fit(words(call.name()), said);
                if (fit > highest) {
                    best.clear();
                    highest = fit;
                }
                if (fit == highest) {
                    best.add(call);
                }
            }
        }
        if (!best.isEmpty()) {
            return best;
        }
        Activity library =
                Activity.first(Activity.ALL.details(), List.of(frame)).orElse(Activity.NONE);
        return ListUtils.select(calls, call -> library.isDoneBy(call.name()));
    }

    /** The share of a name's words that the frame has, and a little more for each. */
    private static double fit(Set<String> name, Set<String> said) {
        long shared = name.stream()
                .filter(word -> said.stream()
                        .anyMatch(other -> word.length() < 4 ? other.equals(word) : other.startsWith(word)))
                .count();
        return (double) shared / Math.max(1, name.size()) + shared / 100.0;
    }

    private static Set<String> words(String name) {
        return BOUNDARY.splitAsStream(name)
                .map(word -> word.toLowerCase(Locale.ROOT))
                .filter(word -> !word.isEmpty() && !VAGUE.contains(word))
                .collect(Collectors.toCollection(HashSet::new));
    }
}
