"""Writes the Parquet files of this folder with pyarrow 25, which shares no code with the reader. Run it in this folder."""
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.parquet as pq

# Summer time starts in Berlin on the third of these days.
DAYS = [date(2020, 3, 27) + timedelta(n) for n in range(5)]
CASES = [12, 7, None, 1900, 9]


def midnights(zone=None):
    return [datetime(day.year, day.month, day.day, tzinfo=zone) for day in DAYS]


def write(name, columns, **options):
    pq.write_table(pa.table(columns), f"{name}.parquet", write_statistics=False, **options)


plain = {"area": pa.array(["Zürich"] * 5).dictionary_encode(), "date": DAYS, "cases": CASES}
for codec in ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]:
    write(codec, plain, compression=codec, store_schema=False)
write("groups", plain, row_group_size=2, store_schema=False)
write("checksums", plain, compression="none", write_page_checksum=True, store_schema=False)
write(
    "delta", {**plain, "area": ["Zürich"] * 5, "final": [True, True, None, False, True]}, data_page_version="2.0", compression="zstd",
    use_dictionary=False, column_encoding={"area": "DELTA_BYTE_ARRAY", "date": "DELTA_BINARY_PACKED", "cases": "DELTA_BINARY_PACKED"})
write("int96", {**plain, "date": pa.array(midnights(), pa.timestamp("ns"))}, use_deprecated_int96_timestamps=True, store_schema=False)

berlin = midnights(ZoneInfo("Europe/Berlin"))
write("times", {
    "millis": pa.array([time + timedelta(hours=23.5) for time in midnights()], pa.timestamp("ms")),
    "nanos": pa.array(midnights(), pa.timestamp("ns")),
    "utc": pa.array(midnights(timezone.utc), pa.timestamp("us", "UTC")),
    "berlin": pa.array(berlin, pa.timestamp("ns", "Europe/Berlin")),
    "india": pa.array(midnights(timezone(timedelta(hours=5.5))), pa.timestamp("ms", "+05:30")),
    "evening": pa.array([time + timedelta(hours=22) for time in midnights(ZoneInfo("America/Denver"))], pa.timestamp("us", "-06:00")),
    "lost": pa.array(berlin, pa.timestamp("us", "UTC")),
    "text": [day.strftime("%d/%m/%Y") for day in DAYS],
    "cases": CASES,
})

decimals = [None if count is None else Decimal(count) / 8 for count in CASES]
write("numbers", {
    "date": DAYS,
    "short": pa.array(CASES, pa.int16()),
    "unsigned": pa.array([count and count + 3_000_000_000 for count in CASES], pa.uint32()),
    "single": pa.array([float("nan") if count is None else count / 1000 for count in CASES], pa.float32()),
    "decimal32": pa.array(decimals, pa.decimal128(7, 3)),
    "decimal64": pa.array([value and -value for value in decimals], pa.decimal128(15, 4)),
    "decimal128": pa.array([value and -value for value in decimals], pa.decimal128(38, 30)),
    "text": [count and f"{count:,}" for count in CASES],
    "final": [True, True, None, False, True],
}, store_decimal_as_integer=True, store_schema=False)

write("nested", {
    "ages": [[1, 2], [], None, [3], [4, 5]],
    "tags": pa.array([[("a", 1)]] * 5, pa.map_(pa.string(), pa.int8())),
    "reports": [[{"lab": "a", "n": 1}]] * 5,
    "nothing": pa.nulls(5),
    "when": pa.array([{"day": time} for time in berlin], pa.struct([("day", pa.timestamp("ms", "Europe/Berlin"))])),
    "cases": [None if count is None else {"new": count, "note": None} for count in CASES],
})
write("wide", {"area": ["Kent", "Essex"], **{day.isoformat(): [count, 1] for day, count in zip(DAYS, CASES)}}, store_schema=False)
write("sizes", {"group": ["young", "old"], "size": [3000, 1500]}, store_schema=False)
