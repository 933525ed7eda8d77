package dev.trimtab.mend;

import dev.trimtab.mend.join.OrJoin;
import dev.trimtab.mend.join.RangeJoin;
import dev.trimtab.mend.plan.Mend;
import dev.trimtab.mend.plan.MendExec;
import dev.trimtab.mend.plan.Site;
import dev.trimtab.mend.plan.Trees;
import dev.trimtab.mend.window.SpreadWindow;
import dev.trimtab.mend.write.ParallelCoalesce;
import dev.trimtab.mend.write.RebalanceWrite;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ReturnAnswer;
import org.apache.spark.sql.catalyst.plans.logical.Sample;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.adaptive.LogicalQueryStage;
import org.apache.spark.sql.internal.SQLConf;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.immutable.Seq;

/**
 * Lets Spark plan a whole query, and then puts a {@link MendExec} over each operator that a mend fits.
 * Spark asks before it adds its shuffles and sorts, and again whenever adaptive execution has measured a stage.
 */
public final class MendStrategy extends SparkStrategy {
    private static final String SETTING = "spark.trimtab.mend";
    private static final List<Mend> MENDS =
            List.of(new RangeJoin(), new OrJoin(), new SpreadWindow(), new ParallelCoalesce(), new RebalanceWrite());
    private static final TreeNodeTag<Boolean> ASKED_BY_US = new TreeNodeTag<>(SETTING);
    private static final Logger LOG = LoggerFactory.getLogger(MendStrategy.class);

    private final SparkSession session;

    public MendStrategy(SparkSession session) {
        this.session = session;
    }

    /** Mends lean on what Spark's operators do, which a new version may change unnoticed. */
    public static boolean knows(String sparkVersion) {
        return sparkVersion.matches("(3\\.5|4\\.[0-3])\\..*");
    }

    @Override
    public Seq<SparkPlan> apply(LogicalPlan plan) {
        if (!(plan instanceof ReturnAnswer query)
                || plan.getTagValue(ASKED_BY_US).isDefined()) {
            return Trees.seq(List.of());
        }
        String mode = setting(SETTING, "true", "always");
        if (mode.equals("false") || isStream(query)) {
            return Trees.seq(List.of());
        }
        ReturnAnswer again = new ReturnAnswer(query.child());
        again.setTagValue(ASKED_BY_US, true);
        SparkPlan stock = session.sessionState().planner().plan(again).next();
        try {
            SparkPlan mended = mended(new Site(stock, null, mode.equals("always")));
            return Trees.seq(List.of(mended == stock || isRepeatable(query) ? mended : stock));
        } catch (Exception | LinkageError | AssertionError e) {
            MendExec.rethrowIfCancelled(e);
            LOG.warn("Trimtab could not plan a mend, so the query runs as written.", e);
            return Trees.seq(List.of(stock));
        }
    }

    private SparkPlan mended(Site site) {
        if (site.node() instanceof MendExec) {
            return site.node();
        }
        SparkPlan node = site.node().mapChildren(child -> mended(new Site(child, site, site.isForced())));
        for (Mend mend : MENDS) {
            if (mend.fits(site) && setting(SETTING + "." + mend.id(), "true").equals("true")) {
                return MendExec.over(node, mend, site.isForced());
            }
        }
        return node;
    }

    /** The queries inside {@code foreachBatch} belong to the stream too. */
    private boolean isStream(LogicalPlan query) {
        return query.isStreaming() || session.sparkContext().getLocalProperty("sql.streaming.queryId") != null;
    }

    /** A mend may read rows twice or move them, so they must not depend on chance or on their position. */
    private static boolean isRepeatable(LogicalPlan query) {
        return query.deterministic()
                && !query.exists(node -> node instanceof Sample
                        || (node instanceof LogicalQueryStage stage && !isRepeatable(stage.logicalPlan())));
    }

    /** A mistyped value must not fail the query, so it counts as false. */
    private static String setting(String key, String... ways) {
        String value = SQLConf.get().getConfString(key, "true").strip().toLowerCase(Locale.ROOT);
        if (value.equals("false") || List.of(ways).contains(value)) {
            return value;
        }
        LOG.warn("{} takes {} or false. '{}' counts as false.", key, String.join(", ", ways), value);
        return "false";
    }
}
