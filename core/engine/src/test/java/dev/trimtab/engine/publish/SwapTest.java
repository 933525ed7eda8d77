package dev.trimtab.engine.publish;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.permission.FsPermission;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two outputs replaced on a store that moves and deletes one file at a time, by a run that dies at each step in turn. */
class SwapTest {
    private static final List<String> OUTPUTS = List.of("out", "losers");
    private static final List<String> PARTS = List.of("part-0", "part-1");

    /** The changes that the store still makes. After the last it is gone for good, as for a killed process. */
    private static int steps;

    public static final class Mortal extends org.apache.hadoop.fs.RawLocalFileSystem {
        private static void step() throws IOException {
            if (steps-- <= 0) {
                throw new IOException("killed");
            }
        }

        @Override
        public URI getUri() {
            return URI.create("mortal:///");
        }

        @Override
        public void setPermission(org.apache.hadoop.fs.Path path, FsPermission permission) {
            // It would start a process for each file.
        }

        @Override
        protected OutputStream createOutputStreamWithMode(
                org.apache.hadoop.fs.Path path, boolean append, FsPermission mode) throws IOException {
            step();
            OutputStream empty = Files.newOutputStream(pathToFile(path).toPath());
            step();
            return empty;
        }

        @Override
        public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to) throws IOException {
            step();
            if (exists(to)) {
                return false;
            }
            if (pathToFile(from).isFile()) {
                FileUtils.copyFile(pathToFile(from), pathToFile(to));
            }
            for (File file : ArrayUtils.nullToEmpty(pathToFile(from).listFiles(), File[].class)) {
                FileUtils.copyFileToDirectory(file, pathToFile(to));
                step();
            }
            return delete(from, true);
        }

        @Override
        public boolean delete(org.apache.hadoop.fs.Path path, boolean recursive) throws IOException {
            for (String child : ArrayUtils.nullToEmpty(pathToFile(path).list())) {
                delete(new org.apache.hadoop.fs.Path(path, child), true);
            }
            step();
            return pathToFile(path).delete();
        }
    }

    @TempDir
    Path folder;

    private final Swap swap = new Swap(new Configuration(false));

    @BeforeEach
    void useTheStore() {
        swap.conf().setClass("fs.mortal.impl", Mortal.class, org.apache.hadoop.fs.FileSystem.class);
    }

    private org.apache.hadoop.fs.Path path(String name) {
        return new org.apache.hadoop.fs.Path("mortal:" + folder.resolve(name));
    }

    private static boolean survives(int allowed, IORunnable work) {
        steps = allowed;
        try {
            work.run();
        } catch (IOException e) {
            assertThat(e).hasMessage("killed");
        }
        return steps >= 0;
    }

    private boolean replaceWithin(int allowed) throws IOException {
        FileUtils.cleanDirectory(folder.toFile());
        Map<org.apache.hadoop.fs.Path, org.apache.hadoop.fs.Path> results = new LinkedHashMap<>();
        for (String output : OUTPUTS) {
            for (String part : PARTS) {
                FileUtils.write(folder.resolve(output).resolve(part).toFile(), "old", UTF_8);
                FileUtils.write(folder.resolve("staged-" + output).resolve(part).toFile(), "new", UTF_8);
            }
            results.put(path(output), path("staged-" + output));
        }
        return survives(allowed, () -> swap.replace(results, false, () -> {}));
    }

    private boolean recoverWithin(int allowed) {
        return survives(allowed, () -> {
            for (String output : OUTPUTS) {
                swap.recover(path(output));
            }
        });
    }

    private String contents() throws IOException {
        StringBuilder all = new StringBuilder();
        for (String output : OUTPUTS) {
            assertThat(folder.resolve(output).toFile().list()).containsExactlyInAnyOrderElementsOf(PARTS);
            for (String part : PARTS) {
                all.append(Files.readString(folder.resolve(output).resolve(part)));
            }
        }
        return all.toString();
    }

    @Test
    void bothOutputsAreWholeAndOfOneRunEvenIfTheNextRunDiesToo() throws IOException {
        Set<String> seen = new TreeSet<>();
        for (int first = 0; !replaceWithin(first); first++) {
            for (int second = 0; !recoverWithin(second); second++) {
                recoverWithin(Integer.MAX_VALUE);
                seen.add(contents());
                replaceWithin(first);
            }
            seen.add(contents());
        }
        assertThat(seen).containsExactly("new".repeat(4), "old".repeat(4));
        assertThat(contents()).isEqualTo("new".repeat(4));
        assertThat(folder.toFile().list()).containsExactlyInAnyOrderElementsOf(OUTPUTS);
    }
}
