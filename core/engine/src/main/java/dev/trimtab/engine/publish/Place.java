package dev.trimtab.engine.publish;

import dev.trimtab.data.Output;
import dev.trimtab.data.Storage;
import dev.trimtab.data.Table;
import dev.trimtab.data.TableFormat;
import dev.trimtab.engine.place.RunPlaces;
import dev.trimtab.spi.InputException;
import dev.trimtab.spi.JobContext;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.io.function.IOSupplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathFilter;
import org.apache.hadoop.fs.RemoteIterator;

/** Where an output goes: the checks that protect what is there, and the renames that replace it. */
public final class Place {
    private static final Pattern PART =
            Pattern.compile("part-.*|_SUCCESS|_(common_)?metadata|_(committed|started)_.*|\\..*\\.crc|\\.DS_Store");

    private static final int LOCK_TRIES = 60;
    private static final Pattern LEFTOVER = Pattern.compile("old|\\p{XDigit}{8}|[-\\p{XDigit}]{36}-lock");

    private final RunPlaces places;
    private final FileSystem fs;
    private final Path path;
    /** What was there when this run began, as its modification time; -1 for nothing. */
    private long seen;

    private boolean cleared;

    private Place(RunPlaces places, FileSystem fs, Path path) throws IOException {
        this.places = places;
        this.fs = fs;
        this.path = path;
        this.seen = state();
    }

    private long state() throws IOException {
        Path success = new Path(path, "_SUCCESS");
        // An object store gives a folder no time of its own.
        return !fs.exists(path)
                ? -1
                : fs.getFileStatus(path).isFile()
                        ? fs.getFileStatus(path).getModificationTime()
                        : fs.exists(success) ? fs.getFileStatus(success).getModificationTime() : 0;
    }

    /** Takes the sole right to publish here, unless another run is publishing or has done so since this one began. */
    Closeable lock() throws IOException {
        Path lock = sibling(UUID.randomUUID() + "-lock");
        // Each run shows its own mark and then looks for others, which needs no atomic create of an object store.
        for (int tries = 1; ; tries++) {
            Owner.claim(fs, lock);
            List<Path> rivals = liveLocks().stream()
                    .filter(other -> !other.getName().equals(lock.getName()))
                    .toList();
            if (rivals.isEmpty() && state() == seen) {
                return () -> {
                    seen = state();
                    fs.delete(lock, false);
                };
            }
            fs.delete(lock, false);
            if (rivals.isEmpty()) {
                throw new InputException(
                        "Another run wrote %s while this one was working. That output stands, and this run published nothing.",
                        Storage.display(path));
            }
            if (tries == LOCK_TRIES) {
                throw new InputException(
                        "Another run is publishing %s, so this one published nothing. If that run has died, delete %s.",
                        Storage.display(path), Storage.display(rivals.get(0)));
            }
            LockSupport.parkNanos(
                    TimeUnit.MILLISECONDS.toNanos(ThreadLocalRandom.current().nextInt(50, 1000)));
        }
    }

    private List<Path> liveLocks() throws IOException {
        List<Path> live = new ArrayList<>();
        for (Path left : siblings()) {
            if (left.getName().endsWith("-lock") && Owner.isAlive(fs, left)) {
                live.add(left);
            }
        }
        return live;
    }

    private List<Path> siblings() throws IOException {
        String prefix = sibling("").getName();
        PathFilter leftover = child -> child.getName().startsWith(prefix)
                && LEFTOVER.matcher(child.getName().substring(prefix.length())).matches();
        return fs.exists(path.getParent())
                ? List.of(FileUtil.stat2Paths(fs.listStatus(path.getParent(), leftover)))
                : List.of();
    }

    /** For an object store. The old mark of completeness goes first, and the old parts only when all new ones are there. */
    void replaceInPlace(IOSupplier<Set<Path>> showNewFiles) throws IOException {
        List<Path> old = new ArrayList<>();
        if (fs.exists(path) && fs.getFileStatus(path).isDirectory()) {
            fs.delete(new Path(path, "_SUCCESS"), false);
            for (RemoteIterator<LocatedFileStatus> all = fs.listFiles(path, true); all.hasNext(); ) {
                old.add(all.next().getPath());
            }
        }
        old.removeAll(showNewFiles.get());
        for (Path file : old) {
            fs.delete(file, false);
        }
    }

    public static Place of(String name, Configuration conf) throws IOException {
        Path spelled = Storage.resolve(name, conf);
        Path path = Storage.real(spelled);
        if (path.isRoot()) {
            throw new InputException("The output cannot be the root folder.");
        }
        FileSystem fs = path.getFileSystem(conf);
        Path above = path.getParent();
        while (!above.isRoot() && !fs.exists(above)) {
            above = above.getParent();
        }
        if (!above.isRoot() && !fs.getFileStatus(above).isDirectory()) {
            throw new InputException("%s cannot be written: %s is a file.", name, Storage.display(above));
        }
        RunPlaces places = RunPlaces.of(conf, null);
        places.refuseInsideTable(name, spelled);
        places.refuseReserved("output", path);
        return new Place(places, fs, path);
    }

