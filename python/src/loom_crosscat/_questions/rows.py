"""Questions about rows that are not in the table."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal, overload

import numpy as np
import pandas as pd

from .._asking import Asking, Conditions, Estimate, Frame, Labels, Samples
from .._cells import text
from .._dtypes import example_of, merged, restored, restored_cell
from .._frames import Rows, taken
from .._results import Prediction, Variability


class RowQuestions(Asking[Frame]):
    def _score(self, question: str, rows: Any, **options: Any) -> Frame | float:
        if rows is None:
            return self._number(question, **options)
        if isinstance(rows, Mapping | pd.Series):
            return float(self._table(question, rows=[dict(rows)], **options)[question].iloc[0])
        table = self._table(question, rows=rows, **options)
        return self._by_row(table.astype({question: float}), rows)

    @overload
    def logp(
        self,
        rows: Rows,
        *,
        given: "Conditions | None" = ...,
        scaled: bool = ...,
        omitted: bool = ...,
        sample: Samples | None = ...,
    ) -> Frame: ...
    @overload
    def logp(
        self,
        rows: "Conditions | None" = ...,
        *,
        values: "Conditions | None" = ...,
        given: "Conditions | None" = ...,
        scaled: bool = ...,
        omitted: Literal[True],
        sample: Samples | None = ...,
    ) -> Frame: ...
    @overload
    def logp(
        self,
        rows: "Conditions | None" = ...,
        *,
        values: "Conditions | None" = ...,
        given: "Conditions | None" = ...,
        scaled: bool = ...,
        sample: Samples | None = ...,
    ) -> float: ...
    def logp(
        self,
        rows: "Rows | Conditions | None" = None,
        *,
        values: "Conditions | None" = None,
        given: "Conditions | None" = None,
        scaled: bool = False,
        omitted: bool = False,
        sample: Samples | None = None,
    ) -> Frame | float:
        """The log probability of each row, in nats. Higher is more ordinary; gaps are summed out.

        One row, as a dict or as `values`, gives a number. `scaled` makes rows with different gaps
        comparable. With `omitted` the answer is a frame, which names the columns left out.
        """
        options = {"values": values, "given": given, "scaled": scaled, "sample": sample}
        if not omitted:
            return self._score("logp", rows, **options)
        many: Any = [dict(rows)] if isinstance(rows, Mapping | pd.Series) else rows
        table = self._table("logp", rows=many, omitted=True, **options)
        return self._frame(table) if many is None else self._by_row(table, many)

    @overload
    def inconsistency(
        self, rows: Rows, *, given: "Conditions | None" = ..., sample: Samples | None = ...
    ) -> Frame: ...
    @overload
    def inconsistency(
        self,
        rows: "Conditions | None" = ...,
        *,
        values: "Conditions | None" = ...,
        given: "Conditions | None" = ...,
        sample: Samples | None = ...,
    ) -> float: ...
    def inconsistency(
        self,
        rows: "Rows | Conditions | None" = None,
        *,
        values: "Conditions | None" = None,
        given: "Conditions | None" = None,
        sample: Samples | None = None,
    ) -> Frame | float:
        """How much each row's values clash, with each other or with `given`. Above 0 they do.

        One row, as a dict or as `values`, gives a number.
        """
        return self._score("inconsistency", rows, values=values, given=given, sample=sample)

    def probability(
        self,
        event: Conditions,
        *,
        given: "Conditions | None" = None,
        sample: Samples | None = None,
    ) -> float:
        """The probability that all the conditions hold, as in `{"body_mass_g": {"gt": 5000}}`."""
        return self._number("probability", event=event, given=given, sample=sample)

    def simulate(
        self,
        columns: Labels | None = None,
        *,
        count: int = 10,
        given: "Conditions | None" = None,
        include_given: bool = False,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """`count` new rows, drawn jointly. By default they have all columns that are not given."""
        table = self._rows(
            "simulate",
            columns=columns,
            count=count,
            given=given,
            include_given=include_given,
            seed=seed,
            sample=sample,
        )
        return self._frame(self._layout.typed(table))

    def synthesize(
        self,
        *,
        count: int | None = None,
        given: "Conditions | None" = None,
        min_count: int = 5,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """A frame to stand in for the fitted one, with nothing that under `min_count` rows have."""
        table = self._rows(
            "synthesize", count=count, given=given, min_count=min_count, seed=seed, sample=sample
        )
        if self._layout.is_indexed and self._layout.ids is not None:
            table = table.drop(columns=self._layout.id_column)
        return self._frame(self._layout.typed(table))

    @overload
    def predict(
        self,
        rows: "Rows | int | None" = ...,
        *,
        probabilities: Literal[True],
        target: Hashable | None = ...,
        given: "Conditions | None" = ...,
        mixture_only: bool = ...,
        sample: Samples | None = ...,
    ) -> Frame: ...
    @overload
    def predict(
        self,
        rows: str | int | None = ...,
        *,
        target: Hashable | None = ...,
        given: "Conditions | None" = ...,
        estimate: Estimate = ...,
        level: float = ...,
        mixture_only: bool = ...,
        sample: Samples | None = ...,
    ) -> Prediction: ...
    @overload
    def predict(
        self,
        rows: Rows,
        *,
        target: Hashable | None = ...,
        given: "Conditions | None" = ...,
        estimate: Estimate = ...,
        level: float = ...,
        mixture_only: bool = ...,
        count: int | None = ...,
        seed: int = ...,
        sample: Samples | None = ...,
    ) -> Frame: ...
    def predict(
        self,
        rows: "Rows | int | None" = None,
        *,
        target: Hashable | None = None,
        probabilities: bool = False,
        given: "Conditions | None" = None,
        estimate: Estimate = "median",
        level: float = 0.9,
        mixture_only: bool = False,
        count: int | None = None,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame | Prediction:
        """Predicts one column, or fills the gaps of rows.

        - `predict("species", given={...})`: the most probable category, or the `estimate` of a
          number with an interval of probability `level`.
        - `predict(frame, target="species")`: the same for each row, from its other cells.
        - `predict(frame)`: a copy with its gaps filled; with `count`, that many draws of each row.

        With `probabilities`, a prediction is a frame with a column for each class of the target.
        A string here names a column, so give a file of rows as a `Path`.
        """
        if isinstance(rows, str | int) and target is None:
            rows, target = None, rows
        options = {
            "given": given,
            "estimate": estimate,
            "level": level,
            "mixture_only": mixture_only,
            "count": count,
            "seed": seed,
            "sample": sample,
        }
        if probabilities:
            table = self._table("predict", rows=rows, target=target, probabilities=True, **options)
            return self._by_class(table, target, rows)
        if rows is None:
            return Prediction(**self._record("predict", target=target, **options))
        if target is not None:
            return self._by_row(
                self._cell_table("predict", rows=rows, target=target, **options), rows
            )
        table = self._rows("predict", rows=rows, **options)
        frame = taken(rows)
        if isinstance(frame, str):
            return self._frame(self._layout.typed(table))
        return self._frame(self._filled(frame, table, count or 1))

    def _by_class(self, table: pd.DataFrame, target: Hashable, rows: Any) -> Frame:
        """Probabilities under the labels that the classes have in the user's frame."""
        ids = None if rows is None else table.pop(table.columns[0])
        example = self._layout.examples.get(text(target))
        labels = [restored_cell(name, example) for name in table]
        table = table.astype(float).set_axis(pd.Index(labels), axis="columns")
        if ids is None:
            return self._frame(table)
        return self._frame(table.set_axis(self._row_labels(ids, rows)), index="id")

    def _filled(self, frame: pd.DataFrame, table: pd.DataFrame, copies: int) -> pd.DataFrame:
        places = np.arange(len(frame)).repeat(copies)
        result = frame.iloc[places].reset_index(drop=True)
        for label, before in frame.items():
            name = text(label)
            if name not in table:
                continue
            # The dtype of a column of nothing but gaps is seldom one that was chosen.
            fitted = self._layout.examples.get(name)
            after = restored(table[name], example_of(before) if before.notna().any() else fitted)
            result[label] = merged(before, places, after, is_edited=np.zeros(len(places), bool))
        return result.set_axis(frame.index[places])

    def distribution(
        self,
        target: Hashable,
        *,
        given: "Conditions | None" = None,
        bins: int = 100,
        level: float = 0.995,
        each_sample: bool = False,
        sample: Samples | None = None,
    ) -> Frame:
        """The probability of each category, or the density of a number in at most `bins` bins.

        The bins cover the probability `level`. `each_sample` adds each sample's own rows.
        """
        table = self._cell_table(
            "distribution",
            target=target,
            given=given,
            bins=bins,
            level=level,
            each_sample=each_sample,
            sample=sample,
        )
        return self._frame(table.astype({"sample": "Int64"}))

    def uncertainty(
        self,
        target: Hashable,
        *,
        given: "Conditions | None" = None,
        divergence: Literal["total-variation", "jensen-shannon"] = "total-variation",
        sample: Samples | None = None,
    ) -> float:
        """How far the samples disagree about a column, from 0 to 1. NaN with one sample."""
        return self._number(
            "uncertainty", target=target, given=given, divergence=divergence, sample=sample
        )

    def variability(
        self, target: Hashable, *, given: "Conditions | None" = None, sample: Samples | None = None
    ) -> Variability:
        """The variance of a number, or the entropy of a category, given what is known."""
        return Variability(**self._record("variability", target=target, given=given, sample=sample))

    def explain(
        self,
        target: Hashable,
        rows: "Rows | None" = None,
        *,
        given: "Conditions | None" = None,
        measure: Literal["surprisal", "inconsistency", "uncertainty"] = "surprisal",
        value: object = None,
        subsets: int | None = None,
        mixture_only: bool = False,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """What a prediction rests on.

        With `rows`, a line for each, in which `baseline` and the signed contributions of its cells
        add up to `prediction`: the target's mean, or the log odds of the class `value`. About
        `subsets` sets of a row's cells are tried.

        With `given`, how far the prediction moves without each condition. Conditions come in the
        order in which dropping them lowers the `measure` of `value` most.
        """
        options = {"target": target, "given": given, "value": value, "sample": sample}
        if rows is None:
            return self._frame(self._cell_table("explain", measure=measure, **options))
        table = self._table(
            "explain", rows=rows, subsets=subsets, mixture_only=mixture_only, seed=seed, **options
        )
        labels = self._row_labels(table.pop(table.columns[0]), rows)
        classes = restored(table.iloc[:, 0], self._layout.examples.get(text(target)))
        numbers = table.iloc[:, 1:].astype(float).rename(columns=self._layout.label_of)
        return self._frame(pd.concat([classes, numbers], axis=1).set_axis(labels), index="id")
