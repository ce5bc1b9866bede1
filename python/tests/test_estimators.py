"""The estimators, as scikit-learn uses them."""

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import loom_crosscat as loom

QUICK: dict[str, Any] = {"samples": 1, "passes": 10, "fit_options": {"threads": 1}}
IS_MELON = np.arange(60) % 2 == 1


def test_a_classifier_is_cloned_and_cross_validated(fruit: pd.DataFrame) -> None:
    classifier = loom.LoomClassifier(schema={"seeds": "real"}, **QUICK)
    assert clone(classifier).get_params() == classifier.get_params()
    with pytest.raises(NotFittedError):
        classifier.predict(fruit)
    # As cells, both labels would be gaps.
    labels = np.where(IS_MELON, "NA", "?")
    scores = cross_val_score(classifier, fruit[["seeds", "size"]], labels, cv=2, scoring="roc_auc")
    assert scores.min() > 0.99


def test_an_imputer_feeds_a_pipeline_and_keeps_the_kind_of_table(fruit: pd.DataFrame) -> None:
    frame = fruit[["grams", "seeds"]].astype(float)
    cells = frame.to_numpy()
    pipeline = make_pipeline(loom.LoomImputer(**QUICK), LogisticRegression()).fit(cells, IS_MELON)
    assert pipeline.score(cells, IS_MELON) == 1
    filled = pipeline[0].transform(cells)
    assert filled[1, 0] == pytest.approx(900, abs=30)
    assert (filled == cells)[~np.isnan(cells)].all()
    with pytest.raises(ValueError, match="expecting 2 features"):
        pipeline[0].transform(cells[:, :1])

    imputer = loom.LoomImputer(**QUICK).fit(fruit)
    whole = imputer.transform(fruit)
    assert whole.loc["f0", "kind"] == "plum"
    pd.testing.assert_frame_equal(whole[6:], fruit[6:])
    assert list(imputer.get_feature_names_out()) == list(fruit)
    assert imputer.transform(pl.from_pandas(fruit))["kind"][0] == "plum"


def test_a_pickle_outlives_the_process_that_fitted_it(fruit: pd.DataFrame, tmp_path: Path) -> None:
    rows = fruit.drop(columns="grams")
    rows.to_pickle(tmp_path / "rows")
    script = f"""
import pickle, pathlib, numpy, pandas, loom_crosscat as loom
rows = pandas.read_pickle("rows")
fitted = loom.LoomRegressor(**{QUICK}).fit(rows, numpy.arange(60) % 2 * 999)
pathlib.Path("fitted").write_bytes(pickle.dumps((fitted, fitted.predict(rows))))
print(fitted.model_._folder())
"""
    folder = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert not Path(folder.strip()).exists()
    regressor, predicted = pickle.loads((tmp_path / "fitted").read_bytes())
    assert (regressor.predict(rows) == predicted).all()
    assert regressor.score(rows, IS_MELON * 999) > 0.9
