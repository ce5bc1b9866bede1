"""Keeps a frame's labels and dtypes with its dataset. The cells are loom's to keep."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ._arrow import from_arrow, from_bytes, to_bytes
from ._cells import text
from ._dtypes import UNFIT, Column
from ._errors import warn
from ._layout import Layout

# Any command that changes the rows removes this file, so it is never stale.
FILE = Path("ingest", "frame.arrow")


def _part(column: Column) -> dict[str, Any]:
    """A series as a file of its own, since each has its own length."""
    ordered = None
    if isinstance(column.dtype, pd.CategoricalDtype):
        # Arrow cannot read back every dictionary that it writes, such as that of `pd.cut`.
        column, ordered = pd.Series(column.cat.categories, name=column.name), column.cat.ordered
    try:
        table = pa.Table.from_pandas(column.to_frame(), preserve_index=True)
    except UNFIT:
        table = pa.Table.from_pandas(column.map(text).set_axis(column.index.map(text)).to_frame())
    return {"series": to_bytes(table), "is_object": column.dtype == object, "ordered": ordered}


def _series(part: dict[str, Any]) -> Column:
    column = from_arrow(part["series"]).iloc[:, 0]
    column = column.astype(object) if part["is_object"] else column
    if part["ordered"] is None:
        return column
    dtype = pd.CategoricalDtype(pd.Index(column).rename(None), part["ordered"])
    return pd.Series([], dtype=dtype, name=column.name)


def write_layout(layout: Layout | None, dataset: Path) -> None:
    if layout is None or layout.ids is None:
        return
    facts = {"id_column": layout.id_column, "names": list(layout.examples)}
    parts = [_part(column) for column in (layout.ids.rename("ids"), *layout.examples.values())]
    table = pa.Table.from_pylist(parts, metadata={"loom": json.dumps(facts)})
    partial = (dataset / FILE).with_suffix(".partial")
    partial.write_bytes(to_bytes(table))
    partial.replace(dataset / FILE)


def read_layout(dataset: Path) -> Layout | None:
    if not (dataset / FILE).exists():
        return None
    try:
        table = from_bytes((dataset / FILE).read_bytes())
    except (pa.ArrowException, OSError):
        warn(f"The dataset's {FILE} is damaged, so the frame's labels and dtypes are not restored.")
        return None
    facts = json.loads(table.schema.metadata[b"loom"])
    ids, *examples = map(_series, table.to_pylist())
    return Layout(facts["id_column"], dict(zip(facts["names"], examples, strict=True)), ids)
