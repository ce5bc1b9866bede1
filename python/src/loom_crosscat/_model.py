import json
import os
import warnings
import weakref
from collections.abc import Hashable
from pathlib import Path
from typing import Any, Unpack

from . import _scratch
from ._asking import Frame
from ._command import Command, reference_to
from ._editing import Editing
from ._errors import LoomWarning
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

    def export(self, path: StrPath | None = None, *, with_rows: bool = False) -> bytes:
        """The model as one file, which `load`, the `loom` command and a web page can all ask.

        It is written to `path`, if that is given. It holds no rows unless `with_rows` is set, but
        it is not anonymous: it has every level's name, and the statistics of small groups.
        """
        is_file = self._types_of_file is not None
        source = _scratch.store() / self._dataset if is_file else self._folder()
        with Command("export") as command:
            output = command.file("the model file", "loom", b"")
            Path(output).unlink()
            command.run(str(source), output=output, with_rows=with_rows)
            content = Path(output).read_bytes()
        if path is not None:
            Path(path).write_bytes(content)
        return content

    def _take_file(self, content: bytes, title: str) -> None:
        """Makes this the model of a file: a dataset if it has the rows, else the file itself."""
        with Command("cat") as command:
            file = command.file(title, "loom", content)
            facts = json.loads(command.run(file))
            if facts["rows"] is None:
                Path(file).replace(self._new_folder(".loom"))
                columns = facts["transforms"]["columns"]
                self._types_of_file = {column["name"]: column["type"] for column in columns}
                return
            with Command("copy") as copy:
                copy.run(file, str(self._new_folder()))

    def __repr__(self) -> str:
        place = f" at {self._remote.url}" if self._remote else ""
        return f"<loom.Model {repr(self.name) if self.name else '(not saved)'}{place}>"

    def _new_folder(self, suffix: str = "") -> Path:
        """A private place for the model's dataset or file, which goes when the model does."""
        folder = _scratch.new_dataset().with_suffix(suffix)
        self._dataset = folder.name
        weakref.finalize(self, _scratch.remove, folder, os.getpid())
        return folder

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the model's file, with any rows that the model has, and needs no store."""
        if self._remote or self._batch:
            state = "is being edited" if self._batch else "is on a server"
            raise TypeError(f"A model that {state} is not pickled or copied.")
        # Boosters that are out of date are warned of when a question meets them.
        with warnings.catch_warnings(action="ignore", category=LoomWarning):
            return {**vars(self), "file": self.export(with_rows=self._types_of_file is None)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        own = {key: value for key, value in state.items() if key not in ("file", "files")}
        vars(self).update(own)
        if "file" in state:
            self._take_file(state["file"], "The pickled model")
        else:
            # A pickle from before there were model files holds the dataset's own.
            _scratch.unpack(state["files"], self._new_folder())
