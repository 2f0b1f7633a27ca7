"""Writes the synthetic files beside it with the libraries that users save theirs with.

Needs numpy, odfpy, openpyxl, pandas, polars, pyarrow and scipy.
The tests use the stored files and do not run this.
"""

import datetime
import decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.sparse

HERE = Path(__file__).parent
SITES = {
    "site": ["007", "060816029.00", "Zürich"],
    "price": [1250.5, 3.25, 12000.0],
    "open": [True, False, True],
}

pd.DataFrame(SITES, index=[5, 3, 9]).to_parquet(HERE / "pandas.parquet")
pl.DataFrame(SITES).write_parquet(HERE / "polars.parquet")
pq.write_table(
    pa.table(SITES), HERE / "gzip.parquet", compression="gzip", row_group_size=2, store_schema=False
)
pq.write_table(
    pa.table(SITES),
    HERE / "delta.parquet",
    compression={"site": "none", "price": "lz4", "open": "lz4"},
    data_page_version="2.0",
    use_dictionary=False,
    column_encoding={"site": "DELTA_BYTE_ARRAY", "price": "BYTE_STREAM_SPLIT"},
    store_schema=False,
)
types = {
    "id": pa.array([2**63 + 1, 2, 3], pa.uint64()),
    "embedding": pa.array([[1, 2], [3, 4], [0.5, -1]], pa.list_(pa.float32(), 2)),
    "half": pa.array(np.array([1.5, 2, -3], np.float16)),
    "counts": [[1, None], [], None],
    "price": [decimal.Decimal("1.250"), decimal.Decimal("-0.005"), None],
    "day": [datetime.date(2024, 2, 29)] * 3,
    "seen": pa.array([1_709_209_800] * 3, pa.timestamp("s")),
    "tags": [["a", '"b"'], ["c"], ["d"]],
    "where": [{"x": 1, "name": "=1+1"}] * 3,
    "grid": [[[1, 2], [3]]] * 3,
    "blob": [b"\xff\x00"] * 3,
}
pq.write_table(
    pa.table(types), HERE / "types.parquet", compression="none", row_group_size=2, store_schema=False
)

pd.DataFrame(SITES).to_excel(HERE / "pandas.xlsx")
book = openpyxl.Workbook()
book.active.title = "Notes"
book.active.append(["Synthetic sites"])
sheet = book.create_sheet("Sites")
sheet["B1"] = "Sites in 2024"
sheet.append([])
sheet.append([None, "Site ", "Price", "Open", "Since"])
for row in zip(*SITES.values(), strict=True):
    sheet.append([None, *row, datetime.date(2024, 2, 29)])
far = book.create_sheet("Far")
far["A1"], far["A2"], far["XFD1048576"] = "name", "a", 1
book.save(HERE / "sheets.xlsx")

np.save(HERE / "fortran.npy", np.asfortranarray(np.array([[1, -2, 3], [4, 5, 6]], ">i2")))
np.savez_compressed(HERE / "one.npz", np.array([[1, -2, 3], [4, 5, 6]], np.float16))

pd.DataFrame(SITES).to_excel(HERE / "pandas.ods", engine="odf")
pq.write_table(pa.table(SITES), HERE / "brotli.parquet", compression="brotli", store_schema=False)
nested = {
    "grid": [[[1, 2], []], [None, [3]], [], None, [[]], [None], [[None]]],
    "points": [[{"x": [1.5]}, None, {"x": []}]] * 7,
}
pq.write_table(pa.table(nested), HERE / "nested.parquet", store_schema=False)
for form in ["csr", "csc", "coo"]:
    sparse = scipy.sparse.coo_array(([2, 1, 3, 4], ([2, 0, 2, 2], [1, 3, 1, 0])), shape=(3, 4))
    scipy.sparse.save_npz(HERE / f"{form}.npz", sparse.asformat(form))
wide = scipy.sparse.csr_array(([1.0, 2.0, 3.0], ([0, 1, 2], [5, 5, 199_999])))
scipy.sparse.save_npz(HERE / "wide.npz", wide)
