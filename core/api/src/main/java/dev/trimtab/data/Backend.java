package dev.trimtab.data;

import dev.trimtab.spi.Internal;
import dev.trimtab.spi.Services;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * How text is decoded and typed, which {@code core/files} implements, and the contracts behind {@link Draft} and {@link PartWriter}.
 *
 * @hidden
 */
@Internal
public interface Backend {

    /** The one thing that will be done with a draft. */
    enum Use {
        READING,
        PUBLISHING
    }

    /** What a {@link Draft} does. */
    interface Staging extends Closeable {
        void limitTo(Use use);

        default void likeInput() {}

        Parts writer(StructType schema, boolean copiesOnly) throws IOException;

        void writeLines(JavaRDD<byte[]> lines) throws IOException;

        void write(Dataset<Row> frame, List<String> folderColumns, long rows) throws IOException;

        void complete(Parts writer, JavaRDD<PartWriter.Part> tasks, long rows) throws IOException;

        List<Output.Written> files();

        Table read() throws IOException;

        /** Publishes this and the others, or none of them. */
        List<Output.Written> publish(List<Staging> others) throws IOException;
    }

    /** What a {@link PartWriter} does. */
    interface Parts extends Serializable {
        PartWriter.Part write(String folder, long order, Iterator<InternalRow> rows) throws IOException;

        PartWriter.Part copy(String folder, long order, Copier copier, List<Selection> rows, RowSet marked)
                throws IOException;
    }

    /** Decides what columns of text hold, under the user's options. */
    interface Typing {
        TextColumn unprofiled(String column);

        Map<String, TextColumn> ofValues(Map<String, Set<String>> columns);

        /** From every value of a column, on executors. Empty when there are none. */
        Optional<TextColumn> ofRows(String column, JavaRDD<UTF8String> values);
    }

    static Backend get() {
        return Services.get(Backend.class);
    }

    Typing typing(InputOptions options);

    @Nullable
    BigDecimal number(UTF8String value, char decimalMark);

    Function<UTF8String, @Nullable Instant> timestamps(Reading.Form form, String pattern, Map<String, String> zones);

    String json(SpecializedGetters row, int column, DataType type);

    TextFile detect(DataFile file, @Nullable String encoding, Configuration conf) throws IOException;

    InputStream open(TextFile text, long offset, Configuration conf) throws IOException;
}
