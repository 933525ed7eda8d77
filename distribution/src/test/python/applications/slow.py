"""Programs that finish, but lose much of their time to one fault."""

import time
from functools import reduce

from programs import READINGS, drain, program
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import LinearRegression
from pyspark.sql import functions as F


def hashed(column, rounds):
    return reduce(lambda value, _: F.sha2(value, 384), range(rounds), column.cast("string"))


def label_sites(spark, mended, files, arrow):
    label = F.udf(lambda site: "site-" + site.zfill(4), "string", useArrow=arrow)
    column = F.concat(F.lit("site-"), F.lpad("site", 4, "0")) if mended else label("site")
    return drain(spark.read.parquet(files.parquet(600_000)).select(column))


@program("python-udf", "600,000 rows", "<lambda>(site)")
def pickled_udf(spark, mended, files):
    return label_sites(spark, mended, files, arrow=False)


@program("python-udf", "600,000 rows", "<lambda>(site)")
def arrow_udf(spark, mended, files):
    return label_sites(spark, mended, files, arrow=True)


@program("python-udf", ".rdd")
def rows_through_an_rdd(spark, mended, files):
    rows = spark.read.parquet(files.parquet(600_000)).select("watts")
    return rows.agg(F.sum(rows.watts * 2)).collect() if mended else [[rows.rdd.map(lambda row: row.watts * 2).sum()]]


@program("skew", "hour", "finer key", settings={"spark.sql.adaptive.enabled": "false"})
def hot_group_in_pandas(spark, mended, files):
    def fit(rows):
        time.sleep(len(rows) / 30_000)
        return rows.head(1)

    rows = spark.read.parquet(files.parquet(100_000))
    rows = rows.withColumn("hour", F.when(rows.meter % 10 > 0, 18).otherwise(rows.hour))
    keys = ["hour", F.when(rows.hour == 18, rows.meter % 100)] if mended else ["hour"]
    drain(rows.groupBy(*keys).applyInPandas(fit, READINGS))


@program("large-plan", "computed columns", "withColumns", seconds=5)
def a_column_at_a_time(spark, mended, files):
    rows = spark.read.parquet(files.parquet(2_000))
    bands = {f"band{n}": rows.watts - n for n in range(200 + 100 * files.effort)}
    wide = (
        rows.withColumns(bands)
        if mended
        else reduce(lambda so_far, band: so_far.withColumn(*band), bands.items(), rows)
    )
    return drain(wide)


@program("large-plan", "union of 48 inputs", "groupBy")
def a_union_for_each_value(spark, mended, files):
    rows = spark.read.parquet(files.parquet(2_000))
    if mended:
        peaks = rows.where("meter < 48").groupBy("meter").agg(F.max("watts"))
        return spark.range(48).toDF("meter").join(peaks, "meter", "left").collect()
    peaks = [rows.where(rows.meter == meter).agg(F.lit(meter), F.max("watts")) for meter in range(48)]
    return reduce(lambda one, other: one.union(other), peaks).collect()


@program("large-plan", "operators", "localCheckpoint", seconds=4.5)
def rounds_that_build_on_each_other(spark, mended, files):
    """Each round uses the last one twice, so the plan doubles."""
    level = spark.range(0, 50, 1, 1).withColumn("level", F.col("id"))
    for _ in range(6 + files.effort.bit_length()):
        neighbour = level.select(((F.col("id") + 1) % 50).alias("id"), F.col("level").alias("other"))
        level = level.join(neighbour, "id").select("id", F.least("level", "other").alias("level"))
        level = level.localCheckpoint() if mended else level
    return drain(level)


@program("action-loop", "45 actions", "single select")
def an_action_for_each_column(spark, mended, files):
    rows = spark.read.parquet(files.parquet(100_000))
    checks = [F.col(name) > limit for name in ("meter", "watts", "volts") for limit in range(15)]
    if mended:
        return rows.select([F.count_if(check) for check in checks]).collect()
    return [[rows.where(check).count() for check in checks]]


@program("coalesced-work", "coalesce(1)", ".repartition(1)", seconds=3.5)
def one_output_file(spark, mended, files):
    rows = spark.read.parquet(files.parquet(600_000))
    sample = rows.where(hashed(rows.meter * rows.watts, 8 * files.effort).endswith("abc"))
    one = sample.repartition(1) if mended else sample.coalesce(1)
    one.write.json(files.output())
    return one


