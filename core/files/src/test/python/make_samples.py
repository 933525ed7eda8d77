"""Writes the small files in resources/writers, so that `mvn verify` needs no Python. Run it only to change them."""

import decimal
import json
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import orc

FOLDER = Path(__file__).parent.parent / "resources" / "writers"
NOON = 1_709_294_400 * 10**9


def arrow(name: str, notes: dict[str, str] | None = None, **columns: object) -> None:
    pq.write_table(pa.table(columns, metadata=notes), FOLDER / f"{name}.parquet")


def geometry(name: str, box: list[float], kind: str, code: int) -> None:
    crs = {"id": {"authority": "EPSG", "code": code}}
    shape = {"encoding": "WKB", "geometry_types": [kind], "bbox": box, "crs": crs}
    geo = {"version": "1.1.0", "primary_column": "shape", "columns": {"shape": shape}}
    arrow(name, {"geo": json.dumps(geo), "batch": name, "owner": "maps"}, id=[name], at=[1], shape=[b"\1"])


def with_pyarrow() -> None:
    times = pa.array([NOON + 2, NOON + 1, -1], pa.timestamp("ns"))
    types = {
        "id": [1, 1, 2],
        "at": times,
        "whole": pa.array([NOON, NOON + 1000, None], pa.timestamp("ns", "Europe/Paris")),
        "clock": pa.array([86_399_999_999_999, 1_000_000, 0], pa.time64("ns")),
        "took": pa.array([600, 90, -5], pa.duration("s")),
        "big": pa.array([2**64 - 1, 0, None], pa.uint64()),
        "wide": pa.array([decimal.Decimal("1e45"), decimal.Decimal("9.5"), None], pa.decimal256(50, 2)),
        "none": pa.nulls(3),
        "laps": pa.array([[{"t": 1500}], [], [None, {"t": None}]], pa.list_(pa.struct([("t", pa.duration("ms"))]))),
        "real": [1.5, 2.5, None],
    }
    options = {"use_dictionary": False, "column_encoding": {"real": "BYTE_STREAM_SPLIT", "id": "BYTE_STREAM_SPLIT"}}
    pq.write_table(pa.table(types), FOLDER / "types.parquet", compression="brotli", **options)
    old = pa.table({name: types[name] for name in ("id", "at", "whole")})
    pq.write_table(old, FOLDER / "int96.parquet", use_deprecated_int96_timestamps=True, store_schema=False)
    orc.write_table(old, FOLDER / "nanos.orc")
    arrow("millis", id=[3], at=pa.array([0], pa.timestamp("us")), took=pa.array([1500], pa.duration("ms")))
    arrow("half", id=[1], at=pa.array([0.5], pa.float16()))
    arrow("vectors", id=[2], at=[0], vector=pa.array([[1, 2]], pa.list_(pa.float32(), 2)))
    arrow("gaps", id=[1], at=[0], note=pa.array([None], pa.float64()))
    geometry("north", [0.0, 5.0, 1.0, 6.0], "Point", 4326)
    geometry("south", [-3.0, -2.0, 0.5, 0.0], "Polygon", 4326)
    geometry("metres", [0.0, 0.0, 1.0, 1.0], "Point", 3857)


def with_pandas() -> None:
    def save(name: str, frame: pd.DataFrame) -> None:
        frame.to_parquet(FOLDER / f"{name}.parquet")

    def levels(*names: str) -> pd.DataFrame:
        at = pd.Categorical(["high", "mid", "mid"], categories=names, ordered=True)
        return pd.DataFrame({"id": [1, 1, 2], "at": at})

    save("levels", levels("low", "mid", "high"))
    save("other-levels", levels("high", "mid"))
    twins = pd.DataFrame({"id": [7, 7, 8], "at": [1, 1, 1]})
    save("range-index", twins.set_axis(pd.RangeIndex(100, 130, 10, name="order_no")))
    save("loose-index", twins.set_axis(pd.RangeIndex(5, 8)))
    save("stored-index", twins.set_axis([4, 9, 2]))
    for name in ("a", "b"):
        save(f"kinds-{name}", pd.DataFrame({"id": pd.Categorical([f"{name}{i}" for i in range(100)]), "at": 1}))


def with_others() -> None:
    rows = """select 'ffffffff-0000-4000-8000-000000000001'::uuid as id, to_days(d) + to_milliseconds(1500) as "at",
        '24:00:00'::time as closes from (values (10), (9)) as t(d)"""
    duckdb.sql(rows).write_parquet(str(FOLDER / "duckdb.parquet"))
    at = pl.Series(["high", "mid"], dtype=pl.Enum(["low", "mid", "high"]))
    wide = pl.Series([-(2**100), 1], dtype=pl.Int128)
    pl.DataFrame({"id": [1, 1], "at": at, "wide": wide}).write_parquet(FOLDER / "polars.parquet")


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    with_pyarrow()
    with_pandas()
    with_others()
