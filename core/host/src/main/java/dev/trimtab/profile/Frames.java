package dev.trimtab.profile;

import dev.trimtab.metrics.profile.Stacks;
import dev.trimtab.spi.Text;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;

/** Cuts a thread's stack down to the frames that say what it does. */
final class Frames {
    private static final int OUTERMOST = 8;
    private static final int INNERMOST = 16;
    private static final String SPARK = "org.apache.spark.";
    private static final Set<String> WARMING_UP = Set.of("<clinit>", "linkCallSite", "loadClass", "createPythonWorker");
    private static final String[] JDK = {"java.", "javax.", "jdk.", "sun.", "com.sun."};
    private static final String[] LIBRARIES = ArrayUtils.addAll(JDK, prefixes("library"));
    /** These only pass a call on. */
    private static final String[] PLUMBING = prefixes("plumbing");

    private Frames() {}

    private static String[] prefixes(String kind) {
        Stream<String> lines =
                Text.resource(Frames.class, "packages.txt").lines().filter(line -> line.startsWith(kind));
        return lines.flatMap(
                        line -> Stream.of(line.replace("~", SPARK).split(" ")).skip(1))
                .toArray(String[]::new);
    }

    static List<String> of(ThreadInfo thread) {
        StackTraceElement[] stack = thread.getStackTrace();
        List<String> frames = new ArrayList<>();
        String caller = "";
        for (int at = stack.length - 1; at >= 0; at--) {
            String type = stack[at].getClassName();
            String method = stack[at].getMethodName();
            if (WARMING_UP.contains(method) || (method.equals("<init>") && type.equals(SPARK + "SparkContext"))) {
                return List.of(Stacks.WARMING_UP);
            }
            boolean passes = StringUtils.startsWithAny(type, PLUMBING)
                    || type.contains("$$Lambda")
                    || (type.equals("java.lang.Thread") && method.startsWith("run"));
            // Of a library, only the way in tells anything.
            String owner = ownerOf(type, method);
            if (at == 0 || (!passes && !owner.equals(caller))) {
                String place = StringUtils.startsWithAny(type, LIBRARIES) || passes
                        ? ""
                        : "(" + stack[at].getFileName() + ":" + stack[at].getLineNumber() + ")";
                String frame = (StringUtils.substringBefore(type, "$$Lambda") + "." + method + place).replace(';', ',');
                // A recursion counts once.
                int earlier = frames.indexOf(frame);
                frames.subList(earlier < 0 ? frames.size() : earlier, frames.size())
                        .clear();
                frames.add(frame);
                caller = owner;
            }
        }
        if (thread.getThreadState() == Thread.State.BLOCKED) {
            frames.add(Stacks.BLOCKED);
        }
        return capped(frames);
    }

    private static String ownerOf(String type, String method) {
        if (type.contains("GeneratedClass") || !StringUtils.startsWithAny(type, LIBRARIES)) {
            return type + method;
        }
        return type.startsWith(SPARK) ? type : StringUtils.substringBeforeLast(type, ".");
    }

    private static List<String> capped(List<String> frames) {
        if (frames.size() > OUTERMOST + INNERMOST) {
            frames.subList(OUTERMOST, frames.size() - INNERMOST).clear();
        }
        return frames;
    }

    /** Whether the thread is at the socket between Spark and Python. */
    static boolean waitsForPython(ThreadInfo thread) {
        StackTraceElement[] stack = thread.getStackTrace();
        for (StackTraceElement frame : stack) {
            String type = frame.getClassName();
            if (!StringUtils.startsWithAny(type, JDK)
                    && !StringUtils.startsWithAny(type, "org.apache.arrow.", "scala.")) {
                return stack[0].getClassName().startsWith("sun.nio.ch.")
                        && (type.startsWith("py4j.") || (type.startsWith(SPARK) && type.contains(".python.")));
            }
        }
        return false;
    }
}
