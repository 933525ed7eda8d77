"""Records event logs: `record.py JAR FOLDER [NAME...]`. Each gets FOLDER/NAME/faulty, mended and expected.json."""

import json
import os
import shlex
import shutil
import sys
import time
from hashlib import sha256
from pathlib import Path

import failing  # noqa: F401
import profiled  # noqa: F401
import pyspark
import reported  # noqa: F401
import slow  # noqa: F401
import streams  # noqa: F401
import trimtab
from programs import PROGRAMS, Files
from pyspark.sql import DataFrame, SparkSession

LAST = "one_group_outgrows_the_heap"


def start(name, folder, more):
    """All runs share one JVM, which saves its start."""
    settings = {
        "spark.master": "local[2]",
        "spark.app.name": name,
        "spark.ui.enabled": "false",
        "spark.eventLog.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "4",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
    }
    builder = SparkSession.Builder().config(map=settings | more | PROGRAMS[name].settings)
    spark = (trimtab.configure(builder) if PROGRAMS[name].profiled else builder).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    return spark


def results(name, folder, files):
    """Those of the faulty program and of its twin, on few rows and outside their logs."""
    files.effort, files.most_rows = 1, 20_000
    spark = start(name, folder, {})
    both = []
    for mended in (False, True):
        result = PROGRAMS[name].run(spark, mended, files)
        rows = result.collect() if isinstance(result, DataFrame) else result
        both.append(
            {"rows": len(rows), "digest": sha256(repr(sorted(map(repr, map(tuple, rows)))).encode()).hexdigest()}
        )
    spark.stop()
    files.most_rows = 10**9
    return both


def record(name, mended, folder, files):
    """Gives its time, and whether it has a result. Ending the session is all that an uncaught error would do."""
    logs = folder / name / ("mended" if mended else "faulty")
    logs.mkdir(parents=True)
    spark = start(name, folder, {"spark.eventLog.enabled": "true", "spark.eventLog.dir": str(logs)})
    result = None
    started = time.monotonic() - files.seconds_writing
    try:
        result = PROGRAMS[name].run(spark, mended, files)
    except Exception:
        if mended or PROGRAMS[name].finding != "application-failed":
            raise
    seconds = time.monotonic() - files.seconds_writing - started
    print(f"{name}, {logs.name}: {seconds:.1f} s", flush=True)
    if name != LAST or mended:
        spark.stop()
    else:
        spark.sparkContext._gateway.proc.wait(60)
    return seconds, result is not None


def main(jar, folder, names):
    os.environ["PYSPARK_SUBMIT_ARGS"] = f"--driver-class-path {shlex.quote(jar)} pyspark-shell"
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    files = Files(folder / "files")
    logs_analysis = tuple(map(int, pyspark.__version__.split(".")[:2])) >= (4, 1)
    everything = [name for name in PROGRAMS if logs_analysis or name != "misspelled_column"]
    for name in sorted(names or everything, key=lambda name: name == LAST):
        program = PROGRAMS[name]
        for files.effort in (1, 2, 4, 8):
            shutil.rmtree(folder / name, ignore_errors=True)
            if program.finding:
                record(name, True, folder, files)
            seconds, has_result = record(name, False, folder, files)
            if seconds >= program.seconds:
                break
        expected = {"finding": program.finding, "says": program.says}
        if program.finding and has_result:
            expected["results"] = results(name, folder, files)
        (folder / name / "expected.json").write_text(json.dumps(expected))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]).resolve(), sys.argv[3:])
