"""Gives loom's values the types of the columns that they belong to."""

import datetime as dt
import re
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pandas.api.types import is_float_dtype, is_numeric_dtype

from ._cells import is_missing, text

Column: TypeAlias = "pd.Series[Any]"
UNFIT = (ValueError, TypeError, ArithmeticError, NotImplementedError)
TRUTHS = {"true": True, "false": False}


def example_of(column: Column) -> Column:
    """A column cut down to what shows its type: the dtype, and one cell if that is `object`."""
    return column.dropna().iloc[:1].reset_index(drop=True).copy()


def has_unit(example: "Column | None") -> bool:
    """Whether the column is text such as "68.3 kg" or "50:18", which loom may read as numbers."""
    like = None if example is None else next(iter(example), None)
    return isinstance(like, str) and bool(re.search(r"\d ?(?![eE][-+]?\d)(?:[:°]|[^\W\d])", like))


def _instants(values: Column, zone: Any) -> Column:
    instants = pd.to_datetime(values, format="ISO8601", utc=True)
    return instants.dt.tz_convert(zone)


def _objects(values: Column, like: object) -> Column:
    """Python objects of the kind of `like`, where loom has a notion of that kind."""
    if isinstance(like, dt.datetime):
        return _instants(values, like.tzinfo).astype(object)
    if isinstance(like, dt.date):
        return _instants(values, None).dt.date
    if isinstance(like, dt.time):
        return values.map(dt.time.fromisoformat, na_action="ignore")
    if isinstance(like, Decimal):
        return values.map(lambda value: Decimal(text(value)), na_action="ignore")
    if isinstance(like, str):
        return values.map(text, na_action="ignore")
    return values


def _categories(values: Column, dtype: pd.CategoricalDtype) -> Column:
    """A level that the dtype lacks, as after an edit, is added after the others."""
    levels = list(dtype.categories)
    codes = {text(level): code for code, level in enumerate(levels)}
    found, distinct = pd.factorize(values)
    for value in distinct:
        if codes.setdefault(text(value), len(levels)) == len(levels):
            levels.append(value)
    if len(levels) > len(dtype.categories):
        dtype = pd.CategoricalDtype(levels, dtype.ordered)
    recoded = np.array([*(codes[text(value)] for value in distinct), -1])[found]
    return pd.Series(pd.Categorical.from_codes(recoded, dtype=dtype), values.index)


def _whole_numbers(values: Column, dtype: Any) -> Column:
    """Never rounds or wraps around: what the dtype cannot hold gets a wider one."""
    if is_float_dtype(values) and (values % 1 > 0).any():
        return values
    numbers = values.astype("Int64")
    with suppress(*UNFIT), np.errstate(invalid="ignore"):
        narrowed = numbers.astype(dtype)
        if (narrowed.astype("Int64") == numbers).all():
            return narrowed
    return numbers


def _restored(values: Column, example: Column) -> Column:
    dtype: Any = example.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _categories(values, dtype)
    if isinstance(dtype, pd.PeriodDtype):
        return _instants(values, None).astype(dtype)
    if dtype.kind == "b":
        truths = values.map(lambda value: TRUTHS[text(value)], na_action="ignore").astype("boolean")
        return truths if truths.hasnans and isinstance(dtype, np.dtype) else truths.astype(dtype)
    if dtype.kind in "iu":
        return _whole_numbers(values, dtype)
    if dtype.kind == "f":
        return values.astype(float).astype(dtype)
    if dtype.kind == "m":
        return pd.to_timedelta(values.astype(float), unit="s").dt.round("us").astype(dtype)
    if isinstance(dtype, pd.ArrowDtype):
        cells = _objects(values, next(iter(example), None))
        kind = dtype.pyarrow_dtype
        array = pa.array(cells, from_pandas=True).cast(kind, safe=False)
        return pd.Series(array, values.index, dtype)
    is_naive = dtype.kind == "M" and getattr(dtype, "tz", None) is None
    if is_naive and values.astype(str).str.contains(r"\d[-+]\d\d:\d\d$").any():
        # With no frame to name a zone, each time keeps its own offset.
        return values.map(pd.Timestamp, na_action="ignore")
    if dtype.kind == "M":
        return _instants(values, getattr(dtype, "tz", None)).astype(dtype)
    like = "" if isinstance(dtype, pd.StringDtype) else next(iter(example), None)
    return _objects(values, like).astype(dtype)


def restored(values: Column, example: "Column | None") -> Column:
    """The values in the example's dtype. Those that it cannot hold stay as loom gave them."""
    if example is not None and not (has_unit(example) and is_numeric_dtype(values)):
        with suppress(*UNFIT, KeyError):
            return _restored(values, example)
    return values


def _is_changed(before: object, after: object, is_edited: bool) -> bool:
    if is_edited:
        return text(before) != text(after)
    # Loom respells numbers and dates, as 1234 for "1,234". It fills words for a gap, such as "?".
    is_word = isinstance(before, str) and not any(map(str.isdigit, before))
    return is_word and text(before) != text(after)


def _changes(before: Column, after: Column, is_edited: NDArray[np.bool_]) -> Any:
    """Which of the cells that are present on both sides loom has filled or edited."""
    if is_numeric_dtype(before) and is_numeric_dtype(after):
        old, new = (column.to_numpy(float, na_value=np.nan) for column in (before, after))
        return ~np.isclose(old, new, rtol=1e-14 if is_float_dtype(before) else 0, atol=0)
    cells = zip(before.tolist(), after.tolist(), is_edited.tolist(), strict=True)
    return np.array([_is_changed(*cell) for cell in cells], bool)


def merged(
    before: Column, places: NDArray[np.intp], after: Column, is_edited: NDArray[np.bool_]
) -> Column:
    """`after`, but with the user's own cell wherever loom has only handed that cell back.

    So nothing is lost that loom does not keep, such as nanoseconds or the blanks around a word.
    `places` has each row's position in `before`, or -1, and `is_edited` whether it was written to.
    """
    if before.empty:
        return after
    before = before.iloc[places].set_axis(after.index)
    had, has = before.notna().to_numpy() & (places >= 0), after.notna().to_numpy()
    is_changed = np.where(
        had & has, _changes(before, after, is_edited), has | is_edited | (places < 0)
    )
    if not is_changed.any():
        return before
    if before.dtype != after.dtype:
        with suppress(*UNFIT):
            return before.astype(after.dtype).mask(is_changed, after)
        before, after = before.astype(object), after.astype(object)
    return before.mask(is_changed, after)


def restored_cell(value: Any, example: "Column | None") -> Any:
    if is_missing(value):
        return None
    return restored(pd.Series([value]), example).tolist()[0]
