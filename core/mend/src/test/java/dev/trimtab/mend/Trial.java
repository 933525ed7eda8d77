package dev.trimtab.mend;

import dev.trimtab.mend.plan.Trees;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.CommandResultExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AdaptiveSparkPlanExec;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;

/**
 * What a query gave.
 *
 * @param error empty if there was none
 * @param planned the mends in its final plan
 * @param applied those of them that acted
 */
public record Trial(List<String> rows, String error, Set<String> planned, Set<String> applied) {
    public static final String MODE = "spark.trimtab.mend";

    public static Trial of(SparkSession spark, String mode, String sql) {
        return of(spark, mode, () -> spark.sql(sql));
    }

    public static Trial of(SparkSession spark, String mode, Supplier<Dataset<Row>> query) {
        spark.conf().set(MODE, mode);
        Dataset<Row> frame = query.get();
        List<String> rows = List.of();
        String error = "";
        try {
            rows = frame.collectAsList().stream().map(Row::toString).toList();
        } catch (Exception e) {
            error = e.toString();
        }
        List<SparkPlan> mends = nodes(frame.queryExecution().executedPlan())
                .filter(node -> node.nodeName().startsWith("Trimtab "))
                .toList();
        return new Trial(
                rows,
                error,
                ids(mends.stream()),
                ids(mends.stream().filter(mend -> mend.longMetric("applied").value() > 0)));
    }

    public List<String> sorted() {
        return rows.stream().sorted().toList();
    }

    private static Set<String> ids(Stream<SparkPlan> mends) {
        return mends.map(mend -> mend.nodeName().split(" ")[1]).collect(Collectors.toSet());
    }

    private static Stream<SparkPlan> nodes(SparkPlan node) {
        List<SparkPlan> inputs = Trees.inputs(node);
        if (node instanceof AdaptiveSparkPlanExec adaptive) {
            inputs = List.of(adaptive.executedPlan());
        } else if (node instanceof QueryStageExec stage) {
            inputs = List.of(stage.plan());
        } else if (node instanceof CommandResultExec command) {
            inputs = List.of(command.commandPhysicalPlan());
        }
        return Stream.concat(Stream.of(node), inputs.stream().flatMap(Trial::nodes));
    }
}