    FileSystem fs() {
        return fs;
    }

    public Path path() {
        return path;
    }

    public StagedDraft stage(Output output, TableFormat format, JobContext context, IOFunction<Path, Table> reopen)
            throws IOException {
        // Once only: a job may hold several drafts at a time.
        if (!cleared) {
            clearLeftovers();
        }
        cleared = true;
        return new StagedDraft(output, this, format, context, reopen);
    }

    public void refuseOverlap(List<String> inputs, Configuration conf) throws IOException {
        for (Path input : places.readBy(inputs)) {
            // What killed runs left beside the output is cleared away with it.
            if (places.overlap(path, input)
                    || Storage.real(input).toString().startsWith(sibling("").toString())) {
                throw new InputException(
                        "The output %s overlaps the input %s, which writing would damage. Choose another place.",
                        Storage.display(path), Storage.display(input));
            }
        }
    }

    public void checkReplaceable(boolean overwrite, boolean singleFile) throws IOException {
        if (!fs.exists(path)) {
            return;
        }
        String name = Storage.display(path);
        boolean folder = fs.getFileStatus(path).isDirectory();
        if (!overwrite) {
            throw new InputException("The output %s already exists. Add --overwrite to replace it.", name);
        }
        if (!folder && !singleFile) {
            throw new InputException(
                    "%s is a file, and this output would be a directory, so it stays. Choose another name.", name);
        }
        if (folder) {
            refuseOtherThanParts(path);
        }
    }

    private void refuseOtherThanParts(Path folder) throws IOException {
        FileStatus[] children = fs.listStatus(folder);
        places.refuseTable(Storage.display(path), folder, children);
        for (FileStatus child : children) {
            String name = child.getPath().getName();
            if (child.isDirectory() && name.contains("=")) {
                refuseOtherThanParts(child.getPath());
            } else if (child.isDirectory()
                    ? !name.equals("_temporary")
                    : !PART.matcher(name).matches()) {
                throw new InputException(
                        "%s does not look like a data output: it holds %s. It stays as it is; choose another place.",
                        Storage.display(path), Storage.display(child.getPath()));
            }
        }
    }

    /** The old output may have become a table, or part of one, while this run was working. */
    void checkStillReplaceable() throws IOException {
        if (fs.exists(path)) {
            places.forget();
            places.refuseInsideTable(Storage.display(path), path);
            checkReplaceable(true, true);
        }
    }

    public void restore() throws IOException {
        if (fs.exists(sibling("old")) && liveLocks().isEmpty()) {
            putBack();
            seen = state();
        }
    }

    private void putBack() throws IOException {
        if (!fs.exists(path) && fs.exists(sibling("old"))) {
            rename(sibling("old"), path);
        }
    }

    /** Removes what killed runs left behind. */
    private void clearLeftovers() throws IOException {
        for (Path left : siblings()) {
            boolean alive = left.getName().endsWith("-old")
                    ? !liveLocks().isEmpty()
                    : Owner.isAlive(fs, left.getName().endsWith("-lock") ? left : new Path(left, "owner"));
            if (!alive) {
                fs.delete(left, true);
            }
        }
    }

    /** Beside the output, so that a rename publishes it, and hidden, so that no reader takes it for data. */
    public Path newStaging() throws IOException {
        Path staging = sibling(UUID.randomUUID().toString().substring(0, 8));
        if (!fs.mkdirs(staging)) {
            throw new InputException(
                    "%s cannot be written to. Check its permissions.", Storage.display(path.getParent()));
        }
        Owner.claim(fs, new Path(staging, "owner"));
        return staging;
    }

    public void replaceWith(Path complete) throws IOException {
        boolean atomic = !fs.exists(path)
                || (Storage.isLocal(path)
                        && fs.getFileStatus(path).isFile()
                        && fs.getFileStatus(complete).isFile());
        if (atomic) {
            rename(complete, path);
        } else {
            swapIn(complete);
        }
        dropOld();
    }

    /** Replaces the output, and keeps the old one aside. */
    void swapIn(Path complete) throws IOException {
        if (fs.exists(path)) {
            rename(path, sibling("old"));
        }
        try {
            rename(complete, path);
        } catch (IOException e) {
            putBack();
            throw e;
        }
    }

    void swapBack() throws IOException {
        fs.delete(path, true);
        putBack();
    }

    void dropOld() throws IOException {
        fs.delete(sibling("old"), true);
    }

    public void rename(Path from, Path to) throws IOException {
        if (!fs.rename(from, to)) {
            throw new IOException("Could not move " + Storage.display(from) + " to " + Storage.display(to));
        }
    }

    private Path sibling(String suffix) {
        return new Path(path.getParent(), new Path(null, null, "." + path.getName() + ".trimtab-" + suffix));
    }
}
