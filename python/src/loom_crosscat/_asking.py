"""Puts a question to a dataset, in the user's labels and types."""

import io
import json
import re
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, Literal, TypeAlias, TypeVar, cast
from urllib.parse import quote

import pandas as pd
from pandas.api.types import is_numeric_dtype

from ._arrow import from_arrow, to_arrow
from ._cells import conditions, listed, plain, text
from ._dtypes import has_unit, restored, restored_cell
from ._errors import warn
from ._frames import Library, given_as, taken
from ._layout import Layout
from ._server import ARROW, CSV, JSON, Server, local_server

Frame = TypeVar("Frame")
Labels: TypeAlias = Hashable | Iterable[Hashable]
Pairs: TypeAlias = Iterable[tuple[Hashable, Hashable]]
Conditions: TypeAlias = "Mapping[Any, Any] | pd.Series[Any]"
Samples: TypeAlias = int | Sequence[int]
Estimate: TypeAlias = Literal["median", "mean", "mode"]

COLUMN_LISTS = {"columns", "wrt", "against", "targets", "predictors", "among", "given_columns"}
UPLOADS = ["rows", "others"]
CELL_FIELDS = {"value", "low", "high", "expected", "prediction", "at"}
TEXT_FIELDS = {"id", "column", "condition", "measure"}


def camel_case(name: str) -> str:
    first, *others = name.split("_")
    return first + "".join(word.title() for word in others)


