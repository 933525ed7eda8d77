"""The trials of pandas, polars and DuckDB."""

import random
from pathlib import Path

import columns
import duckdb
import pandas as pd
import polars as pl
import polars.testing
import pyarrow as pa
import pyarrow.parquet as pq
from columns import COMMON, COMPARABLE
from tables import CODECS, arrow_options, cuts, table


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
                rows = f"select * replace ({key} as key, {rank} as rank), {own} from made"
                rows += f" where row >= {start} and row < {end}"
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