@program("coalesced-work", "repartition(1)", "no setting overrides it", ".repartition(4)", seconds=3.5)
def work_after_a_small_repartition(spark, mended, files):
    rows = spark.read.parquet(files.parquet(600_000)).repartition(4 if mended else 1)
    return drain(rows.select(hashed(rows.meter * rows.watts, 8 * files.effort)))


@program("unsplittable-input", "export-1/gz", "No split size", seconds=3.5)
def one_gzip_file(spark, mended, files):
    rows = spark.read.csv(files.gzips(900_000, 4 if mended else 1), schema=READINGS, header=True)
    drain(rows.select("*", hashed(rows.watts, 2 * files.effort)))


@program("unsplittable-input", "row group", settings={"spark.sql.files.maxPartitionBytes": "1m"}, seconds=3.5)
def one_row_group(spark, mended, files):
    rows = spark.read.parquet(files.parquet(600_000, 2 if mended else 1))
    drain(rows.select(hashed(rows.meter * rows.watts, 8 * files.effort)))


@program("schema-inference", "meters-2400000")
def inferred_schema(spark, mended, files):
    path = files.csv(2_400_000)
    rows = spark.read.csv(path, header=True, **({"schema": READINGS} if mended else {"inferSchema": True}))
    return rows.agg(F.max("watts")).collect()


@program("exploding-generate", "hours, loads", "arrays_zip")
def arrays_exploded_one_by_one(spark, mended, files):
    rows = spark.read.parquet(files.parquet(10_000))
    days = rows.select(F.sequence(rows.hour, rows.hour + 95).alias("hours"), F.array_repeat("watts", 96).alias("loads"))
    if mended:
        pairs = days.select(F.inline(F.arrays_zip("hours", "loads")))
    else:
        pairs = days.withColumn("hours", F.explode("hours")).withColumn("loads", F.explode("loads"))
    pairs.groupBy("hours").avg("loads").collect()


@program("exploding-generate", "the filter after it kept", "filter()")
def exploded_only_to_be_filtered(spark, mended, files):
    rows = spark.read.parquet(files.parquet(100_000))
    minutes = F.sequence(rows.watts, rows.watts + 199)
    if mended:
        return drain(rows.select(F.explode(F.filter(minutes, lambda minute: minute % 500 == 0))))
    return drain(rows.select(F.explode(minutes).alias("minute")).where("minute % 500 = 0"))


@program("many-distincts", "4 copies", "a query of its own", "approx_count_distinct")
def distinct_counts(spark, mended, files):
    hours = spark.read.parquet(files.parquet(600_000)).groupBy("hour")
    counts = [F.count_distinct(name) for name in ("meter", "watts", "volts", "site")]
    if mended:
        return reduce(lambda one, other: one.join(other, "hour"), map(hours.agg, counts)).collect()
    return hours.agg(*counts).collect()


@program("repeated-scan", "were read from files 3 times", ".persist(")
def a_model_fitted_from_text(spark, mended, files):
    """Spark's library reads the input in jobs of its own, each time under new RDDs."""
    rows = spark.read.csv(files.csv(600_000), header=True, schema=READINGS).select("hour", "watts")
    rows = VectorAssembler(inputCols=["hour"], outputCol="features").transform(rows.persist() if mended else rows)
    return [[round(LinearRegression(labelCol="watts", solver="l-bfgs", maxIter=2).fit(rows).intercept, 3)]]


@program("", settings={"spark.sql.files.maxPartitionBytes": "1m"})
def an_even_scan_with_empty_splits(spark, mended, files):
    """Most splits hold no row group, and the first task is slow to start."""
    rows = spark.read.parquet(files.parquet(600_000, 2))
    drain(rows.select(hashed(rows.watts, 3)))


@program("")
def nested_arrays_and_a_cube(spark, mended, files):
    rows = spark.read.parquet(files.parquet(100_000))
    nested = rows.select("hour", F.array_repeat(F.struct(F.array_repeat("meter", 4).alias("ids")), 4).alias("racks"))
    flat = nested.withColumn("rack", F.explode("racks")).withColumn("id", F.explode("rack.ids"))
    flat.cube("hour", F.col("id") % 3).count().collect()
