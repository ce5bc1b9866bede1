"""Learns the joint distribution of a table's columns, and answers questions about it.

>>> import loom_crosscat as loom
>>> model = loom.fit(df)
>>> model.predict("species", given={"flipper_length_mm": 215})
>>> model.impute()
"""

from ._errors import LoomError, LoomWarning, NotInstalledError
from ._model import Model
from ._opening import Connection, connect, datasets, empty_model, fit, query
from ._progress import Progress
from ._results import Entropy, Information, Plot, Prediction, Report, Summary, Variability
from ._schema import Schema
from ._tasks import crossvalidate, example, guess_schema, infer, ingest, transform

__all__ = [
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
    "connect",
    "crossvalidate",
    "datasets",
    "empty_model",
    "example",
    "fit",
    "guess_schema",
    "infer",
    "ingest",
    "query",
    "transform",
]
