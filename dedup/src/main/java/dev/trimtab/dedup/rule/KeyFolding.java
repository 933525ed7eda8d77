package dev.trimtab.dedup.rule;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Makes spellings of a key equal, for each of the steps of {@code --normalize}. */
public enum KeyFolding {
    TRIM,
    CASE,
    UNICODE,
    /** 17.0 is 17. */
    NUMBER;

    public static final Set<KeyFolding> SPELLING = Set.of(TRIM, CASE, UNICODE);

    private static final Pattern MARGINS =
            Pattern.compile("^[\\s\\p{Z}\ufeff\u200b]++|(?<![\\s\\p{Z}\ufeff\u200b])[\\s\\p{Z}\ufeff\u200b]++$");

    public static String apply(Set<KeyFolding> steps, String text) {
        String result = steps.contains(TRIM) ? MARGINS.matcher(text).replaceAll("") : text;
        if (steps.contains(NUMBER)) {
            byte[] bytes = result.getBytes(UTF_8);
            result = result.substring(0, result.length() - bytes.length + endOfNumber(bytes, 0, bytes.length));
        }
        // Before and after folding the case, which can part a letter from its accent.
        result = steps.contains(UNICODE) ? Normalizer.normalize(result, Normalizer.Form.NFC) : result;
        result = steps.contains(CASE)
                ? result.toLowerCase(Locale.ROOT).replace("ß", "ss").replace('ς', 'σ')
                : result;
        return steps.contains(UNICODE) ? Normalizer.normalize(result, Normalizer.Form.NFC) : result;
    }

    /** Where a whole number ends if a point and zeros follow it, and else the end itself. */
    public static int endOfNumber(byte[] text, int from, int to) {
        int at = to;
        while (at > from && text[at - 1] == '0') {
            at--;
        }
        return at < to && at > from && text[at - 1] == '.' && isWhole(text, from, at - 1) ? at - 1 : to;
    }

    public static boolean isWhole(byte[] text, int from, int to) {
        int first = from < to && text[from] == '-' ? from + 1 : from;
        int at = first;
        while (at < to && text[at] >= '0' && text[at] <= '9') {
            at++;
        }
        return at == to && at > first;
    }
}
