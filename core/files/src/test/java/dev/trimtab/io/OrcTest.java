package dev.trimtab.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.testkit.JobTester;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.UnionColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.EncryptionAlgorithm;
import org.apache.orc.InMemoryKeystore;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.orc.TypeDescription;
import org.apache.orc.Writer;
import org.junit.jupiter.api.Test;

/** ORC files that Spark did not write. */
class OrcTest extends KeyedFixture {
    private org.apache.hadoop.fs.Path path(String name) {
        return new org.apache.hadoop.fs.Path(folder.resolve(name).toUri());
    }

    private Path write(String schema, UnaryOperator<OrcFile.WriterOptions> options, Consumer<VectorizedRowBatch> fill)
            throws IOException {
        TypeDescription type = TypeDescription.fromString(schema);
        try (Writer writer = OrcFile.createWriter(
                path("in.orc"),
                options.apply(
                        OrcFile.writerOptions(JobTester.context().hadoopConf()).setSchema(type)))) {
            VectorizedRowBatch batch = type.createRowBatch();
            batch.size = 2;
            ((LongColumnVector) batch.cols[0]).vector[1] = 1;
            fill.accept(batch);
            writer.addRowBatch(batch);
            writer.addUserMetadata("owner", UTF_8.encode("sales"));
        }
        return folder.resolve("in.orc");
    }

    @Test
    void aUnionAndAVarcharStayWhatTheyAre() throws IOException {
        String schema = "struct<id:int,reading:uniontype<bigint,varchar(9)>>";
        Path input = write(schema, options -> options, batch -> {
            UnionColumnVector union = (UnionColumnVector) batch.cols[1];
            ((LongColumnVector) union.fields[0]).vector[0] = 42;
            union.tags[1] = 1;
            ((BytesColumnVector) union.fields[1]).setRef(1, "on".getBytes(UTF_8), 0, 2);
        });
        run(input, "out.orc", "--mode", "drop").expect(0);
        try (Reader output = OrcFile.createReader(
                path("out.orc"), OrcFile.readerOptions(JobTester.context().hadoopConf()))) {
            assertThat(output.getSchema()).hasToString(schema);
            assertThat(UTF_8.decode(output.getMetadataValue("owner")).toString())
                    .isEqualTo("sales");
        }
        assertThat(column(folder.resolve("out.orc"), "reading")).containsExactly("42", "on");
    }

    @Test
    void bareValuesAreNoTable() throws IOException {
        assertThat(run(write("bigint", options -> options, batch -> {}), "out.orc")
                        .refusal())
                .contains("in.orc holds bare bigint values");
    }

    @Test
    void maskedColumnsAreRefused() throws IOException {
        InMemoryKeystore keys = new InMemoryKeystore().addKey("pii", EncryptionAlgorithm.AES_CTR_128, new byte[16]);
        Path input = write(
                "struct<id:int,salary:int>",
                options -> options.setKeyProvider(keys).encrypt("pii:salary").masks("nullify:salary"),
                batch -> {});
        assertThat(run(input, "out.orc").refusal()).contains("in.orc has encrypted columns (salary)", "'pii'");
        assertThat(folder.resolve("out.orc")).doesNotExist();
    }
}
