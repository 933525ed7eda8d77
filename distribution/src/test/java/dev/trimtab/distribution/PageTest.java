package dev.trimtab.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.diagnose.DiagnoseJob;
import dev.trimtab.metrics.profile.TrimtabProfile;
import dev.trimtab.sizing.allocation.AllocationJob;
import dev.trimtab.testkit.JobTester;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.spark.util.JsonProtocol;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The HTML report in a real browser. */
class PageTest {
    private static final String HOSTILE = "<img src=x onerror=\"document.title='run'\">";

    /** The report allows no script but its own, so the probe works on it from a page around it. */
    private static final String PROBE = """
            <iframe src="report.html" width="1000" height="800" onload="probe(this.contentDocument)"></iframe>
            <script>
            function probe(page) {
              const table = page.querySelector("table");
              const cell = (column) => table.tBodies[0].rows[0].cells[column].textContent;
              table.querySelectorAll("th")[1].click();
              const largest = cell(0);
              table.querySelectorAll("th")[1].click();
              document.body.textContent = "RESULT" + btoa(JSON.stringify({
                title: page.title, images: page.images.length, largest, fewest: cell(1),
                fetched: page.defaultView.performance.getEntriesByType("resource").length,
                overflows: page.documentElement.scrollWidth > 1000,
                marked: page.querySelector("rect.marked").getBoundingClientRect().width,
                red: Number(page.defaultView.getComputedStyle(page.body).backgroundColor.match(/\\d+/)[0])}));
            }
            </script>""";

    @ParameterizedTest
    @CsvSource({"10, false", "10000, true"})
    void isReadableSortableAndInert(int partitions, boolean dark, @TempDir Path folder) throws Exception {
        assumeTrue(Browser.isInstalled(), "Needs chromium on the PATH");
        Path input = Files.writeString(
                folder.resolve("in.tsv"),
                "key\tn\n" + "few\t1\n".repeat(9) + (HOSTILE + "\t1\n").repeat(1000) + "some\t1\n".repeat(80));
        JobTester.run(
                        new dev.trimtab.partitioning.SkewJob(),
                        input,
                        "--key",
                        "key",
                        "--partitions",
                        partitions,
                        "--report",
                        folder + "/report.html")
                .expect(0);
        JsonNode seen = Browser.probe(
                Files.writeString(folder.resolve("probe.html"), PROBE).toUri(),
                folder.resolve("profile"),
                "--allow-file-access-from-files",
                "--blink-settings=preferredColorScheme=" + (dark ? 0 : 1));
        assertThat(seen.path("title").asText()).startsWith("trimtab skew: ").hasSizeGreaterThan(30);
        assertThat(Stream.of("images", "largest", "fewest", "fetched", "overflows")
                        .map(field -> seen.path(field).asText()))
                .containsExactly("0", HOSTILE, "9", "0", "false");
        assertThat(seen.path("marked").asDouble()).isGreaterThan(1.5);
        assertThat(seen.path("red").asInt() < 128).isEqualTo(dark);
    }

    /** Gives what the script returns, in a window of a phone's width. */
    private static JsonNode inANarrowWindow(Path folder, String script) throws Exception {
        assumeTrue(Browser.isInstalled(), "Needs chromium on the PATH");
        String probe = """
            <iframe src="report.html" width="390" height="700" onload="show(this.contentDocument)"></iframe>
            <script>
            function show(page) {
              const all = (selector) => [...page.querySelectorAll(selector)];
              const seen = (() => { %s })();
              seen.overflows = page.documentElement.scrollWidth > 390;
              seen.smallest = Math.min(...all("svg text").filter((text) => text.checkVisibility()).map((text) => 12 * text.getScreenCTM().a));
              document.body.textContent = "RESULT" + btoa(JSON.stringify(seen));
            }
            </script>""".formatted(script);
        JsonNode seen = Browser.probe(
                Files.writeString(folder.resolve("probe.html"), probe).toUri(),
                folder.resolve("profile"),
                "--allow-file-access-from-files");
        assertThat(seen.path("overflows").asBoolean()).isFalse();
        assertThat(seen.path("smallest").asDouble()).isGreaterThan(11);
        return seen;
    }

    @Test
    void aFindingLeadsToItsPlanItsStageAndTheFlameGraph(@TempDir Path folder) throws Exception {
        Path log = folder.resolve("log");
        try (InputStream example =
                new GZIPInputStream(Files.newInputStream(Product.ROOT.resolve("examples/daily-sales.gz")))) {
            Map<String, Long> stacks = Map.of(
                    "job.Clean.call(Clean.java:7);job.<img src=x>.run(Odd.java:1)",
                    900L,
                    "job.Other.call(Other.java:3)",
                    300L);
            TrimtabProfile samples = new TrimtabProfile(0, Map.of("3.0", stacks), Map.of(), List.of());
            Files.writeString(
                    log, IOUtils.toString(example, UTF_8) + JsonProtocol.sparkEventToJsonString(samples) + "\n");
        }
        JobTester.run(new DiagnoseJob(), log, "--report", folder + "/report.html")
                .expect(0);
        JsonNode seen = inANarrowWindow(folder, """
            const reached = all("article:first-of-type a").map((link) => {
              link.click();
              const target = page.querySelector(".reached");
              const top = target.getBoundingClientRect().top;
              return (top > -2 && top < 690 && target.open !== false ? "" : "out of sight: ") + target.textContent.slice(0, 15);
            });
            const other = all(".flame button").find((box) => box.textContent.includes("Other"));
            const before = other.offsetWidth;
            other.click();
            return { reached, widened: other.offsetWidth / before, images: page.images.length };""");
        assertThat(seen.path("reached"))
                .map(JsonNode::asText)
                .containsExactly("Plan of query 0", "3scan of sales,", "Flame graph of ");
        assertThat(seen.path("widened").asDouble()).isBetween(3.8, 4.2);
        assertThat(seen.path("images").asInt()).isZero();
    }

    @Test
    void scenariosHaveTheirOwnColoursAndLabelsAndSortByCost(@TempDir Path folder) throws Exception {
        JobTester.run(
                        new AllocationJob(),
                        Product.ROOT.resolve("examples/daily-sales.gz"),
                        "--executors",
                        "1,2,3,4,6,8,12,16,32,64",
                        "--price",
                        19000,
                        "--report",
                        folder + "/report.html")
                .expect(0);
        JsonNode seen = inANarrowWindow(folder, """
            const cost = all("th").find((heading) => heading.textContent === "Cost");
            cost.click();
            const dots = all("svg g:has(circle)");
            const boxes = dots.map((dot) => dot.querySelector("text").getBBox());
            const meets = (a, b) => a !== b && a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < 12;
            return {
              costs: all("tbody tr").map((row) => Number(row.cells[cost.cellIndex].textContent.replaceAll(",", ""))),
              colours: dots.map((dot) => page.defaultView.getComputedStyle(dot).color),
              overlaps: boxes.filter((a) => boxes.some((b) => meets(a, b))).length };""");
        List<Double> costs = new ArrayList<>();
        seen.path("costs").forEach(cost -> costs.add(cost.asDouble()));
        assertThat(costs).hasSizeGreaterThan(9).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(costs.get(0)).isGreaterThan(1000);
        assertThat(costs.get(costs.size() - 1)).isLessThan(1000);
        assertThat(seen.path("colours")).hasSameSizeAs(costs).doesNotHaveDuplicates();
        assertThat(seen.path("overlaps").asInt()).isZero();
    }
}
