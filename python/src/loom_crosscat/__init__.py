"""Learns the joint distribution of a table's columns, and answers questions about it.

>>> import loom_crosscat as loom
>>> model = loom.fit(df)
>>> model.predict("species", given={"flipper_length_mm": 215})
>>> model.impute()
"""

from typing import TYPE_CHECKING

from ._errors import LoomError, LoomWarning, NotInstalledError
from ._model import Model
from ._opening import Connection, connect, datasets, empty_model, fit, load, query
from ._progress import Progress
from ._results import Audit, Entropy, Information, Plot, Prediction, Report, Summary, Variability
from ._schema import Schema
from ._tasks import boost, crossvalidate, example, guess_schema, infer, ingest, transform

if TYPE_CHECKING:
    from ._estimators import LoomClassifier as LoomClassifier
    from ._estimators import LoomImputer as LoomImputer
    from ._estimators import LoomRegressor as LoomRegressor
else:

    def __getattr__(name: str) -> type:
        """The estimators load at first use, as scikit-learn is slow to import and may be absent."""
        if name not in ("LoomClassifier", "LoomImputer", "LoomRegressor"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _estimators

        return getattr(_estimators, name)


__all__ = [
    "Audit",
    "Connection",
    "Entropy",
    "Information",
    "LoomError",
    "LoomWarning",
    "Model",
    "NotInstalledError",
    "Plot",
    "Prediction",
    "Progress",
    "Report",
    "Schema",
    "Summary",
    "Variability",
    "boost",
    "connect",
    "crossvalidate",
    "datasets",
    "empty_model",
    "example",
    "fit",
    "guess_schema",
    "infer",
    "ingest",
    "load",
    "query",
    "transform",
]
