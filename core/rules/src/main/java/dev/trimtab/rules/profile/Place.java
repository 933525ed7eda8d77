package dev.trimtab.rules.profile;

import dev.trimtab.metrics.Step;
import dev.trimtab.metrics.profile.Stacks;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * What one stack was doing.
 *
 * @param label in the user's terms, such as {@code regexp_extract(line, ...)}. Stacks with one label are added up
 * @param step the operator, if the stack shows it
 * @param detail what it did within that, or empty
 * @param fix what is known to help there, or empty
 * @param frames the part of the stack that lies within it
 */
public record Place(String label, Kind kind, @Nullable Step step, String detail, String fix, List<String> frames) {
    /** How much its time says. */
    public enum Kind {
        /** A function, a frame or a codec that the user chose. */
        CHOSEN,
        PYTHON,
        /** What every query does: reading, shuffling, sorting, writing. */
        ORDINARY,
        WARMING_UP
    }

    static final Place WARMING_UP = new Place("starting up and loading code", Kind.WARMING_UP, null, "", "", List.of());

    /** A frame without its package: {@code UTF8String.indexOf}, or {@code score (job.py:12)}. */
    public static String brief(String frame) {
        String name = StringUtils.substringBefore(frame, "(");
        String plain = name.replaceFirst("^([a-z]\\w*\\.){2,}(?=[A-Z])", "")
                .replace("GeneratedClass$", "")
                .replaceAll("\\$(?=\\.|$)", "");
        return Stacks.isUsers(frame) ? plain + " " + frame.substring(name.length()) : plain;
    }

    static String withoutLine(String line) {
        return line.replaceFirst(":-?\\d+\\).*", ")");
    }

    /** The innermost line of the user's own, with the library that it called. Empty if the frames have none. */
    static String usersLine(List<String> frames) {
        for (int at = frames.size() - 1; at >= 0; at--) {
            if (Stacks.isUsers(frames.get(at))) {
                return brief(frames.get(at)) + (at + 1 < frames.size() ? ", calling " + brief(frames.get(at + 1)) : "");
            }
        }
        return "";
    }
}
