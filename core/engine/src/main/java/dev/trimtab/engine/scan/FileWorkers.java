package dev.trimtab.engine.scan;

import dev.trimtab.data.Engine;
import dev.trimtab.data.Input;
import dev.trimtab.data.RowReader;
import dev.trimtab.data.Split;
import dev.trimtab.engine.types.MergedLayouts;
import dev.trimtab.engine.types.WholeMicros;
import dev.trimtab.spi.JobContext;
import dev.trimtab.spi.Sizes;
import dev.trimtab.spi.Tasks;
import java.io.IOException;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Runs work on files: on the driver when there is little, so that small inputs need not wait for Spark. */
public final class FileWorkers implements Engine.Workers {
    private static final long SMALL_BYTES = 4 * Sizes.MIB;
    private static final int FEW_ITEMS = 32;

    private final JobContext context;
    private @Nullable TaskSettings conf;

    public FileWorkers(JobContext context) {
        this.context = context;
    }

    @Override
    public JobContext context() {
        return context;
    }

    public TaskSettings conf() {
        if (conf == null) {
            conf = new TaskSettings(context);
        }
        return conf;
    }

    @Override
    public <T extends Serializable, R extends Serializable> List<R> map(
            List<T> items, long bytes, Function2<T, Configuration, R> work) throws IOException {
        if (bytes > SMALL_BYTES || items.size() > FEW_ITEMS) {
            TaskSettings shared = conf();
            int tasks = (int) Math.min(
                    items.size(), Math.max(2L * context.sparkContext().defaultParallelism(), bytes / (64 * Sizes.MIB)));
            JavaSparkContext spark = context.sparkContext();
            return Tasks.map(spark, items, tasks, item -> work.call(item, shared.get()));
        }
        List<R> results = new ArrayList<>();
        for (T item : items) {
            try {
                results.add(work.call(item, context.hadoopConf()));
            } catch (IOException | RuntimeException e) {
                throw e;
            } catch (Exception e) {
                throw new IOException(e);
            }
        }
        return results;
    }

    @Override
    public Input.Merged merge(List<Input.Layout> layouts, Optional<ZoneId> zone) {
        return new MergedLayouts(layouts, zone);
    }

    @Override
    public Set<String> withNanoseconds(
            StructType schema, List<Split> splits, Function<StructType, RowReader.Factory> readers) throws IOException {
        return WholeMicros.finer(this, schema, splits, readers);
    }
}
