"""Predicting one column, beside LightGBM."""

import lightgbm
import numpy as np
import pandas as pd

from jobs.trial import Figures, Trial

SETTINGS = {"learning_rate": 0.05, "feature_fraction": 0.8, "num_threads": 1, "verbose": -1}


def loss_of(trial: Trial, said: np.ndarray) -> float:
    """The root mean square error of means, or the log loss of probabilities by level."""
    truth = trial.coded(trial.test[[trial.target]])["x0"]
    if trial.target in trial.numbers:
        return float(np.sqrt(np.mean((said - truth) ** 2)))
    return float(-np.log(said[np.arange(len(said)), truth.cat.codes].clip(1e-9)).mean())


def lightgbm_loss(trial: Trial, rows: pd.DataFrame) -> float:
    """Five folds choose the number of rounds, and the last model is fitted to all the rows."""
    response = trial.coded(rows[[trial.target]])["x0"]
    inputs = trial.coded(rows.drop(columns=trial.target))[response.notna()]
    response, settings = response.dropna(), {**SETTINGS, "objective": "l2"}
    if trial.target not in trial.numbers:
        classes = len(response.cat.categories)
        response, settings = response.cat.codes, {**SETTINGS, "objective": "multiclass"}
        settings["num_class"] = classes
    table = lightgbm.Dataset(inputs, response, free_raw_data=False)
    stop = lightgbm.early_stopping(30, verbose=False)
    curves = lightgbm.cv(settings, table, 1500, stratified=False, callbacks=[stop])
    model = lightgbm.train(settings, table, np.asarray(next(iter(curves.values()))).size)
    said = model.predict(trial.coded(trial.test.drop(columns=trial.target)))
    return loss_of(trial, np.asarray(said))


def predict(trial: Trial) -> Figures:
    words = [trial.saved(trial.test.drop(columns=trial.target), "asked"), "--target", trial.target]
    said: np.ndarray
    if trial.target in trial.numbers:
        said = trial.ask("predict", *words, "--estimate", "mean")["value"].to_numpy(float)
    else:
        levels = [str(level).removesuffix(".0") for level in trial.levels[trial.target]]
        classes = trial.ask("predict", *words, "--probabilities")
        said = classes.reindex(columns=levels, fill_value=0).to_numpy(float)
    return {"loss": (loss_of(trial, said), lightgbm_loss(trial, trial.train))}
