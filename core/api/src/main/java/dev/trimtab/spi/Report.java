package dev.trimtab.spi;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** What a job found or did, as data. The host renders it as text, JSON or HTML. */
public final class Report {
    /**
     * Where a finding leads on the page.
     *
     * @param section the title of a section of this report; empty for a page of the Spark UI, which only its tab links to
     * @param within the first cell of a row there, or empty for the whole section; or the path of Spark's page
     */
    public record Link(String label, String section, String within) {}

    private final String headline;
    private final Object result;
    private final List<Section> sections = new ArrayList<>();
    private final List<Section> details = new ArrayList<>();
    private final List<Section> exhibits = new ArrayList<>();
    private final List<Section> asides = new ArrayList<>();
    private final List<Finding> findings = new ArrayList<>();
    private final Map<Finding, List<Link>> links = new HashMap<>();
    private boolean checkFailed;
    private OptionalInt exitStatus = OptionalInt.empty();

    /**
     * @param headline the answer in one sentence
     * @param result a record or map, which becomes {@code result} in JSON
     */
    public Report(String headline, Object result) {
        this.headline = headline;
        this.result = result;
    }

    public Report add(Section section) {
        sections.add(section);
        return this;
    }

    public Report add(Finding finding) {
        findings.add(finding);
        return this;
    }

    public Report add(Finding finding, List<Link> leadsTo) {
        links.put(finding, List.copyOf(leadsTo));
        return add(finding);
    }

    public List<Link> linksOf(Finding finding) {
        return links.getOrDefault(finding, List.of());
    }

    public Report addAll(Collection<Finding> more) {
        findings.addAll(more);
        return this;
    }

    /** Adds a section that only the HTML page has room for. */
    public Report addDetail(Section section) {
        details.add(section);
        return this;
    }

    /** Adds a section that the page shows right after the first finding, as the evidence for it. */
    public Report addExhibit(Section section) {
        exhibits.add(section);
        return this;
    }

    /** Adds a section that the page keeps folded, at its end. */
    public Report addAside(Section section) {
        asides.add(section);
        return this;
    }

    /** Marks a check that the user asked for as not holding: the report is still shown, with exit status 3. */
    public Report failCheck() {
        checkFailed = true;
        return this;
    }

    /**
     * For a job that ran a command of the user's in the foreground. Trimtab exits with that command's status, and
     * prints the report on standard error, since standard output was the command's.
     */
    public Report exitWith(int status) {
        exitStatus = OptionalInt.of(status);
        return this;
    }

    public OptionalInt exitStatus() {
        return exitStatus;
    }

    public String headline() {
        return headline;
    }

    public Object result() {
        return result;
    }

    public List<Section> sections() {
        return List.copyOf(sections);
    }

    public List<Section> details() {
        return List.copyOf(details);
    }

    public List<Section> exhibits() {
        return List.copyOf(exhibits);
    }

    public List<Section> asides() {
        return List.copyOf(asides);
    }

    public List<Finding> findings() {
        return List.copyOf(findings);
    }

    public boolean checkFailed() {
        return checkFailed;
    }
}
