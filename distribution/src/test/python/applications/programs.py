"""The list of programs, and the files that they read."""

import gzip
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq


@dataclass
class Program:
    """`run(spark, mended, files)` has one fault, unless `mended`. Then it follows the fix that `diagnose` prints."""

    run: Callable
    finding: str
    says: tuple
    settings: dict
    seconds: float
    profiled: bool


PROGRAMS = {}


def program(finding, *says, settings=None, seconds=0, profiled=False):
    """The first finding must have that id and hold those words. An empty id is for a program with no fault.

    `diagnose` passes over a loss of under a second. So on a fast machine `files.effort` doubles until the faulty
    run lasts `seconds`.

    A program returns its result, which the fix must not change. It returns nothing if the finding says that the fix
    changes it, or if its twin reads other files.
    """

    def register(function):
        PROGRAMS[function.__name__] = Program(function, finding, says, settings or {}, seconds, profiled)
        return function

    return register


def drain(frame):
    frame.write.format("noop").mode("overwrite").save()
    return frame


def readings(rows, seed=0):
    random = np.random.default_rng(seed)
    return pa.table(
        {
            "meter": random.integers(0, 5_000, rows),
            "hour": random.integers(0, 24, rows),
            "watts": random.integers(0, 9_000, rows),
            "volts": random.normal(230, 3, rows).round(2),
            "site": pa.array(random.integers(0, 900, rows)).cast("string"),
        }
    )


READINGS = "meter long, hour long, watts long, volts double, site string"


class Files:
    """Each input is written on first use, without Spark, so that a log holds only its program."""

    def __init__(self, root):
        self.root = Path(root)
        self.root.mkdir(parents=True, exist_ok=True)
        self.outputs = 0
        self.effort = 1
        self.most_rows = 10**9
        self.seconds_writing = 0

    def _folder(self, name, parts, write):
        folder = self.root / name
        if not folder.exists():
            started = time.monotonic()
            folder.mkdir(parents=True)
            for part in range(parts):
                write(folder, part)
            self.seconds_writing += time.monotonic() - started
        return str(folder)

    def parquet(self, rows, parts=2):
        rows = min(rows, self.most_rows)

        def write(folder, part):
            pq.write_table(readings(rows // parts, part), folder / f"{part}.parquet", row_group_size=rows)

        return self._folder(f"readings-{rows}-{parts}", parts, write)

    def csv(self, rows, parts=2):
        rows = min(rows, self.most_rows)

        def write(folder, part):
            pyarrow.csv.write_csv(readings(rows // parts, part), folder / f"{part}.csv")

        return self._folder(f"meters-{rows}", parts, write)

    def gzips(self, rows, parts):
        def write(folder, part):
            with gzip.open(folder / f"{part}.csv.gz", "wb", compresslevel=1) as file:
                pyarrow.csv.write_csv(readings(rows // parts, part), file)

        return self._folder(f"export-{parts}/gz", parts, write)

    def days(self, days, rows):
        def write(folder, day):
            (folder / f"day={day}").mkdir()
            seconds = pa.array(day * 86_400 + np.arange(rows) % 86_400)
            pq.write_table(readings(rows, day).append_column("second", seconds), folder / f"day={day}/0.parquet")

        return self._folder("history", days, write)

    def output(self):
        self.outputs += 1
        return str(self.root / f"result{self.outputs}")
