package dev.trimtab.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.dedup.DedupJob;
import dev.trimtab.partitioning.rewrite.RepartitionJob;
import dev.trimtab.testkit.JobTester;
import dev.trimtab.testkit.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Random tables from pandas, pyarrow, DuckDB, polars and fastavro, each judged by the tool that wrote it. */
@Tag("slow")
class OtherWritersTest {
    private static final String PYTHON = System.getProperty("trimtab.python", "");

    @TempDir(cleanup = org.junit.jupiter.api.io.CleanupMode.ON_SUCCESS)
    Path folder;

    private Outcome trials(String step) throws Exception {
        Path script = Product.ROOT.resolve("distribution/src/test/python/trials.py");
        return new Shell(
                        PYTHON,
                        "-B",
                        script,
                        step,
                        folder,
                        Integer.getInteger("trimtab.firstSeed", 0),
                        Integer.getInteger("trimtab.seeds", 35))
                .run();
    }

    @Test
    void eachWriterReadsItsOwnAnswerBack() throws Exception {
        assumeFalse(PYTHON.isEmpty(), "Needs -Dtrimtab.python=PATH");
        trials("write").expect(0);
        List<String> commands = Files.readAllLines(folder.resolve("commands.jsonl"));
        List<String> refused = new ArrayList<>();
        for (String line : commands) {
            List<String> words = List.of(new ObjectMapper().readValue(line, String[].class));
            Outcome outcome = JobTester.run(
                    words.get(0).equals("dedup") ? new DedupJob() : new RepartitionJob(),
                    words.subList(1, words.size()),
                    // The tables hold such values on purpose, and the writers judge what becomes of them.
                    "--accept",
                    "compared-as-text,zone-assumed");
            if (outcome.status() != 0) {
                refused.add(line + "\n" + outcome.err());
            }
        }
        Outcome checked = trials("check");
        assertThat(commands).isNotEmpty();
        assertThat(String.join("\n", refused) + checked.out() + checked.err()).isBlank();
        checked.expect(0);
    }
}
