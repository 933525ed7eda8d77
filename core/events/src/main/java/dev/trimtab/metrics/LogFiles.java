package dev.trimtab.metrics;

import dev.trimtab.data.DataFile;
import dev.trimtab.metrics.history.HistoryServer;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Text;
import dev.trimtab.toolkit.Globs;
import dev.trimtab.toolkit.Locations;
import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.slf4j.LoggerFactory;

/** One application's event log: a file, a rolling or Databricks folder, or a part of a History Server zip. */
final class LogFiles {
    private static final Pattern ROLLED = Pattern.compile("events_(\\d{1,9})_.*");
    private static final Pattern DATABRICKS = Pattern.compile("eventlog(-\\d{4}-.*|\\.(gz|txt|json))?");

    private static final Pattern DATABRICKS_OWN = Pattern.compile("eventlog(-[\\d-]+)?(\\.gz)?");
    private static final int DEEPEST_ZIP = 3;

    /** @param entries empty for a plain file; else the way to it through one zip, or a zip in a zip */
    private record Part(DataFile file, List<String> entries) {
        String path() {
            return file + Text.joined(entries, "", entry -> "/" + entry.replace('\\', '/'));
        }

        String name() {
            return FilenameUtils.getName(path());
        }

        int number() {
            Matcher rolled = ROLLED.matcher(name());
            return rolled.matches() ? Integer.parseInt(rolled.group(1)) : 0;
        }

        boolean holdsEvents(Configuration conf) throws IOException {
            try (InputStream in = open(conf)) {
                return EventLines.startsLikeALog(in);
            }
        }

        InputStream open(Configuration conf) throws IOException {
            InputStream in = file.open(conf);
            for (String entry : entries) {
                ZipArchiveInputStream zip = unzip(in);
                ArchiveEntry found = zip.getNextEntry();
                while (found != null && !found.getName().equals(entry)) {
                    found = zip.getNextEntry();
                }
                in = zip;
            }
            return in;
        }
    }

    private final String name;
    private final List<Part> parts = new ArrayList<>();

    private LogFiles(String name) {
        this.name = name;
    }

    static List<LogFiles> find(String path, Configuration conf) throws IOException {
        SortedMap<String, DataFile> files = new TreeMap<>();
        Set<Path> seen = new HashSet<>();
        for (Deque<FileStatus> open = new ArrayDeque<>(Globs.match(path, conf)); !open.isEmpty(); ) {
            FileStatus next = open.remove();
            Path at = next.getPath();
            if (next.isFile()) {
                files.put(at.toString(), new DataFile(at, next.getLen(), next.getModificationTime(), ""));
            } else if (seen.add(Locations.real(at))) {
                open.addAll(
                        List.of(at.getFileSystem(conf).listStatus(at, child -> !Locations.isHidden(child.getName()))));
            }
        }
        return group(files.values(), path, conf);
    }

    static Run download(HistoryServer.Attempt attempt, Configuration conf) throws IOException {
        File zip = Files.createTempFile("trimtab-log", ".zip").toFile();
        try {
            attempt.download(zip.toPath());
            DataFile file = new DataFile(new Path(zip.toURI()), zip.length(), zip.lastModified(), "");
            LogFiles log = new LogFiles(attempt.toString());
            log.parts.addAll(group(List.of(file), log.name, conf).get(0).parts);
            return log.read(conf);
        } finally {
            Files.delete(zip.toPath());
        }
    }

