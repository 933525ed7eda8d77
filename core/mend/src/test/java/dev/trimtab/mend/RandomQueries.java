package dev.trimtab.mend;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Seeded joins and windows over awkward values, with mends forced on against off. It runs on any Spark. */
public final class RandomQueries {
    private static final Map<String, List<Object>> VALUES = new LinkedHashMap<>();
    private static final List<String> JOINS =
            List.of("inner", "left", "right", "full", "left semi", "left anti", "exists");
    private static final List<String> HINTS = List.of(
            "broadcast(l)",
            "broadcast(r)",
            "merge(l)",
            "shuffle_hash(l)",
            "shuffle_hash(r)",
            "shuffle_replicate_nl(l)");

    static {
        VALUES.put("int", List.of(Integer.MIN_VALUE, -3, 0, 1, 2, 3, 5, 8, Integer.MAX_VALUE));
        VALUES.put("bigint", List.of(Long.MIN_VALUE, -1L, 0L, 2L, 7L, (1L << 53) + 1, Long.MAX_VALUE));
        VALUES.put(
                "double",
                List.of(
                        Double.NEGATIVE_INFINITY,
                        -1.5,
                        -0.0,
                        0.0,
                        Double.MIN_VALUE,
                        2.0,
                        Double.MAX_VALUE,
                        Double.POSITIVE_INFINITY,
                        Double.NaN));
        VALUES.put("decimal(6,2)", decimals("-9999.99", "-1.50", "0.00", "0.01", "2.00", "9999.99"));
        VALUES.put("decimal(38,2)", decimals("-" + "9".repeat(36), "-0.01", "0", "3.25", "9".repeat(36)));
        VALUES.put(
                "date",
                List.of(
                        LocalDate.of(1, 1, 1),
                        LocalDate.of(1969, 12, 31),
                        LocalDate.of(2024, 2, 29),
                        LocalDate.of(9999, 12, 31)));
        VALUES.put(
                "timestamp",
                List.of(
                        Instant.parse("0001-01-01T00:00:00Z"),
                        Instant.EPOCH,
                        Instant.ofEpochSecond(0, 1000),
                        Instant.parse("9999-12-31T00:00:00Z")));
        VALUES.put("string", List.of("", "a", "A", "ab", "b", "é", "2024-01-01"));
    }

    private final SparkSession spark;
    private final Random random;

    public RandomQueries(SparkSession spark, long seed) {
        this.spark = spark;
        // Neighbouring seeds would start alike.
        random = new Random(new SplittableRandom(seed).nextLong());
        spark.conf().set("spark.sql.datetime.java8API.enabled", true);
        spark.conf().set("spark.sql.adaptive.enabled", random.nextBoolean());
        spark.conf().set("spark.sql.ansi.enabled", random.nextBoolean());
        spark.conf().set("spark.sql.codegen.wholeStage", random.nextInt(4) > 0);
    }

    /** The first seed and how many, for joins and windows each. */
    public static void main(String[] arguments) {
        SparkSession spark =
                SparkSession.builder().config("spark.sql.shuffle.partitions", 3).getOrCreate();
        Map<String, Integer> applied = new TreeMap<>();
        long first = Long.parseLong(arguments[0]);
        for (long seed = first; seed < first + Long.parseLong(arguments[1]); seed++) {
            new RandomQueries(spark, seed).join(seed).forEach(id -> applied.merge(id, 1, Integer::sum));
            new RandomQueries(spark, seed).window(seed).forEach(id -> applied.merge(id, 1, Integer::sum));
        }
        applied.forEach((id, times) -> System.out.println("APPLIED " + id + " " + times));
        spark.stop();
    }

