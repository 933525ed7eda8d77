package dev.trimtab.rules;

import dev.trimtab.metrics.Step;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Sizes;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** A query reads or writes many small files. */
final class SmallFiles implements Rule.ForSteps {
    private static final long MS_PER_FILE = 20;
    /** What follows the path in a write's text: its partition columns, and then its buckets. */
    private static final Pattern LAYOUT = Pattern.compile(", (?:true|false), (?:\\[([^\\]]*)], )?(\\d+ buckets)?");

    @Override
    public Optional<Problem> check(Evidence evidence, Step step) {
        long files = step.figure(Step.Figure.FILES);
        long bytes = step.figure(Step.Figure.BYTES);
        if (files <= 100 || bytes < 0 || bytes / files >= 3 * Sizes.MIB) {
            return Optional.empty();
        }
        String table = step.table().isEmpty() ? step.text() : step.table();
        String seen =
                Text.format("%,d files that average %s: %s.", files, Quantity.bytes((double) bytes / files), table);
        // The driver lists or commits them too, which may take as long as the tasks did.
        long most = step.stages().isEmpty() ? evidence.run().duration() : 2 * Remedies.wallTime(step);
        double lost =
                Math.min(Math.min(most, evidence.run().jobTime()), (double) files * MS_PER_FILE / evidence.slots());
        if (!step.isScan()) {
            return Optional.of(written(step, fix -> Fault.SMALL_FILES_WRITTEN.found(lost, "Spark wrote " + seen, fix)));
        }
        String input = Text.shell(table.contains("...") ? "INPUT" : table);
        Problem read = Fault.SMALL_FILES_READ.found(lost, "Spark read " + seen, "Compact them:");
        return Optional.of(read.showing("trimtab repartition " + input + " --output COMPACTED --target-size 128m"));
    }

    private static Problem written(Step write, Function<String, Problem> withFix) {
        Matcher layout = LAYOUT.matcher(write.text());
        boolean known = layout.find();
        List<String> columns =
                known && layout.group(1) != null ? List.of(layout.group(1).split(", ")) : List.of();
        long folders = write.figure(Step.Figure.PARTITIONS);
        long wanted = write.figure(Step.Figure.BYTES) / Evidence.PARTITION_BYTES + 1;
        if (write.text().contains("maxRecordsPerFile")) {
            return withFix.apply("The option maxRecordsPerFile cuts the files. Raise it.");
        }
        if (known && layout.group(2) != null) {
            return withFix.apply(
                    "Each task writes a file for each bucket. Before the write, repartition by the bucket columns into as many partitions as there are buckets.");
        }
        if (columns.isEmpty() && folders <= 0) {
            return withFix.apply("Before the write, add:").showing(Partitioning.merge(write, wanted));
        }
        if (2 * folders > write.figure(Step.Figure.FILES)) {
            return withFix.apply("Most folders have one file, so only a coarser partition column gives fewer.");
        }
        String keys = columns.isEmpty() || !columns.stream().allMatch(column -> column.matches("\\w+"))
                ? "PARTITION_COLUMNS"
                : Text.joined(columns, ", ", column -> '"' + column + '"');
        // Spark's own sort has the partition columns alone. Any other key is the user's.
        String sort = Partitioning.orderOf(write)
                .filter(order -> StringUtils.countMatches(order, "(") != columns.size())
                .map(order -> ".sortWithinPartitions(" + order + ")")
                .orElse("");
        return withFix.apply("Every task writes to every folder. Bring each folder's rows together before the write:")
                .showing(".repartition(" + keys + ")" + sort);
    }
}
