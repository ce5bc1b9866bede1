"""The options that tasks share. Each is a flag of the `loom` command."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

from ._progress import Progress

StrPath: TypeAlias = str | PathLike[str]
ShowProgress: TypeAlias = bool | Callable[[Progress], object]


class ReadOptions(TypedDict, total=False):
    """How to read a table. Each is detected unless it is given."""

    missing: Sequence[str | float]
    not_missing: Sequence[str]
    decimal: Literal[".", ","]
    date_order: Literal["dmy", "mdy", "ymd"]
    encoding: str
    separator: str
    header: int
    header_rows: int
    merged_once: bool
    all_rows: bool
    sheet: str | int
    input_format: Literal["csv", "json", "jsonl", "parquet", "arrow", "xlsx"]


class TableOptions(ReadOptions, total=False):
    """The columns that have a role."""

    id_column: Hashable
    weight: Hashable
    balance: Hashable


class RunOptions(TypedDict, total=False):
    """How to fit samples. `time` is in seconds, or as in "5m"."""

    samples: int
    seed: int
    time: float | str
    passes: int
    threads: int
    independent: bool
    moves: Sequence[str]
    kinds: Literal["learned", "flat", "fixed"]
    config: StrPath | Mapping[str, Any]


class InferOptions(RunOptions, total=False):
    """How to fit samples, or to continue them."""

    more: bool
    focus_rows: Iterable[Hashable]
    focus_columns: Iterable[Hashable]
    queue: str


class BoostOptions(TypedDict, total=False):
    """How to fit boosters. `target` is a column or a list, and `time` is processor time."""

    target: Hashable | list[Hashable]
    time: float | str
    seed: int
    threads: int


class FitOptions(TableOptions, RunOptions, total=False):
    """How to read a table and fit it. `target` is boosted alone, with all the effort."""

    boost: bool
    target: Hashable | list[Hashable]
