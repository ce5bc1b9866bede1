import os
import weakref
from collections.abc import Hashable
from pathlib import Path
from typing import Any, Unpack

from . import _scratch
from ._asking import Frame
from ._command import Command, reference_to
from ._editing import Editing
from ._layout_file import write_layout
from ._options import InferOptions, ShowProgress, StrPath
from ._plots import Plots
from ._questions.columns import ColumnQuestions
from ._questions.quality import QualityQuestions
from ._questions.rows import RowQuestions
from ._questions.stored import StoredQuestions
from ._results import Plot, Report


class Model(
    RowQuestions[Frame],
    StoredQuestions[Frame],
    ColumnQuestions[Frame],
    QualityQuestions[Frame],
    Editing[Frame],
):
    """A fitted model, from `fit` or `query`. It answers in pandas or polars, as it was given.

    `given` holds conditions by column: a value, a list of values, a range such as
    `{"gt": 100, "lte": 500}`, or None for "is missing". `ids` are labels of the frame's rows.
    `sample` limits any answer to one sample or a list of them, numbered from 0.

    A model has its own copy of the dataset. The store changes only by `save`.
    """

    _store: StrPath | None = None

    @property
    def columns(self) -> dict[Hashable, str]:
        """The type of each column that is modelled."""
        return {
            self._layout.label_of(name): kind
            for name, kind in self._types().items()
            if kind not in ("id", "unused", "weight")
        }

    @property
    def plot(self) -> Plots:
        """The charts, as in `model.plot.relate()`."""
        return Plots(self._draw)

    def _draw(self, plot: str, /, **options: Any) -> Plot:
        return Plot(self._post(f"plots/{plot}", "image/svg+xml", **options).decode())

    def report(self) -> Report:
        """One self-contained page of what was learned."""
        return Report(self._post("report", "text/html").decode())

    def infer(self, *, progress: ShowProgress = True, **options: Unpack[InferOptions]) -> None:
        """Continues the samples with `more=True`, adds to them with `samples`, or refits them."""
        folder = self._folder()
        if "focus_rows" in options:
            options["focus_rows"] = self._ids(options["focus_rows"])
        with Command("infer", folder.parent, progress) as command:
            command.run(folder.name, **options)

    def save(
        self, name: StrPath, *, store: StrPath | None = None, discard_edits: bool = False
    ) -> None:
        """Stores the model under a name or at a folder's path, in place of any dataset there.

        A dataset with edits that this model lacks is replaced only with `discard_edits`.
        """
        folder, store = self._folder(), store or self._store
        write_layout(self._known_layout, folder)
        with Command("copy", store) as command:
            command.run(str(folder), reference_to(name), discard_edits=discard_edits)
        self.name, self._store = Path(name).name, store

    def __repr__(self) -> str:
        place = f" at {self._remote.url}" if self._remote else ""
        return f"<loom.Model {repr(self.name) if self.name else '(not saved)'}{place}>"

    def _new_folder(self) -> Path:
        """A private place for the model's dataset, which goes when the model does."""
        folder = _scratch.new_dataset()
        self._dataset = folder.name
        weakref.finalize(self, _scratch.remove, folder, os.getpid())
        return folder

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the whole dataset, its rows included, and needs no store."""
        if self._remote or self._batch:
            state = "is being edited" if self._batch else "is on a server"
            raise TypeError(f"A model that {state} is not pickled or copied.")
        return {**vars(self), "files": _scratch.packed(self._folder())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({key: value for key, value in state.items() if key != "files"})
        _scratch.unpack(state["files"], self._new_folder())
