package dev.trimtab.io;

import dev.trimtab.data.DataFile;
import dev.trimtab.io.footer.ParquetFooter;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.parquet.format.FileMetaData;

/** Runs by the key alone, for tables whose column {@code at} is of any type. */
abstract class KeyedFixture extends Fixture {
    @Override
    protected Outcome run(Object input, String output, Object... options) {
        return JobTester.run(
                job(), input, "--key", "id", "--output", folder.resolve(output), "--overwrite", List.of(options));
    }

    /** The first row of each key, as JSON Lines without quotes. */
    String kept(Object input) throws IOException {
        run(input, "kept.jsonl", "--mode", "drop").expect(0);
        return Files.readString(folder.resolve("kept.jsonl")).replace("\"", "").strip();
    }

    DataFile listed(String name) throws IOException {
        Path file = folder.resolve(name);
        return new DataFile(
                new org.apache.hadoop.fs.Path(file.toUri()),
                Files.size(file),
                Files.getLastModifiedTime(file).toMillis(),
                "");
    }

    FileMetaData footer(String name) throws IOException {
        return ParquetFooter.read(listed(name), JobTester.context().hadoopConf());
    }

    List<Path> parts(String name) throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve(name))) {
            return files.filter(file -> file.getFileName().toString().startsWith("part-"))
                    .sorted()
                    .toList();
        }
    }
}
