package dev.trimtab.io.columnar;

import dev.trimtab.data.Copier;
import dev.trimtab.data.DataFile;
import dev.trimtab.data.Selection;
import dev.trimtab.data.Split;
import dev.trimtab.io.footer.ParquetFooter;
import dev.trimtab.io.pages.Codecs;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Statistics;
import org.roaringbitmap.RoaringBitmap;

/** Copies the kept rows of a lake table's data file, in the row groups that its writer chose. */
record ParquetFileCopier() implements Copier.OfFile {
    private static final Copier.Request SOME_ROWS = new Copier.Request(null, (byte) 0, true, false);

    @Override
    public Optional<Copied> copy(
            List<Selection> kept, Predicate<Set<Integer>> fields, Target target, Configuration conf)
            throws IOException {
        Path path = kept.get(0).split().file().path();
        FileStatus status = path.getFileSystem(conf).getFileStatus(path);
        DataFile file = new DataFile(path, status.getLen(), status.getModificationTime(), "");
        RoaringBitmap positions = new RoaringBitmap();
        long rows = 0;
        for (Selection split : kept) {
            positions.or(RoaringBitmap.addOffset(split.rows(), rows));
            rows += split.split().rows();
        }
        try (FSDataInputStream in = file.open(conf);
                Codecs codecs = new Codecs(conf)) {
            FileMetaData footer = ParquetFooter.read(in, file.length()).orElse(null);
            if (footer == null
                    || footer.isSetEncryption_algorithm()
                    || footer.row_groups.stream()
                                    .mapToLong(group -> group.num_rows)
                                    .sum()
                            != rows
                    || !fields.test(
                            leaves(footer).stream().map(leaf -> leaf.field_id).collect(Collectors.toSet()))) {
                return Optional.empty();
            }
            Selection whole = new Selection(0, new Split(file, 0, file.length(), rows), positions);
            try (OutputStream out = new BufferedOutputStream(target.create(), 1 << 17)) {
                ParquetSplicer splicer = new ParquetSplicer(out, footer, SOME_ROWS, codecs, conf);
                for (StoredGroup group : ParquetCopier.groups(footer, whole, new RoaringBitmap())) {
                    if (group.isWhole()) {
                        splicer.copy(group, in);
                    } else {
                        group.holdIfSmall(in);
                        splicer.merge(new ArrayList<>(List.of(group)));
                    }
                }
                splicer.finish(null, true);
            }
            // The splicer has made it the new file's footer.
            return Optional.of(new Copied(
                    footer.row_groups.stream().map(group -> group.file_offset).toList(), unbounded(footer)));
        }
    }

    private static List<SchemaElement> leaves(FileMetaData footer) {
        return footer.schema.stream().skip(1).filter(SchemaElement::isSetType).toList();
    }

    private static Set<Integer> unbounded(FileMetaData footer) {
        List<SchemaElement> leaves = leaves(footer);
        Set<Integer> fields = new HashSet<>();
        for (RowGroup group : footer.row_groups) {
            for (int leaf = 0; leaf < leaves.size(); leaf++) {
                ColumnMetaData chunk = group.columns.get(leaf).meta_data;
                Statistics known = chunk.isSetStatistics() ? chunk.statistics : new Statistics();
                if (!(known.isSetMin_value() && known.isSetMax_value()) && known.null_count != chunk.num_values) {
                    fields.add(leaves.get(leaf).field_id);
                }
            }
        }
        return fields;
    }
}
