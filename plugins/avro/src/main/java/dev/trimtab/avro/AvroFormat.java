package dev.trimtab.avro;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.trimtab.data.Encoder;
import dev.trimtab.data.Input;
import dev.trimtab.data.Source;
import dev.trimtab.data.TableFormat;
import dev.trimtab.types.TextType;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pf4j.Extension;

/** Avro container files, through the Avro library that every Spark ships. */
@Extension
public final class AvroFormat implements TableFormat {
    @Override
    public String name() {
        return "avro";
    }

    @Override
    public boolean recognises(byte[] head) {
        return new String(head, ISO_8859_1).startsWith("Obj\1");
    }

    @Override
    public Source open(Input input) throws IOException {
        return new AvroSource(input);
    }

    @Override
    public Map<String, String> compressions() {
        return Map.of("none", "", "snappy", "", "deflate", "", "zstd", "", "bzip2", "", "xz", "");
    }

    @Override
    public Set<TextType> textTypes() {
        return Stream.concat(SparkTypes.TEXT_TYPES.values().stream(), Stream.of(TextType.DECIMAL))
                .collect(Collectors.toSet());
    }

    @Override
    public Encoder encoder(Encoder.Request request) {
        return AvroEncoder.of(request, AvroTypes.of(request.schema(), List.of()).schema(), "snappy", Map.of());
    }
}
