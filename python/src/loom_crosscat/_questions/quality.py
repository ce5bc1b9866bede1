"""Questions about what is wrong with rows, or has changed in them."""

import pandas as pd

from .._asking import Asking, Frame, Labels, Samples
from .._frames import Rows


class QualityQuestions(Asking[Frame]):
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

    def drift(
        self, rows: Rows, *, columns: Labels | None = None, sample: Samples | None = None
    ) -> Frame:
        """How a batch differs from the fitted table: a line for each change, and none if none."""
        table = self._table("drift", rows=rows, columns=columns, sample=sample)
        return self._frame(table.astype({"fitted": float, "batch": float}))
