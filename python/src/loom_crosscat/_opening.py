"""The ways to a model."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, Unpack, overload

import pandas as pd

from ._command import Command, reference_to
from ._frames import Library, Records, Rows, library_of
from ._layout import Layout
from ._layout_file import read_layout, write_layout
from ._model import Model
from ._options import FitOptions, ShowProgress, StrPath
from ._schema import SchemaLike, content_of, settled
from ._server import Server
from ._tasks import source_of, store_folder

if TYPE_CHECKING:
    import polars as pl

Given = TypeVar("Given", pd.DataFrame, "pl.DataFrame")
LISTING = ["name", "rows", "columns", "samples", "edits", "written"]


def _private_model(library: Library, store: StrPath | None) -> tuple[Model[Any], Path]:
    """A model, and the folder for its dataset."""
    model: Model[Any] = Model("", library, None)
    model._store = store and store_folder(store)
    return model, model._new_folder()


@overload
def fit(
    rows: Given,
    *,
    name: str | None = ...,
    schema: SchemaLike | None = ...,
    store: StrPath | None = ...,
    discard_edits: bool = ...,
    progress: ShowProgress = ...,
    **options: Unpack[FitOptions],
) -> Model[Given]: ...
@overload
def fit(
    rows: Records | StrPath,
    *,
    name: str | None = ...,
    schema: SchemaLike | None = ...,
    store: StrPath | None = ...,
    discard_edits: bool = ...,
    progress: ShowProgress = ...,
    **options: Unpack[FitOptions],
) -> Model[pd.DataFrame]: ...
def fit(
    rows: Rows,
    *,
    name: str | None = None,
    schema: SchemaLike | None = None,
    store: StrPath | None = None,
    discard_edits: bool = False,
    progress: ShowProgress = True,
    **options: Unpack[FitOptions],
) -> Model[Any]:
    """Learns the joint distribution of a pandas or polars frame, a list of dicts, or a file.

    Args:
        name: Keeps the fit in the store, where an interrupted one resumes. Without a name, nothing
            is left there.
        schema: `{column: type}`, a `Schema`, or a schema's file. Other types are guessed.
        store: The folder of datasets; by default $LOOM_STORE, else ./data.
        discard_edits: Replaces the dataset `name` even if it has been edited.
        progress: False for no bar, or a function that takes each `Progress`.
        **options: The flags of `loom run`, such as `samples=16`, `time="2m"`, `seed=1`,
            `missing=[-200]`, `weight="people"`, or `id_column="name"`.
    """
    source = source_of(rows, schema, options)
    model, folder = _private_model(library_of(rows), store)
    with Command("run", folder.parent if name is None else store, progress) as command:
        command.run(
            command.table_file(source.table),
            name=folder.name if name is None else name,
            schema=source.schema,
            discard_edits=discard_edits,
            **source.flags,
        )
    if name is not None:
        write_layout(source.layout, store_folder(store) / name)
        _copy(name, store, folder)
    model.name, model._known_layout = name, source.layout
    return model


def _copy(name: StrPath, store: StrPath | None, folder: Path) -> None:
    with Command("copy", store) as command:
        command.run(reference_to(name), str(folder))


@overload
def query(
    name: StrPath, *, store: StrPath | None = ..., frames: Literal["pandas"] = ...
) -> Model[pd.DataFrame]: ...
@overload
def query(
    name: StrPath, *, store: StrPath | None = ..., frames: Literal["polars"]
) -> "Model[pl.DataFrame]": ...
def query(name: StrPath, *, store: StrPath | None = None, frames: Library = "pandas") -> Model[Any]:
    """Opens a stored dataset, by its name or its folder's path, whichever program made it."""
    model, folder = _private_model(frames, store)
    _copy(name, store, folder)
    model.name, model._known_layout = Path(name).name, read_layout(folder)
    return model


@overload
def load(file: bytes | StrPath, *, frames: Literal["pandas"] = ...) -> Model[pd.DataFrame]: ...
@overload
def load(file: bytes | StrPath, *, frames: Literal["polars"]) -> "Model[pl.DataFrame]": ...
def load(file: bytes | StrPath, *, frames: Library = "pandas") -> Model[Any]:
    """Opens what `Model.export` or `loom export` wrote, from its bytes or its path."""
    model: Model[Any] = Model("", frames, None)
    if isinstance(file, str | os.PathLike):
        model._take_file(Path(file).read_bytes(), os.fspath(file))
    else:
        model._take_file(bytes(file), "The file given")
    return model


def empty_model(schema: SchemaLike | None = None, *, samples: int = 8) -> Model[pd.DataFrame]:
    """A model with no rows, for `append_rows` to fill. Without a schema, rows bring the columns."""
    model, folder = _private_model("pandas", None)
    codebook = None if schema is None else content_of(settled(schema, None))
    with Command("edit", folder.parent) as command:
        command.run(folder.name, create=True, schema=codebook, samples=samples)
    return model


def _listing(records: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(records, columns=LISTING).set_index("name")


def datasets(*, store: StrPath | None = None) -> pd.DataFrame:
    """The datasets in the store, with their sizes."""
    with Command("list", store) as command:
        return _listing(json.loads(command.run(format="json")))


class Connection:
    """A running `loom serve`, from `connect`."""

    def __init__(self, server: Server) -> None:
        self._server = server

    def datasets(self) -> pd.DataFrame:
        """The datasets that the server offers, with their sizes."""
        return _listing(self._server.get("datasets"))

    @overload
    def query(self, name: str, *, frames: Literal["pandas"] = ...) -> Model[pd.DataFrame]: ...
    @overload
    def query(self, name: str, *, frames: Literal["polars"]) -> "Model[pl.DataFrame]": ...
    def query(self, name: str, *, frames: Library = "pandas") -> Model[Any]:
        """A model that answers and plots from the server's dataset, but does not edit or save."""
        model: Model[Any] = Model(name, frames, None, self._server)
        model.name, model._known_layout = name, Layout.of_types(model._types())
        return model

    def __repr__(self) -> str:
        return f"<loom.Connection {self._server.url}>"


def connect(url: str, *, token: str | None = None) -> Connection:
    """Connects to the address that `loom serve` printed. This needs neither Node nor loom here."""
    connection = Connection(Server(url, token))
    connection.datasets()
    return connection
