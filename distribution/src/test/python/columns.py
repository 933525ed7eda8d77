"""Random Arrow columns of every type that a writer can store, with the extremes of each."""

import decimal
import random
import uuid
from typing import Any

import pyarrow as pa

UNITS = ["s", "ms", "us", "ns"]
WORDS = ["", "a", "A", "b c", "São", "日本", "😀", 'q"r', "x,y", "line\nbreak", "z" * 300]

WHOLE = [pa.int8(), pa.int16(), pa.int32(), pa.int64(), pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64()]
TIMES = [
    pa.date32(),
    pa.time32("ms"),
    pa.time64("us"),
    pa.time64("ns"),
    *(pa.duration(unit) for unit in UNITS),
    *(pa.timestamp(unit, zone) for unit in UNITS for zone in (None, "UTC", "Asia/Kolkata")),
]
DECIMALS = [pa.decimal128(5, 2), pa.decimal128(18, 0), pa.decimal128(38, 10)]

# Every writer has these, and can sort and group by them.
COMPARABLE = [*WHOLE, *TIMES, *DECIMALS, pa.string(), pa.bool_(), pa.binary()]
COMMON = [*COMPARABLE, pa.float32(), pa.float64(), pa.large_string(), pa.null()]
ARROW_ONLY = [
    pa.float16(),
    pa.decimal256(60, 7),
    pa.decimal32(7, 3),
    pa.binary(3),
    pa.large_binary(),
    pa.string_view(),
    pa.date64(),
    pa.time32("s"),
    pa.uuid(),
    pa.json_(),
    pa.dictionary(pa.int8(), pa.string()),
    pa.dictionary(pa.int16(), pa.string(), ordered=True),
]


def nested(rng: random.Random, leaves: list[pa.DataType], depth: int = 2) -> pa.DataType:
    if depth == 0 or (depth == 1 and rng.random() < 0.5):
        return rng.choice(leaves)
    inside = nested(rng, leaves, depth - 1)
    other = nested(rng, leaves, depth - 1)
    return rng.choice(
        [
            pa.list_(inside),
            pa.large_list(inside),
            pa.struct([("a", inside), ("b c", other)]),
            pa.map_(pa.string(), inside),
        ]
    )


def column(rng: random.Random, kind: pa.DataType, rows: int, nulls: float = 0.15, distinct: int = 0) -> pa.Array:
    """With `distinct`, the values repeat, as a key's do."""
    if distinct:
        pool = column(rng, kind, distinct, nulls)
        return pool.take(pa.array([rng.randrange(distinct) for _ in range(rows)], pa.int32()))
    if pa.types.is_dictionary(kind):
        codes = pa.array([None if rng.random() < nulls else rng.randrange(3) for _ in range(rows)], kind.index_type)
        return pa.DictionaryArray.from_arrays(codes, ["low", "mid", "high", "unused"], ordered=kind.ordered)
    return pa.array([value(rng, kind, nulls) for _ in range(rows)], kind)


def value(rng: random.Random, kind: pa.DataType, nulls: float) -> Any:
    types = pa.types
    if types.is_null(kind) or rng.random() < nulls:
        return None
    if types.is_struct(kind):
        return {field.name: value(rng, field.type, 0.15 if field.nullable else 0) for field in kind}
    if types.is_map(kind):
        return [(key, value(rng, kind.item_type, 0.15)) for key in rng.sample(WORDS[:6], rng.randrange(3))]
    if types.is_nested(kind):
        size = kind.list_size if types.is_fixed_size_list(kind) else rng.choice([0, 1, 2, 7])
        return [value(rng, kind.value_type, 0.15 if kind.value_field.nullable else 0) for _ in range(size)]
    if types.is_temporal(kind):
        return moment(rng, kind)
    if types.is_integer(kind):
        low = -(2 ** (kind.bit_width - 1)) if types.is_signed_integer(kind) else 0
        high = low + 2**kind.bit_width - 1
        return rng.choice([low, high, rng.randint(low, high), rng.randrange(100)])
    if types.is_floating(kind):
        return rng.choice([0.0, -0.0, float("inf"), 2.0**-20, rng.randrange(-999, 999) / 8])
    if types.is_decimal(kind):
        digits = rng.randrange(10 ** rng.randint(1, kind.precision))
        return decimal.Decimal(f"{rng.choice('+-') if digits else ''}{digits}e-{kind.scale}")
    return other_value(rng, kind)


def moment(rng: random.Random, kind: pa.DataType) -> int:
    """Many lie within one microsecond, so that only full precision tells them apart."""
    if pa.types.is_date(kind):
        return rng.randint(-700_000, 2_900_000) * (1 if kind == pa.date32() else 86_400_000)
    per_second = 1000 ** UNITS.index(kind.unit)
    if pa.types.is_time(kind):
        return rng.choice([0, rng.randrange(86_400 * per_second), 36_000 * per_second + rng.randrange(9)])
    if pa.types.is_duration(kind):
        return rng.choice([rng.randint(-9, 9), rng.randint(-(10**6), 10**6) * per_second])
    return rng.choice([1_700_000_000, 1_700_000_000, 0, rng.randint(-(2**31), 2**32)]) * per_second + rng.randint(-9, 9)


def other_value(rng: random.Random, kind: pa.DataType) -> Any:
    if kind == pa.bool_():
        return rng.random() < 0.5
    if kind == pa.uuid():
        return uuid.UUID(int=rng.getrandbits(128)).bytes
    if kind == pa.json_():
        return f'{{"n": {rng.randrange(9)}}}'
    if pa.types.is_fixed_size_binary(kind):
        return rng.randbytes(kind.byte_width)
    if kind in (pa.binary(), pa.large_binary()):
        return rng.randbytes(rng.randint(1, 5))
    return rng.choice(WORDS) + str(rng.randrange(50))
