from collections.abc import Hashable
from pathlib import Path
from typing import Any, NoReturn, Unpack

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

    def __reduce__(self) -> NoReturn:
        raise TypeError("A model is not pickled or copied. Use its save method, and loom.query.")
