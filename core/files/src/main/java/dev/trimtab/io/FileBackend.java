package dev.trimtab.io;

import dev.trimtab.data.Backend;
import dev.trimtab.data.DataFile;
import dev.trimtab.data.InputOptions;
import dev.trimtab.data.Reading;
import dev.trimtab.data.TextFile;
import dev.trimtab.io.bytes.TextFiles;
import dev.trimtab.io.text.write.JsonEncoder;
import dev.trimtab.io.value.Conventions;
import dev.trimtab.io.value.DatePattern;
import dev.trimtab.io.value.Numbers;
import dev.trimtab.io.value.Stamp;
import dev.trimtab.io.value.Timestamps;
import dev.trimtab.io.value.Zones;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Connects the API's text classes to the parsers. */
public final class FileBackend implements Backend {

    @Override
    public Backend.Typing typing(InputOptions options) {
        return Conventions.of(options);
    }

    @Override
    public @Nullable BigDecimal number(UTF8String value, char decimalMark) {
        return Numbers.parse(value, decimalMark);
    }

    @Override
    public Function<UTF8String, @Nullable Instant> timestamps(
            Reading.Form form, String pattern, Map<String, String> zones) {
        Function<UTF8String, @Nullable Stamp> parser = form == Reading.Form.PATTERN
                ? new DatePattern(pattern)::parse
                : value -> Timestamps.parse(value, form != Reading.Form.MONTH_FIRST);
        Zones meanings = new Zones(zones);
        boolean plainUtc = form != Reading.Form.PATTERN && meanings.isUtcByDefault();
        return value -> {
            Instant iso = plainUtc ? Timestamps.parseIso(value) : null;
            Stamp stamp = iso == null ? parser.apply(value) : null;
            return stamp == null ? iso : meanings.instant(stamp);
        };
    }

    @Override
    public String json(SpecializedGetters row, int column, DataType type) {
        return JsonEncoder.text(row, column, type);
    }

    @Override
    public TextFile detect(DataFile file, @Nullable String encoding, Configuration conf) throws IOException {
        return TextFiles.detectOne(file, encoding, conf);
    }

    @Override
    public InputStream open(TextFile text, long offset, Configuration conf) throws IOException {
        return TextFiles.open(text, offset, conf);
    }
}
