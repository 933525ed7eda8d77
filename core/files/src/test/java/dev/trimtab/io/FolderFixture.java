package dev.trimtab.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.spi.Job;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.io.TempDir;

/** Runs a job on files in a fresh folder, by the columns {@code id} and {@code at}. */
public abstract class FolderFixture {
    @TempDir
    protected Path folder;

    protected abstract Job job();

    protected Path file(String name, String text) throws IOException {
        return file(name, text.getBytes(UTF_8));
    }

    protected Path file(String name, byte[] bytes) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.write(folder.resolve(name), bytes);
    }

    /** A folder with these of the files that {@code make_samples.py} wrote. */
    protected Path samples(String... names) throws IOException {
        String place = String.join("+", names);
        for (String name : names) {
            String stored = name.contains(".") ? name : name + ".parquet";
            try (InputStream in = FolderFixture.class.getResourceAsStream("/writers/" + stored)) {
                file(place + "/" + stored, in.readAllBytes());
            }
        }
        return folder.resolve(place);
    }

    /** The values of one column, as JSON has them, after a run to JSON Lines. */
    protected List<String> column(Object input, String name, Object... options) throws IOException {
        run(input, "column.jsonl", options).expect(0);
        return rows("column.jsonl").stream()
                .map(row -> row.path(name).toString().replace("\"", ""))
                .toList();
    }

    /** What the finding with this id says. */
    protected static String finding(Outcome outcome, String id) {
        assertThat(outcome.expect(0).findingIds()).contains(id);
        return outcome.json()
                .path("findings")
                .get(outcome.findingIds().indexOf(id))
                .toString();
    }

    /**
     * The message of a run that this doubt stops. Checks that it wrote nothing, and that it goes on once the doubt is accepted.
     *
     * @param run runs the job with these further options
     */
    protected String stop(String id, Function<List<String>, Outcome> run) throws IOException {
        List<Path> before = tree();
        String message = run.apply(List.of()).refusal();
        assertThat(message).contains(id + ": ", "--accept " + id);
        assertThat(tree()).isEqualTo(before);
        assertThat(run.apply(List.of("--accept", id)).expect(0).findingIds()).contains(id);
        return message;
    }

    protected String stop(String id, Object input, String output, Object... options) throws IOException {
        return stop(id, accept -> run(input, output, List.of(options), accept));
    }

    private List<Path> tree() throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.sorted().toList();
        }
    }

    protected Outcome run(Object input, String output, Object... options) {
        return JobTester.run(
                job(),
                input,
                "--key",
                "id",
                "--order-by",
                "at",
                "--output",
                folder.resolve(output),
                "--overwrite",
                List.of(options));
    }

    /** The flags of a run, in row order, such as YNY. */
    protected String flags(Object input, Object... options) throws IOException {
        run(input, "out.jsonl", options).expect(0);
        return rows("out.jsonl").stream().map(row -> row.path("valid").asText()).collect(Collectors.joining());
    }

    protected List<JsonNode> rows(String jsonLines) throws IOException {
        return new ObjectMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(folder.resolve(jsonLines).toFile())
                .readAll();
    }

    /** An output as Spark's own readers see it. */
    protected Dataset<Row> read(String output, String format) {
        return JobTester.spark()
                .read()
                .format(format)
                .option("header", true)
                .option("escape", "\"")
                .option("multiLine", format.equals("csv"))
                .load(folder.resolve(output).toString());
    }

    protected static List<String> pieces(int bytes) {
        return List.of(
                "--conf", "spark.sql.files.maxPartitionBytes=" + bytes, "--conf", "spark.sql.files.openCostInBytes=0");
    }
}
