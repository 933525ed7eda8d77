package dev.trimtab.host;

import dev.trimtab.spi.Gate;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Job;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Text;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.io.function.IOConsumer;
import picocli.CommandLine;

/**
 * A job with its options filled in. The command, {@code spark-submit}, Python and the test kit all run jobs through this
 * class: parse, let the job plan and pass the gate to its commit, and report.
 */
record Invocation(String name, Job job, List<String> arguments, CommonOptions options, CommandLine parser) {
    static Invocation parse(String name, Job job, List<String> arguments) {
        CommonOptions options = new CommonOptions();
        CommandLine parser = Help.parser(job, options);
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
        return new Invocation(name, job, arguments, options, parser);
    }

    /** @param show gets the report before {@code --report} is written, which may fail */
    Report run(RunContext context, IOConsumer<Report> show) throws IOException {
        ReportFile file = options.report == null ? null : ReportFile.check(options.report, context, arguments);
        Report report;
        try (Gate gate = context.gate()) {
            report = job.run(context);
            report.addAll(ListUtils.removeAll(gate.doubts(), report.findings()));
            gate.release();
        }
        context.endProgress();
        show.accept(report);
        if (file != null) {
            file.write(name, report);
        }
        return report;
    }
}
