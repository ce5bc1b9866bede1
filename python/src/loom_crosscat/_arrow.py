"""Frames to and from Arrow's file format."""

from typing import Any

import pandas as pd
import pyarrow as pa

from ._cells import is_missing, text


def _array(column: "pd.Series[Any]") -> Any:
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = pa.array([text(level) for level in column.cat.categories], pa.string())
        codes: Any = column.cat.codes.to_numpy()
        return levels.take(pa.array(codes, pa.int32(), mask=codes < 0))
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    try:
        array = pa.array(column, from_pandas=True)
        kind = array.type
        if not (pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType)):
            return array
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    # Lists, mixed objects and whatever else has no plain type go as text, for loom to judge.
    return pa.array([None if is_missing(cell) else text(cell) for cell in column], pa.string())


def to_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table)
    return sink.getvalue().to_pybytes()


def from_bytes(content: bytes) -> pa.Table:
    return pa.ipc.open_file(pa.py_buffer(content)).read_all()


def to_arrow(frame: pd.DataFrame) -> bytes:
    """The columns as loom is to read them, without the index."""
    return to_bytes(pa.table({text(label): _array(column) for label, column in frame.items()}))


def from_arrow(content: bytes) -> pd.DataFrame:
    frame: pd.DataFrame = from_bytes(content).to_pandas()
    return frame
