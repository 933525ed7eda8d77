package dev.trimtab.io.orc;

import dev.trimtab.types.StoredTypes;
import dev.trimtab.types.TextType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.orc.TypeDescription;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Between ORC's types and Spark's. */
public final class OrcTypes {
    /** On a number that Spark wrote: the type that it stands for. */
    private static final String SPARK_TYPE = "spark.sql.catalyst.type";

    private OrcTypes() {}

    /** @param fine whether timestamps are read to the nanosecond */
    public static StructField field(String name, TypeDescription type, boolean fine) {
        List<StructField> parts = new ArrayList<>();
        for (TypeDescription child : ListUtils.emptyIfNull(type.getChildren())) {
            boolean named = type.getCategory() == TypeDescription.Category.STRUCT;
            parts.add(field(named ? type.getFieldNames().get(parts.size()) : "", child, fine));
        }
        return switch (type.getCategory()) {
            case STRUCT -> StoredTypes.struct(name, parts);
            case UNION -> StoredTypes.union(name, parts);
            case LIST -> StoredTypes.array(name, parts.get(0));
            case MAP -> StoredTypes.map(name, parts.get(0), parts.get(1));
            case DECIMAL -> TextType.decimal(name, type.getPrecision(), type.getScale());
            case TIMESTAMP ->
                fine ? TextType.LOCAL_TIMESTAMP.field(name) : StoredTypes.field(name, DataTypes.TimestampType, "");
            case TIMESTAMP_INSTANT ->
                fine ? TextType.TIMESTAMP.field(name) : StoredTypes.field(name, DataTypes.TimestampType, "");
            default -> StoredTypes.field(name, plain(type), "");
        };
    }

    private static DataType plain(TypeDescription type) {
        String noted = type.getAttributeValue(SPARK_TYPE);
        if (noted != null && noted.matches("timestamp_ntz|interval .*")) {
            return DataType.fromDDL(noted);
        }
        return switch (type.getCategory()) {
            case BOOLEAN -> DataTypes.BooleanType;
            case BYTE -> DataTypes.ByteType;
            case SHORT -> DataTypes.ShortType;
            case INT -> DataTypes.IntegerType;
            case LONG -> DataTypes.LongType;
            case FLOAT -> DataTypes.FloatType;
            case DOUBLE -> DataTypes.DoubleType;
            case DATE -> DataTypes.DateType;
            case STRING, CHAR, VARCHAR -> DataTypes.StringType;
            default -> DataTypes.BinaryType;
        };
    }

    /** For a column that no file has in this type. */
    public static TypeDescription of(StructField field) {
        List<StructField> parts = StoredTypes.parts(field);
        DataType type = field.dataType();
        if (StoredTypes.isUnion(type)) {
            TypeDescription union = TypeDescription.createUnion();
            parts.forEach(member -> union.addUnionChild(of(member)));
            return union;
        }
        if (type instanceof StructType) {
            TypeDescription struct = TypeDescription.createStruct();
            parts.forEach(part -> struct.addField(part.name(), of(part)));
            return struct;
        }
        if (!parts.isEmpty()) {
            return parts.size() == 1
                    ? TypeDescription.createList(of(parts.get(0)))
                    : TypeDescription.createMap(of(parts.get(0)), of(parts.get(1)));
        }
        String name = StoredTypes.describe(field);
        if (name.matches("timestamp_ntz|interval .*")) {
            return TypeDescription.createLong().setAttribute(SPARK_TYPE, name);
        }
        return name.equals("timestamp(ns)")
                ? TypeDescription.createTimestampInstant()
                : TypeDescription.fromString(name.startsWith("timestamp") ? "timestamp" : type.catalogString());
    }

    /** The kinds of a type and of all those inside it. */
    public static Stream<TypeDescription.Category> kinds(TypeDescription type) {
        return Stream.concat(
                Stream.of(type.getCategory()),
                ListUtils.emptyIfNull(type.getChildren()).stream().flatMap(OrcTypes::kinds));
    }
}
