package dev.trimtab;

import dev.trimtab.mend.MendStrategy;
import dev.trimtab.mend.write.RebalanceWrite;
import org.apache.spark.sql.SparkSessionExtensions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;

/** Name it in {@code spark.sql.extensions}, and Spark mends slow queries as it plans them. */
public final class TrimtabExtensions extends AbstractFunction1<SparkSessionExtensions, BoxedUnit> {
    @Override
    public BoxedUnit apply(SparkSessionExtensions extensions) {
        String version = org.apache.spark.package$.MODULE$.SPARK_VERSION();
        Logger log = LoggerFactory.getLogger(TrimtabExtensions.class);
        try {
            if (MendStrategy.knows(version)) {
                extensions.injectCheckRule(session -> RebalanceWrite::markUnsorted);
                extensions.injectPlannerStrategy(MendStrategy::new);
            } else {
                log.warn("Trimtab mends no query: it does not know Spark {}.", version);
            }
        } catch (LinkageError e) {
            log.warn("Trimtab mends no query: it does not fit this build of Spark {}.", version, e);
        }
        return BoxedUnit.UNIT;
    }
}
