package dev.trimtab.live;

import dev.trimtab.render.HtmlRenderer;
import dev.trimtab.render.JsonRenderer;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.SparkCalls;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.spark.ui.SparkUI;
import org.apache.spark.ui.WebUITab;
import org.jspecify.annotations.Nullable;

/**
 * The diagnosis so far, in the Spark UI. The page uses none of Spark's rendering, which differs by version and vendor,
 * and every link in it is relative, so that it works behind any proxy.
 */
final class ReportTab extends WebUITab {
    private static final String PREFIX = "trimtab";
    private static final String SCRIPT = "report.js";

    private final SparkUI ui;
    private final Diagnoses diagnoses;

    private ReportTab(SparkUI ui, Diagnoses diagnoses) {
        super(ui, PREFIX);
        this.ui = ui;
        this.diagnoses = diagnoses;
    }

    /** Spark puts its own filters and access checks in front of every handler that is attached this way. */
    static void attach(SparkUI ui, Diagnoses diagnoses) {
        ReportTab tab = new ReportTab(ui, diagnoses);
        // Both servlet APIs may be on the class path, and the version number does not always tell which is in use.
        boolean jakarta = Arrays.stream(SparkUI.class.getMethods())
                .filter(method -> method.getName().equals("attachHandler") && method.getParameterCount() == 3)
                .anyMatch(method -> method.getParameterTypes()[1].getName().startsWith("jakarta."));
        Object servlet = jakarta ? JakartaServlet.of(tab::page) : JavaxServlet.of(tab::page);
        SparkCalls.call(ui, "attachHandler", "/" + PREFIX, servlet, "/*");
        ui.attachTab(tab);
    }

    /** @param path below the tab's own */
    Page page(@Nullable String path) {
        try {
            return switch (path == null ? "/" : path) {
                case "/" -> new Page(200, "text/html", HtmlRenderer.renderTab(Diagnoses.JOB, soFar(), links(), SCRIPT));
                case "/" + SCRIPT -> new Page(200, "text/javascript", HtmlRenderer.script());
                case "/report.html" -> new Page(200, "text/html", HtmlRenderer.render(Diagnoses.JOB, soFar()));
                case "/report.json" -> new Page(200, "application/json", JsonRenderer.render(Diagnoses.JOB, soFar()));
                default -> new Page(404, "text/plain", "The Trimtab tab has no such page.");
            };
        } catch (Throwable e) {
            Warnings.LOG.debug("The tab has no report", e);
            return new Page(500, "text/plain", "Trimtab could not make its report. " + Warnings.cause(e));
        }
    }

    private Report soFar() throws IOException {
        diagnoses.catchUp(2000);
        return diagnoses.of(diagnoses.log.whole());
    }

    private Map<String, String> links() {
        Map<String, String> links = new LinkedHashMap<>();
        for (WebUITab tab : SparkCalls.list(SparkCalls.call(ui, "getTabs"), WebUITab.class)) {
            if (tab != this) {
                links.put(tab.name(), "../" + tab.prefix() + "/");
            }
        }
        links.put(name(), "./");
        links.put("Save as HTML", "report.html");
        links.put("Save as JSON", "report.json");
        return links;
    }
}
