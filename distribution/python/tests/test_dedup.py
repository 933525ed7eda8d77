import random

import pytest
import trimtab
from pyspark.sql import functions as F

RULES = [
    {"key": "name"},
    {"key": "name,shop", "order_by": "at:desc", "keep": "last", "null_keys": "equal"},
    {"key": ["name"], "key_expr": "pmod(shop, 2)", "normalize": "trim,case,number", "delete_when": "op = 'D'"},
    {"except_": ["number", "at"]},
]


@pytest.fixture(scope="module")
def changes(spark, tmp_path_factory):
    """Files that grow with their names, so that Spark reads the last one first."""
    folder = tmp_path_factory.mktemp("changes")
    chance = random.Random(7)
    names = [None, "", "ann", "Ann ", "bo", "17", "17.0"]
    rows = [
        (number, chance.choice(names), chance.randrange(4), chance.choice([None, 1, 2]), chance.choice("IUD"))
        for number in range(700)
    ]
    for part, (start, end) in enumerate([(0, 20), (20, 150), (150, 700)]):
        frame = spark.createDataFrame(rows[start:end], "number int, name string, shop int, at int, op string")
        frame.coalesce(1).write.parquet(str(folder / f"part={part}"))
    return folder


@pytest.mark.parametrize("rule", RULES)
def test_gives_the_rows_of_the_command(spark, changes, rule, tmp_path):
    rule = {**rule, "accept": "numbers-written-two-ways"}
    trimtab.run("dedup", changes, output=tmp_path / "out.parquet", **rule)
    expected = spark.read.parquet(str(tmp_path / "out.parquet")).select("number", "valid").collect()
    frame = spark.read.parquet(str(changes))

    assert sorted(trimtab.dedup(frame, mode="flag", **rule).select("number", "valid").collect()) == sorted(expected)
    winners = trimtab.dedup(frame, **rule)
    assert winners.schema == frame.schema
    assert sorted(row.number for row in winners.collect()) == sorted(row.number for row in expected if row.valid == "Y")


def test_an_archive_beats_every_row(spark):
    rows = spark.range(10).selectExpr("id % 5 AS k")
    assert sorted(row.k for row in trimtab.dedup(rows, "k", against=rows.where("k < 3")).collect()) == [3, 4]


def test_the_result_can_replace_its_source(spark, tmp_path):
    path = str(tmp_path / "table")
    spark.range(100).selectExpr("id", "id % 10 AS k").write.parquet(path)
    trimtab.dedup(spark.read.parquet(path), "k", "id:desc").write.mode("overwrite").parquet(path)
    assert sorted(row.id for row in spark.read.parquet(path).collect()) == list(range(90, 100))


def test_a_stream_is_refused_and_its_batches_are_not(spark, tmp_path):
    spark.range(20).selectExpr("id % 4 AS k").write.parquet(str(tmp_path / "in"))
    stream = spark.readStream.schema("k long").parquet(str(tmp_path / "in"))
    with pytest.raises(trimtab.InputError, match=r"streaming DataFrame.*foreachBatch"):
        trimtab.dedup(stream, key="k")
    counts = []
    writer = stream.writeStream.foreachBatch(lambda batch, _: counts.append(trimtab.dedup(batch, "k").count()))
    writer.trigger(availableNow=True).start().awaitTermination()
    assert counts == [4]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"key": "idd"}, "Did you mean.*id"),
        ({"key": []}, "key is empty"),
        ({"key": F.col}, "takes text"),
        ({"key": "id", "mode": "keep"}, "'drop' or 'flag'"),
        ({"key": "id", "delete_when": "nothing = 1"}, "nothing"),
        ({"key": "id", "mode": "flag", "flag_column": "id"}, "already have a column"),
    ],
)
def test_a_wrong_rule_is_refused_before_any_row_is_read(spark, rule, message):
    explosive = spark.range(3).where("raise_error('read') IS NULL")
    with pytest.raises(trimtab.InputError, match=message) as refusal:
        trimtab.dedup(explosive, **rule)
    assert "\tat " not in str(refusal.value)


def test_a_doubt_raises_unless_it_is_accepted(spark):
    rows = spark.sql("VALUES ('k', '9'), ('k', '10') t(id, version)")
    with pytest.raises(trimtab.InputError, match="compared-as-text"):
        trimtab.dedup(rows, key="id", order_by="version:desc")
    assert trimtab.dedup(rows, key="id", order_by="version:desc", accept="compared-as-text").first().version == "9"
