"""Ordinary work for the profile's benchmark: `profiled_work.py sql|python FOLDER`."""

import os
import sys
from pathlib import Path

import trimtab
from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F


def sql(spark, folder):
    sales = spark.range(0, 3_000_000, 1, 8).selectExpr(
        "id", "pmod(hash(id), 90000) AS buyer", "md5(string(id)) AS code"
    )
    sales.write.mode("overwrite").parquet(folder)
    sales = spark.read.parquet(folder)
    totals = sales.groupBy("buyer").agg(F.max(F.regexp_extract("code", "([a-f]+)[0-9]", 1)).alias("word"))
    ranked = sales.join(totals, "buyer").select(F.rank().over(Window.partitionBy("buyer").orderBy("code")), "word")
    ranked.write.format("noop").mode("overwrite").save()


def python(spark, _):
    rows = spark.range(0, 1_500_000, 1, 8).selectExpr("id % 1500 AS shop", "string(id) AS code")
    rows = rows.withColumn("code", F.udf(lambda code: code[::-1], "string", useArrow=False)("code"))
    rows.groupBy("shop").applyInPandas(lambda group: group.sort_values("code").head(3), rows.schema).collect()


def sampler_seconds(process):
    """The core time of a JVM's sampling threads, as Linux counts it."""
    threads = [path.read_text().split() for path in Path(f"/proc/{process}/task").glob("*/stat")]
    return sum(int(one[13]) + int(one[14]) for one in threads if "trimtab-sampler" in one[1]) / os.sysconf("SC_CLK_TCK")


def main(work, folder):
    spark = trimtab.configure(SparkSession.builder).getOrCreate()
    for _ in range(3):
        {"sql": sql, "python": python}[work](spark, folder)
    print(f"COSTS its samplers used {sampler_seconds(os.getppid()):.2f} s of one core")
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
