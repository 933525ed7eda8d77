package dev.trimtab.host;

import dev.trimtab.data.TableFormat;
import dev.trimtab.render.Cells;
import dev.trimtab.render.JsonRenderer;
import dev.trimtab.render.Renderings;
import dev.trimtab.render.TextRenderer;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Job;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Secrets;
import dev.trimtab.spi.Text;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine;

/** Parses a job's options, runs it and renders its report. */
public final class JobRunner {
    private final PrintStream out;
    private final PrintStream err;
    private final List<ClassLoader> formatLoaders;

    public JobRunner(PrintStream out, PrintStream err) {
        this(out, err, List.of());
    }

    JobRunner(PrintStream out, PrintStream err, List<ClassLoader> formatLoaders) {
        this.formatLoaders = formatLoaders;
        this.out = out;
        this.err = err;
    }

    /** Returns the exit status. */
    public int run(String name, Job job, List<String> arguments, Function<CommonOptions, HostContext> contexts) {
        CommonOptions options = new CommonOptions();
        OptionalInt passedOn = OptionalInt.empty();
        Thread thread = Thread.currentThread();
        ClassLoader previous = thread.getContextClassLoader();
        // Spark captures this loader as it starts, and reads task results with it.
        thread.setContextClassLoader(JobClassLoader.of(job, formatLoaders));
        try {
            CommandLine parser = Help.parser(job, options);
            parse(name, parser, arguments);
            try (HostContext context = contexts.apply(options)) {
                if (options.help) {
                    out.print(Help.usage(name, job, parser, context.extensions(TableFormat.class)));
                    return 0;
                }
                ReportFile file = options.report == null ? null : ReportFile.check(options.report, context, arguments);
                Report report = job.run(context);
                passedOn = report.exitStatus();
                context.endProgress();
                PrintStream stream = passedOn.isEmpty() || options.renderings ? out : err;
                stream.print(render(name, report, options));
                stream.flush();
                if (file != null) {
                    file.write(name, report);
                }
                if (report.checkFailed() || passedOn.isPresent()) {
                    return passedOn.orElse(3);
                }
                context.announceSuccess();
                return 0;
            }
        } catch (Exception | LinkageError | OutOfMemoryError | StackOverflowError e) {
            return passedOn.orElse(fail(e, options.verbose));
        } finally {
            thread.setContextClassLoader(previous);
        }
    }

    private static String render(String name, Report report, CommonOptions options) throws IOException {
        if (options.renderings) {
            return Renderings.render(name, report);
        }
        return options.json ? JsonRenderer.render(name, report) : TextRenderer.render(report);
    }

    int fail(Throwable error, boolean verbose) {
        Failures.Failure failure = Failures.explain(error);
        if (verbose) {
            err.print(Secrets.mask(ExceptionUtils.getStackTrace(error)));
        }
        err.println("trimtab: " + Cells.line(failure.message()));
        return failure.status();
    }

    static void parse(String name, CommandLine parser, List<String> arguments) {
        try {
            parser.parseArgs(arguments.toArray(String[]::new));
        } catch (CommandLine.ParameterException e) {
            // A mistyped flag usually also leaves a required one missing; the typo is the cause.
            Set<String> flags = parser.getCommandSpec().optionsMap().keySet();
            for (String argument :
                    arguments.stream().takeWhile(word -> !word.equals("--")).toList()) {
                String flag = argument.split("=", 2)[0];
                if (flag.startsWith("--") && !flags.contains(flag)) {
                    throw new InputException(
                            "%s has no flag %s.%s See 'trimtab %1$s --help'.",
                            name, flag, Text.didYouMean(flag, flags));
                }
            }
            throw new InputException("%s. See 'trimtab %s --help'.", Text.summary(e), name);
        }
    }
}
