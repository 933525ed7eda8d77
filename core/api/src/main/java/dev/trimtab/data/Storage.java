package dev.trimtab.data;

import dev.trimtab.spi.InputException;
import dev.trimtab.spi.Internal;
import dev.trimtab.spi.Secrets;
import dev.trimtab.spi.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** Paths and listings on any Hadoop file system. */
public final class Storage {
    private static final Pattern SCHEME = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:/.*", Pattern.DOTALL);

    /**
     * With it, Spark 4.1 reads uncompressed DELTA_BYTE_ARRAY pages from the wrong offset, and gives other values.
     *
     * @hidden
     */
    @Internal
    public static final String VECTORED_READS = "parquet.hadoop.vectored.io.enabled";

    private static final int MOST_LINKS = 40;

    private Storage() {}

    /** @hidden */
    @Internal
    public static Configuration configure(Configuration conf) {
        Engine.get().configure(conf);

        return conf;
    }

    /** The absolute path for what a user typed. */
    public static Path resolve(String text, Configuration conf) {
        try {
            Path path = SCHEME.matcher(text).matches() ? new Path(text) : new Path(null, null, text);
            return path.getFileSystem(conf).makeQualified(path);
        } catch (IOException | RuntimeException e) {
            String hint = text.matches("(?s)s3a?:.*") && Text.summary(e).matches(".*(No FileSystem|not found).*")
                    ? " Use s3a://, and give spark-submit --packages org.apache.hadoop:hadoop-aws:"
                            + org.apache.hadoop.util.VersionInfo.getVersion() + "."
                    : "";
            throw new InputException(e, "The path '%s' cannot be used: %s.%s", text, Text.summary(e), hint);
        }
    }

    /** A path as users know it: local ones without a scheme, and relative when below the working directory. */
    public static String display(Path path) {
        return isLocal(path)
                ? StringUtils.removeStart(path.toUri().getPath(), System.getProperty("user.dir") + "/")
                : Secrets.mask(path.toString());
    }

    /** The path as a glob that matches itself alone, for Hadoop calls that take globs. */
    public static Path literal(Path path) {
        return new Path(
                path.toUri().getScheme(),
                path.toUri().getAuthority(),
                path.toUri().getPath().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0"));
    }

    public static boolean isLocal(Path path) {
        return "file".equals(path.toUri().getScheme());
    }

    /** Whether the paths are equal, or one lies inside the other, going by their spelling alone. */
    public static boolean overlap(Path one, Path other) {
        return (other + "/").startsWith(one + "/") || (one + "/").startsWith(other + "/");
    }

    /** The path with local links followed, also one whose target does not exist yet. */
    public static Path real(Path path) throws IOException {
        if (!isLocal(path)) {
            return path;
        }
        File file = new File(path.toUri().getPath()).getCanonicalFile();
        for (int links = 0; links < MOST_LINKS && Files.isSymbolicLink(file.toPath()); links++) {
            file = file.toPath()
                    .resolveSibling(Files.readSymbolicLink(file.toPath()))
                    .toFile()
                    .getCanonicalFile();
        }
        return new Path("file", null, file.getPath());
    }

    /**
     * What a name stands for: itself if it exists, so that brackets stay literal, and else a glob's matches.
     *
     * @param conf the job's {@link dev.trimtab.spi.JobContext#hadoopConf()}, by which a table's files are known and refused
     */
    public static List<FileStatus> match(String name, Configuration conf) throws IOException {
        return Engine.get().match(name, conf);
    }

    /**
     * Every visible, committed file that the names stand for, once each, in path order. Folders are read to any depth.
     *
     * @param conf as for {@link #match}
     */
    public static List<DataFile> list(List<String> names, Configuration conf) throws IOException {
        return Engine.get().list(names, conf);
    }

    /**
     * The path for something that a job writes other than through an {@link Output}. It is refused inside a table, and
     * the inputs and outputs that are opened later must keep clear of it.
     *
     * @param flag where the name came from, for messages
     * @param conf as for {@link #match}
     */
    public static Path writable(String flag, String name, Configuration conf) throws IOException {
        return Engine.get().reserve(flag, name, conf);
    }

    /** Writes a small file, such as a report. An earlier one stays whole until then, and passes its permissions on. */
    public static void write(Path file, byte[] content, Configuration conf) throws IOException {
        Engine.get().write(file, content, conf);
    }

    /** Whether the store is known to rename in one step, and never over another writer's file. Object stores do neither. */
    public static boolean renamesAtomically(Path path) {
        return String.valueOf(path.toUri().getScheme())
                .matches("file|hdfs|s?webhdfs|viewfs|ofs|o3fs|maprfs|adl|abfss?");
    }

    /** Spark's rule for names that hold no data. */
    public static boolean isHidden(String name) {
        return name.startsWith(".") || (name.startsWith("_") && !name.contains("=")) || name.endsWith("._COPYING_");
    }
}
