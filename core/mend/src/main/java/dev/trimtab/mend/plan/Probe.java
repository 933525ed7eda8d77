package dev.trimtab.mend.plan;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.util.Utils;

/** A job that brings one small result from each partition to the driver. */
public final class Probe {
    private Probe() {}

    public interface Task<T extends Serializable> extends Serializable {
        T of(int partition, Iterator<InternalRow> rows);
    }

    /** Results travel as bytes, because an application's Kryo may refuse classes that it does not know. */
    public static <T extends Serializable> List<T> each(RDD<InternalRow> rows, Task<T> task) {
        return JavaRDD.fromRDD(rows, Assembled.ROWS)
                .mapPartitionsWithIndex(
                        (partition, all) -> List.of(Utils.serialize(task.of(partition, all)))
                                .iterator(),
                        false)
                .collect()
                .stream()
                .map(bytes -> Utils.<T>deserialize(bytes, Probe.class.getClassLoader()))
                .toList();
    }

    public static <T extends Serializable> List<T> some(RDD<InternalRow> rows, IntStream partitions, Task<T> task) {
        return each(Assembled.each(partitions.mapToObj(at -> new Assembled.Source(rows, at))), task);
    }
}
