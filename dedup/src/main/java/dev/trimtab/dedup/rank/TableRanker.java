package dev.trimtab.dedup.rank;

import dev.trimtab.data.Reading;
import dev.trimtab.data.Table;
import dev.trimtab.data.TextColumn;
import dev.trimtab.dedup.rule.BoundRule;
import dev.trimtab.dedup.rule.TableInput;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ranks a table in files, whose text may have more than one reading.
 *
 * @param old the table of {@code --against}
 */
public record TableRanker(Table table, @Nullable Table old, BoundRule bound, int cores) {
    /** @param recordsWinners whether each loser is told which row beat it */
    public Ranking rank(boolean recordsWinners) {
        Ranking ranking = new Ranking(bound, cores, recordsWinners, numbered());
        refuseAmbiguity(ranking::counts);
        return ranking;
    }

    /** A ranking's counts, whatever the doubts. */
    public RankCounts counts() {
        return new Ranking(bound, cores, false, numbered()).counts();
    }

    /** Whether its files would be in another order if they went by their numbers. */
    public boolean mayMisorder() {
        return numbered().length > 0;
    }

    /** Among rows that are equal in every column, it does not matter which wins. */
    private int[] numbered() {
        return bound.rule().wholeRow() && bound.rule().keyColumns().containsAll(TableInput.compared(table))
                ? new int[0]
                : NumberedFiles.places(table.pieces().stream()
                        .map(piece -> piece.file().path().toString())
                        .toList());
    }

    /** Stops if another way to read the order values, which fits them as well, would remove other rows. */
    public void refuseAmbiguity(Supplier<RankCounts> outcome) {
        List<TextColumn> doubtful = bound.rule().order().stream()
                .map(by -> table.textColumn(by.column()))
                .filter(column -> column.rival() != null)
                .toList();
        Set<Map<String, Reading>> tried = new HashSet<>();
        for (TextColumn column : doubtful) {
            for (Reading rival : column.doubts().rivals()) {
                // A table writes all its dates, or all its numbers, one way.
                Map<String, Reading> readings = new HashMap<>(Map.of(column.name(), rival));
                doubtful.forEach(other -> other.doubts().rivals().stream()
                        .filter(alike -> alike.form() == rival.form()
                                && alike.form() != other.reading().form())
                        .findFirst()
                        .ifPresent(alike -> readings.putIfAbsent(other.name(), alike)));
                if (tried.add(readings)
                        && new Ranking(bound.rereading(readings), cores, false).counts().loserChecksum
                                != outcome.get().loserChecksum) {
                    throw column.ambiguity(rival);
                }
            }
        }
    }
}