class Asking(Generic[Frame]):
    #: The dataset's name in the store, if it came from there or has been saved.
    name: str | None = None
    #: The types of a model whose file has no rows. That file is then all that it has.
    _types_of_file: dict[str, str] | None = None

    def __init__(
        self, dataset: str, library: Library, layout: Layout | None, server: Server | None = None
    ) -> None:
        self._dataset = dataset
        self._library: Library = library
        self._known_layout = layout
        self._remote = server

    @property
    def _layout(self) -> Layout:
        if self._known_layout is None:
            self._known_layout = Layout.of_types(self._types())
        return self._known_layout

    def _types(self) -> dict[str, str]:
        if self._types_of_file is not None:
            return self._types_of_file
        columns = self._json("summary")["result"]["columns"]
        return {column["name"]: column["type"] for column in columns}

    def _names(self, labels: Labels) -> list[str]:
        """A tuple is one label where the frame has it, as in a MultiIndex, and otherwise a list."""
        is_one = isinstance(labels, tuple) and text(labels) in self._layout.examples
        return [text(labels)] if is_one else [text(label) for label in listed(labels)]

    def _ids(self, labels: Labels) -> list[str]:
        known = self._layout.ids
        is_one = isinstance(labels, tuple) and known is not None and known.index.nlevels > 1
        return self._layout.ids_of(listed([labels] if is_one else labels))

    def _encoded(self, key: str, value: Any) -> Any:
        if key in COLUMN_LISTS:
            return self._names(value)
        if key in ("given", "values", "event"):
            return conditions(value)
        if key in ("target", "column"):
            return text(value)
        if key == "id":
            return self._ids([value])[0]
        return self._ids(value) if key == "ids" else plain(value)

    def _upload(self, rows: Any, keeps_ids: bool) -> bytes:
        """A frame goes without its ids, so that each answer names its row by position."""
        rows = taken(rows)
        if isinstance(rows, str):
            return Path(rows).read_bytes()
        kept = [keeps_ids or text(each) != self._layout.id_column for each in rows]
        return to_arrow(rows.loc[:, kept])

    def _post(self, route: str, accept: str, /, **options: Any) -> bytes:
        stated = {key: value for key, value in options.items() if value is not None}
        keeps_ids = route == "audit"  # a real id among the rows is a leak
        files = {key: self._upload(stated.pop(key), keeps_ids) for key in UPLOADS if key in stated}
        encoded = {camel_case(key): self._encoded(key, value) for key, value in stated.items()}
        path = f"datasets/{quote(self._dataset, safe='')}/{route}"
        content = (self._remote or local_server()).post(path, encoded, files, accept)
        if self._remote or accept in (ARROW, CSV):
            return content
        # Summaries and titles name the private copy, which would mean nothing to the user.
        shown = re.sub(r"[^\w. -]", "_", self.name or "model")
        return content.replace(self._dataset.encode(), shown.encode())

    def _json(self, question: str, /, **options: Any) -> Any:
        answer = json.loads(self._post(question, JSON, **options))
        for message in answer["warnings"]:
            warn(message)
        return answer

    def _number(self, question: str, /, **options: Any) -> float:
        result = self._json(question, **options)["result"]
        return float("nan" if result is None else result)

    def _record(self, question: str, /, **options: Any) -> dict[str, Any]:
        record: dict[str, Any] = self._json(question, **options)["result"]
        example = self._layout.examples.get(record.get("column", ""))
        for key, value in record.items():
            if key in CELL_FIELDS:
                record[key] = restored_cell(value, example)
            elif key == "column":
                record[key] = self._layout.label_of(value)
            elif key not in TEXT_FIELDS and value is not None:
                record[key] = float(value)
        return record

    def _table(self, question: str, /, **options: Any) -> pd.DataFrame:
        return from_arrow(self._post(question, ARROW, **options))

    def _rows(self, question: str, /, **options: Any) -> pd.DataFrame:
        """Rows of the user's columns. Those that were text with a unit are spelled so again."""
        table = self._table(question, **options)
        examples = self._layout.examples
        names = [name for name in map(str, table) if has_unit(examples.get(name))]
        if names := [name for name in names if is_numeric_dtype(table[name])]:
            # The same seed gives the same rows, and only CSV has their spelling.
            with warnings.catch_warnings(action="ignore"):
                content = io.BytesIO(self._post(question, CSV, **options))
            spelled = pd.read_csv(content, dtype=str, skip_blank_lines=False)
            for name in names:
                table[name] = spelled.iloc[:, list(table).index(name)].str.removeprefix("'")
        return table

    def _cell_table(self, question: str, /, **options: Any) -> pd.DataFrame:
        """A table whose `value` can be of a different type in each row, which Arrow cannot hold."""
        answer = self._json(question, **options)
        table = pd.DataFrame(answer["result"], columns=answer["columns"], dtype=object)
        target = options.get("target")
        owners = table["column"] if target is None else pd.Series(text(target), table.index)
        for key in table.columns.difference(list(TEXT_FIELDS)):
            if key not in CELL_FIELDS:
                table[key] = table[key].astype(float)
            elif len(table):
                parts = [
                    restored(cells.infer_objects(), self._layout.examples.get(str(owner)))
                    for owner, cells in table[key].groupby(owners, sort=False)
                ]
                is_mixed = any(part.dtype != parts[0].dtype for part in parts)
                table[key] = pd.concat(part.astype(object) if is_mixed else part for part in parts)
        return self._labelled(table, "column") if "column" in table else table

    def _labelled(self, table: pd.DataFrame, *keys: str) -> pd.DataFrame:
        """With the user's labels in the columns that name columns."""
        labels: dict[str, Any] = {
            key: [self._layout.label_of(name) for name in table[key]] for key in keys
        }
        return table.assign(**labels)

    def _row_labels(self, ids: Any, rows: Any = None) -> "pd.Index[Any]":
        """The labels of stored rows, or of those that the question brought."""
        if rows is None:
            return self._layout.labels_of(ids)
        rows = taken(rows)
        names: pd.Index[Any] = pd.Index(ids)
        if isinstance(rows, str):
            return names.astype(int if self._layout.id_column is None else str)
        return cast("pd.Index[Any]", rows.index[names.astype(int)])

    def _by_row(self, table: pd.DataFrame, rows: Any = None) -> Frame:
        """A table with one line for a row, indexed by the rows' labels."""
        labels = self._row_labels(table.pop("id"), rows)
        return self._frame(table.set_axis(labels), index="id")

    def _identified(self, table: pd.DataFrame, *keys: str) -> pd.DataFrame:
        """With the user's labels in the columns that name stored rows."""
        return table.assign(**{key: self._row_labels(table[key]).to_flat_index() for key in keys})

    def _frame(self, table: pd.DataFrame, index: str | None = None) -> Frame:
        return cast(Frame, given_as(self._library, table, index))
