package dev.trimtab.tune.search;

import dev.trimtab.toolkit.Sizes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.lang3.math.NumberUtils;

/** The only settings that are ever changed. They move work between tasks and machines, and none changes what SQL means. */
public enum Knob {
    PARTITIONS("spark.sql.shuffle.partitions", Group.SHUFFLE, Kind.COUNT, "200"),
    FIRST_PARTITIONS("spark.sql.adaptive.coalescePartitions.initialPartitionNum", Group.SHUFFLE, Kind.COUNT, ""),
    PARALLELISM("spark.default.parallelism", Group.TASKS, Kind.COUNT, ""),
    SPLIT("spark.sql.files.maxPartitionBytes", Group.SCAN, Kind.BYTES, "128m"),
    OPEN_COST("spark.sql.files.openCostInBytes", Group.SCAN, Kind.BYTES, "4m"),
    ADAPTIVE("spark.sql.adaptive.enabled", Group.SHUFFLE, Kind.WORD, "true"),
    COALESCE("spark.sql.adaptive.coalescePartitions.enabled", Group.SHUFFLE, Kind.WORD, "true"),
    ADVISORY_SIZE("spark.sql.adaptive.advisoryPartitionSizeInBytes", Group.SHUFFLE, Kind.BYTES, "64m"),
    SKEW_JOIN("spark.sql.adaptive.skewJoin.enabled", Group.JOIN, Kind.WORD, "true"),
    FORCE_SKEW_JOIN("spark.sql.adaptive.forceOptimizeSkewedJoin", Group.JOIN, Kind.WORD, "false"),
    SKEW_FACTOR("spark.sql.adaptive.skewJoin.skewedPartitionFactor", Group.JOIN, Kind.COUNT, "5"),
    SKEW_SIZE("spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes", Group.JOIN, Kind.BYTES, "256m"),
    BROADCAST("spark.sql.autoBroadcastJoinThreshold", Group.JOIN, Kind.BYTES, "10m"),
    ADAPTIVE_BROADCAST("spark.sql.adaptive.autoBroadcastJoinThreshold", Group.JOIN, Kind.BYTES, ""),
    HASH_JOIN("spark.sql.adaptive.maxShuffledHashJoinLocalMapThreshold", Group.JOIN, Kind.BYTES, "0"),
    CODEC("spark.io.compression.codec", Group.SHUFFLE, Kind.WORD, "lz4"),
    COMPRESS_SHUFFLE("spark.shuffle.compress", Group.SHUFFLE, Kind.WORD, "true"),
    PARALLEL_FIRST("spark.sql.adaptive.coalescePartitions.parallelismFirst", Group.SHUFFLE, Kind.WORD, "true"),
    LEAST_MERGED("spark.sql.adaptive.coalescePartitions.minPartitionSize", Group.SHUFFLE, Kind.BYTES, "1m"),
    REUSE("spark.sql.exchange.reuse", Group.SHUFFLE, Kind.WORD, "true"),
    PRUNING("spark.sql.optimizer.dynamicPartitionPruning.enabled", Group.JOIN, Kind.WORD, "true"),
    CODEGEN("spark.sql.codegen.wholeStage", Group.ENGINE, Kind.WORD, "true"),
    VECTORS("spark.sql.parquet.enableVectorizedReader", Group.ENGINE, Kind.WORD, "true"),
    MEMORY_SHARE("spark.memory.fraction", Group.ENGINE, Kind.WORD, "0.6"),
    HEAP("spark.executor.memory", Group.RESOURCE, Kind.MEMORY, "1g"),
    OVERHEAD("spark.executor.memoryOverhead", Group.RESOURCE, Kind.MEMORY, ""),
    PYTHON_MEMORY("spark.executor.pyspark.memory", Group.RESOURCE, Kind.MEMORY, ""),
    RESULT_SIZE("spark.driver.maxResultSize", Group.RESOURCE, Kind.BYTES, "1g"),
    TASK_CORES("spark.task.cpus", Group.RESOURCE, Kind.COUNT, "1"),
    DRIVER_HEAP("spark.driver.memory", Group.RESOURCE, Kind.MEMORY, "1g"),
    CORES("spark.executor.cores", Group.RESOURCE, Kind.COUNT, ""),
    EXECUTORS("spark.executor.instances", Group.RESOURCE, Kind.COUNT, ""),
    ALL_CORES("spark.cores.max", Group.RESOURCE, Kind.COUNT, "");

    /** What a setting decides. */
    public enum Group {
        /** How files are cut into partitions. */
        SCAN,
        /** How shuffled rows are. Compression counts, since Spark merges partitions by their size. */
        SHUFFLE,
        JOIN,
        /** How many partitions anything gets that has no count of its own. */
        TASKS,
        /** How a task does its work. */
        ENGINE,
        RESOURCE
    }