    /** Compares one join, and gives the mends that acted. Seeds in a row pass through every type with every hint. */
    public Set<String> join(long seed) {
        String type = pick(List.copyOf(VALUES.keySet()));
        table("l", type, random.nextInt(12) == 0 ? 0 : 40);
        table(
                "r",
                random.nextInt(5) == 0 && type.matches("int|bigint|double") ? "int" : type,
                random.nextInt(12) == 0 ? 0 : 25);
        String on = pick(List.of(
                "l.a >@ r.a and l.a <@ r.b",
                "r.a <@ l.b and r.b >@ l.a",
                "l.a <@ r.a and r.a <@ l.b",
                "l.a between r.a and r.b and l.b between r.b and r.a",
                "l.a >@ r.a and (r.b is null or l.a <@ r.b)",
                "l.a between r.a and r.b or l.b = r.b",
                "l.a = r.a or l.b = r.b",
                "l.a <=> r.b or r.a = l.b or l.n = r.n",
                "(l.a = r.a and l.n < r.n) or (l.b = r.b and r.n > 2) or l.a is null",
                "l.n <> 0 and 8 div l.n = r.n or r.n <> 0 and l.n = 8 div r.n"));
        while (on.contains("@")) {
            on = on.replaceFirst("@", pick(List.of("", "=")));
        }
        String hint = HINTS.get((int) (seed % HINTS.size()));
        boolean hasKey = hint.matches("merge.*|shuffle_hash.*") || random.nextInt(3) == 0;
        on = (hasKey ? pick(List.of("l.k = r.k and ", "l.k <=> r.k and ")) : "") + "(" + on + ")"
                + pick(List.of("", "", " and l.id % 3 <> r.id % 2"));
        String join = JOINS.get((int) (seed % JOINS.size()));
        String sql = join.equals("exists")
                ? "select * from l where l.n = 1 or exists (select /*+ " + hint.replace("(l)", "(r)")
                        + " */ 1 from r where " + on + ")"
                : "select /*+ " + hint + " */ * from l " + join + " join r on " + on;
        return random.nextInt(3) == 0
                ? compare(seed, "select count(*), sum(hash(*)) from (" + sql + ")", false)
                : compare(seed, sql, hint.startsWith("broadcast") && !hasKey);
    }

    /** Compares one query of windows, and gives the mends that acted. */
    public Set<String> window(long seed) {
        String type = pick(List.copyOf(VALUES.keySet()));
        table("l", type, 150);
        String key = pick(List.of("", "partition by k", "partition by b", "partition by k, n % 2"));
        boolean hasTies = random.nextBoolean();
        String order = " order by a" + pick(List.of("", " desc", " nulls last", " desc nulls first"))
                + (hasTies ? "" : ", id");
        List<String> functions = new ArrayList<>(List.of("rank()", "dense_rank()", "percent_rank()", "cume_dist()"));
        List<String> frames = new ArrayList<>(
                List.of(order, "", order + " rows between unbounded preceding and unbounded following"));
        if (!hasTies) {
            functions.addAll(List.of("row_number()", "row_number()", "ntile(7)", "ntile(500)"));
            frames.add(order + " rows unbounded preceding");
        }
        List<String> totals =
                new ArrayList<>(List.of("count(*)", "count(b)", "sum(n)", "min(n)", "max(id)", "count(a, b)"));
        // Among ties, either of 0.0 and -0.0 may be the least.
        totals.addAll(type.equals("double") ? List.of("max(b + 0.0d)") : List.of("min(b)", "max(b)"));
        if (type.matches("int|bigint|decimal\\(6.*") || (type.startsWith("decimal") && !hasTies)) {
            totals.addAll(List.of("sum(b)", "sum(b)"));
        }
        String columns = IntStream.rangeClosed(0, random.nextInt(3))
                .mapToObj(at -> random.nextBoolean()
                        ? pick(functions) + " over (" + key + order + ")"
                        : pick(totals) + " over (" + key + pick(frames) + ")")
                .collect(Collectors.joining(", "));
        return compare(seed, "select id, " + columns + " from l", !hasTies && !columns.contains("(" + key + ")"));
    }

    private Set<String> compare(long seed, String sql, boolean keepsOrder) {
        Trial stock = Trial.of(spark, "false", sql);
        Trial mended = Trial.of(spark, "always", sql);
        // Across executors, Spark's own order of rows depends on which block arrives first.
        boolean isOrdered = keepsOrder && spark.sparkContext().isLocal();
        boolean isSame =
                isOrdered ? mended.rows().equals(stock.rows()) : mended.sorted().equals(stock.sorted());
        if (!isSame
                || stock.error().isEmpty() != mended.error().isEmpty()
                || !stock.planned().isEmpty()) {
            throw new AssertionError("Seed " + seed + ": " + sql + "\nSpark: " + stock + "\nMended: " + mended);
        }
        return mended.applied();
    }

    private void table(String name, String type, int count) {
        List<Row> rows = IntStream.range(0, count)
                .mapToObj(id -> RowFactory.create(
                        id,
                        orNull(List.of(1, 1, 1, 2, 3)),
                        orNull(List.of(0, 1, 2, 4, 8)),
                        orNull(VALUES.get(type)),
                        orNull(VALUES.get(type))))
                .toList();
        StructType schema = StructType.fromDDL("id int, k int, n int, a " + type + ", b " + type);
        spark.createDataFrame(new JavaSparkContext(spark.sparkContext()).parallelize(rows, 2), schema)
                .createOrReplaceTempView(name);
    }

    private Object orNull(List<?> values) {
        return random.nextInt(6) == 0 ? null : pick(values);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static List<Object> decimals(String... values) {
        return Stream.of(values).<Object>map(BigDecimal::new).toList();
    }
}
