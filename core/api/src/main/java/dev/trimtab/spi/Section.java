package dev.trimtab.spi;

/** A titled part of a report. */
public sealed interface Section permits Facts, Grid, BarChart, LineChart, Timeline, Snippet, Tree, Tree.Flame {
    String title();
}
