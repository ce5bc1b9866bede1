"""Schemas and codebooks."""

import json
import os
from collections.abc import Hashable, Iterator, Mapping, MutableMapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ._cells import plain, text
from ._options import StrPath

MOST_ORDINAL_LEVELS = 256


class Schema(MutableMapping[Hashable, dict[str, Any]]):
    """A codebook to edit: for each column, a dict of its `type`, `levels`, `lower` and so on.

    >>> schema["sex"] = "optional_categorical"  # a type alone; the rest is guessed again
    >>> schema["body_mass_g"]["upper"] = 10_000

    `settings` holds the codebook's other keys: `others`, `kinds`, `groups` and `notes`.
    """

    def __init__(self, columns: Mapping[Any, str | Mapping[str, Any]], **settings: Any) -> None:
        self._columns: dict[str, dict[str, Any]] = {}
        self.settings: dict[str, Any] = {"others": "guess", **settings}
        for column, entry in columns.items():
            self[column] = entry

    def __getitem__(self, column: Hashable) -> dict[str, Any]:
        return self._columns[text(column)]

    def __setitem__(self, column: Hashable, entry: str | Mapping[str, Any]) -> None:
        self._columns[text(column)] = {"type": entry} if isinstance(entry, str) else dict(entry)

    def __delitem__(self, column: Hashable) -> None:
        del self._columns[text(column)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def to_dict(self) -> dict[str, Any]:
        """The codebook as its file holds it."""
        return {"columns": [{"name": name, **self[name]} for name in self], **self.settings}

    def save(self, path: StrPath) -> None:
        """Writes the codebook as JSON, for `schema=` or the command's `--schema`."""
        content = json.dumps(self.to_dict(), indent=2, ensure_ascii=False, default=plain)
        Path(path).write_text(content + "\n", encoding="utf-8")

    def _overview(self) -> pd.DataFrame:
        entries = {
            name: {key: text(value) for key, value in entry.items()} for name, entry in self.items()
        }
        return pd.DataFrame(list(entries.values()), list(entries)).fillna("")

    def __repr__(self) -> str:
        return self._overview().to_string(max_colwidth=50)

    def _repr_html_(self) -> str:
        return self._overview().to_html()


SchemaLike: TypeAlias = Schema | Mapping[Any, str | Mapping[str, Any]] | StrPath


def from_codebook(codebook: dict[str, Any]) -> Schema:
    entries = {entry.pop("name"): entry for entry in codebook.pop("columns")}
    return Schema(entries, **codebook)


def _with_levels(entry: dict[str, Any], dtype: pd.CategoricalDtype) -> dict[str, Any]:
    levels = [text(level) for level in dtype.categories]
    is_ordinal = dtype.ordered and len(levels) <= MOST_ORDINAL_LEVELS
    kind = entry.get("type", "ordinal" if is_ordinal else "categorical")
    has_levels = kind.removeprefix("optional_") in ("categorical", "ordinal")
    return {"type": kind, "levels": levels, **entry} if has_levels else entry


def settled(schema: SchemaLike | None, rows: object) -> Schema | str:
    """A copy of the schema, with what the frame's categorical dtypes add to it. Or its path."""
    if isinstance(schema, str | os.PathLike):
        return os.fsdecode(schema)
    result = Schema(schema or {}, **(schema.settings if isinstance(schema, Schema) else {}))
    for label, dtype in rows.dtypes.items() if isinstance(rows, pd.DataFrame) else ():
        is_modelled = label in result or result.settings["others"] == "guess"
        if is_modelled and isinstance(dtype, pd.CategoricalDtype) and len(dtype.categories):
            result[label] = _with_levels(result.get(label, {}), dtype)
    return result


def content_of(schema: Schema | str) -> dict[str, Any] | str:
    return schema if isinstance(schema, str) else schema.to_dict()
