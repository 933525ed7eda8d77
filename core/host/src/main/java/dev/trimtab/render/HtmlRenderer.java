package dev.trimtab.render;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.trimtab.spi.BarChart;
import dev.trimtab.spi.Facts;
import dev.trimtab.spi.Finding;
import dev.trimtab.spi.Grid;
import dev.trimtab.spi.LineChart;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Section;
import dev.trimtab.spi.Snippet;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Timeline;
import dev.trimtab.spi.Tree;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** A report as one page that needs no network. */
public final class HtmlRenderer {
    private static final int MOST_ROWS = 10_000;

    private final StringBuilder out = new StringBuilder();
    private final Report report;
    private final boolean inSparkUi;
    /** The ids of what the findings lead to, by its section and row. */
    private final Map<List<String>, String> anchors = new HashMap<>();

    private HtmlRenderer(Report report, boolean inSparkUi) {
        this.report = report;
        this.inSparkUi = inSparkUi;
        Set<List<String>> targets = new HashSet<>();
        Stream.of(report.exhibits(), report.sections(), report.details(), report.asides())
                .flatMap(List::stream)
                .forEach(section -> {
                    targets.add(List.of(section.title(), ""));
                    if (section instanceof Grid grid) {
                        grid.rows().stream()
                                .limit(MOST_ROWS)
                                .forEach(row -> targets.add(
                                        List.of(grid.title(), row.get(0).toString())));
                    }
                });
        report.findings().stream()
                .flatMap(finding -> report.linksOf(finding).stream())
                .map(link -> List.of(link.section(), link.within()))
                .filter(targets::contains)
                .forEach(target -> anchors.putIfAbsent(target, "at" + anchors.size()));
    }

    /** An attribute for the first element that is this target, or nothing. */
    private String anchor(String section, Object row) {
        String id = anchors.get(List.of(section, row.toString()));
        return id == null || out.indexOf(" id=\"" + id + "\"") >= 0 ? "" : " id=\"" + id + "\"";
    }

    public static String render(String job, Report report) throws IOException {
        String script = script();
        String hash = Base64.getEncoder().encodeToString(org.apache.commons.codec.digest.DigestUtils.sha256(script));
        return render(job, report, "", "sha256-" + hash, "<script>" + script + "</script>");
    }

    /**
     * The page with a row of links above it. Its {@link #script} is a file beside it, since the server's own policy may
     * forbid any other.
     */
    public static String renderTab(String job, Report report, Map<String, String> links, String script)
            throws IOException {
        String row = Text.joined(links.entrySet(), "", link -> {
            String target =
                    "href=\"" + Cells.escape(link.getValue()) + (link.getValue().endsWith("/") ? "\"" : "\" download");
            return "<a " + target + ">" + Cells.escape(link.getKey()) + "</a>";
        });
        String tag = "<script src=\"" + Cells.escape(script) + "\"></script>";
        return render(job, report, "<nav>" + row + "</nav>", "self", tag);
    }

    public static String script() throws IOException {
        return resource("report.js");
    }

    private static String render(String job, Report report, String links, String allowedScript, String script)
            throws IOException {
        HtmlRenderer page = new HtmlRenderer(report, !links.isEmpty());
        page.put(
                """
                <!DOCTYPE html>
                <html lang="en"><head><meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src '%s'">
                <title>trimtab %s: %6$s</title><style>%s</style></head>
                <body>%s<main><p class="job">trimtab %2$s</p><h1>%s</h1>
                """,
                allowedScript,
                Cells.escape(job),
                resource("report.css"),
                links,
                Cells.escape(report.headline()),
                Cells.escape(Text.shorten(report.headline(), 80)));
        report.findings().stream().limit(1).forEach(page::finding);
        report.exhibits().forEach(page::section);
        report.findings().stream().skip(1).forEach(page::finding);
        report.sections().forEach(page::section);
        report.details().forEach(page::section);
        report.asides().forEach(aside -> page.section(aside, true));
        page.put("</main>%s</body></html>\n", script);
        return page.out.toString();
    }

