"""Questions about the cells and rows of the fitted table."""

from collections.abc import Hashable
from typing import Any, Literal

from .._asking import Asking, Conditions, Estimate, Frame, Labels, Pairs, Samples
from .._dtypes import restored_cell
from .._errors import warn
from .._frames import Rows
from .._results import Summary


class StoredQuestions(Asking[Frame]):
    def impute(
        self,
        columns: Labels | None = None,
        *,
        ids: Labels | None = None,
        table: bool = True,
        estimate: Estimate = "median",
        level: float = 0.9,
        mixture_only: bool = False,
        confidence: float | None = None,
        mark: bool = False,
        count: int | None = None,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """The fitted frame with its gaps filled, under its own index and in its own dtypes.

        `columns` limits what is filled, and `ids` the rows. With `table=False`, a line for each
        empty cell instead, with its probability or its interval of probability `level`.

        `confidence` leaves empty what is less likely than that to be right, and `mark` adds a
        column `COLUMN_filled` for each that has gaps. `count` gives that many frames with their
        gaps drawn, one after another and numbered by `imputation`, to pool by Rubin's rules.
        """
        options = {
            "confidence": confidence,
            "mark": mark,
            "count": count,
            "seed": seed,
            "columns": columns,
            "ids": ids,
            "estimate": estimate,
            "level": level,
            "mixture_only": mixture_only,
            "sample": sample,
        }
        if not table:
            return self._frame(self._identified(self._cell_table("impute", **options), "id"))
        layout = self._layout
        filled = layout.filled(self._rows("impute", table=True, **options))
        is_whole = columns is None and confidence is None
        if is_whole and (left := filled.columns[filled.isna().any()].tolist()):
            warn(
                f"Gaps stay in {left}: a column is filled only if it is among `model.columns`, "
                "and an optional one only if it is named."
            )
        return self._frame(filled, index=layout.id_column if layout.ids is None else None)

    def draw(
        self,
        id: Hashable,
        columns: Labels | None = None,
        *,
        count: int = 10,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """`count` joint draws for cells of a stored row; by default, for its empty ones."""
        table = self._rows("draw", id=id, columns=columns, count=count, seed=seed, sample=sample)
        return self._frame(self._layout.typed(table))

    def surprisal(
        self,
        columns: Labels | None = None,
        *,
        top: int | None = None,
        ids: Labels | None = None,
        value: object = None,
        excess: bool = False,
        sample: Samples | None = None,
    ) -> Frame:
        """The cells that are most likely to be wrong, each beside the value that was expected.

        `value` is scored in place of the stored one. `excess` adds the figure that ranks the cells.
        """
        table = self._cell_table(
            "surprisal",
            columns=columns,
            top=top,
            ids=ids,
            value=value,
            excess=excess,
            sample=sample,
        )
        return self._frame(self._identified(table, "id"))

    def rowsim(
        self,
        ids: Labels | None = None,
        *,
        pairs: Pairs | None = None,
        wrt: Labels | None = None,
        weighted: bool = False,
        sample: Samples | None = None,
    ) -> Frame:
        """How alike stored rows are, from 0 to 1: a square table, or a line for each of `pairs`.

        `wrt` counts only the kinds of those columns. `weighted` weights each kind by its size.
        """
        named = None if pairs is None else [self._ids(list(pair)) for pair in pairs]
        table = self._table(
            "rowsim", ids=ids, pairs=named, wrt=wrt, weighted=weighted, sample=sample
        )
        if pairs is not None:
            return self._frame(self._identified(table, "first", "second"))
        labels = self._row_labels(table.pop(table.columns[0]))
        return self._frame(table.set_axis(labels).set_axis(labels, axis="columns"), index="id")

    def novelty(
        self,
        ids: Labels | None = None,
        *,
        top: int | None = None,
        wrt: Labels | None = None,
        weighted: bool = False,
        sample: Samples | None = None,
    ) -> Frame:
        """The rows that are least like the others, the most novel first."""
        return self._by_row(
            self._table("novelty", ids=ids, top=top, wrt=wrt, weighted=weighted, sample=sample)
        )

    def similar(
        self, rows: Rows, others: "Rows | None" = None, *, sample: Samples | None = None
    ) -> Frame:
        """A score for each pair of a row and another. Above 0, they speak for each other."""
        table = self._table("similar", rows=rows, others=others, sample=sample)
        for key, source in (("id", rows), ("other", rows if others is None else others)):
            table[key] = self._row_labels(table[key], source).to_flat_index()
        return self._frame(table)

    def search(
        self,
        id: Hashable | None = None,
        *,
        values: "Conditions | None" = None,
        top: int = 10,
        measure: Literal["derivative", "likeness"] = "derivative",
        sample: Samples | None = None,
    ) -> Frame:
        """The stored rows closest to one row, which is stored or described by its `values`.

        To find the rows that look alike, use `measure="likeness"`.
        """
        table = self._table("search", id=id, values=values, top=top, measure=measure, sample=sample)
        return self._by_row(table)

    def group(self, column: Hashable, *, sample: Samples | None = None) -> Frame:
        """The natural groups of the rows as far as one column goes. Group 0 is the largest."""
        table = self._table("group", column=column, sample=sample)
        return self._by_row(table.astype({"group_id": int}))

    def cluster(
        self,
        rows: "Rows | None" = None,
        *,
        count: int,
        ids: Labels | None = None,
        wrt: Labels | None = None,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """Divides the stored rows, or given ones, into at most `count` clusters."""
        table = self._table(
            "cluster", rows=rows, count=count, ids=ids, wrt=wrt, seed=seed, sample=sample
        )
        return self._by_row(table.astype({"cluster_id": int}), rows)

    def datum(
        self,
        id: Hashable | None = None,
        columns: Labels | None = None,
        *,
        position: int | None = None,
        sample: Samples | None = None,
    ) -> dict[Any, Any]:
        """A stored row, or some of its cells, by its label or by its `position`."""
        layout = self._layout
        answer = self._json("datum", id=id, columns=columns, position=position, sample=sample)
        return {
            layout.label_of(name): restored_cell(answer["result"][name], layout.examples.get(name))
            for name in answer["columns"]
            if not (layout.is_indexed and name == layout.id_column)
        }

    def summary(self, *, sample: Samples | None = None) -> Summary:
        """What the table holds, what was learned, and whether the samples agree."""
        answer = self._json("summary", sample=sample)
        summary = Summary(answer["result"])
        summary.text = answer["text"]
        return summary
