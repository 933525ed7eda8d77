package dev.trimtab.metrics;

import dev.trimtab.metrics.profile.TrimtabFailure;
import dev.trimtab.spi.Secrets;
import dev.trimtab.spi.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Finds the root cause in what Spark prints of an error: Java's chain of causes, with Python's tracebacks inside it. */
public final class ErrorText {
    private static final int LONGEST = 200_000;
    private static final String TRACEBACK = "Traceback (most recent call last):";
    private static final Pattern SCHEDULERS_WORDS = Pattern.compile(
            "^.*?(?:most recent failure: Lost task \\S+ in stage \\S+ \\(TID [^)]*\\)(?: \\([^)]*\\))?:|Most recent failure reason:)\\s*"
                    + "|^(?:[\\w.]+: )?Job aborted due to stage failure: (?!.*(?i:most recent failure))");
    private static final Pattern THROWN = Pattern.compile(
            "(?:Caused by: |: )?((?:[\\w$]+\\.)+[\\w$]*(?:Exception|Error|Throwable)[\\w$]*)(?:: ?(.*))?");
    private static final Pattern RAISED = Pattern.compile("([\\w.<>]+)(?:: ?(.*))?");
    private static final Pattern CONDITION = Pattern.compile("\\[([A-Z][A-Z_.0-9]+)] ?");
    /** Conditions that only say where another error came up. */
    private static final Pattern WRAPPER = Pattern.compile(
            "TASK_WRITE_FAILED|FAILED_READ_FILE(\\.NO_HINT)?|FAILED_EXECUTE_UDF|STREAM_FAILED|FOREACH_.*|INTERNAL_ERROR.*|PYTHON_EXCEPTION|");

    private static final Pattern PYTHON_FRAME = Pattern.compile("\\s+File \"([^\"]+)\", line (\\d+).*");
    private static final Pattern PYTHON_LIBRARY = Pattern.compile(
            "(site|dist)-packages|[/\\\\](pyspark|py4j)[/\\\\.-]|[/\\\\][lL]ib[/\\\\]python\\d|^<(frozen|string)|\\.pyx$|\\.pxi$");
    /** A function that a program gave to Spark. Frames of drivers and other libraries have other names. */
    private static final Pattern USERS_FRAME = Pattern.compile(
            "\\s+at (?!(?:org\\.apache|scala|java|jdk|sun|py4j|io\\.delta|com\\.(?:databricks|google|amazon\\w*))\\.)\\S*"
                    + "(?:\\$anonfun|lambda\\$|\\.call|\\.apply|\\.evaluate)[^(]*\\(([^():]+:\\d+)\\)");

    private static final Pattern CALLED_FROM = Pattern.compile("\" was called from\\s+(?:\\S*\\()?([^\\n()]+:\\d+)");
    private static final Pattern FILE =
            Pattern.compile("(?<![\\w:])(?!https?:|spark:|jdbc)[a-z][a-z0-9]+:/[^\\s,;'\"\\])]+");

    /** One link of the chain. */
    private record Link(String type, String condition, String message) {}

    private final List<Link> chain = new ArrayList<>();
    private String pythonLine = "";
    private String javaLine = "";

    private ErrorText() {}

    public static Failure read(String text, long query, int stage) {
        ErrorText error = new ErrorText();
        String head = StringUtils.left(text, LONGEST);
        error.scan(StringUtils.substringBefore(head, "\nDriver stacktrace:"));
        Link root = error.root();
        Matcher called = CALLED_FROM.matcher(head);
        String line = StringUtils.defaultString(
                StringUtils.firstNonEmpty(error.pythonLine, called.find() ? called.group(1) : "", error.javaLine));
        String file = error.chain.stream()
                .filter(link -> !link.condition().equals("TASK_WRITE_FAILED")
                        && !link.message().contains("Task failed while writing"))
                .flatMap(link -> FILE.matcher(link.message()).results())
                .map(found -> StringUtils.stripEnd(found.group(), ".:"))
                .findFirst()
                .orElse("");
        String place = plain(line.replaceFirst("^.*[/\\\\]", ""));
        return new Failure(root.type(), root.condition(), plain(root.message()), plain(file), place, query, stage);
    }

    /** @param traceback of an error that the program did not catch */
    public static TrimtabFailure raised(String traceback) {
        Failure failure = read(traceback, -1, -1);
        boolean fromSpark = Pattern.compile("(?m)^(py4j|pyspark)\\.[\\w.]+:")
                .matcher(traceback)
                .find();
        return new TrimtabFailure(
                System.currentTimeMillis(),
                fromSpark,
                failure.type(),
                failure.condition(),
                failure.message(),
                failure.file(),
                failure.line());
    }

    private void scan(String text) {
        boolean inTraceback = false;
        for (String whole : text.lines().filter(line -> !line.isBlank()).toList()) {
            String line =
                    SCHEDULERS_WORDS.matcher(StringUtils.left(whole, 4000)).replaceFirst("");
            Matcher frame = (inTraceback ? PYTHON_FRAME : USERS_FRAME).matcher(line);
            Matcher thrown = (inTraceback ? RAISED : THROWN).matcher(line);
            if (line.endsWith(TRACEBACK)) {
                inTraceback = true;
            } else if (frame.matches()) {
                if (!inTraceback) {
                    javaLine = frame.group(1);
                } else if (!PYTHON_LIBRARY.matcher(frame.group(1)).find()) {
                    pythonLine = frame.group(1) + ":" + frame.group(2);
                }
            } else if (thrown.matches()) {
                add(thrown.group(1), StringUtils.defaultString(thrown.group(2)));
                inTraceback = false;
            } else if (chain.isEmpty() && !inTraceback && !line.isEmpty()) {
                add("", line);
            }
        }
    }

    private void add(String type, String message) {
        Matcher inner = THROWN.matcher(message);
        Matcher condition = CONDITION.matcher(message);
        String name = type.substring(Math.max(type.lastIndexOf('.'), type.lastIndexOf('$')) + 1);
        if (inner.matches()) {
            add(inner.group(1), StringUtils.defaultString(inner.group(2)));
        } else if (condition.lookingAt()) {
            chain.add(new Link(name, condition.group(1), message.substring(condition.end())));
        } else {
            chain.add(new Link(name.equals("SparkException") ? "" : name, "", message));
        }
    }

    /** Lack of memory, or else Spark's own account of the error, or else the deepest cause that says anything. */
    private Link root() {
        Stream<Predicate<Link>> preferred = Stream.of(
                link -> link.message()
                        .matches(
                                ".*(enough memory to build and broadcast|Python worker exited|Kryo serialization failed).*"),
                link -> link.type().endsWith("OutOfMemoryError"),
                link -> !WRAPPER.matcher(link.condition()).matches(),
                link -> !link.message().isBlank() || !link.type().isEmpty());
        return preferred
                .flatMap(test -> chain.stream().filter(test).reduce((outer, inner) -> inner).stream())
                .findFirst()
                .orElse(new Link("", "", "the log does not hold the error's text"));
    }

    private static String plain(String text) {
        String line = text.replaceFirst(" ?SQLSTATE: \\w+.*", "").replaceAll("\\bfile:(//)?(?=/)", "");
        return Text.shorten(Secrets.mask(StringUtils.stripEnd(line.strip(), ".;: ")), 500);
    }
}
