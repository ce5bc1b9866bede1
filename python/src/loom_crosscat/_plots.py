from collections.abc import Callable, Hashable

from ._asking import Conditions, Labels, Samples
from ._frames import Rows
from ._questions.columns import Form
from ._results import Plot


class Plots:
    """A model's charts, as `model.plot.relate()`. `width` is in pixels."""

    def __init__(self, draw: Callable[..., Plot]) -> None:
        self._draw = draw

    def depprob(
        self, columns: Labels | None = None, *, width: int = 800, sample: Samples | None = None
    ) -> Plot:
        """A heat map of the probability that columns depend on each other."""
        return self._draw("depprob", columns=columns, width=width, sample=sample)

    def relate(
        self,
        columns: Labels | None = None,
        *,
        draws: int = 1000,
        seed: int = 0,
        width: int = 800,
        sample: Samples | None = None,
    ) -> Plot:
        """A heat map of how strongly columns are related."""
        return self._draw(
            "relate", columns=columns, draws=draws, seed=seed, width=width, sample=sample
        )

    def mi(
        self,
        columns: Labels | None = None,
        *,
        form: Form = "unnormed",
        given: "Conditions | None" = None,
        given_columns: Labels | None = None,
        draws: int = 1000,
        seed: int = 0,
        width: int = 800,
        sample: Samples | None = None,
    ) -> Plot:
        """A heat map of mutual information."""
        return self._draw(
            "mi",
            columns=columns,
            form=form,
            given=given,
            given_columns=given_columns,
            draws=draws,
            seed=seed,
            width=width,
            sample=sample,
        )

    def rowsim(
        self,
        ids: Labels | None = None,
        *,
        wrt: Labels | None = None,
        weighted: bool = False,
        width: int = 800,
        sample: Samples | None = None,
    ) -> Plot:
        """A heat map of how alike rows are."""
        return self._draw("rowsim", ids=ids, wrt=wrt, weighted=weighted, width=width, sample=sample)

    def pair(
        self, columns: Labels, *, seed: int = 0, width: int = 800, sample: Samples | None = None
    ) -> Plot:
        """Two columns against each other, in the model and in the table."""
        return self._draw("pair", columns=columns, seed=seed, width=width, sample=sample)

    def distribution(
        self,
        target: Hashable,
        *,
        given: "Conditions | None" = None,
        width: int = 800,
        sample: Samples | None = None,
    ) -> Plot:
        """A column's predictive distribution, with each sample's behind the mean."""
        return self._draw("distribution", target=target, given=given, width=width, sample=sample)

    def explain(
        self,
        target: Hashable,
        rows: "Rows | None" = None,
        *,
        given: "Conditions | None" = None,
        value: object = None,
        subsets: int | None = None,
        mixture_only: bool = False,
        seed: int = 0,
        width: int = 800,
        sample: Samples | None = None,
    ) -> Plot:
        """What each cell of the rows adds to a prediction, or how far each condition moves it."""
        return self._draw(
            "explain",
            target=target,
            rows=rows,
            given=given,
            value=value,
            subsets=subsets,
            mixture_only=mixture_only,
            seed=seed,
            width=width,
            sample=sample,
        )

    def surprisal(
        self, columns: Labels | None = None, *, width: int = 800, sample: Samples | None = None
    ) -> Plot:
        """A histogram of the cells' surprisal."""
        return self._draw("surprisal", columns=columns, width=width, sample=sample)

    def marginals(
        self,
        columns: Labels | None = None,
        *,
        seed: int = 0,
        width: int = 800,
        sample: Samples | None = None,
    ) -> Plot:
        """Simulated against real values, column by column."""
        return self._draw("marginals", columns=columns, seed=seed, width=width, sample=sample)

    def sample(self, *, width: int = 800, sample: Samples | None = None) -> Plot:
        """The table as one sample arranges it in kinds and groups."""
        return self._draw("sample", width=width, sample=sample)

    def trace(self, *, width: int = 800, sample: Samples | None = None) -> Plot:
        """Each sample's score in the course of inference."""
        return self._draw("trace", width=width, sample=sample)
