"""The answers that are not numbers or frames."""

import html
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ._errors import LoomError
from ._options import StrPath


class Prediction(NamedTuple):
    """The most probable category and its `probability`, or a number between `low` and `high`."""

    column: Any
    value: Any
    probability: float | None
    low: Any
    high: Any
    uncertainty: float | None


class Variability(NamedTuple):
    column: Any
    measure: Literal["variance", "entropy"]
    variability: float


class Entropy(NamedTuple):
    entropy: float
    standard_error: float


class Information(NamedTuple):
    """In nats, as a share of the targets' entropy, and on Linfoot's scale from 0 to 1."""

    information: float
    proportion: float | None
    linfoot: float


class Summary(dict[str, Any]):
    """`rows`, `columns`, `kinds`, `samples`, `agreement` and `advice`. It shows as a report."""

    text: str

    def __repr__(self) -> str:
        return self.text.rstrip()


class Audit(dict[str, Any]):
    """`passed`, `rows`, `realRows` and `parts`. It shows as a report, and is true if it passed."""

    text: str

    def __bool__(self) -> bool:
        return bool(self["passed"])

    def __repr__(self) -> str:
        return self.text.rstrip()


@dataclass(frozen=True, repr=False)
class Plot:
    """A chart. As the last value of a notebook's cell, it shows inline."""

    svg: str

    def save(self, path: StrPath) -> None:
        """Writes the chart to an .svg file."""
        if Path(path).suffix.lower() != ".svg":
            raise LoomError(f"A plot is SVG, so its file's name ends in .svg, unlike {path}.")
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True, repr=False)
class Report:
    """One self-contained page about a model. In a notebook, it shows inline."""

    html: str

    def save(self, path: StrPath) -> None:
        """Writes the page to an HTML file."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles from the notebook's.
        page = html.escape(self.html)
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'
