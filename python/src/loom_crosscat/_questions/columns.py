"""Questions about columns."""

from typing import Any, Literal, TypeAlias

from .._asking import Asking, Conditions, Frame, Labels, Pairs, Samples
from .._results import Entropy, Information

Form: TypeAlias = Literal["unnormed", "normed", "iqr", "jaccard", "pearson", "linfoot", "voi"]


class ColumnQuestions(Asking[Frame]):
    def _by_column(self, question: str, /, **options: Any) -> Frame:
        """Numbers, indexed by the column that each line is about."""
        table = self._table(question, **options)
        table = table.set_index(table.columns[0]).rename_axis("column").astype(float)
        label_of = self._layout.label_of
        return self._frame(table.rename(index=label_of, columns=label_of), index="column")

    def _pairwise(self, question: str, pairs: Pairs | None, **options: Any) -> Frame:
        if pairs is None:
            return self._by_column(question, **options)
        table = self._table(question, pairs=[self._names(list(pair)) for pair in pairs], **options)
        return self._frame(self._labelled(table.astype({question: float}), "first", "second"))

    def depprob(
        self,
        columns: Labels | None = None,
        *,
        pairs: Pairs | None = None,
        sample: Samples | None = None,
    ) -> Frame:
        """The probability that columns depend on each other: a square table, or one of `pairs`."""
        return self._pairwise("depprob", pairs, columns=columns, sample=sample)

    def entropy(
        self,
        columns: Labels,
        *,
        given: "Conditions | None" = None,
        given_columns: Labels | None = None,
        draws: int = 1000,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Entropy:
        """The joint entropy of columns, in nats. `given_columns` are known, whatever they hold."""
        return Entropy(
            **self._record(
                "entropy",
                columns=columns,
                given=given,
                given_columns=given_columns,
                draws=draws,
                seed=seed,
                sample=sample,
            )
        )

    def mi(
        self,
        columns: Labels | None = None,
        *,
        pairs: Pairs | None = None,
        form: Form = "unnormed",
        given: "Conditions | None" = None,
        given_columns: Labels | None = None,
        draws: int = 1000,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """Mutual information, in nats or scaled by `form`: a square table, or one of `pairs`."""
        return self._pairwise(
            "mi",
            pairs,
            columns=columns,
            form=form,
            given=given,
            given_columns=given_columns,
            draws=draws,
            seed=seed,
            sample=sample,
        )

    def relate(
        self,
        columns: Labels | None = None,
        *,
        against: Labels | None = None,
        jointly: bool = False,
        draws: int = 1000,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """How strongly columns are related, from 0 to 1, as a correlation for any type and shape.

        `jointly` takes the named columns as one set.
        """
        return self._by_column(
            "relate",
            columns=columns,
            against=against,
            jointly=jointly,
            draws=draws,
            seed=seed,
            sample=sample,
        )

    def refine(
        self,
        targets: Labels,
        *,
        given: Conditions,
        against: Labels | None = None,
        jointly: bool = False,
        draws: int = 1000,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """Which unknown columns would say most about the targets, the most telling first."""
        return self._by_column(
            "refine",
            targets=targets,
            given=given,
            against=against,
            jointly=jointly,
            draws=draws,
            seed=seed,
            sample=sample,
        )

    def support(
        self,
        targets: Labels,
        *,
        given: Conditions,
        jointly: bool = False,
        draws: int = 1000,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """Which known columns said most about the targets, the most telling first."""
        return self._by_column(
            "support",
            targets=targets,
            given=given,
            jointly=jointly,
            draws=draws,
            seed=seed,
            sample=sample,
        )

    def info_prop(
        self,
        targets: Labels,
        *,
        predictors: Labels,
        given: "Conditions | None" = None,
        draws: int = 1000,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Information:
        """The share of the targets' entropy that the predictors explain."""
        return Information(
            **self._record(
                "info-prop",
                targets=targets,
                predictors=predictors,
                given=given,
                draws=draws,
                seed=seed,
                sample=sample,
            )
        )

    def predictors(
        self,
        targets: Labels,
        *,
        top: int = 5,
        among: Labels | None = None,
        given: "Conditions | None" = None,
        draws: int = 1000,
        seed: int = 0,
        sample: Samples | None = None,
    ) -> Frame:
        """The `top` columns that together say most about the targets, in the order chosen."""
        return self._by_column(
            "predictors",
            targets=targets,
            top=top,
            among=among,
            given=given,
            draws=draws,
            seed=seed,
            sample=sample,
        )

    def feature_error(
        self, columns: Labels | None = None, *, sample: Samples | None = None
    ) -> Frame:
        """How far each column's modelled distribution is from the table's, and at which value."""
        table = self._cell_table("feature-error", columns=columns, sample=sample)
        return self._frame(table.set_index("column"), index="column")
