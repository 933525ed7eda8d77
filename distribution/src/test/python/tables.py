"""Each tool writes a random table, and later reads a result back and holds it to its own answer.

Every table has the columns `row` (its position), `key` and `rank`. The greatest rank of a key wins, then the first row.
"""

import random
from pathlib import Path
from typing import Any, Protocol

import columns
import pyarrow as pa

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


def assert_same(result: pa.Table, given: pa.Table, job: str) -> None:
    plain = {name: given[name] for name in ("row", "key", "rank")}
    ranked = pa.table(
        {name: values.cast(getattr(values.type, "storage_type", values.type)) for name, values in plain.items()}
    )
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
