"""The trials that pyarrow judges."""

import random
from pathlib import Path

import columns
import duckdb
import pandas as pd
import polars as pl
import polars.testing
import pyarrow as pa
import pyarrow.parquet as pq
from columns import ARROW_ONLY, COMMON, COMPARABLE
from pyarrow import orc
from tables import arrow_options, assert_same, cuts, table


class PyArrow:
    ending = ".parquet"

    def write(self, rng: random.Random, files: list[Path]) -> None:
        strict = pa.struct([pa.field("n", pa.list_(pa.field("item", pa.time64("ns"), False)), False)])
        carried = [*COMMON, *ARROW_ONLY * 2, strict, pa.list_(pa.float32(), 3)]
        made = table(rng, [*COMPARABLE, pa.decimal256(60, 7), pa.uuid()], carried, [*COMMON, pa.float16()])
        fields = [
            field.with_nullable(pa.types.is_null(field.type) or made[field.name].null_count > 0)
            for field in made.schema
        ]
        made = pa.table(made.columns, pa.schema(fields, {"owner": "sales"}))
        options = arrow_options(rng, made.schema)
        for file, start, end in cuts(len(made), files):
            pq.write_table(made[start:end], file, **options)

    def read(self, file: Path) -> pa.Table:
        return pq.read_table(file)

    def check(self, inputs: list[Path], outputs: list[Path], job: str) -> None:
        given = pa.concat_tables(map(self.read, inputs))
        result = pa.concat_tables(map(self.read, outputs))
        assert result.schema.metadata == given.schema.metadata, result.schema.metadata
        assert_same(result, given, job)


class PyArrowOrc(PyArrow):
    ending = ".orc"

    def write(self, rng: random.Random, files: list[Path]) -> None:
        kinds = [*columns.WHOLE[:4], *columns.DECIMALS, pa.string(), pa.binary(), pa.bool_(), pa.date32()]
        kinds += [pa.timestamp(unit, zone) for unit in ("us", "ns", "ns") for zone in (None, "UTC")]
        made = table(rng, kinds, [*kinds, pa.float32(), pa.float64()], kinds)
        options = {"compression": rng.choice(["uncompressed", "zlib", "zstd", "snappy"]), "stripe_size": 1024}
        for file, start, end in cuts(len(made), files):
            orc.write_table(made.take(list(range(start, end))), file, **options)

    def read(self, file: Path) -> pa.Table:
        return orc.read_table(file)


class Mixed:
    """One table whose files come from different tools, and from before and after its types grew."""

    ending = ".parquet"
    GROWTH = (
        (pa.int32(), pa.int64()),
        (pa.uint8(), pa.uint32()),
        (pa.uint16(), pa.int64()),
        (pa.int32(), pa.float64()),
        (pa.float32(), pa.float64()),
        (pa.null(), pa.string()),
        (pa.null(), pa.list_(pa.int8())),
        (pa.decimal128(5, 2), pa.decimal128(38, 10)),
        (pa.timestamp("ms"), pa.timestamp("ns")),
        (pa.timestamp("us"), pa.timestamp("us", "UTC")),
        (pa.list_(pa.int16()), pa.list_(pa.int32())),
        (pa.struct([("a", pa.int8())]), pa.struct([("a", pa.int64()), ("b", pa.string())])),
    )

    def write(self, rng: random.Random, files: list[Path]) -> None:
        stable = [
            *columns.WHOLE,
            *columns.DECIMALS,
            pa.string(),
            pa.date32(),
            pa.timestamp("ns"),
            pa.timestamp("us", "UTC"),
        ]
        made = table(rng, stable, [*stable, pa.float32(), pa.bool_()], [])
        made = made.append_column(
            "nested", columns.column(rng, pa.list_(pa.struct([("t", rng.choice(stable))])), len(made))
        )
        grown = rng.sample(self.GROWTH, rng.choice([0, 5]))
        for i, (file, start, end) in enumerate(cuts(len(made), files)):
            part = made[start:end]
            for place, kinds in enumerate(grown):
                part = part.append_column(f"grown{place}", columns.column(rng, kinds[(i + place) % 2], len(part)))
            if grown and i == 1:
                part = part.append_column("late", columns.column(rng, pa.timestamp("ns"), len(part)))
                part = part.append_column("vector", columns.column(rng, pa.list_(pa.float32(), 2), len(part), 0))
            rng.choice(
                [
                    lambda rows, path: pq.write_table(rows, path),
                    lambda rows, path: rows.to_pandas(types_mapper=pd.ArrowDtype).to_parquet(path),
                    lambda rows, path: pl.DataFrame(rows).write_parquet(path),
                    lambda rows, path: duckdb.from_arrow(rows).write_parquet(str(path)),
                ]
            )(part, file)

    def check(self, inputs: list[Path], outputs: list[Path], job: str) -> None:
        result = pa.concat_tables(map(pq.read_table, outputs))
        schema = pa.schema([field for field in result.schema if field.name != "valid"])
        parts = [pq.read_table(file) for file in inputs]
        assert set(schema.names) == {name for part in parts for name in part.column_names}
        # A cast that would change a value fails.
        widened = [[fit(part, field) for field in schema] for part in parts]
        assert_same(result, pa.concat_tables(pa.table(part, schema) for part in widened), job)
        for file in outputs:
            rows = pq.read_metadata(file).num_rows
            assert len(pd.read_parquet(file, dtype_backend="pyarrow")) == len(pl.read_parquet(file)) == rows
            assert len(duckdb.read_parquet(str(file)).to_arrow_table()) == rows


def fit(part: pa.Table, field: pa.Field) -> pa.ChunkedArray:
    if field.name not in part.column_names or part[field.name].null_count == len(part):
        return pa.chunked_array([pa.nulls(len(part), field.type)])
    return part[field.name].cast(field.type)
