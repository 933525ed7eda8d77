package dev.trimtab.avro;

import dev.trimtab.data.DataFile;
import dev.trimtab.spi.InputException;
import dev.trimtab.types.StoredTypes;
import dev.trimtab.types.TextType;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The Spark type of an Avro schema, as Spark's own Avro reader chooses it where Spark has one. */
final class SparkTypes {
    /** On a field: the column's name, where Avro does not allow it. */
    static final String NAME = "trimtab.name";

    /** On a schema: the Spark type that it stands for, where Avro has none like it. */
    static final String TYPE = "spark.sql.catalyst.type";

    /** By the stored type and the logical one. */
    static final Map<String, TextType> TEXT_TYPES = Map.of(
            "int time-millis", TextType.TIME_MILLIS,
            "long time-micros", TextType.TIME_MICROS,
            "long timestamp-nanos", TextType.TIMESTAMP,
            "long local-timestamp-nanos", TextType.LOCAL_TIMESTAMP,
            "fixed12 duration", TextType.INTERVAL,
            "fixed16 uuid", TextType.UUID,
            "null ", TextType.NULL);

    private final String file;
    private final Set<String> enclosing = new HashSet<>();

    private SparkTypes(String file) {
        this.file = file;
    }

    static StructType ofFile(Schema schema, DataFile file) {
        if (schema.getType() != Schema.Type.RECORD) {
            throw new InputException(
                    "%s holds %s values, not records, so it is no table.",
                    file, schema.getType().getName());
        }
        return (StructType) new SparkTypes(file.toString()).of("", schema).dataType();
    }

    /** For a part of a schema that {@link #ofFile} has passed. */
    static StructField of(Schema schema) {
        return new SparkTypes("").of("", schema);
    }

    static String nameOf(Schema.Field field) {
        return Objects.requireNonNullElse(field.getProp(NAME), field.name());
    }

    /** What a value can be besides NULL. */
    static List<Schema> members(Schema schema) {
        return (schema.isUnion() ? schema.getTypes() : List.of(schema))
                .stream().filter(member -> member.getType() != Schema.Type.NULL).toList();
    }

    static String logical(Schema schema) {
        return Objects.toString(schema.getProp("logicalType"), "");
    }

    static boolean countsMillis(Schema schema) {
        return logical(schema).endsWith("timestamp-millis");
    }

    private StructField of(String name, Schema schema) {
        if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
            return TextType.decimal(name, decimal.getPrecision(), decimal.getScale());
        }
        String size = schema.getType() == Schema.Type.FIXED ? Integer.toString(schema.getFixedSize()) : "";
        TextType text = TEXT_TYPES.get(schema.getType().getName() + size + " " + logical(schema));
        if (text != null) {
            return text.field(name);
        }
        return switch (schema.getType()) {
            case ARRAY -> StoredTypes.array(name, of("", schema.getElementType()));
            case MAP ->
                StoredTypes.map(name, StoredTypes.field("", DataTypes.StringType, ""), of("", schema.getValueType()));
            case RECORD -> record(name, schema);
            case UNION -> union(name, members(schema));
            default -> StoredTypes.field(name, plain(schema), "");
        };
    }

    private static DataType plain(Schema schema) {
        return switch (schema.getType()) {
            case INT, LONG ->
                schema.getProp(TYPE) != null
                        ? DataType.fromDDL(schema.getProp(TYPE))
                        : switch (logical(schema)) {
                            case "date" -> DataTypes.DateType;
                            case "timestamp-millis", "timestamp-micros" -> DataTypes.TimestampType;
                            case "local-timestamp-millis", "local-timestamp-micros" -> DataTypes.TimestampNTZType;
                            default -> schema.getType() == Schema.Type.INT ? DataTypes.IntegerType : DataTypes.LongType;
                        };
            case FLOAT -> DataTypes.FloatType;
            case DOUBLE -> DataTypes.DoubleType;
            case BOOLEAN -> DataTypes.BooleanType;
            case BYTES, FIXED -> DataTypes.BinaryType;
            default -> DataTypes.StringType;
        };
    }

    private StructField record(String name, Schema schema) {
        if (!enclosing.add(schema.getFullName())) {
            throw new InputException(
                    "%s has the record %s inside itself, which no table can hold.", file, schema.getName());
        }
        List<StructField> fields = schema.getFields().stream()
                .map(field -> of(nameOf(field), field.schema()))
                .toList();
        enclosing.remove(schema.getFullName());
        return StoredTypes.struct(name, fields);
    }

    private StructField union(String name, List<Schema> members) {
        List<StructField> fields =
                members.stream().map(member -> of(name, member)).toList();
        List<DataType> types = fields.stream().map(StructField::dataType).toList();
        if (fields.size() <= 1) {
            return fields.isEmpty() ? TextType.NULL.field(name) : fields.get(0);
        }
        if (Set.of(DataTypes.IntegerType, DataTypes.LongType).containsAll(types)) {
            return StoredTypes.field(name, DataTypes.LongType, "");
        }
        return Set.of(DataTypes.FloatType, DataTypes.DoubleType).containsAll(types)
                ? StoredTypes.field(name, DataTypes.DoubleType, "")
                : StoredTypes.union(name, fields);
    }
}
