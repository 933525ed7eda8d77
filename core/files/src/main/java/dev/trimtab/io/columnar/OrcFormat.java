package dev.trimtab.io.columnar;

import dev.trimtab.data.Encoder;
import dev.trimtab.data.Input;
import dev.trimtab.data.Source;
import dev.trimtab.io.orc.OrcEncoder;
import dev.trimtab.spi.JobContext;
import java.io.IOException;
import java.util.Map;
import org.apache.orc.OrcFile;
import org.pf4j.Extension;

@Extension
public final class OrcFormat extends ColumnarFormat {
    public OrcFormat() {
        super("ORC");
    }

    @Override
    org.apache.spark.sql.execution.datasources.FileFormat sparkFormat() {
        return new org.apache.spark.sql.execution.datasources.orc.OrcFileFormat();
    }

    @Override
    public boolean recognises(byte[] head) {
        return announces(head, "ORC");
    }

    @Override
    public Source open(Input input) throws IOException {
        return OrcSource.open(input, this);
    }

    @Override
    public Map<String, String> compressions() {
        return Map.of("none", "", "snappy", "", "zlib", "", "zstd", "", "lz4", "");
    }

    @Override
    public boolean encrypts(JobContext context) {
        return !context.hadoopConf().get("orc.encrypt", "").isBlank();
    }

    @Override
    public Encoder encoder(Encoder.Request request) throws IOException {
        return new SparkEncoder(
                this, request, (parts, target, conf) -> OrcEncoder.join(parts, target, OrcFile.writerOptions(conf)));
    }
}
