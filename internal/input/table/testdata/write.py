"""Writes the same three rows as Parquet with pandas, pyarrow and DuckDB. Run it in this folder."""

import datetime as dt
from decimal import Decimal

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

DAYS: list[dt.date] = [dt.date(2024, 11, day) for day in (4, 5, 6)]


def main() -> None:
    pd.DataFrame({
        "id": pd.Categorical(["7", "8", "9"]),
        "date": pd.to_datetime(DAYS).tz_localize("Asia/Tokyo"),
        "m3": pd.Series([35.7, None, -2], dtype="float32"),
        "days": ["sat;sun", None, "wed"],
    }).to_parquet("pandas.parquet")
    pq.write_table(pa.table({
        "id": [7, 8, 9],
        "date": pa.array([dt.datetime.combine(day, dt.time(23)) for day in DAYS], pa.timestamp("ms")),
        "m3": pa.array([Decimal("35.7"), None, Decimal(-2)], pa.decimal128(30, 4)),
        "days": [["sat", "sun"], [], ["wed"]],
    }), "pyarrow.parquet", compression="zstd", row_group_size=2, store_schema=False,
        use_dictionary=False, column_encoding={"id": "BYTE_STREAM_SPLIT"})
    duckdb.sql("""copy (select id::double as id, date::date as date, m3::decimal(9, 3) as m3, days from (values
        (7, '2024-11-04', 35.7, 'sat;sun'), (8, '2024-11-05', null, null), (9, '2024-11-06', -2, 'wed')
        ) t(id, date, m3, days)) to 'duckdb.parquet' (parquet_version V2)""")


if __name__ == "__main__":
    main()
