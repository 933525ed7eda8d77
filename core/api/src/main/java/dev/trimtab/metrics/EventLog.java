package dev.trimtab.metrics;

import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Services;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;

/** One application's event log: a file, a rolling or Databricks folder, a part of a zip, or one on a History Server. */
public final class EventLog {
    private final Events.Log log;

    private EventLog(Events.Log log) {
        this.log = log;
    }

    /**
     * Every log at or below a path or glob. Whether each really is one shows on reading. A History Server's address
     * gives its logs with the newest first, and downloads none until it is read.
     */
    public static List<EventLog> find(String path, Configuration conf) throws IOException {
        return Services.get(Events.class).find(path, conf).stream()
                .map(EventLog::new)
                .toList();
    }

    /** As {@link #find}, but one log among other files, such as notes or a cluster's description, is found alone. */
    public static List<EventLog> findAmongStrays(String path, Configuration conf) throws IOException {
        List<EventLog> all = find(path, conf);
        List<EventLog> real = new ArrayList<>();
        for (int next = 0; next < all.size() && all.size() > 1 && real.size() < 2; next++) {
            if (all.get(next).log.holdsEvents(conf)) {
                real.add(all.get(next));
            }
        }
        return real.size() == 1 ? real : all;
    }

    /** Reads the one application at a path. */
    public static Run readOne(String path, Configuration conf) throws IOException {
        List<EventLog> logs = findAmongStrays(path, conf);
        if (logs.size() > 1) {
            throw new InputException(
                    "%s holds %d logs, and one is needed here. Name one, such as %s.", path, logs.size(), logs.get(0));
        }
        return logs.get(0).read(conf);
    }

    /**
     * Streams the log.
     *
     * @throws InputException if it is no event log
     */
    public Run read(Configuration conf) throws IOException {
        return log.read(conf);
    }

    /** When its files were last written, in epoch milliseconds. Zero for a log on a History Server. */
    public long modified() {
        return log.modified();
    }

    /** The application's name as a History Server lists it, for choosing what to download. Empty for a log in files. */
    public Optional<String> listedName() {
        return log.listedName();
    }

    /** Whether it is that of the application in which this code runs, and so cannot have an end yet. */
    public boolean isOwn() {
        return log.isOwn();
    }

    @Override
    public String toString() {
        return log.toString();
    }
}
