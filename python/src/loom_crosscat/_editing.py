"""Changes to a model's table, which its samples follow without a refit."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, TypeAlias, Unpack

import pandas as pd

from . import _scratch
from ._asking import Asking, Frame, Labels
from ._cells import plain, text
from ._command import Command
from ._errors import LoomError
from ._frames import Rows, free_name, taken
from ._options import BoostOptions, ShowProgress
from ._schema import SchemaLike, content_of, settled

Overwrite: TypeAlias = Literal["never", "missing", "always"]


def _has_own_labels(rows: object) -> bool:
    if not isinstance(rows, pd.DataFrame):
        return False
    return rows.index.name is not None or not rows.index.equals(pd.RangeIndex(len(rows)))


class Editing(Asking[Frame]):
    _batch: tuple[Command, list[dict[str, Any]]] | None = None

    def _folder(self) -> Path:
        if self._types_of_file is not None:
            raise LoomError(
                "This model's file has no rows, so it only answers questions. "
                "To change or save it, export it with `with_rows=True`."
            )
        if self._remote:
            raise LoomError(
                f"A model at {self._remote.url} only answers questions. "
                "To change or save it, open it with loom.query on the server's machine."
            )
        return _scratch.store() / self._dataset

    def boost(self, *, progress: ShowProgress = True, **options: Unpack[BoostOptions]) -> None:
        """Fits boosters, or renews them after an edit. The store is left alone until `save`."""
        folder = self._folder()
        with Command("boost", folder.parent, progress) as command:
            command.run(folder.name, **options)

    @contextmanager
    def editing(
        self, *, overwrite: Overwrite = "always", seed: int = 0, progress: ShowProgress = True
    ) -> Iterator[None]:
        """Makes the edits of a `with` block at its end: all of them, or none.

        That costs no more than one edit. `overwrite` says which stored cells may change, and `seed`
        decides where new rows and columns are placed.
        """
        if self._batch:
            raise LoomError("This model is already being edited. End that `with` block first.")
        folder, before = self._folder(), self._layout
        edits: list[dict[str, Any]] = []
        with Command("edit", folder.parent, progress) as command:
            self._batch = command, edits
            try:
                yield
                if edits:
                    command.run(folder.name, edits=edits, overwrite=overwrite, seed=seed)
            except BaseException:
                # An interrupt can come just too late to stop the edits.
                self._known_layout = before.with_edited(self._layout.edited)
                raise
            finally:
                self._batch = None

    @contextmanager
    def _edit(self, op: str) -> Iterator[dict[str, Any]]:
        """Joins the batch that is open, or is a batch by itself."""
        if self._batch is None:
            with self.editing(), self._edit(op) as edit:
                yield edit
            return
        command, edits = self._batch
        edit = {"op": op}
        yield edit
        self._known_layout = self._layout.with_edited(self._touched_by(edit))
        if "rows" in edit:
            edit["rows"] = command.table_file(edit["rows"])
        edits.append(edit)

    def _touched_by(self, edit: dict[str, Any]) -> list[str] | None:
        """The ids of the stored rows that an edit writes or frees; None if only a file knows."""
        if edit["op"] != "update":
            return [edit["id"]] if "id" in edit else edit.get("ids", [])
        ids = None if isinstance(edit["rows"], str) else edit["rows"].get(self._layout.id_column)
        return None if ids is None else list(ids)

    def _matched(self, rows: Rows) -> pd.DataFrame | str:
        """Rows that stand for stored ones, which they name in the id column or by their index."""
        frame, layout = taken(rows), self._layout
        if isinstance(frame, str):
            return frame
        name = layout.id_column or free_name("id", self._types())
        own = [label for label in frame.columns if text(label) == name]
        if not own and not isinstance(rows, pd.DataFrame):
            return frame
        if not own and layout.ids is not None and frame.index.equals(layout.frame.index):
            return layout.with_ids(frame, layout.ids.iloc[: len(frame)], name)
        if not own and layout.id_column and not layout.is_indexed:
            raise LoomError(f'The rows need the column "{name}", which holds the ids.')
        return layout.with_ids(frame, layout.ids_of(frame[own[0]] if own else frame.index), name)

    def set(self, id: Hashable, column: Hashable, value: object) -> None:
        """Writes one cell."""
        with self._edit("set") as edit:
            edit.update(id=self._ids([id])[0], column=text(column), value=plain(value))

    def clear(self, id: Hashable, column: Hashable) -> None:
        """Empties one cell."""
        with self._edit("clear") as edit:
            edit.update(id=self._ids([id])[0], column=text(column))

    def update(self, rows: Rows) -> None:
        """Writes the cells of `rows` into the rows with the same labels. Gaps change nothing."""
        with self._edit("update") as edit:
            edit.update(rows=self._matched(rows))

    def append_rows(self, rows: Rows) -> None:
        """Adds rows, which may lack columns and bring new categories.

        They keep their labels. Under a default index, they are numbered on from the last row.
        """
        with self._edit("appendRows") as edit:
            frame, layout = taken(rows), self._layout
            if isinstance(frame, pd.DataFrame):
                layout = layout.with_columns(frame) if layout.ids is not None else layout
                own = [label for label in frame.columns if text(label) == layout.id_column]
                if own:
                    layout = layout.with_rows(pd.Index(frame[own[0]]))
                elif layout.is_indexed and (_has_own_labels(rows) or layout.ids is not None):
                    labels = (
                        frame.index if _has_own_labels(rows) else layout.next_labels(len(frame))
                    )
                    frame = layout.with_ids(frame, layout.ids_of(labels))
                    layout = layout.with_rows(labels)
            self._known_layout = layout
            edit.update(rows=frame)

    def append_columns(
        self, rows: "Rows | None" = None, *, schema: SchemaLike | None = None
    ) -> None:
        """Adds columns, matched by label in pandas and otherwise by id or position.

        Types that `schema` lacks are guessed. A schema alone adds empty columns.
        """
        with self._edit("appendColumns") as edit:
            frame = None if rows is None else taken(rows)
            edit.update(schema=content_of(settled(schema, frame)))
            if rows is not None:
                edit.update(rows=self._matched(rows))
            if isinstance(frame, pd.DataFrame):
                self._known_layout = self._layout.with_columns(frame)

    def remove_rows(self, ids: Labels) -> None:
        """Removes rows, by their labels."""
        with self._edit("removeRows") as edit:
            edit.update(ids=self._ids(ids))

    def remove_columns(self, columns: Labels) -> None:
        """Removes columns."""
        with self._edit("removeColumns") as edit:
            edit.update(columns=self._names(columns))
            self._known_layout = self._layout.without_columns(edit["columns"])