    private static List<LogFiles> group(Collection<DataFile> files, String path, Configuration conf)
            throws IOException {
        Map<String, LogFiles> logs = new LinkedHashMap<>();
        for (DataFile file : files) {
            for (Part part : partsOf(new Part(file, List.of()), conf)) {
                boolean grouped = part.number() > 0
                        || DATABRICKS_OWN.matcher(part.name()).matches()
                        || (DATABRICKS.matcher(part.name()).matches() && part.holdsEvents(conf));
                if (!part.name().startsWith("appstatus_") && !Locations.isHidden(part.name())) {
                    String folder = FilenameUtils.getFullPathNoEndSeparator(part.path());
                    logs.computeIfAbsent(grouped ? StringUtils.defaultIfEmpty(folder, ".") : part.path(), LogFiles::new)
                            .parts
                            .add(part);
                }
            }
        }
        if (logs.isEmpty()) {
            throw new InputException(
                    "%s holds no event log. Spark writes them to spark.eventLog.dir when spark.eventLog.enabled is true.",
                    path);
        }
        for (LogFiles log : logs.values()) {
            // A part that someone unpacked to look into it would count twice.
            Set<String> names = log.parts.stream().map(Part::name).collect(Collectors.toSet());
            log.parts.removeIf(part -> part.name().startsWith("eventlog-") && names.contains(part.name() + ".gz"));
        }
        // Databricks' current file has no date, and comes last.
        logs.values()
                .forEach(log -> log.parts.sort(Comparator.comparingInt(Part::number)
                        .thenComparing(part -> !part.name().startsWith("eventlog-"))
                        .thenComparing(Part::name)));
        return List.copyOf(logs.values());
    }

    /** Tools that write a zip as a stream give an entry's size only after it, which the JDK's reader refuses. */
    private static ZipArchiveInputStream unzip(InputStream in) {
        return new ZipArchiveInputStream(new BufferedInputStream(in), "UTF-8", true, true);
    }

    private static List<Part> partsOf(Part whole, Configuration conf) throws IOException {
        List<Part> parts = new ArrayList<>();
        try (BufferedInputStream in = new BufferedInputStream(whole.open(conf))) {
            in.mark(4);
            if (!ZipArchiveInputStream.matches(Arrays.copyOf(in.readNBytes(4), 4), 4)) {
                return List.of(whole);
            }
            in.reset();
            addEntries(whole, unzip(in), parts);
        }
        List<Part> all = new ArrayList<>();
        for (Part part : parts) {
            all.addAll(
                    part.name().endsWith(".zip") && part.entries().size() < DEEPEST_ZIP
                            ? partsOf(part, conf)
                            : List.of(part));
        }
        return parts.isEmpty() ? List.of(whole) : all;
    }

    private static void addEntries(Part whole, ZipArchiveInputStream zip, List<Part> parts) {
        try {
            for (ArchiveEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (!entry.isDirectory() && !entry.getName().contains("__MACOSX")) {
                    parts.add(new Part(whole.file(), ListUtils.union(whole.entries(), List.of(entry.getName()))));
                }
            }
        } catch (IOException | IllegalArgumentException e) {
            // The entry that is cut off is already listed, and reading it reports the gap.
            LoggerFactory.getLogger(LogFiles.class).warn("{} is a damaged zip", whole.path(), e);
        }
    }

    /** By a look at its start. */
    boolean holdsEvents(Configuration conf) throws IOException {
        for (Part part : parts) {
            if (part.holdsEvents(conf)) {
                return true;
            }
        }
        return false;
    }

    long modified() {
        return parts.stream().mapToLong(part -> part.file().modified()).max().orElse(0);
    }

    Run read(Configuration conf) throws IOException {
        RunBuilder run = new RunBuilder();
        EventLines lines = new EventLines(run);
        Stream<Part> compact = parts.stream().filter(part -> part.name().endsWith(".compact"));
        int compacted = compact.mapToInt(Part::number).max().orElse(0);
        if (compacted > 0) {
            run.hole("the History Server compacted it, dropping finished jobs");
        }
        int expected = Math.max(1, compacted);
        for (Part part : parts) {
            if (part.number() > compacted
                    || part.number() == 0
                    || (part.number() == compacted && part.name().endsWith(".compact"))) {
                if (part.number() > 0 && part.number() != expected) {
                    run.hole("a rolled file is missing");
                }
                expected = part.number() + 1;
                try (InputStream in = part.open(conf)) {
                    lines.read(in);
                }
            }
        }
        if (!lines.sawEvents()) {
            throw new InputException(
                    "%s is not a Spark event log: it holds no events. Spark writes them to spark.eventLog.dir.", name);
        }
        return run.build(true);
    }

    @Override
    public String toString() {
        return name;
    }
}
