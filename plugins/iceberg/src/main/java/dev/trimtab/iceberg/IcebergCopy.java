package dev.trimtab.iceberg;

import dev.trimtab.data.Copier;
import dev.trimtab.data.Selection;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.DataFiles;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Metrics;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.hadoop.HadoopInputFile;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.parquet.ParquetUtil;
import org.apache.iceberg.types.Conversions;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.jspecify.annotations.Nullable;

/** Replaces a Parquet data file by a copy of its kept rows' pages, with the metrics that Iceberg's writer would give it. */
record IcebergCopy(org.apache.iceberg.Table table, Copier.OfFile copier) implements Serializable {
    /** Empty, with nothing written, for a file that Iceberg's writer must replace. */
    Optional<DataFile> of(FileScanTask task, List<Selection> kept, OutputFile target) throws IOException {
        DataFile old = task.file();
        // Footers do not count what is not a number.
        boolean onlyNumbers = orEmpty(old.nanValueCounts()).values().stream().allMatch(count -> count == 0);
        if (old.format() != FileFormat.PARQUET
                || !task.deletes().isEmpty()
                || !onlyNumbers
                || !(table.io().newInputFile(old.location()) instanceof HadoopInputFile input)) {
            return Optional.empty();
        }
        return copier.copy(kept, leaves()::equals, target::create, withLevel(input.getConf()))
                .map(copied -> describe(task, table.io().newInputFile(target.location()), copied));
    }

    private Configuration withLevel(Configuration shared) {
        String level = table.properties().get(TableProperties.PARQUET_COMPRESSION_LEVEL);
        if (level == null) {
            return shared;
        }
        Configuration own = new Configuration(shared);
        own.set("parquet.compression.codec.zstd.level", level);
        return own;
    }

    /** A file with other fields is from before a change of schema, or was imported without ids. */
    private Set<Integer> leaves() {
        return TypeUtil.indexById(table.schema().asStruct()).values().stream()
                .filter(field -> field.type().isPrimitiveType())
                .map(Types.NestedField::fieldId)
                .collect(Collectors.toSet());
    }

    private DataFile describe(FileScanTask task, InputFile file, Copier.OfFile.Copied copied) {
        DataFile old = task.file();
        Metrics footer = ParquetUtil.fileMetrics(file, MetricsConfig.forTable(table));
        Map<Integer, Long> notNumbers = new HashMap<>(orEmpty(old.nanValueCounts()));
        notNumbers.keySet().retainAll(footer.valueCounts().keySet());
        Map<Integer, ByteBuffer> lower = trusted(footer.lowerBounds(), orEmpty(old.lowerBounds()), notNumbers.keySet());
        Map<Integer, ByteBuffer> upper = trusted(footer.upperBounds(), orEmpty(old.upperBounds()), notNumbers.keySet());
        // Iceberg would take the other row groups' bounds for those of the file.
        lower.keySet().removeAll(copied.unboundedFields());
        upper.keySet().removeAll(copied.unboundedFields());
        return DataFiles.builder(task.spec())
                .withInputFile(file)
                .withFormat(FileFormat.PARQUET)
                .withPartition(old.partition())
                .withSplitOffsets(copied.blockStarts())
                .withSortOrderId(Objects.requireNonNullElse(old.sortOrderId(), 0))
                .withMetrics(new Metrics(
                        footer.recordCount(),
                        footer.columnSizes(),
                        footer.valueCounts(),
                        footer.nullValueCounts(),
                        notNumbers,
                        lower,
                        upper))
                .build();
    }

    /** Iceberg answers MIN and MAX from bounds, and a footer's zero has the sign of its end, whichever the rows have. */
    private Map<Integer, ByteBuffer> trusted(
            Map<Integer, ByteBuffer> footer, Map<Integer, ByteBuffer> old, Set<Integer> onlyNumbers) {
        Map<Integer, ByteBuffer> bounds = new HashMap<>();
        footer.forEach((field, bound) -> {
            Type type = table.schema().findType(field);
            boolean fraction = type instanceof Types.DoubleType || type instanceof Types.FloatType;
            if (!fraction || (onlyNumbers.contains(field) && !isZero(type, bound))) {
                bounds.put(field, bound);
            } else if (onlyNumbers.contains(field) && isZero(type, old.get(field))) {
                bounds.put(field, old.get(field));
            }
        });
        return bounds;
    }

    private static boolean isZero(Type type, @Nullable ByteBuffer bound) {
        return bound != null && Conversions.<Number>fromByteBuffer(type, bound).doubleValue() == 0;
    }

    private static <V> Map<Integer, V> orEmpty(@Nullable Map<Integer, V> metric) {
        return metric == null ? Map.of() : metric;
    }
}
