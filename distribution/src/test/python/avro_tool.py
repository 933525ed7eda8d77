"""The trials of fastavro."""

import io
import random
from pathlib import Path
from typing import Any, ClassVar

import columns
import fastavro
import fastavro.utils
import pyarrow as pa
from tables import cuts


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
