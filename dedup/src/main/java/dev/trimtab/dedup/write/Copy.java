package dev.trimtab.dedup.write;

import dev.trimtab.data.Draft;
import dev.trimtab.data.Flag;
import dev.trimtab.data.MarkedCopy;
import dev.trimtab.data.Output;
import dev.trimtab.data.TableFormat;
import dev.trimtab.dedup.rank.Ranking;
import dev.trimtab.dedup.rank.TableRanker;
import dev.trimtab.spi.JobContext;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Writes a copy of the table without the losers, or with a flag on every row.
 *
 * @param flag null to drop the losers
 * @param rewrites whether to decode and encode every value, even where pages could be copied
 */
public record Copy(
        Output output, @Nullable Flag flag, @Nullable Output losers, boolean rewrites) implements WayOut {
    @Override
    public Outcome run(JobContext context, TableRanker ranker, Ranking ranking) throws IOException {
        MarkedCopy copy = new MarkedCopy(ranker.table(), output, flag);
        copy = rewrites ? copy.rewriting(ASKED_FOR) : copy;
        if (!output.dryRun()) {
            write(copy, ranker, ranking);
        }
        Strategy strategy = copy.rewriteReason().isPresent() ? Strategy.REWRITE : Strategy.SPLICE;
        String summary = output.outcome() + (losers == null ? "" : " " + losers.outcome());
        return new Outcome(ranking.counts(), strategy, copy.method(), summary, null);
    }

    private void write(MarkedCopy copy, TableRanker ranker, Ranking ranking) throws IOException {
        if (losers == null) {
            copy.run(ranking.losers(), ranking.counts().removed);
            return;
        }
        TableFormat format = ranker.table().tableFormat();
        try (Draft kept = output.draft(format).onlyToPublish();
                Draft removed = losers.draft(format).onlyToPublish()) {
            copy.write(kept, ranking.losers(), ranking.counts().removed);
            new LoserFile(ranker, losers).write(removed, ranking);
            kept.publishWith(removed);
        }
    }
}
