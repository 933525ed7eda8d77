"""Python's part in the profile, and the error that ends a program."""

import json
import subprocess
import sys
import textwrap
import time

import pytest
import trimtab
from pyspark.sql import functions as F

START = """
import sys, trimtab
from pyspark.sql import SparkSession
builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", False)
builder.config(map={"spark.eventLog.enabled": True, "spark.eventLog.dir": ".", "spark.eventLog.compress": False})
spark = trimtab.configure(builder.config("spark.eventLog.rolling.enabled", False)).getOrCreate()
"""


@pytest.mark.parametrize(
    ("ending", "error"),
    [
        (
            """
         try:
             spark.sparkContext.parallelize([0]).map(lambda n: 1 / n).collect()
         except Exception:
             pass
         dict(password="hunter2")["day"]""",
            "at job.py:12: KeyError: 'day'",
        ),
        (
            """
         with spark:
             sys.exit(4)""",
            "at job.py:9: SystemExit: 4",
        ),
    ],
)
def test_an_error_in_the_drivers_python_fails_the_run(tmp_path, ending, error):
    (tmp_path / "job.py").write_text(START + textwrap.dedent(ending))
    done = subprocess.run([sys.executable, "job.py"], cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode in (1, 4)
    assert ("KeyError: 'day'" in done.stderr) == (done.returncode == 1)
    log = next(tmp_path.glob("local-*"))
    assert "hunter2" not in log.read_text()
    report = json.loads(subprocess.check_output(["trimtab", "diagnose", log, "--json"]))
    assert report["result"]["outcome"] == "failed"
    assert error in report["headline"]


def test_a_functions_own_line_is_named(spark):
    def wait_for_rates():
        time.sleep(1.5)

    def convert(amount):
        wait_for_rates()
        return amount * 2

    with trimtab.watch(spark) as watched:
        rows = spark.range(0, 4, 1, 2).select(F.udf(convert, "long", useArrow=False)("id")).collect()
    assert [row[0] for row in rows] == [0, 2, 4, 6]
    first = watched.report.findings[0]
    assert first.id == "hot-spot"
    assert "the Python function convert(id)" in first.message
    assert f"wait_for_rates (test_profile.py:{wait_for_rates.__code__.co_firstlineno + 1})" in first.message


def test_workers_need_no_package_and_functions_stay_equal(spark):
    def has_trimtab(_):
        return "trimtab" in sys.modules

    assert spark.sparkContext.parallelize([1, 2], 2).map(has_trimtab).collect() == [False, False]
    one, other = (spark.range(3).select(F.udf(has_trimtab, "boolean", useArrow=False)("id")) for _ in range(2))
    assert one.sameSemantics(other)
