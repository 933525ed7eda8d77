package dev.trimtab.rules;

import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Arrays are exploded against each other, or into rows that the next step takes back. */
final class ExplodingGenerate implements Rule.ForSteps {
    private static final long LEAST_ROWS = 1_000_000;
    private static final int GROWTH = 2;
    private static final int WASTED_GROWTH = 20;
    private static final Pattern PARTS =
            Pattern.compile("Generate \\w+\\((.*?)\\)(?:, \\[[^\\]]*])?, (?:true|false), \\[([^\\]]*)]");

    @Override
    public Optional<Problem> check(Evidence evidence, Step top) {
        if (!isGenerate(top)
                || top.rows() < LEAST_ROWS
                || above(top).filter(ExplodingGenerate::isGenerate).isPresent()) {
            return Optional.empty();
        }
        List<Step> chain = Stream.iterate(
                        Optional.of(top), Optional::isPresent, step -> step.flatMap(ExplodingGenerate::generateBelow))
                .flatMap(Optional::stream)
                .toList();
        long source = chain.get(chain.size() - 1).children().get(0).rows();
        double growth = (double) top.rows() / Math.max(1, source);
        // Exploding what an earlier explode gave is the plain way to flatten nested arrays.
        List<Step> crossed = chain.stream()
                .filter(step -> step.rows() >= GROWTH * step.children().get(0).rows())
                .filter(step -> chain.stream().skip(chain.indexOf(step) + 1L).noneMatch(lower -> feeds(lower, step)))
                .toList();
        String turned = Text.format("turned %,d rows%s into %,d", source, Remedies.of(top), top.rows());
        double lost = Remedies.wallTime(top) * (1 - 1 / growth);
        if (source > 0 && crossed.size() > 1) {
            List<String> arrays =
                    new ArrayList<>(crossed.stream().map(step -> part(step, 1)).toList());
            Collections.reverse(arrays);
            String seen = Text.format(
                    "exploding %s one after another %s: every element met every other.",
                    Text.listed(arrays, 100), turned);
            String fix = "If that is not meant, the result is wrong too. inline(arrays_zip(" + String.join(", ", arrays)
                    + ")) pairs the elements by position, and so gives other rows. If it is meant, filter each array before it is exploded.";
            return Optional.of(Fault.EXPLODING_GENERATE
                    .found(lost, seen, fix)
                    .headlined("%d explodes in a row multiplied the rows by %,.0f", crossed.size(), growth));
        }
        String fix =
                "Work on the array in place, with filter(), exists(), transform() or aggregate(), and explode only what is left.";
        String seen = "exploding " + Text.shorten(part(top, 1), 100) + " " + turned;
        return undoing(top)
                .filter(any -> source > 0 && growth >= WASTED_GROWTH)
                .map(undone -> Fault.EXPLODING_GENERATE.found(lost, seen + ", and " + undone + ".", fix))
                .map(one -> one.headlined(
                        "An explode multiplied the rows by %,.0f, and the next step took them back", growth));
    }

    private static Optional<String> undoing(Step generate) {
        Step next = generate.parent().orElse(generate);
        if (next.name().endsWith("Filter") && next.rows() >= 0 && next.rows() <= generate.rows() / 10) {
            return Optional.of(Text.format("the filter after it kept %,d", next.rows()));
        }
        // Back to about one row for each that came in, by keys that the explode did not make.
        long before = generate.children().get(0).rows();
        List<String> kept =
                List.of(StringUtils.defaultString(StringUtils.substringBetween(generate.text(), "), [", "]"))
                        .split(", "));
        return above(generate)
                .filter(step -> step.isAggregate()
                        && !step.keys().isEmpty()
                        && kept.containsAll(step.keys())
                        && 2 * step.rows() >= before)
                .map(step -> "the " + step + " put them together again");
    }

    private static boolean isGenerate(Step step) {
        return step.name().endsWith("Generate") && step.children().size() == 1;
    }

    private static boolean isPassage(Step step) {
        return step.children().size() == 1 && step.name().matches(".*(Project|Filter)");
    }

    private static Optional<Step> above(Step step) {
        return step.parent().flatMap(parent -> isPassage(parent) ? above(parent) : Optional.of(parent));
    }

    private static Optional<Step> generateBelow(Step step) {
        Step input = step.children().get(0);
        return isPassage(input) ? generateBelow(input) : Optional.of(input).filter(ExplodingGenerate::isGenerate);
    }

    /** Whether the upper one's array comes from the lower one's output, directly or through projections. */
    private static boolean feeds(Step lower, Step upper) {
        Set<String> made = new HashSet<>(words(part(lower, 2)));
        for (Step step = lower; !step.equals(upper); step = step.parent().orElse(upper)) {
            for (String column :
                    step.name().endsWith("Project") ? step.text().split("(?<= AS \\w{1,100})[,\\]]") : new String[0]) {
                String computed =
                        StringUtils.substringBeforeLast(column, " AS ").replaceFirst("^(Project \\[| )(\\w+, )*", "");
                if (column.contains(" AS ") && !Collections.disjoint(made, words(computed))) {
                    made.add(StringUtils.substringAfterLast(column, " AS "));
                }
            }
        }
        return part(upper, 1).isEmpty() || !Collections.disjoint(made, words(part(upper, 1)));
    }

    private static List<String> words(String text) {
        return List.of(text.split("\\W+"));
    }

    /** 1 for what it explodes, 2 for the columns that it makes. */
    private static String part(Step generate, int group) {
        Matcher parts = PARTS.matcher(generate.text());
        return parts.find() ? parts.group(group) : "";
    }
}
