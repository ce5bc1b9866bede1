"""The stages from a table to samples, each as its `loom` command."""

import io
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Unpack

import pandas as pd

from ._cells import text
from ._command import Command
from ._frames import Rows, taken
from ._layout import Layout
from ._layout_file import write_layout
from ._options import BoostOptions, FitOptions, InferOptions, ShowProgress, StrPath, TableOptions
from ._schema import Schema, SchemaLike, content_of, from_codebook, settled


def store_folder(store: StrPath | None) -> Path:
    return Path(store or os.environ.get("LOOM_STORE") or "data").absolute()


@dataclass(frozen=True)
class Source:
    """A table, its schema and its flags, as a command takes them."""

    table: pd.DataFrame | str
    schema: dict[str, Any] | str
    flags: dict[str, Any]
    layout: Layout | None


def source_of(rows: Rows, schema: SchemaLike | None, options: Mapping[str, Any]) -> Source:
    table = taken(rows)
    codebook = settled(schema, table)
    roles = {
        key: text(options[key])
        for key in ("id_column", "weight", "balance")
        if options.get(key) is not None
    }
    if isinstance(table, str):
        return Source(table, content_of(codebook), {**options, **roles}, None)
    entries = codebook.items() if isinstance(codebook, Schema) else ()
    declared = next((name for name, entry in entries if entry.get("type") == "id"), None)
    id_column = roles.get("id_column", declared)
    is_index = id_column == text(table.index.name) and id_column not in map(text, table.columns)
    layout = Layout.of_frame(table, None if is_index else id_column)
    flags = {**options, **roles, "id_column": layout.id_column}
    return Source(layout.table(), content_of(codebook), flags, layout)


def guess_schema(
    rows: Rows, *, schema: SchemaLike | None = None, **options: Unpack[TableOptions]
) -> Schema:
    """Proposes a type, levels and bounds for each column, to edit and pass to `fit`.

    What `schema` says is kept, so this also reads a codebook's file for editing.
    """
    source = source_of(rows, schema, options)
    with Command("schema") as command:
        printed = command.run(
            command.table_file(source.table), schema=source.schema, format="json", **source.flags
        )
    guessed = from_codebook(json.loads(printed))
    if source.layout and source.layout.is_indexed:
        del guessed[source.layout.id_column]
    return guessed


def transform(
    name: str,
    rows: Rows,
    *,
    schema: SchemaLike | None = None,
    store: StrPath | None = None,
    discard_edits: bool = False,
    progress: ShowProgress = True,
    **options: Unpack[TableOptions],
) -> None:
    """Makes the dataset `name` from a table, ready for `infer`."""
    source = source_of(rows, schema, options)
    with Command("transform", store, progress) as command:
        files = command.json_file("the schema", source.schema), command.table_file(source.table)
        command.run(name, *files, discard_edits=discard_edits, **source.flags)
    write_layout(source.layout, store_folder(store) / name)


def ingest(name: str, *, store: StrPath | None = None, progress: ShowProgress = True) -> None:
    """Checks a dataset's encoded rows, and rebuilds those that are missing or damaged."""
    with Command("ingest", store, progress) as command:
        command.run(name)


def infer(
    name: str,
    *,
    store: StrPath | None = None,
    progress: ShowProgress = True,
    **options: Unpack[InferOptions],
) -> None:
    """Fits a stored dataset's samples, adds to them, or continues them with `more=True`.

    An interrupt saves checkpoints, and the same call resumes from them.
    """
    with Command("infer", store, progress) as command:
        command.run(name, **options)


def boost(
    name: str,
    *,
    store: StrPath | None = None,
    progress: ShowProgress = True,
    **options: Unpack[BoostOptions],
) -> None:
    """Fits the boosters that a stored dataset lacks, for `predict` and `impute`."""
    with Command("boost", store, progress) as command:
        command.run(name, **options)


def crossvalidate(
    rows: Rows,
    *,
    folds: int = 5,
    schema: SchemaLike | None = None,
    progress: ShowProgress = True,
    **options: Unpack[FitOptions],
) -> pd.DataFrame:
    """How well held-out rows and each column's cells are predicted, with a fit for each fold."""
    source = source_of(rows, schema, options)
    with Command("crossvalidate", None, progress) as command:
        printed = command.run(
            command.table_file(source.table),
            schema=source.schema,
            folds=folds,
            format="json",
            **source.flags,
        )
    return pd.DataFrame(json.loads(printed)).set_index("column")


def example(name: Literal["penguins", "birdstrikes"]) -> pd.DataFrame:
    """One of the tables that come with loom."""
    with Command("example") as command:
        printed = command.run(name, output="-")
    return pd.read_csv(io.StringIO(printed), keep_default_na=False, na_values=["", "NA"])
