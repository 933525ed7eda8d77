package dev.trimtab.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.data.DataFile;
import dev.trimtab.io.footer.FooterNotes;
import dev.trimtab.io.footer.SharedNotes;
import dev.trimtab.testkit.JobTester;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What pandas, Arrow and GeoParquet note in a footer must be true of the output. */
class FooterNotesTest extends KeyedFixture {
    private FooterNotes notes(String name) throws IOException {
        return FooterNotes.of(footer(name));
    }

    /** The page copier, and the rewrite that a compression asks for. */
    static Stream<List<String>> strategies() {
        return Stream.of(List.of(), List.of("--compression", "zstd"));
    }

    @ParameterizedTest
    @MethodSource("strategies")
    void geometryIsMergedAndWhatDiffersIsDropped(List<String> strategy) throws IOException {
        assertThat(finding(run(samples("north", "south"), "out.parquet", strategy), "output-described-differently"))
                .contains("no batch");
        FooterNotes notes = notes("out.parquet");
        assertThat(notes.json("geo").at("/columns/shape/bbox")).hasToString("[-3.0,-2.0,1.0,6.0]");
        assertThat(notes.json("geo").at("/columns/shape/geometry_types")).hasToString("[\"Point\",\"Polygon\"]");
        assertThat(notes.values()).containsEntry("owner", "maps").doesNotContainKey("batch");
        assertThat(new String(Base64.getDecoder().decode(notes.values().get("ARROW:schema")), UTF_8))
                .contains("[-3.0,-2.0,1.0,6.0]", "maps")
                .doesNotContain("north");
    }

    @Test
    void coordinateSystemsShareAFolderButNoFile() throws IOException {
        Path input = samples("metres", "north");
        assertThat(run(input, "out.parquet").refusal())
                .contains("shape", "EPSG:3857", "metres.parquet", "EPSG:4326", "north.parquet");
        run(input, "out").expect(0);
        assertThat(notes("out/part-00001.parquet").values()).containsEntry("batch", "north");
    }

    @ParameterizedTest
    @MethodSource("strategies")
    void categoriesKeepTheirOrderAndGetRoom(List<String> strategy) throws IOException {
        assertThat(run(samples("levels"), "out.parquet", "--mode", "drop", strategy)
                        .findingIds())
                .doesNotContain("output-described-differently");
        DataFile written = listed("out.parquet");
        assertThat(SharedNotes.read(List.of(written), JobTester.context().hadoopConf())
                        .categories()
                        .get("at")
                        .all())
                .containsExactly("low", "mid", "high");

        run(samples("kinds-a", "kinds-b"), "kinds.parquet", strategy).expect(0);
        assertThat(notes("kinds.parquet")
                        .json("pandas")
                        .at("/columns/0/metadata/num_categories")
                        .asInt())
                .isEqualTo(200);
        assertThat(notes("kinds.parquet")
                        .json("pandas")
                        .at("/index_columns/0/stop")
                        .asInt())
                .isEqualTo(200);
        byte[] arrow =
                Base64.getDecoder().decode(notes("kinds.parquet").values().get("ARROW:schema"));
        assertThat(MessageSerializer.deserializeSchema(
                                new ReadChannel(Channels.newChannel(new ByteArrayInputStream(arrow))))
                        .findField("id")
                        .getDictionary()
                        .getIndexType()
                        .getBitWidth())
                .isEqualTo(16);
    }

    @Test
    void categoriesInTwoOrdersLoseTheirOrder() throws IOException {
        assertThat(finding(run(samples("levels", "other-levels"), "out.parquet"), "output-described-differently"))
                .contains("at are no longer ordered");
        assertThat(notes("out.parquet")
                        .json("pandas")
                        .at("/columns/1/metadata/ordered")
                        .asBoolean(true))
                .isFalse();
    }

    @Test
    void aNamedRangeBecomesAStoredIndex() throws IOException {
        assertThat(finding(run(samples("range-index"), "out.parquet", "--mode", "drop"), "index-as-column"))
                .contains("order_no");
        assertThat(notes("out.parquet").json("pandas").path("index_columns")).hasToString("[\"order_no\"]");
        assertThat(read("out.parquet", "parquet").select("order_no").collectAsList())
                .hasToString("[[100], [120]]");
    }

    @Test
    void anUnnamedRangeStaysOnlyWithAllItsRows() throws IOException {
        Path input = samples("loose-index");
        run(input, "flagged.parquet").expect(0);
        assertThat(notes("flagged.parquet")
                        .json("pandas")
                        .at("/index_columns/0/start")
                        .asInt())
                .isEqualTo(5);
        assertThat(run(input, "dropped.parquet", "--mode", "drop").findingIds()).contains("index-renumbered");
        assertThat(notes("dropped.parquet")
                        .json("pandas")
                        .at("/index_columns/0")
                        .toString())
                .contains("\"start\":0,\"stop\":2");
    }

    @Test
    void aListLosesItsFixedSizeWhereSomeFileLacksIt() throws IOException {
        assertThat(finding(run(samples("gaps", "vectors"), "out.parquet"), "output-described-differently"))
                .contains("vector is plain array<float>");
    }

    @Test
    void theNotesOfManyFilesAreMergedOnExecutors() throws IOException {
        for (int i = 0; i < 40; i++) {
            String name = i == 37 ? "kinds-b" : "kinds-a";
            file("many/" + i + ".parquet", Files.readAllBytes(samples(name).resolve(name + ".parquet")));
        }
        run(folder.resolve("many"), "out.parquet", "--mode", "drop").expect(0);
        assertThat(notes("out.parquet")
                        .json("pandas")
                        .at("/columns/0/metadata/num_categories")
                        .asInt())
                .isEqualTo(200);
    }
}
