"""Programs rebuilt from faults that people have reported in public. Each docstring names its source."""

import json
import os
from pathlib import Path

from programs import READINGS, drain, program
from pyspark.ml.clustering import KMeans
from pyspark.ml.functions import array_to_vector
from pyspark.sql import Window
from pyspark.sql import functions as F
from streams import run

STATIC = {"spark.sql.adaptive.enabled": "false"}


@program("repeated-scan", ".persist()")
def counted_shown_and_written(spark, mended, files):
    """thecodeforge.io, "PySpark Big Data Processing": every action runs the whole plan again."""
    rows = spark.read.csv(files.csv(1_200_000), header=True, schema=READINGS)
    daily = rows.where("volts > 225").groupBy("meter", "hour").agg(F.sum("watts").alias("watts"))
    daily = daily.persist() if mended else daily
    daily.count()
    daily.orderBy(F.desc("watts")).head(20)
    daily.write.parquet(files.output())
    return daily


@program("skew", "site", settings={"spark.default.parallelism": "8", "spark.sql.shuffle.partitions": "16"})
def a_window_over_an_uneven_key(spark, mended, files):
    """mikulskibartosz.name, "How to speed up a PySpark job": one task ran for hours after the rest."""
    rows = spark.read.parquet(files.parquet(2_000_000, 8))
    rows = rows.withColumn("site", F.when(rows.meter % 5 > 0, "unknown").otherwise(rows.site))
    window = Window.partitionBy(["site", "meter"] if mended else ["site"]).orderBy("volts")
    drain(rows.withColumn("before", F.lag("watts").over(window)))


@program("small-side-join", "broadcast()", settings=STATIC)
def a_lookup_that_is_shuffled(spark, mended, files):
    """recodehive.com, "PySpark Optimization Techniques": a join shuffled a large table to meet a small one."""
    tariffs = spark.createDataFrame([(hour, hour / 100) for hour in range(24)], "hour long, price double")
    rows = spark.read.parquet(files.parquet(4_000_000, 8))
    return drain(rows.join(F.broadcast(tariffs) if mended else tariffs, "hour"))


@program("unpruned-scan", "partition column")
def every_day_read_for_one(spark, mended, files):
    """The same article: 90 days were scanned to find yesterday's records."""
    rows = spark.read.parquet(files.days(90, 40_000))
    day = rows.day == 89 if mended else F.floor(rows.second / 86_400) == 89
    return drain(rows.where(day))


@program("tiny-tasks", "spark.sql.shuffle.partitions", settings=STATIC)
def far_too_many_shuffle_partitions(spark, mended, files):
    """The same article: too many shuffle partitions are as bad as too few."""
    spark.conf.set("spark.sql.shuffle.partitions", 4 if mended else 2_000)
    return spark.read.parquet(files.parquet(100_000)).groupBy("meter").avg("watts").collect()


@program("small-files-read", "trimtab repartition")
def thousands_of_json_files(spark, mended, files):
    """dwdas9.github.io, "The Complete PySpark Gotchas Guide": the small files problem."""
    folder, parts = Path(files.output()), 2 if mended else 4_000
    folder.mkdir()
    for part in range(parts):
        (folder / f"{part}.json").write_text((json.dumps({"meter": part, "watts": 7}) + "\n") * (40_000 // parts))
    return spark.read.json(f"{folder}/*.json").groupBy("watts").count().collect()


@program("tiny-tasks", "new checkpoint")
def a_small_stream_with_200_state_stores(spark, mended, files):
    """Microsoft's "Optimize stateful Structured Streaming queries": shuffle partitions should match the cores."""
    spark.conf.set("spark.sql.shuffle.partitions", 4 if mended else 200)
    rows = spark.readStream.format("rate-micro-batch").option("rowsPerBatch", 100).load()
    run(rows.groupBy(rows.value % 10).count().writeStream.format("noop").outputMode("update"), files, 3)


@program("application-failed", "Python worker exited", "outside the heap")
def a_python_worker_is_killed(spark, mended, files):
    """GitHub, munhouiani/Deep-Packet, issue 1: a write ended in a crashed Python worker."""

    def decode(batches):
        for batch in batches:
            if not mended:
                os.kill(os.getpid(), 9)
            yield batch

    spark.read.parquet(files.parquet(2_000)).mapInPandas(decode, READINGS).write.parquet(files.output())


@program("application-failed", "flags.csv", "PERMISSIVE")
def a_csv_value_of_the_wrong_type(spark, mended, files):
    """GitHub, sparklyr/sparklyr, issue 768: a boolean column held something else."""
    folder = Path(files.output())
    folder.mkdir()
    (folder / "flags.csv").write_text("1,true\n2,false\n3,unknown\n")
    drain(spark.read.csv(str(folder), schema="id int, flag boolean", mode="PERMISSIVE" if mended else "FAILFAST"))


@program("application-failed", "Vectors MUST NOT be Null", "A NULL reached")
def clusters_of_a_missing_vector(spark, mended, files):
    """GitHub, perwendel/spark, issue 1289: KMeans ended in a NullPointerException, which newer Spark words better."""
    rows = spark.range(100).select(F.when(F.col("id") != 7, array_to_vector(F.array("id", "id"))).alias("features"))
    KMeans(k=2, seed=1, maxIter=2).fit(rows.dropna() if mended else rows)
