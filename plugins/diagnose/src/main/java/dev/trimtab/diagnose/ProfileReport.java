package dev.trimtab.diagnose;

import dev.trimtab.metrics.Metric;
import dev.trimtab.metrics.Run;
import dev.trimtab.metrics.Stage;
import dev.trimtab.metrics.Step;
import dev.trimtab.rules.profile.Pace;
import dev.trimtab.rules.profile.Place;
import dev.trimtab.rules.profile.Profile;
import dev.trimtab.rules.profile.Spot;
import dev.trimtab.spi.Grid;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Report;
import dev.trimtab.spi.Text;
import dev.trimtab.spi.Tree;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Where the profile found the time: the costliest places, the tasks still running, and a flame graph. */
public final class ProfileReport {
    static final String FLAME = "Flame graph of the sampled time";
    private static final int TOP = 5;
    private static final int LISTED = 50;
    private static final int DRAWN = 20;

    /**
     * @param stage -1 for the driver
     * @param share of that stage's samples
     */
    public record Entry(int stage, String what, long ms, double share, String detail) {}

    private final Run run;
    private final Profile profile;
    private final List<Stage> sampled;
    private final List<Spot> driver;

    ProfileReport(Run run) {
        this.run = run;
        this.profile = new Profile(run);
        this.driver = profile.ofDriver();
        this.sampled = run.stages().stream()
                .filter(stage -> stage.stacks().total() > 0)
                .sorted(Comparator.comparingLong(stage -> -stage.stacks().total()))
                .toList();
    }

    boolean exists() {
        return profile.exists();
    }

    /** The costliest first. */
    List<Entry> entries() {
        Stream<Entry> inTasks = sampled.stream()
                .limit(LISTED)
                .flatMap(stage ->
                        entries(stage.id(), profile.of(stage), stage.stacks().total()));
        return Stream.concat(inTasks, entries(-1, driver, run.driverStacks().total()))
                .sorted(Comparator.comparingLong(entry -> -entry.ms()))
                .limit(LISTED)
                .toList();
    }

    private static Stream<Entry> entries(int stage, List<Spot> spots, long all) {
        return spots.stream()
                .map(spot -> new Entry(stage, spot.label(), spot.ms(), (double) spot.ms() / all, spot.detail()));
    }

    /** A sentence on a stage, which blames nothing that was not measured. */
    String about(Stage stage) {
        String pace = Pace.of(stage.total(Metric.RUN_TIME), stage);
        String measured = profile.of(stage).stream()
                .findFirst()
                .map(spot -> " " + Profile.share(stage, spot) + ".")
                .orElse(Pace.contents(stage));
        return "Stage " + stage.id() + " took " + Quantity.millis(stage.duration()) + pace + "." + measured;
    }

    /** The stage's costliest place, or empty. */
    String costliest(Stage stage) {
        return profile.of(stage).stream().findFirst().map(Spot::label).orElse("");
    }

    /** What the profile or Spark's own timer gives an operator. Zero if neither does. */
    long timeOf(Step step) {
        long measured = step.stages().stream()
                .flatMap(stage -> profile.of(stage).stream())
                .mapToLong(spot -> spot.ms(place -> step.equals(place.step())))
                .sum();
        return measured > 0 ? measured : Math.max(0, step.figure(Step.Figure.TIME));
    }

    void describeIn(Report report) {
        Grid running = new Grid("Running now", "Stage", "Task", "Executor", "For", "Its thread is in");
        run.stages()
                .forEach(stage -> stage.running()
                        .forEach(task -> running.row(
                                stage.id(),
                                task.partition(),
                                task.executor(),
                                Quantity.millis(task.ms()),
                                profile.where(stage, task))));
        Grid places = new Grid("Where the time went, by the profile", "Stage", "Share", "Thread time", "What");
        entries().stream()
                .limit(TOP)
                .forEach(entry -> places.row(
                        entry.stage() < 0 ? "driver" : entry.stage(),
                        Quantity.share(entry.share(), 1),
                        Quantity.millis(entry.ms()),
                        Text.shorten(entry.what(), 72)));
        report.add(running).add(places);
        if (exists()) {
            Tree.Flame root = new Tree.Flame(FLAME);
            for (int rank = 0; rank < sampled.size(); rank++) {
                String where = rank < DRAWN ? "stage " + sampled.get(rank).id() : "other stages";
                profile.of(sampled.get(rank)).forEach(spot -> add(root, where, spot));
            }
            driver.forEach(spot -> add(root, "driver", spot));
            report.addDetail(root);
        }
    }

    private static void add(Tree.Flame root, String where, Spot spot) {
        spot.samples()
                .forEach((place, ms) -> root.add(
                        Stream.concat(
                                        Stream.of(where, spot.label()),
                                        place.frames().stream().map(Place::brief))
                                .toList(),
                        ms));
    }
}
