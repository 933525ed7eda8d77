package dev.trimtab.io.columnar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.trimtab.data.TableFormat;
import java.util.Locale;
import java.util.Optional;

/** Parquet and ORC, cut as Spark cuts them. Spark's own code can decode and encode both. */
public abstract class ColumnarFormat implements TableFormat {
    private final String title;

    ColumnarFormat(String title) {
        this.title = title;
    }

    abstract org.apache.spark.sql.execution.datasources.FileFormat sparkFormat();

    /** A header may well start with PAR1 or ORC; only the real thing goes on with control bytes. */
    static boolean announces(byte[] head, String magic) {
        String text = new String(head, ISO_8859_1);
        return text.startsWith(magic) && text.chars().anyMatch(c -> c < '\t');
    }

    @Override
    public String name() {
        return title.toLowerCase(Locale.ROOT);
    }

    @Override
    public Optional<String> sparkSource() {
        return Optional.of(name());
    }

    @Override
    public String toString() {
        return title;
    }
}
