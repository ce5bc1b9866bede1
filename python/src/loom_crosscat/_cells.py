"""Single Python values, as loom takes them."""

import datetime as dt
import math
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd


def is_missing(value: Any) -> bool:
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def listed(value: Any) -> list[Any]:
    return list(value) if is_many(value) else [value]


def plain(value: Any) -> Any:
    """A value as JSON holds it. A duration is in seconds."""
    if is_missing(value):
        return None
    if isinstance(value, dt.timedelta | np.timedelta64):
        return pd.Timedelta(value).total_seconds()
    if isinstance(value, np.datetime64 | pd.Period):
        value = value.start_time if isinstance(value, pd.Period) else pd.Timestamp(value)
    if isinstance(value, dt.datetime | dt.time):
        return value.isoformat(timespec="milliseconds" if value.microsecond else "seconds")
    if isinstance(value, np.floating | Decimal):
        # By way of text, so that a 32-bit 0.1 stays 0.1.
        value = float(str(value))
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, float) and math.isinf(value):
        return "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, int) and abs(value) > 2**53:
        return str(value)
    if isinstance(value, str | int | float):
        return value
    return [plain(each) for each in value] if is_many(value) else str(value)


def text(value: Any) -> str:
    """How loom spells a value, a column's name or a row's id."""
    if not isinstance(value, str):
        value = plain(value)
    if isinstance(value, list):
        return ", ".join(map(text, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else unicodedata.normalize("NFC", str(value).strip())


def conditions(given: "Mapping[Any, Any] | pd.Series[Any]") -> dict[str, Any]:
    """None says that a cell is missing. NaN, like any gap in a frame's row, says nothing."""
    if not isinstance(given, Mapping | pd.Series):
        raise TypeError(f"Conditions are a dict by column, not a {type(given).__name__}.")
    return {
        text(column): (
            {sign: plain(limit) for sign, limit in value.items() if limit is not None}
            if isinstance(value, Mapping)
            else plain(value)
        )
        for column, value in given.items()
        if not is_missing(value) or (value is None and isinstance(given, Mapping))
    }