    private enum Kind {
        COUNT,
        BYTES,
        MEMORY,
        WORD
    }

    private final String key;
    private final Group group;
    private final Kind kind;
    private final String fallback;

    Knob(String key, Group group, Kind kind, String fallback) {
        this.group = group;
        this.key = key;
        this.kind = kind;
        this.fallback = fallback;
    }

    public static Optional<Knob> of(String key) {
        return Arrays.stream(values()).filter(knob -> knob.key.equals(key)).findFirst();
    }

    public String key() {
        return key;
    }

    public Group group() {
        return group;
    }

    boolean isMemory() {
        return kind == Kind.MEMORY;
    }

    /** Whether it changes how many cores there are. Spark cuts files and merges partitions by that number. */
    public boolean countsCores() {
        return this == EXECUTORS || this == ALL_CORES || this == CORES;
    }

    /** Those of these settings that tune may ever change. */
    public static Map<String, String> among(Map<String, String> settings) {
        Map<String, String> knobs = new TreeMap<>(settings);
        knobs.keySet().removeIf(key -> of(key).isEmpty());
        return knobs;
    }

    /** Equal for settings that differ only in spelling, or in what tune never changes. */
    static Map<String, String> identity(Map<String, String> settings) {
        Map<String, String> plain = new HashMap<>();
        for (Knob knob : values()) {
            long amount = knob.amountIn(settings);
            plain.put(
                    knob.key,
                    amount > 0 ? Long.toString(amount) : knob.in(settings).toLowerCase(Locale.ROOT));
        }
        return plain;
    }

    /** What an executor gets outside its heap, whether that is set or follows from the heap. */
    public static long overheadBytes(Map<String, String> settings) {
        double share = NumberUtils.toDouble(settings.get("spark.executor.memoryOverheadFactor"), 0.1);
        long set = OVERHEAD.amountIn(settings);
        return set > 0 ? set : Math.max(384 * Sizes.MIB, (long) (share * HEAP.amountIn(settings)));
    }

    public static long containerBytes(Map<String, String> settings) {
        return HEAP.amountIn(settings) + overheadBytes(settings) + PYTHON_MEMORY.amountIn(settings);
    }

    /** The changes that set this limit on a broadcast. Adaptive execution may have been given one of its own. */
    public static Map<Knob, String> broadcastLimit(Map<String, String> settings, String size) {
        return ADAPTIVE_BROADCAST.in(settings).isEmpty()
                ? Map.of(BROADCAST, size)
                : Map.of(BROADCAST, size, ADAPTIVE_BROADCAST, size);
    }

    /** Whether a running application can change it. */
    public boolean isPerSession() {
        return key.startsWith("spark.sql.");
    }

    /** Its value in these settings, else Spark's default, else empty. */
    public String in(Map<String, String> settings) {
        return settings.getOrDefault(key, fallback).strip();
    }

    /** A count or a number of bytes; zero for a word, and for a size that switches something off. */
    public long amount(String value) {
        return kind == Kind.WORD
                ? 0
                : Sizes.parse(value, kind == Kind.MEMORY ? Sizes.MIB : 1).orElse(0);
    }

    public long amountIn(Map<String, String> settings) {
        return amount(in(settings));
    }

    /** A round value at or above the amount. */
    public String spell(double amount) {
        long step =
                kind == Kind.COUNT ? 1 : kind == Kind.MEMORY ? 128 * Sizes.MIB : amount >= Sizes.MIB ? Sizes.MIB : 1024;
        long round = (long) Math.max(1, Math.ceil(amount / step)) * step;
        return kind == Kind.COUNT ? Long.toString(round) : Sizes.setting(round);
    }

    public boolean same(String one, String other) {
        return one.equalsIgnoreCase(other) || (amount(one) > 0 && amount(one) == amount(other));
    }

    /** The wanted value, or as near to it as one careful step goes. */
    String bounded(String from, String wanted) {
        double now = amount(from);
        double then = amount(wanted);
        double usual = amount(fallback);
        // The way to Spark's own size needs no care.
        if (kind == Kind.BYTES && now > 0 && (usual - now) * (then - usual) >= 0) {
            now = usual;
        }
        double most = kind == Kind.MEMORY ? 1.5 : isPerSession() || this == PARALLELISM ? 4 : 2;
        return now == 0 || then == 0 || (then <= now * most && then >= now / most)
                ? wanted
                : spell(then > now ? now * most : now / most);
    }

    /** Equal for two changes that go the same way. */
    String direction(String from, String to) {
        return key + ":"
                + (kind == Kind.WORD ? to.toLowerCase(Locale.ROOT) : amount(to) > amount(from) ? "up" : "down");
    }
}
