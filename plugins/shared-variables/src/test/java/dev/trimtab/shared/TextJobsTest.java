package dev.trimtab.shared;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.testkit.JobTester;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TextJobsTest {
    @TempDir
    Path folder;

    @Test
    void accumulatorsCountWhatAPlainVariableCannot() throws IOException {
        Files.writeString(folder.resolve("a"), "one\r\n\r\nthree é\r\n".repeat(50));
        Files.writeString(folder.resolve("b"), " \nlast", StandardCharsets.UTF_16);
        JsonNode result = JobTester.run(new AccumulateJob(), folder, "--conf", "spark.sql.files.maxPartitionBytes=37")
                .result();
        assertThat(Stream.of("lines", "blankLines", "longestLine", "plainVariable")
                        .map(field -> result.path(field).asInt()))
                .containsExactly(152, 51, 7, 0);
        assertThat(result.path("files")).map(JsonNode::asInt).containsExactly(150, 2);
        assertThat(result.path("trap"))
                .hasToString("{\"rows\":1000,\"inTransformation\":2000,\"inAction\":1000,\"retriedTasks\":1}");
    }

    @Property(seed = "1", tries = 300)
    void mergingIsCommutativeAssociativeAndBounded(@ForAll List<Byte> a, @ForAll List<Byte> b, @ForAll List<Byte> c) {
        FileCounts.Value value = merged(merged(counts(a), counts(b)), counts(c)).value();
        assertThat(value)
                .isEqualTo(merged(counts(a), merged(counts(b), counts(c))).value())
                .isEqualTo(merged(counts(c), merged(counts(b), counts(a))).value());
        assertThat(value.files()).hasSizeLessThanOrEqualTo(4);
        assertThat(value.files().values().stream().reduce(value.otherLines(), Long::sum))
                .isEqualTo(a.size() + b.size() + c.size());
    }

    private static FileCounts counts(List<Byte> lines) {
        FileCounts counts = new FileCounts(4);
        lines.forEach(line -> counts.add(Map.entry("f" + line % 9, Math.abs(line))));
        return counts;
    }

    private static FileCounts merged(FileCounts one, FileCounts other) {
        one.merge(other);
        return one;
    }

    @Test
    void linesInACodePageAreWrittenOnlyOnceItIsNamed() throws IOException {
        Path in = Files.writeString(folder.resolve("in.txt"), "Zürich liegt an der Limmat\n", ISO_8859_1);
        List<Object> command = List.of(in, "--output", folder + "/out.csv");
        assertThat(JobTester.run(new PickLinesJob(), command).refusal())
                .contains("encoding-guessed", "--encoding windows-1252");
        JobTester.run(new PickLinesJob(), command, "--encoding", "windows-1252").expect(0);
        assertThat(folder.resolve("out.csv")).content(UTF_8).contains("Zürich");
    }

    @Test
    void picksByPositionInEveryKindOfFile() throws IOException {
        Path in = Files.createDirectory(folder.resolve("in"));
        Files.writeString(in.resolve("File1"), "\ufeffé1\r\né2\r\n", UTF_8);
        Files.writeString(in.resolve("File2"), "b1\nb,2\nb3\nb4\n", StandardCharsets.UTF_16);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(in.resolve("File3.gz")))) {
            out.write("c1\nc2".getBytes(UTF_8));
        }
        Files.writeString(in.resolve("File4"), "");
        JobTester.run(
                        new PickLinesJob(),
                        in,
                        "--pick",
                        "File3=last",
                        "--pick",
                        "File1=1",
                        "--pick",
                        "File2=2-3",
                        "--output",
                        folder + "/out.csv")
                .expect(0);
        assertThat(Files.readAllLines(folder.resolve("out.csv")))
                .containsExactly("file,text", "File1,é1", "File2,\"b,2\"", "File2,b3", "File3.gz,c2");
        assertThat(JobTester.run(new PickLinesJob(), in).result().path("lines")).hasSize(8);
        assertThat(JobTester.run(new PickLinesJob(), in, "--pick", "File1=2-9").findingIds())
                .containsExactly("range-past-end");
        assertThat(JobTester.run(new PickLinesJob(), in, "--pick", "File9=1").refusal())
                .contains("matches no file");
        assertThat(JobTester.run(new PickLinesJob(), in, "--pick", "File1=3-2").refusal())
                .contains("no range");
    }

    @Test
    @Tag("slow")
    void picksFromTenThousandFilesInOrder() throws IOException {
        for (int file = 10_000; file < 20_000; file++) {
            Files.writeString(folder.resolve("f" + file), "first\n" + file);
        }
        assertThat(JobTester.run(new PickLinesJob(), folder, "--pick", "*=last")
                        .result()
                        .path("lines"))
                .map(line -> line.path("text").asInt())
                .isEqualTo(IntStream.range(10_000, 20_000).boxed().toList());
    }
}
