"""Estimators for scikit-learn, which is an optional extra."""

from collections.abc import Hashable, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._asking import Estimate
from ._cells import text
from ._errors import warn
from ._frames import free_name, given_as, library_of, taken
from ._opening import fit
from ._schema import Schema

try:
    from sklearn import base
    from sklearn.utils import check_array, check_random_state, multiclass, validation
except ImportError as error:
    raise ImportError(
        "loom's estimators need scikit-learn 1.6 or later: pip install 'scikit-learn>=1.6'"
    ) from error

Columns = Schema | Mapping[Any, str | Mapping[str, Any]]


def _is_frame(rows: object) -> bool:
    return isinstance(rows, pd.DataFrame) or library_of(rows) == "polars"


class _LoomEstimator(base.BaseEstimator):
    def __init__(
        self,
        *,
        schema: Columns | None = None,
        samples: int | None = None,
        passes: int | None = None,
        random_state: Any = 0,
        fit_options: Mapping[str, Any] | None = None,
    ) -> None:
        self.schema = schema
        self.samples = samples
        self.passes = passes
        self.random_state = random_state
        self.fit_options = fit_options

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags

    def _frame_of(self, rows: Any, *, is_fitting: bool = False) -> pd.DataFrame:
        """The rows under the labels that were fitted, which for an array are positions."""
        if not is_fitting:
            validation.check_is_fitted(self, "model_")
        if not _is_frame(rows):
            # numpy would make text of every cell of a list that has any.
            cells = np.array(rows, object) if isinstance(rows, list) else rows
            rows = check_array(cells, dtype=None, ensure_all_finite=False, estimator=self)
        validation.validate_data(self, rows, reset=is_fitting, skip_check_array=True)
        frame = taken(rows if _is_frame(rows) else pd.DataFrame(rows).infer_objects())
        assert isinstance(frame, pd.DataFrame)
        if is_fitting:
            self._labels = frame.columns
        return frame.set_axis(self._labels, axis="columns").reset_index(drop=True)

    def _fit(
        self, frame: pd.DataFrame, types: Mapping[Hashable, Any], weights: Any, **more: Any
    ) -> None:
        """`types` are for the columns of which the user's schema says nothing."""
        settings = self.schema.settings if isinstance(self.schema, Schema) else {}
        schema = Schema({**types, **(self.schema or {})}, **settings)
        seed = self.random_state
        if not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31 - 1)
        options: dict[str, Any] = {
            "samples": self.samples,
            "passes": self.passes,
            "seed": int(seed),
            **more,
        }
        if weights is not None:
            options["weight"] = name = free_name("weight", frame.columns)
            validation.check_consistent_length(frame, weights)
            frame = frame.assign(**{name: validation.column_or_1d(weights, dtype=float)})
        self.model_ = fit(
            frame, schema=schema, **{"progress": False, **options, **(self.fit_options or {})}
        )


class _LoomPredictor(_LoomEstimator):
    def _fit_target(self, rows: Any, y: Any, cells: Any, kind: Any, weights: Any) -> None:
        """Fits the rows and one more column, whose `cells` are `y` as loom is to see it."""
        frame = self._frame_of(rows, is_fitting=True)
        validation.check_consistent_length(frame, cells)
        self.target_ = free_name(text(getattr(y, "name", None)) or "target", frame.columns)
        chosen = self.fit_options or {}
        is_boosted = chosen.get("boost", True) and not chosen.get("independent")
        frame = frame.assign(**{self.target_: cells})
        self._fit(frame, {self.target_: kind}, weights, target=self.target_ if is_boosted else None)

    def _predict(self, rows: Any, **options: Any) -> pd.DataFrame:
        frame = self._frame_of(rows)
        return self.model_.predict(frame, target=self.target_, **options)


class LoomClassifier(base.ClassifierMixin, _LoomPredictor):
    """Predicts a class from columns of any type, with gaps or without.

    Args:
        schema: `{column: type}` or a `Schema`. An array's columns go by position.
        samples: How many samples to fit, and `passes` how long each runs; by default as `fit` does.
        random_state: The fit's seed.
        fit_options: Further keywords of `fit`, such as `{"threads": 1}`.

    After `fit`, `model_` is the `Model`. Its column `target_` holds positions in `classes_`.
    """

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        labels = validation.column_or_1d(y, warn=True)
        multiclass.check_classification_targets(labels)
        # By position, since a label such as "NA" or "?" would be read as a gap.
        self.classes_, codes = np.unique(labels, return_inverse=True)
        self._fit_target(X, y, pd.Categorical(codes), "categorical", sample_weight)
        return self

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """A column for each of `classes_`."""
        chances = self._predict(X, probabilities=True)[list(range(len(self.classes_)))]
        return chances.div(chances.sum(axis="columns"), axis="index").to_numpy(float)

    def predict(self, X: Any) -> Any:
        """The most probable class."""
        places = self.predict_proba(X).argmax(axis=1)
        return self.classes_[places]


class LoomRegressor(base.RegressorMixin, _LoomPredictor):
    """Predicts a number from columns of any type, with gaps or without.

    It takes the arguments of `LoomClassifier`. After `fit`, `model_` is the `Model`, and `target_`
    the name of the column that holds `y`.
    """

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        numbers = check_array(validation.column_or_1d(y, warn=True), ensure_2d=False, dtype=float)
        # No number of a target, such as 999, is taken for the code of a gap.
        self._fit_target(X, y, numbers, {"type": "real", "codes": []}, sample_weight)
        return self

    def predict(self, X: Any) -> NDArray[np.float64]:
        """The mean of each row's predictive distribution."""
        return self._predict(X, estimate="mean")["value"].to_numpy(float)


class LoomImputer(base.OneToOneFeatureMixin, base.TransformerMixin, _LoomEstimator):
    """Fills each gap from the rest of its row. A frame comes back as a frame, in its own dtypes.

    It takes the arguments of `LoomClassifier`, and `estimate` for what stands for a number.
    """

    def __init__(
        self,
        *,
        estimate: Estimate = "median",
        schema: Columns | None = None,
        samples: int | None = None,
        passes: int | None = None,
        random_state: Any = 0,
        fit_options: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(
            schema=schema,
            samples=samples,
            passes=passes,
            random_state=random_state,
            fit_options=fit_options,
        )
        self.estimate = estimate

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """`y` is not used, so that no target leaks into the filled cells."""
        self._fit(self._frame_of(X, is_fitting=True), {}, sample_weight)
        return self

    def transform(self, X: Any) -> Any:
        frame = self._frame_of(X)
        filled = self.model_.predict(frame, estimate=self.estimate)
        if left := filled.columns[filled.isna().any()].tolist():
            warn(f"Gaps stay in {left}, as those columns are optional or not modelled.")
        if isinstance(X, pd.DataFrame):
            return filled.set_axis(X.index).set_axis(X.columns, axis="columns")
        return given_as("polars", filled) if _is_frame(X) else filled.to_numpy()
