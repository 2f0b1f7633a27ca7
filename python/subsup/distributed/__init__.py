"""Selection on a Dask cluster, from a Dask array or Parquet files. Needs the extra `subsup[dask]`."""

try:
    from ._solve import maximize
except ModuleNotFoundError as error:
    raise ImportError(f"subsup.distributed needs {error.name}: pip install 'subsup[dask]'") from error

from ._costs import ColumnCost

__all__ = ["ColumnCost", "maximize"]
