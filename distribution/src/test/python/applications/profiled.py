"""Programs whose cause only the profile shows. Each twin follows the printed fix."""

import json
import time
from collections.abc import Iterator
from functools import partial

import pandas as pd
from programs import drain, program
from pyspark.sql import Window
from pyspark.sql import functions as F

measured = partial(program, profiled=True, seconds=3)
TWO_TASKS = {"spark.sql.adaptive.enabled": "false"}


def ticks(spark, rows):
    return spark.range(0, rows, 1, 2).selectExpr("id", "id % 8 AS line", "pmod(hash(id), 1000) AS load")


@measured("hot-spot", "UNBOUNDED FOLLOWING", "Reverse the order", settings=TWO_TASKS)
def the_peak_still_to_come(spark, mended, files):
    line = Window.partitionBy("line")
    back = line.orderBy(F.desc("id")).rowsBetween(Window.unboundedPreceding, 0)
    ahead = line.orderBy("id").rowsBetween(0, Window.unboundedFollowing)
    rows = ticks(spark, min(files.most_rows, 60_000 * files.effort))
    return drain(rows.select("id", F.max("load").over(back if mended else ahead)))


@measured("hot-spot", "sliding window frame", "running total", settings=TWO_TASKS)
def a_long_moving_sum(spark, mended, files):
    line, reach = Window.partitionBy("line").orderBy("id"), 4_000 * files.effort
    rows = ticks(spark, min(3 * files.most_rows, 100_000 * files.effort))
    if not mended:
        return drain(rows.select("id", F.sum("load").over(line.rowsBetween(1 - reach, 0))))
    totals = rows.withColumn("total", F.sum("load").over(line.rowsBetween(Window.unboundedPreceding, 0)))
    return drain(totals.select("id", totals.total - F.lag("total", reach, 0).over(line)))


def notes(spark, rows):
    return spark.range(0, rows, 1, 2).selectExpr("concat(repeat('ab,', 40), if(id % 4 = 0, '', 'end'), id) AS note")


def last_number(mended):
    found = F.regexp_extract("note", r".*,.*,.*,end(\d+)", 1)
    return F.when(F.col("note").contains(",end"), found).otherwise("") if mended else found


