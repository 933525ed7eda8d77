"""Each tool writes a random table, and later reads a result back and holds it to its own answer.

Every table has the columns `row` (its position), `key` and `rank`. The greatest rank of a key wins, then the first row.
"""

import io
import random
from pathlib import Path
from typing import Any, ClassVar, Protocol

import columns
import duckdb
import fastavro
import fastavro.utils
import pandas as pd
import polars as pl
import polars.testing
import pyarrow as pa
import pyarrow.parquet as pq
from columns import ARROW_ONLY, COMMON, COMPARABLE
from pyarrow import orc

CODECS = ["snappy", "gzip", "zstd", "lz4", "brotli"]


class Tool(Protocol):
    ending: str

    def write(self, rng: random.Random, files: list[Path]) -> None: ...

    def check(self, inputs: list[Path], outputs: list[Path], job: str) -> None: ...


def table(
    rng: random.Random, compared: list[pa.DataType], carried: list[pa.DataType], inside: list[pa.DataType]
) -> pa.Table:
    rows = rng.choice([12, 300, 2500])
    made = {
        "row": pa.array(range(rows), pa.int64()),
        "key": columns.column(rng, rng.choice(compared), rows, distinct=rows // 3),
        "rank": columns.column(rng, rng.choice(compared), rows),
    }
    kinds = rng.sample(carried, min(len(carried), 9)) + [columns.nested(rng, inside) for _ in range(3 if inside else 0)]
    for kind in kinds:
        # pyarrow cannot read back a NULL list of a fixed size.
        fixed = pa.types.is_fixed_size_list(kind)
        made[f"c{len(made)}"] = columns.column(rng, kind, rows, 0 if fixed else rng.choice([0, 0.15, 0.9]))
    return pa.table(made)


def cuts(rows: int, files: list[Path]) -> list[tuple[Path, int, int]]:
    return [(file, rows * i // len(files), rows * (i + 1) // len(files)) for i, file in enumerate(files)]


def arrow_options(rng: random.Random, schema: pa.Schema) -> dict[str, Any]:
    options: dict[str, Any] = {
        "compression": rng.choice([*CODECS, "none"]),
        "data_page_version": rng.choice(["1.0", "2.0"]),
        "row_group_size": rng.choice([7, 200, 10**6]) if rng.random() < 0.7 else None,
        "data_page_size": rng.choice([64, 2**20]),
        "write_batch_size": rng.choice([16, 1024]),
        "write_statistics": rng.random() < 0.8,
        "write_page_index": rng.random() < 0.5,
        "write_page_checksum": rng.random() < 0.5,
        "store_decimal_as_integer": rng.random() < 0.3,
        "use_compliant_nested_type": rng.random() < 0.7,
        "use_deprecated_int96_timestamps": rng.random() < 0.15,
    }
    if rng.random() < 0.4:
        encodings = {field.name: encoding(rng, field.type) for field in schema}
        options["column_encoding"] = {name: chosen for name, chosen in encodings.items() if chosen}
        options["use_dictionary"] = [field.name for field in schema if pa.types.is_dictionary(field.type)]
    return options


def encoding(rng: random.Random, kind: pa.DataType) -> str:
    if pa.types.is_integer(kind) or pa.types.is_duration(kind):
        return rng.choice(["DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT"])
    if pa.types.is_floating(kind) or pa.types.is_fixed_size_binary(kind):
        return "BYTE_STREAM_SPLIT"
    if kind in (pa.string(), pa.large_string(), pa.binary()):
        return rng.choice(["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
    return "RLE" if kind == pa.bool_() else ""


class PyArrow:
    ending = ".parquet"

    def write(self, rng: random.Random, files: list[Path]) -> None:
        strict = pa.struct([pa.field("n", pa.list_(pa.field("item", pa.time64("ns"), False)), False)])
        carried = [*COMMON, *ARROW_ONLY * 2, strict, pa.list_(pa.float32(), 3)]
        made = table(rng, [*COMPARABLE, pa.decimal256(60, 7), pa.uuid()], carried, [*COMMON, pa.float16()])
        fields = [field.with_nullable(pa.types.is_null(field.type) or made[field.name].null_count > 0) for field in made.schema]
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


def assert_same(result: pa.Table, given: pa.Table, job: str) -> None:
    plain = {name: given[name] for name in ("row", "key", "rank")}
    ranked = pa.table({name: values.cast(getattr(values.type, "storage_type", values.type)) for name, values in plain.items()})
    ranked = ranked.sort_by([("rank", "descending"), ("row", "ascending")])
    winners = set(ranked.group_by("key", use_threads=False).aggregate([("row", "first")])["row_first"].to_pylist())
    wins = [row in winners for row in given["row"].to_pylist()]
    if job == "flag":
        assert result["valid"].to_pylist() == ["Y" if won else "N" for won in wins]
        result = result.drop_columns("valid")
    kept = [row for row, won in enumerate(wins) if won or job != "drop"]
    assert result.schema == given.schema, f"{result.schema}\nis not\n{given.schema}"
    for name in given.column_names:
        values = given[name].combine_chunks()
        expected = pa.concat_arrays([values[row : row + 1] for row in kept]) if job == "drop" else values
        assert result[name].combine_chunks().equals(expected), f"{name}: {values.type}"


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


class Pandas:
    ending = ".parquet"

    def write(self, rng: random.Random, files: list[Path]) -> None:
        ordered = pa.dictionary(pa.int8(), pa.string(), ordered=True)
        made = table(rng, [*columns.TIMES, ordered, ordered, pa.string(), pa.int32()], [*COMMON, ordered], [])
        nullable = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype(), pa.bool_(): pd.BooleanDtype()}
        backed = {kind: pd.ArrowDtype(kind) for kind in (pa.time64("ns"), pa.date32(), pa.decimal128(5, 2))}
        frame = made.to_pandas(types_mapper={**nullable, **backed}.get)
        rows = len(frame)
        frame["period"] = pd.period_range("2020-01", periods=rows, freq=rng.choice(["M", "D"]))
        frame["span"] = pd.interval_range(0, rows)
        frame["kind"] = pd.Categorical([f"k{rng.randrange(200)}" for _ in range(rows)])
        frame["tags"] = [[rng.randrange(9)] * rng.randint(1, 3) for _ in range(rows)]
        frame.index = rng.choice(
            [
                pd.RangeIndex(rows),
                pd.RangeIndex(101, 101 + 2 * rows, 2, name="order_no"),
                pd.Index([f"r{row}" for row in range(rows)]),
                pd.date_range("2024-03-30", periods=rows, freq="37min", tz="Europe/Paris", unit="ns", name="at"),
                pd.MultiIndex.from_arrays([[row % 3 for row in range(rows)], range(rows)], names=["shop", None]),
            ]
        )
        frame.attrs = {"source": "test"}
        options = arrow_options(rng, pa.schema([])) | {"use_deprecated_int96_timestamps": False, "use_dictionary": True}
        options.pop("column_encoding", None)
        for file, start, end in cuts(rows, files):
            part = frame.iloc[start:end]
            (part.reset_index(drop=True) if counts_rows(frame) else part).to_parquet(file, **options)

    def read(self, files: list[Path]) -> pd.DataFrame:
        frames = [pd.read_parquet(file) for file in files]
        return pd.concat(frames, ignore_index=counts_rows(frames[0]))

    def check(self, inputs: list[Path], outputs: list[Path], job: str) -> None:
        # pyarrow gives a column that is empty in one file the type that it has in the others.
        given = pa.concat_tables(map(pq.read_table, inputs), promote_options="permissive").to_pandas()
        given.index = self.read(inputs).index
        result = self.read(outputs)
        ranked = given.sort_values("rank", ascending=False, kind="stable")
        wins = given["row"].isin(ranked.drop_duplicates("key")["row"])
        if job == "flag":
            assert list(result.pop("valid") == "Y") == list(wins)
        expected = given[wins] if job == "drop" else given
        expected = expected.reset_index(drop=True) if counts_rows(given) else expected
        # A plain column of whole numbers is read as floats wherever it has a gap.
        gaps = {name: "float64" for name in expected if expected[name].dtype == "float64"}
        pd.testing.assert_frame_equal(result.astype(gaps), expected, check_exact=True, check_freq=False)
        assert result.attrs == {"source": "test"}


def counts_rows(frame: pd.DataFrame) -> bool:
    return isinstance(frame.index, pd.RangeIndex) and frame.index.name is None


class Polars:
    ending = ".parquet"

    def write(self, rng: random.Random, files: list[Path]) -> None:
        frame = pl.DataFrame(table(rng, COMPARABLE, [*COMMON, pa.list_(pa.int16(), 2), pa.float16()], COMMON))
        level = pl.col("row").hash(1).mod(3).replace_strict({0: "low", 1: "mid", 2: "high"})
        frame = frame.with_columns(
            level=level.cast(pl.Enum(["low", "mid", "high"])),
            kind=level.cast(pl.Categorical),
            wide=(pl.col("row").hash(2).cast(pl.Int128) - 2**63) * 2**60,
        )
        frame = frame.with_columns(rank=pl.col(rng.choice(["rank", "rank", "level", "wide"])))
        options = {
            "compression": rng.choice([*CODECS, "uncompressed"]),
            "statistics": rng.choice([True, False, "full"]),
            "row_group_size": rng.choice([50, None]),
            "data_page_size": rng.choice([256, None]),
        }
        for file, start, end in cuts(len(frame), files):
            frame[start:end].write_parquet(file, **options)

    def check(self, inputs: list[Path], outputs: list[Path], job: str) -> None:
        given = pl.concat(map(pl.read_parquet, inputs))
        result = pl.concat(map(pl.read_parquet, outputs))
        ranked = given.sort("rank", descending=True, nulls_last=True, maintain_order=True)
        wins = pl.col("row").is_in(ranked.unique("key", keep="first")["row"].implode())
        flagged = given.with_columns(valid=pl.when(wins).then(pl.lit("Y")).otherwise(pl.lit("N")))
        expected = {"flag": flagged, "drop": given.filter(wins)}.get(job, given)
        polars.testing.assert_frame_equal(result, expected, check_exact=True)


class DuckDb:
    ending = ".parquet"
    OWN = (
        "md5((hash(row) % 40)::text)::uuid",
        "to_days((hash(row) % 9)::int) + to_milliseconds((hash(row) % 7)::int) + to_months((row % 2)::int * 12)",
        "(['a', 'b', 'c'][row % 3 + 1])::enum('a', 'b', 'c')",
        "'24:00:00'::time",
        "json_object('n', row)",
        "(time '10:00' + to_minutes(row))::timetz",
        "if(row % 2 = 0, 'infinity', '2024-03-01 10:00:00.000000001')::timestamp_ns",
        "row::hugeint",
        "[row, 2]::int[2]",
        "map {md5(row::text)::uuid: [to_seconds(row)]}",
        "if(row % 2 = 0, union_value(n := row)::union(n bigint, t text), union_value(t := 'x'))",
        "null",
    )

    def write(self, rng: random.Random, files: list[Path]) -> None:
        # Parquet has no negative intervals.
        kinds = [kind for kind in COMMON if not pa.types.is_duration(kind)]
        made = table(rng, [kind for kind in COMPARABLE if kind in kinds], kinds, kinds)
        own = ", ".join(f"{sql} as d{i}" for i, sql in enumerate(self.OWN) if rng.random() < 0.7 or i == 0)
        key, rank = rng.choice(["key", "key", *self.OWN[:2]]), rng.choice(["rank", "rank", *self.OWN[:2]])
        options = f"compression {rng.choice([*CODECS, 'uncompressed'])}, parquet_version {rng.choice(['v1', 'v2'])}"
        options += rng.choice(["", ", dictionary_size_limit 1", ", field_ids 'auto'", ", kv_metadata {owner: 'sales'}"])
        with duckdb.connect() as db:
            db.register("made", made)
            for file, start, end in cuts(len(made), files):
                rows = f"select * replace ({key} as key, {rank} as rank), {own} from made where row >= {start} and row < {end}"
                db.execute(f"copy ({rows}) to '{file}' ({options})")

    def check(self, inputs: list[Path], outputs: list[Path], job: str) -> None:
        wins = "row_number() over (partition by key order by rank desc nulls last, row) = 1"
        answer = {"flag": f"select *, if({wins}, 'Y', 'N') as valid from given", "drop": f"from given qualify {wins}"}
        with duckdb.connect() as db:
            db.read_parquet(list(map(str, inputs))).to_view("given")
            expected = db.sql(answer.get(job, "from given")).order("row")
            result = db.read_parquet(list(map(str, outputs)))
            assert (result.columns, result.types) == (expected.columns, expected.types), result.types
            assert result.select("columns(*)::text").fetchall() == expected.select("columns(*)::text").fetchall()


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
        stable = [*columns.WHOLE, *columns.DECIMALS, pa.string(), pa.date32(), pa.timestamp("ns"), pa.timestamp("us", "UTC")]
        made = table(rng, stable, [*stable, pa.float32(), pa.bool_()], [])
        made = made.append_column("nested", columns.column(rng, pa.list_(pa.struct([("t", rng.choice(stable))])), len(made)))
        grown = rng.sample(self.GROWTH, rng.choice([0, 5]))
        for i, (file, start, end) in enumerate(cuts(len(made), files)):
            part = made[start:end]
            for place, kinds in enumerate(grown):
                part = part.append_column(f"grown{place}", columns.column(rng, kinds[(i + place) % 2], len(part)))
            if grown and i == 1:
                part = part.append_column("late", columns.column(rng, pa.timestamp("ns"), len(part)))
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


class FastAvro:
    ending = ".avro"
    POINT: ClassVar = {"type": "record", "name": "Point", "doc": "Where", "fields": [{"name": "x", "type": "float"}]}
    COMPARED: ClassVar = [
        {"type": "long", "logicalType": "timestamp-nanos"},
        {"type": "long", "logicalType": "local-timestamp-millis"},
        {"type": "long", "logicalType": "time-micros"},
        {"type": "int", "logicalType": "time-millis"},
        {"type": "string", "logicalType": "uuid"},
        "long",
    ]
    CARRIED: ClassVar = [
        ["string", "long", "null", "double"],
        ["null", "int", "long"],
        [POINT, "boolean"],
        {"type": "array", "items": ["Point", "null", "bytes"]},
        {"type": "map", "values": ["int", {"type": "array", "items": "string"}]},
        {"type": "enum", "name": "Suit", "symbols": ["SPADES", "HEARTS"]},
        {"type": "fixed", "name": "Span", "size": 12, "logicalType": "duration"},
        {"type": "fixed", "name": "Price", "size": 10, "logicalType": "decimal", "precision": 22, "scale": 2},
        {"type": "bytes", "logicalType": "decimal", "precision": 60, "scale": 3},
        "null",
    ]

    def write(self, rng: random.Random, files: list[Path]) -> None:
        kinds = {"row": "long", "key": rng.choice(self.COMPARED), "rank": rng.choice(self.COMPARED)}
        kinds |= {f"c{i}": kind for i, kind in enumerate(self.CARRIED + self.COMPARED)}
        fields = [{"name": name, "type": kind, "doc": f"The {name}"} for name, kind in kinds.items()]
        schema = {"type": "record", "name": "Order", "namespace": "shop.v1", "doc": "An order", "fields": fields}
        random.seed(rng.random())
        rows = list(fastavro.utils.generate_many(schema, 200))
        for place, row in enumerate(rows):
            row.update(row=place, key=rows[rng.randrange(place + 1)]["key"])
            # The generator overshoots a decimal's precision.
            row.update(c7=columns.value(rng, pa.decimal128(22, 2), 0), c8=columns.value(rng, pa.decimal256(60, 3), 0))
        codec = rng.choice(["null", "deflate", "snappy", "bzip2", "xz"])
        for file, start, end in cuts(len(rows), files):
            with file.open("wb") as out:
                fastavro.writer(out, schema, rows[start:end], codec, sync_interval=2000, metadata={"owner": "sales"})

    def read(self, files: list[Path]) -> tuple[list[Any], list[Any]]:
        readers = [fastavro.reader(io.BytesIO(file.read_bytes())) for file in files]
        headers = [(reader.writer_schema, reader.codec, reader.metadata["owner"]) for reader in readers]
        return headers, [row for reader in readers for row in reader]

    def check(self, inputs: list[Path], outputs: list[Path], job: str) -> None:
        (headers, given), (written, result) = self.read(inputs), self.read(outputs)
        winners: dict[Any, int] = {}
        for row in sorted(given, key=lambda row: row["rank"], reverse=True):
            winners.setdefault(row["key"], row["row"])
        for header in written:
            if job == "flag":
                assert header[0]["fields"].pop() == {"name": "valid", "type": ["null", "string"], "default": None}
            assert header == headers[0], header
        flagged = [{**row, "valid": "Y" if winners[row["key"]] == row["row"] else "N"} for row in given]
        dropped = [row for row in given if winners[row["key"]] == row["row"]]
        assert result == {"flag": flagged, "drop": dropped}.get(job, given)


TOOLS: list[Tool] = [PyArrow(), Pandas(), Polars(), DuckDb(), Mixed(), PyArrowOrc(), FastAvro()]
