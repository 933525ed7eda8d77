package dev.trimtab.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.trimtab.metrics.profile.Stacks;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.SparkEnv;

/**
 * Python's processes sample themselves, and add lines of {@code TASK, MILLISECONDS, STACK} to a file here. They find it
 * by {@code SPARK_LOCAL_DIRS}, and stop when its folder has gone.
 */
final class PythonSamples implements AutoCloseable {
    private static final int MOST_BYTES = 4 << 20;

    record Sample(long task, long ms, List<String> stack) {}

    private final Path file;

    PythonSamples(String name) throws IOException {
        this.file = fileOf(name);
        Files.createDirectories(file.getParent());
    }

    static Path fileOf(String name) {
        File local = SparkEnv.get().blockManager().diskBlockManager().localDirs()[0];
        return local.toPath().resolve("trimtab-" + name).resolve("samples");
    }

    /** Those since the last call, by task. */
    Map<Long, List<Sample>> take() throws IOException {
        if (!file.toFile().exists()) {
            return Map.of();
        }
        try (InputStream in = Files.newInputStream(file)) {
            Files.delete(file);
            return new String(in.readNBytes(MOST_BYTES), UTF_8)
                    .lines()
                    .map(line -> line.split("\t", -1))
                    .filter(fields -> fields.length == 3)
                    .map(fields -> new Sample(
                            NumberUtils.toLong(fields[0]), NumberUtils.toLong(fields[1]), Stacks.unfold(fields[2])))
                    .collect(Collectors.groupingBy(Sample::task));
        }
    }

    /** The groups that a task's function was called for, which Python counts in eight bytes. Zero if it did not. */
    static long takeCount(String name, long task) {
        Path count = fileOf(name).resolveSibling(Long.toString(task));
        if (!count.toFile().exists()) {
            return 0;
        }
        byte[] bytes = Uncheck.get(() -> Files.readAllBytes(count));
        FileUtils.deleteQuietly(count.toFile());
        return ByteBuffer.wrap(Arrays.copyOf(bytes, Long.BYTES))
                .order(ByteOrder.nativeOrder())
                .getLong();
    }

    /** Nobody would empty the file from now on. */
    @Override
    public void close() {
        FileUtils.deleteQuietly(file.toFile().getParentFile());
    }
}
