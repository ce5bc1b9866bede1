"""Questions about what is wrong with rows, or has changed in them."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from .._asking import Asking, Frame, Labels, Samples
from .._dtypes import restored, restored_cell
from .._frames import Rows, taken
from .._results import Audit


class QualityQuestions(Asking[Frame]):
    def _findings(self, question: str, rows: "Rows | None", **options: Any) -> pd.DataFrame:
        """A wrong value may not fit its column's dtype, so values stay as loom gives them."""
        answer = self._json(question, rows=rows, **options)
        table = pd.DataFrame(answer["result"], columns=answer["columns"], dtype=object)
        return self._labelled(table.astype({"probability": float}), "column")

    def _with_labels(self, table: pd.DataFrame, rows: "Rows | None") -> Frame:
        return self._frame(table.assign(id=self._row_labels(table["id"], rows).to_flat_index()))

    def check(
        self,
        rows: "Rows | None" = None,
        *,
        threshold: float = 0.5,
        top: int | None = None,
        lines: bool = False,
        sample: Samples | None = None,
    ) -> Frame:
        """The cells of the fitted frame, or of `rows`, that are probably wrong, and why."""
        options = {"threshold": threshold, "top": top, "lines": lines, "sample": sample}
        return self._with_labels(self._findings("check", rows, **options), rows)

    def repair(
        self,
        rows: "Rows | None" = None,
        *,
        threshold: float = 0.9,
        changes: bool = False,
        sample: Samples | None = None,
    ) -> Frame:
        """The fitted frame, or `rows`, with the confident repairs made; or else their `changes`."""
        options = {"threshold": threshold, "sample": sample}
        made = self._findings("repair", rows, changes=True, **options)
        if changes:
            return self._with_labels(made, rows)
        if rows is None:
            layout = self._layout.with_edited(made["id"])
            whole = layout.filled(self._rows("repair", **options))
            return self._frame(whole, index=layout.id_column if layout.ids is None else None)
        given = taken(rows)
        if isinstance(given, str):
            return self._frame(self._layout.typed(self._rows("repair", rows=rows, **options)))
        repaired = given.copy()
        for label, cells in made.groupby("column", sort=False):
            values = given[label].to_numpy(object, copy=True)
            example = given[label].dropna()
            for row, value in zip(cells["id"], cells["value"], strict=True):
                values[int(row)] = restored_cell(value, example)
            column = pd.Series(values, given.index)
            repaired[label] = restored(column.infer_objects(), example)
        return self._frame(repaired)

    def outliers(
        self, rows: "Rows | None" = None, *, top: int | None = None, sample: Samples | None = None
    ) -> Frame:
        """The stored rows, or given ones, with the most outlying first and the columns to blame."""
        return self._by_row(self._table("outliers", rows=rows, top=top, sample=sample), rows)

    def rules(self, *, exceptions: bool = False, sample: Samples | None = None) -> Frame:
        """What holds in all rows or nearly all; with `exceptions`, each row that breaks a rule."""
        answer = self._json("rules", exceptions=exceptions, sample=sample)
        table = pd.DataFrame(answer["result"], columns=answer["columns"])
        if exceptions:
            table = self._identified(self._labelled(table, "column"), "id")
        return self._frame(table)

    def audit(
        self,
        rows: Rows,
        *,
        target: Hashable | None = None,
        min_count: int = 5,
        strict: bool = False,
        sample: Samples | None = None,
    ) -> Audit:
        """Whether synthetic rows are like the real ones, and give none of them away."""
        answer = self._json(
            "audit", rows=rows, target=target, min_count=min_count, strict=strict, sample=sample
        )
        audit = Audit(answer["result"])
        audit.text = answer["text"]
        return audit

    def drift(
        self, rows: Rows, *, columns: Labels | None = None, sample: Samples | None = None
    ) -> Frame:
        """How a batch differs from the fitted table: a line for each change, and none if none."""
        table = self._table("drift", rows=rows, columns=columns, sample=sample)
        return self._frame(table.astype({"fitted": float, "batch": float}))
