package dev.trimtab.types;

import java.time.Duration;

/** Hours, minutes and seconds as text. The JDK's formatters are slow for work on every row, and refuse 24:00:00. */
final class Clock {
    private static final int DIGITS = 9;

    private Clock() {}

    /** With three, six or nine digits of a fraction, or none. */
    static StringBuilder append(StringBuilder text, long seconds, int nanos) {
        twoDigits(text, seconds / 3600).append(':');
        twoDigits(text, seconds / 60 % 60).append(':');
        twoDigits(text, seconds % 60);
        if (nanos > 0) {
            int digits = nanos % 1_000_000 == 0 ? 3 : nanos % 1_000 == 0 ? 6 : DIGITS;
            text.append('.').append(Integer.toString(1_000_000_000 + nanos), 1, 1 + digits);
        }
        return text;
    }

    private static StringBuilder twoDigits(StringBuilder text, long value) {
        return (value < 10 ? text.append('0') : text).append(value);
    }

    static Duration parse(String text, int from) {
        int colon = text.indexOf(':', from);
        int end = text.endsWith("Z") ? text.length() - 1 : text.length();
        long seconds = 3600 * Long.parseLong(text, from, colon, 10)
                + 60L * Integer.parseInt(text, colon + 1, colon + 3, 10)
                + Integer.parseInt(text, colon + 4, colon + 6, 10);
        int nanos = 0;
        for (int at = colon + 7; at < colon + 7 + DIGITS; at++) {
            nanos = 10 * nanos + (at < end ? text.charAt(at) - '0' : 0);
        }
        return Duration.ofSeconds(seconds, nanos);
    }
}
