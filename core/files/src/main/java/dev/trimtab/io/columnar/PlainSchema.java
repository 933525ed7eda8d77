package dev.trimtab.io.columnar;

import com.fasterxml.jackson.databind.JsonNode;
import dev.trimtab.io.footer.FileColumns;
import dev.trimtab.io.footer.FooterNotes;
import dev.trimtab.io.schema.ParquetColumn;
import dev.trimtab.types.StoredTypes;
import java.util.Optional;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The schema of one of Spark's files whose columns are all flat and of the everyday types. Such a file needs no SQL
 * session, and starting one takes longer than ranking millions of rows.
 */
final class PlainSchema {
    private PlainSchema() {}

    /** Spark trusts its own copy of the schema, which may also hold comments. It must name the same types. */
    static Optional<StructType> of(FileColumns file) {
        if (!file.columns().stream().map(ParquetColumn::shape).allMatch(PageRow::serves)) {
            return Optional.empty();
        }
        JsonNode fields = file.notes().json(FooterNotes.SPARK_SCHEMA).path("fields");
        StructField[] noted = file.schema().fields().clone();
        for (int i = 0; i < noted.length; i++) {
            JsonNode field = fields.path(i);
            if (fields.size() != noted.length
                    || !field.path("name").asText().equals(noted[i].name())
                    || !field.path("type").asText().equals(noted[i].dataType().typeName())
                    || field.path("metadata").has("__COLLATIONS")) {
                return Optional.empty();
            }
            noted[i] = field.path("metadata").isEmpty()
                    ? noted[i]
                    : new StructField(
                            noted[i].name(),
                            noted[i].dataType(),
                            true,
                            Metadata.fromJson(field.path("metadata").toString()));
        }
        return Optional.of(StoredTypes.bare(new StructType(noted)));
    }
}
