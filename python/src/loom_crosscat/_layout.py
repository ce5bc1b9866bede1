"""What a frame has that loom's table lacks: row labels, column labels and dtypes."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ._cells import text
from ._dtypes import Column, example_of, merged, restored
from ._errors import LoomError
from ._frames import free_name

STAND_IN = "row "
TYPE_EXAMPLES: dict[str, Column] = {
    "count": pd.Series([], dtype="int64"),
    "date": pd.Series([], dtype="datetime64[ms]"),
    "duration": pd.Series([], dtype="timedelta64[us]"),
}


def _ids_of(labels: "pd.Index[Any]") -> "pd.Index[str]":
    """The labels as text or, where that would not tell the rows apart, the rows' positions."""
    ids = pd.Index([text(label) for label in labels], dtype=object)
    if ids.is_unique and "" not in ids:
        return ids
    return pd.Index([f"{STAND_IN}{place}" for place in range(len(ids))], dtype=object)


@dataclass(frozen=True)
class Layout:
    #: Loom's name for the column of ids, if the table has one.
    id_column: str | None
    #: By loom's name for each column. An example's `name` is the user's label.
    examples: Mapping[str, Column]
    #: The ids, under the user's labels. None where the table did not come from a frame.
    ids: "Column | None" = None
    #: A copy of the fitted frame, whose rows are the first of `ids`.
    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: The ids of the rows that may differ from that copy.
    edited: frozenset[str] = frozenset()

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, id_column: Hashable | None) -> Self:
        examples = {text(label): example_of(column) for label, column in frame.items()}
        labels = frame.index
        if id_column is None:
            name = free_name(text(labels.name) or "id", frame.columns)
            ids = _ids_of(labels)
        else:
            name = text(id_column)
            if name not in examples:
                raise LoomError(f'The frame has no column "{name}" to name its rows.')
            labels = pd.Index(frame[examples[name].name])
            ids = labels.map(text)
        return cls(name, examples, pd.Series(list(ids), labels.copy(), object), frame.copy())

    @classmethod
    def of_types(cls, types: Mapping[str, str]) -> Self:
        examples = {
            name: example.rename(name)
            for name, kind in types.items()
            if (example := TYPE_EXAMPLES.get(kind.removeprefix("optional_"))) is not None
        }
        return cls(next((name for name, kind in types.items() if kind == "id"), None), examples)

    @property
    def is_indexed(self) -> bool:
        """Whether the ids stand for the frame's index, and not for one of its columns."""
        return self.id_column is not None and self.id_column not in self.examples

    def table(self) -> pd.DataFrame:
        """The fitted frame as loom is to read it."""
        return self.with_ids(self.frame, self.ids) if self.is_indexed else self.frame

    def with_ids(self, frame: pd.DataFrame, ids: Any, name: str | None = None) -> pd.DataFrame:
        frame = frame.set_axis([text(label) for label in frame.columns], axis="columns")
        name = name or str(self.id_column)
        return frame.assign(**{name: list(ids)})[[name, *frame.columns.drop(name, errors="ignore")]]

    def ids_of(self, labels: Iterable[Hashable]) -> list[str]:
        """A label that no row has goes as it is, for loom to refuse."""
        names = [text(label) for label in labels]
        for name in filter(self._stand_ins.__contains__, names):
            if len(self._stand_ins[name]) > 1:
                raise LoomError(
                    f'{len(self._stand_ins[name])} rows have the label "{name}". To ask about one, '
                    "fit a frame with a unique index, as after reset_index(drop=True)."
                )
        return [self._stand_ins.get(name, [name])[0] for name in names]

    @cached_property
    def _stand_ins(self) -> dict[str, list[str]]:
        """The ids of the rows whose label is not their id."""
        found: dict[str, list[str]] = {}
        if self.ids is not None:
            for label, name in self.ids[self.ids.str.startswith(STAND_IN)].items():
                found.setdefault(text(label), []).append(name)
        return found

    def labels_of(self, ids: Iterable[str]) -> "pd.Index[Any]":
        names = pd.Index(list(ids), dtype=object)
        if self.ids is None:
            return names.astype(int if self.id_column is None else str).rename(self.id_column)
        known: Column = self.ids
        # Rows that were appended from a file have no labels but their ids.
        unknown = names.difference(pd.Index(known))
        if len(unknown):
            labels = restored(unknown.to_series(), known.index.to_frame().iloc[:1, 0])
            known = pd.concat([known, pd.Series(unknown, pd.Index(labels, name=known.index.name))])
        return known.iloc[pd.Index(known).get_indexer(names)].index

    def label_of(self, name: str) -> Hashable:
        return self.examples[name].name if name in self.examples else name

    def typed(self, table: pd.DataFrame) -> pd.DataFrame:
        """Columns of loom's values, under the user's labels and in the user's dtypes."""
        return pd.DataFrame(
            {
                self.label_of(str(name)): restored(column, self.examples.get(str(name)))
                for name, column in table.items()
            }
        )

    def filled(self, table: pd.DataFrame) -> pd.DataFrame:
        """The fitted frame, with loom's cells wherever they differ from its own."""
        if self.id_column is None:
            return self.typed(table)
        ids = table[self.id_column]
        result = self.typed(table.drop(columns=self.id_column) if self.is_indexed else table)
        index = self.labels_of(ids) if self.is_indexed else result.index
        if self.ids is not None and not self.frame.empty:
            places = pd.Index(self.ids.iloc[: len(self.frame)]).get_indexer(pd.Index(ids))
            is_edited = ids.isin(self.edited).to_numpy()
            for label in self.frame.columns.intersection(result.columns):
                result[label] = merged(self.frame[label], places, result[label], is_edited)
            if (places >= 0).all():
                index = self.frame.index[places]
            if list(result.columns) == list(self.frame.columns):
                result.columns = self.frame.columns
        return result.set_axis(index)

    def with_columns(self, frame: pd.DataFrame) -> Self:
        new = {text(label): example_of(column) for label, column in frame.items()}
        if self.is_indexed:
            new.pop(str(self.id_column), None)
        return replace(self, examples={**new, **self.examples})

    def without_columns(self, names: list[str]) -> Self:
        examples = {name: example for name, example in self.examples.items() if name not in names}
        frame = self.frame.drop(columns=[self.label_of(name) for name in names], errors="ignore")
        return replace(self, examples=examples, frame=frame)

    def with_rows(self, labels: "pd.Index[Any]") -> Self:
        if self.ids is None:
            return self
        ids = pd.Series([text(label) for label in labels], labels.set_names(self.ids.index.names))
        new = ids[~ids.isin(self.ids) & ~ids.duplicated()].astype(object)
        return replace(self, ids=pd.concat([self.ids, new])) if len(new) else self

    def with_edited(self, ids: Iterable[str] | None) -> Self:
        """None stands for any row."""
        every = () if self.ids is None else self.ids
        return replace(self, edited=self.edited.union(every if ids is None else ids))

    def next_labels(self, count: int) -> "pd.Index[Any]":
        """Labels for rows that bring none: the numbers after the largest so far."""
        assert self.ids is not None
        numbers = pd.to_numeric(self.ids, errors="coerce")
        start = int(np.nanmax([len(self.ids) - 1, *numbers])) + 1
        return pd.RangeIndex(start, start + count)
