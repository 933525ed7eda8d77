package dev.trimtab.live;

import static dev.trimtab.live.Warnings.LOG;

import dev.trimtab.render.Cells;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Secrets;
import dev.trimtab.spi.Severity;
import dev.trimtab.toolkit.Durations;
import java.io.IOException;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.SparkConf;

/** The diagnosis at the application's end: its top findings to the driver's log, and all of it to the named folder. */
final class FinalReport {
    private static final String FOLDER = "spark.trimtab.report.dir";
    private static final String TIMEOUT = "spark.trimtab.report.timeout";
    /** Hadoop gives all of Spark's shutdown hooks 30 s together. */
    private static final long USUAL_TIMEOUT = 20_000;

    private static final int MOST_LOGGED = 3;

    /** On a thread that cannot keep the JVM alive, since a file system may never answer. */
    static void makeInTime(Diagnoses diagnoses) {
        SparkConf conf = diagnoses.spark.getConf();
        long timeout = Math.max(1, Durations.parse(conf.get(TIMEOUT, "")).orElse(USUAL_TIMEOUT));
        Thread maker = new Thread(
                () -> Warnings.guarded("Trimtab made no report", () -> {
                    try (diagnoses) {
                        diagnoses.profiler.close();
                        // Spark 4 ends its plugins while the last events are still on their way.
                        diagnoses.log.catchUp(timeout / 4);
                        make(diagnoses, conf.get(FOLDER, "").strip());
                    }
                }),
                "trimtab-report");
        maker.setDaemon(true);
        maker.start();
        try {
            maker.join(timeout);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (maker.isAlive()) {
            maker.interrupt();
            LOG.warn("Trimtab gave up on its report after {}. {} sets that limit.", Quantity.millis(timeout), TIMEOUT);
        }
    }

    private static void make(Diagnoses diagnoses, String folder) throws IOException {
        String id = diagnoses.log.id().isEmpty() ? diagnoses.spark.applicationId() : diagnoses.log.id();
        // Spark itself failed to start.
        if (id == null) {
            return;
        }
        Report report = diagnoses.of(diagnoses.log.whole());
        log(report);
        if (!folder.isEmpty()) {
            String name = StringUtils.removeEnd(folder, "/") + "/" + id.replaceAll("[^\\w.-]", "_");
            Warnings.guarded("Trimtab could not write its report to " + Secrets.mask(folder), () -> {
                diagnoses.write(report, name + ".json");
                diagnoses.write(report, name + ".html");
                LOG.info("Trimtab wrote its report to {}.html", Secrets.mask(name));
            });
        }
    }

    /** As warnings if there are any, since PySpark shows nothing less. */
    private static void log(Report report) {
        List<Finding> top = report.findings().stream()
                .filter(finding -> finding.severity() != Severity.INFO)
                .limit(MOST_LOGGED)
                .toList();
        if (top.isEmpty()) {
            LOG.info("{}", Cells.line(report.headline()));
        } else {
            LOG.warn("{}", Cells.line(report.headline()));
        }
        for (Finding finding : top) {
            String fix = StringUtils.normalizeSpace(finding.fix() + " " + finding.snippet());
            LOG.warn("{}", Cells.line(finding.id() + ": " + finding.message() + (fix.isEmpty() ? "" : " Fix: " + fix)));
        }
        report.findings().stream()
                .filter(finding -> finding.id().equals("partial-log"))
                .forEach(partial -> LOG.warn("{}", Cells.line(partial.message())));
    }
}
