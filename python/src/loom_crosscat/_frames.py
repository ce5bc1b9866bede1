"""What users give and get. Inside this package, every frame is pandas'."""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import pandas as pd
import pyarrow as pa

from ._cells import text
from ._errors import LoomError
from ._options import StrPath

if TYPE_CHECKING:
    import polars as pl

Library: TypeAlias = Literal["pandas", "polars"]
Records: TypeAlias = list[dict[Any, Any]] | tuple[Mapping[Any, Any], ...]
Rows: TypeAlias = "pd.DataFrame | pl.DataFrame | Records | StrPath"


def library_of(rows: object) -> Library:
    polars = sys.modules.get("polars")
    return "polars" if polars and isinstance(rows, polars.DataFrame) else "pandas"


def _from_polars(frame: "pl.DataFrame") -> pd.DataFrame:
    import polars as pl

    def column_of(series: pl.Series) -> "pd.Series[Any]":
        if isinstance(series.dtype, pl.Enum):
            levels = pd.CategoricalDtype(series.dtype.categories.to_list(), ordered=True)
            return pd.Series(series.to_list(), dtype=levels)
        if series.dtype == pl.Categorical:
            return pd.Series(series.to_list(), dtype="category")
        cells = (series.fill_nan(None) if series.dtype.is_float() else series).to_arrow()
        return pd.Series(cells, dtype=pd.ArrowDtype(cells.type))

    return pd.DataFrame({series.name: column_of(series) for series in frame})


def _to_polars(frame: pd.DataFrame) -> "pl.DataFrame":
    import polars as pl

    def series_of(name: str, column: "pd.Series[Any]") -> pl.Series:
        if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.ordered:
            levels = pl.Enum([str(level) for level in column.cat.categories])
            return series_of(name, column.astype("string")).cast(levels)
        cells = column.dropna() if column.dtype == object else ()
        if len(set(map(type, cells))) > 1:
            is_numeric = all(type(cell) in (int, float) for cell in cells)
            column = column.astype(float) if is_numeric else column.map(text, na_action="ignore")
        return pl.Series(name, pa.array(column, from_pandas=True))

    return pl.DataFrame([series_of(str(label), column) for label, column in frame.items()])


def _check_names(labels: Iterable[Any]) -> None:
    for name, count in Counter(map(text, labels)).items():
        if count > 1 or not name:
            fault = f'{count} columns named "{name}"' if name else "a column with no name"
            raise LoomError(f"The frame has {fault}. Give each column a name of its own.")


def taken(rows: Any) -> pd.DataFrame | str:
    """A frame that is not to be changed, or a path."""
    if isinstance(rows, str | os.PathLike):
        return os.fsdecode(rows)
    if library_of(rows) == "polars":
        rows = _from_polars(rows)
    elif isinstance(rows, list | tuple) and all(isinstance(row, Mapping) for row in rows):
        rows = pd.DataFrame(list(rows))
    if not isinstance(rows, pd.DataFrame):
        hint = " Call its collect method." if hasattr(rows, "collect") else ""
        kind = type(rows).__name__
        raise TypeError(f"Rows are a DataFrame, a list of dicts or a path, not this {kind}.{hint}")
    _check_names(rows.columns)
    return rows


def given_as(library: Library, frame: pd.DataFrame, index: str | None = None) -> Any:
    """A result in the user's library. In polars the index becomes the column `index`, if named."""
    if library == "pandas":
        return frame
    if index is not None:
        frame = frame.copy()
        frame.insert(0, free_name(index, frame.columns), pd.Series(list(frame.index), frame.index))
    return _to_polars(frame)


def free_name(name: str, labels: Iterable[Any]) -> str:
    names = set(map(text, labels))
    while name in names:
        name = f"_{name}"
    return name