    private void finding(Finding finding) {
        put(
                "<article class=\"%s\"><h3><span>%1$s</span> %s</h3><p>%s</p>",
                finding.severity().label(), Cells.escape(finding.id()), Cells.escape(finding.message()));
        if (!finding.fix().isEmpty()) {
            put("<p><b>Fix:</b> %s</p>", Cells.escape(finding.fix()));
        }
        if (!finding.snippet().isEmpty()) {
            code(finding.snippet());
        }
        for (Report.Link link : report.linksOf(finding)) {
            String id = anchors.get(List.of(link.section(), link.within()));
            if (id != null || (inSparkUi && link.section().isEmpty())) {
                put(
                        "<a href=\"%s\">%s</a>",
                        id != null ? "#" + id : "../" + Cells.escape(link.within()), Cells.escape(link.label()));
            }
        }
        put("</article>\n");
    }

    private void section(Section section) {
        section(section, false);
    }

    private void section(Section section, boolean folded) {
        boolean empty = (section instanceof Grid grid && grid.rows().isEmpty())
                || (section instanceof BarChart bars && bars.bars().isEmpty())
                || (section instanceof Timeline spans && spans.spans().isEmpty())
                || (section instanceof Facts facts && facts.entries().isEmpty());
        if (empty) {
            return;
        }
        if (section instanceof Tree tree) {
            put(
                    "<details%s%s><summary>%s</summary>%s</details>\n",
                    anchor(tree.title(), ""),
                    tree.expanded() && !folded ? " open" : "",
                    Cells.escape(tree.title()),
                    Trees.draw(tree));
            return;
        }
        if (folded) {
            put("<details%s><summary>%s</summary>", anchor(section.title(), ""), Cells.escape(section.title()));
        } else {
            put(
                    "<section%s>%s",
                    anchor(section.title(), ""),
                    section.title().isEmpty() ? "" : "<h2>" + Cells.escape(section.title()) + "</h2>");
        }
        if (section instanceof Facts facts) {
            put("<dl>");
            facts.entries()
                    .forEach(fact ->
                            put("<dt>%s</dt><dd>%s</dd>", Cells.escape(fact.getKey()), Cells.escape(fact.getValue())));
            put("</dl>");
        } else if (section instanceof Grid grid) {
            grid(grid);
        } else if (section instanceof Snippet snippet) {
            code(snippet.text());
        } else if (section instanceof BarChart chart) {
            out.append(Charts.bars(chart));
        } else if (section instanceof LineChart chart) {
            out.append(Charts.lines(chart));
        } else if (section instanceof Timeline timeline) {
            out.append(Charts.timeline(timeline));
        } else if (section instanceof Tree.Flame flame) {
            out.append(Flames.draw(flame));
        }
        put(folded ? "</details>\n" : "</section>\n");
    }

    private void grid(Grid grid) {
        List<String> styles = IntStream.range(0, grid.columns().size())
                .mapToObj(column -> Cells.isNumeric(grid, column) ? " class=\"n\"" : "")
                .toList();
        put("<div class=\"scroll\"><table><thead><tr>");
        for (int column = 0; column < styles.size(); column++) {
            put(
                    "<th%s><button>%s</button></th>",
                    styles.get(column), Cells.escape(grid.columns().get(column)));
        }
        put("</tr></thead><tbody>");
        for (List<Object> row :
                grid.rows().subList(0, Math.min(MOST_ROWS, grid.rows().size()))) {
            out.append("<tr").append(anchor(grid.title(), row.get(0))).append('>');
            for (int column = 0; column < styles.size(); column++) {
                out.append("<td").append(styles.get(column));
                Cells.number(row.get(column))
                        .ifPresent(value ->
                                out.append(" data-value=\"").append(value).append('"'));
                out.append('>').append(Cells.escape(row.get(column))).append("</td>");
            }
            out.append("</tr>\n");
        }
        put("</tbody></table></div>");
        if (grid.rows().size() > MOST_ROWS) {
            put(
                    "<p class=\"note\">The first %,d of %,d rows; the JSON report has them all.</p>",
                    MOST_ROWS, grid.rows().size());
        }
    }

    private void code(String text) {
        put(
                "<div class=\"code\"><pre>%s</pre><button>Copy</button></div>",
                Cells.markup(String.join("\n", Cells.lines(text))));
    }

    private void put(String pattern, Object... values) {
        out.append(Text.format(pattern, values));
    }

    private static String resource(String name) throws IOException {
        return IOUtils.toString(requireNonNull(HtmlRenderer.class.getResource(name)), UTF_8);
    }
}
