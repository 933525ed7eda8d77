package dev.trimtab.dedup;

import dev.trimtab.data.DataFile;
import dev.trimtab.dedup.rank.RankCounts;
import dev.trimtab.dedup.rank.Ranking;
import dev.trimtab.dedup.rank.TableRanker;
import dev.trimtab.dedup.rule.BoundRule;
import dev.trimtab.dedup.rule.KeyFolding;
import dev.trimtab.dedup.rule.Rule;
import dev.trimtab.dedup.rule.TableInput;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Text;
import dev.trimtab.types.ColumnRoles;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.sql.types.StructField;

/** Findings on results that follow the rule, and that a user would still not expect. */
record Surprises(TableRanker ranker, RankCounts counts) {
    List<Finding> findings() {
        Rule rule = ranker.bound().rule();
        List<Finding> findings = new ArrayList<>();
        rule.order().forEach(by -> ColumnRoles.orderFinding(column(by.column())).ifPresent(findings::add));
        if (!counts.numberTwins.isEmpty()) {
            findings.add(numbers(Text.format(
                    "Some keys differ only in how a whole number is written, and were kept apart: '%s' and '%s'.",
                    Text.shorten(counts.numberTwins.get(0), 60), Text.shorten(counts.numberTwins.get(1), 60))));
        }
        if (counts.misordered > 0) {
            findings.add(misordered());
        }
        if (rule.wholeRow() && ranker.old() == null) {
            hiddenByIndex(rule).ifPresent(findings::add);
            hiddenByNumbers(rule).ifPresent(findings::add);
        }
        return findings;
    }

    private StructField column(String name) {
        return ranker.bound().rows().schema().apply(name);
    }

    private Finding misordered() {
        List<DataFile> files = IntStream.of(counts.misorderedPieces)
                .sorted()
                .mapToObj(piece -> ranker.table().pieces().get(piece).file())
                .toList();
        return Finding.warning(
                "file-order-decided",
                Text.format(
                        "Files are read in the order of their names' letters, so %s comes before %s. In the order of their numbers, %s would have another winner.",
                        files.get(0), files.get(1), Text.count(counts.misordered, "key")),
                "Pad the numbers with zeros, or add a column that tells the rows apart to --order-by.");
    }

    private Optional<Finding> hiddenByIndex(Rule rule) {
        List<String> index = rule.keyColumns().stream()
                .filter(name -> ColumnRoles.isStoredIndex(column(name)))
                .toList();
        long hidden = index.isEmpty() || index.size() == rule.keys().size() ? 0 : alsoRemovedBy(rule.without(index));
        String seen = Text.format(
                "%s would be removed but for the pandas index %s, which the file stores as a column. pandas leaves it out when it compares rows.",
                Text.count(hidden, "more row"), Text.listed(index, 200));
        List<String> excepted =
                ListUtils.union(ListUtils.removeAll(TableInput.compared(ranker.table()), rule.keyColumns()), index);
        return Optional.of(Finding.warning("index-hides-duplicates", seen, "To do the same, run again with:")
                        .withSnippet("--except " + Text.shell(String.join(",", excepted))))
                .filter(any -> hidden > 0);
    }

    private Optional<Finding> hiddenByNumbers(Rule rule) {
        List<String> mixed =
                counts.numberForms.mixed().mapToObj(rule.keyColumns()::get).toList();
        long hidden = mixed.isEmpty() || rule.policy().normalizing().contains(KeyFolding.NUMBER)
                ? 0
                : alsoRemovedBy(rule.folding(KeyFolding.NUMBER));
        return Optional.of(numbers(Text.format(
                        "%s would be removed but for whole numbers in %s that are written in two ways, like 17 and 17.0.",
                        Text.count(hidden, "more row"), Text.listed(mixed, 200))))
                .filter(any -> hidden > 0);
    }

    private static Finding numbers(String seen) {
        return Finding.warning("numbers-written-two-ways", seen, "If they are the same, run again with:")
                .withSnippet("--normalize number");
    }

    /** Ranks once more, so that no warning rests on a guess. */
    private long alsoRemovedBy(Rule other) {
        return new Ranking(new BoundRule(other, ranker.bound().rows(), null), ranker.cores(), false).counts().removed
                - counts.removed;
    }
}