@measured("hot-spot", "is regexp_extract(", "contains()")
def a_pattern_that_fails_slowly(spark, mended, files):
    return drain(notes(spark, min(files.most_rows // 20, 2_000 * files.effort)).select(last_number(mended)))


@measured("hot-spot", "is regexp_extract(")
def a_pattern_that_feeds_python(spark, mended, files):
    """Spark 3.5 runs the pattern on a second thread, while the task's own waits for Python."""
    same = F.udf(lambda text: text, "string", useArrow=False)
    return drain(notes(spark, min(files.most_rows // 20, 2_000 * files.effort)).select(same(last_number(mended))))


@measured("hot-spot", "is get_json_object(", "json_tuple")
def a_parse_for_each_field(spark, mended, files):
    names = [f"k{n}" for n in range(40)]
    rest = json.dumps({"history": list(range(2_000))} | {name: len(name) for name in names[1:]})
    body = F.concat(F.lit('{"k0": '), "id", F.lit(", " + rest[1:]))
    rows = spark.range(0, min(files.most_rows // 100, 4_000 * files.effort), 1, 2).select(body.alias("body"))
    one_by_one = [F.get_json_object("body", f"$.{name}") for name in names]
    return drain(rows.select(F.json_tuple("body", *names)) if mended else rows.select(one_by_one))


@measured("hot-spot", "bzip2 compression in the write to", "lz4")
def a_slow_codec(spark, mended, files):
    path = files.output()
    rows = spark.range(0, min(files.most_rows, 150_000 * files.effort), 1, 2).select(F.repeat(F.hex("id"), 60))
    rows.write.text(path, compression="lz4" if mended else "bzip2")
    return spark.read.text(path)


@measured("hot-spot", "errors that are thrown and caught", "when()")
def a_format_that_seldom_fits(spark, mended, files):
    rows = spark.range(0, min(files.most_rows, 1_500_000 * files.effort), 1, 2)
    rows = rows.selectExpr("if(id % 100 = 0, '03/04/2021', string(id)) AS day")
    parsed = F.try_to_timestamp("day", F.lit("dd/MM/yyyy"))
    return drain(rows.select(F.when(rows.day.contains("/"), parsed) if mended else parsed))


@measured("hot-spot", "transform(", "does not depend on the element")
def work_inside_a_lambda(spark, mended, files):
    rows = ticks(spark, min(files.most_rows // 20, 2_000 * files.effort))
    rows = rows.select(F.sequence("load", rows.load + 300).alias("loads")).localCheckpoint()
    peak = F.array_max(F.array_distinct("loads"))
    if mended:
        rows, peak = rows.withColumn("peak", peak).localCheckpoint(), F.col("peak")
    return drain(rows.select(F.transform("loads", lambda load: peak - load)))


@measured("hot-spot", "percentile(", "in one call")
def a_call_for_each_percentile(spark, mended, files):
    rows, ranks = spark.range(0, min(files.most_rows, 60_000 * files.effort), 1, 2), [n / 40 for n in range(1, 40)]
    if mended:
        return [rows.agg(F.percentile("id", ranks)).first()[0]]
    return rows.agg(*[F.percentile("id", rank) for rank in ranks]).collect()


@measured("hot-spot", "is levenshtein(", "each distinct value")
def a_costly_function_of_few_values(spark, mended, files):
    rows = ticks(spark, min(files.most_rows // 20, 8_000 * files.effort))
    rows = rows.select("id", F.repeat(F.hex(rows.line + 100), 150).alias("code")).localCheckpoint()
    distance = F.levenshtein("code", F.lit("6f" * 150)).alias("distance")
    if mended:
        return drain(
            rows.join(rows.select("code").distinct().select("code", distance), "code").select("id", "distance")
        )
    return drain(rows.select("id", distance))


def read_tariffs():
    time.sleep(0.15)
    return 3


@measured(
    "hot-spot",
    "read_tariffs (profiled.py:",
    "iterator form",
    settings={"spark.sql.execution.arrow.maxRecordsPerBatch": "100"},
)
def a_table_read_for_each_batch(spark, mended, files):
    def price(loads: pd.Series) -> pd.Series:
        return loads * read_tariffs()

    def price_all(batches: Iterator[pd.Series]) -> Iterator[pd.Series]:
        tariff = read_tariffs()
        return (loads * tariff for loads in batches)

    rows = ticks(spark, min(files.most_rows // 50, 5_000))
    return drain(rows.select(F.pandas_udf(price_all if mended else price, "long")("load")))


@measured("hot-spot", "for 5,003 groups", "Use a window", settings=TWO_TASKS, seconds=0)
def a_frame_for_each_pair(spark, mended, files):
    def above_least(key, rows):
        return rows.assign(load=rows.load - rows.load.min(), pair=key[0])

    rows = spark.range(0, min(files.most_rows // 50, 10_006), 1, 2).selectExpr("id DIV 2 AS pair", "id % 7 AS load")
    if mended:
        return drain(rows.withColumn("load", rows.load - F.min("load").over(Window.partitionBy("pair"))))
    return drain(rows.groupBy("pair").applyInPandas(above_least, rows.schema))


def ask_service(values):
    time.sleep(0.003)
    return [value + 1 for value in values]


@measured("hot-spot", "ask_service (profiled.py:", "mapInPandas")
def a_request_for_each_row(spark, mended, files):
    rows = ticks(spark, min(files.most_rows // 100, 2_000)).select("load")
    if mended:
        return drain(
            rows.mapInPandas(lambda batches: (one.assign(load=ask_service(one.load)) for one in batches), "load int")
        )
    return drain(rows.select(F.udf(lambda load: ask_service([load])[0], "int", useArrow=False)("load")))


@measured("driver-time", "createDataFrame", "make them in Spark")
def rows_made_in_the_driver(spark, mended, files):
    size = min(files.most_rows, 300_000 * files.effort)
    if mended:
        return spark.range(size).selectExpr("id", "array(id, id, id, id)").limit(5).collect()
    return spark.createDataFrame([(n, [n] * 4) for n in range(size)]).limit(5).collect()


@measured("driver-time", "count_repeats (profiled.py:", "let Spark do its work")
def a_loop_over_collected_rows(spark, mended, files):
    def count_repeats(values):
        return sum(1 for at, value in enumerate(values) if value in values[:at])

    rows = spark.range(min(files.most_rows // 10, 25_000 * files.effort)).selectExpr("id DIV 2 AS value")
    if mended:
        return rows.agg(F.count("value") - F.count_distinct("value")).collect()
    return [[count_repeats([row.value for row in rows.collect()])]]


@measured("recomputation", "computed its input twice", "before the orderBy", profiled=False, seconds=4)
def a_sort_of_costly_rows(spark, mended, files):
    pause = F.expr("java_method('java.lang.Thread', 'sleep', 5L)")
    rows = ticks(spark, min(files.most_rows // 100, 800)).withColumn("late", pause)
    return drain((rows.persist() if mended else rows).orderBy("late", "load"))
