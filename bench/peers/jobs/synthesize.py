"""Synthesizing a table, beside sequential CART (Reiter, 2005), which R's synthpop uses."""

import lightgbm
import numpy as np
import pandas as pd
from sklearn.metrics import pairwise_distances_argmin_min
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

from jobs.predict import SETTINGS, lightgbm_loss
from jobs.trial import Figures, Trial

LEAST_LEAF = 5


def sequential_cart(trial: Trial) -> pd.DataFrame:
    """Each cell is that of a real row in the same leaf of a tree on the earlier columns."""
    random, real = np.random.default_rng(1), trial.train
    ranks = real.rank(method="dense").fillna(0).to_numpy()
    donors = np.empty(ranks.shape, int)
    donors[:, 0] = random.integers(len(real), size=len(real))
    for at, name in list(enumerate(real))[1:]:
        is_number = name in trial.numbers
        kind = DecisionTreeRegressor if is_number else DecisionTreeClassifier
        response = real[name].fillna(real[name].min() - 1) if is_number else ranks[:, at]
        tree = kind(min_samples_leaf=LEAST_LEAF, random_state=1).fit(ranks[:, :at], response)
        real_leaves = tree.apply(ranks[:, :at])
        made_leaves = tree.apply(np.take_along_axis(ranks[:, :at], donors[:, :at], axis=0))
        for leaf in np.unique(made_leaves):
            here = made_leaves == leaf
            donors[here, at] = random.choice(np.flatnonzero(real_leaves == leaf), here.sum())
    return pd.DataFrame(
        {name: real[name].to_numpy()[donors[:, at]] for at, name in enumerate(real)}
    )


def detection(trial: Trial, made: pd.DataFrame) -> float:
    """The AUROC with which trees tell the made rows from the test rows; 0.5 is best."""
    count = len(trial.test)
    table = lightgbm.Dataset(
        trial.coded(pd.concat([trial.test, made[:count]], ignore_index=True)),
        np.repeat([0, 1], count),
    )
    curves = lightgbm.cv({**SETTINGS, "objective": "binary", "metric": "auc"}, table, 200)
    return float(np.asarray(curves["valid auc-mean"])[-1])


def copying(trial: Trial, made: pd.DataFrame) -> float:
    """The share of made rows that are nearer to training rows than to as many test rows."""
    count = len(trial.test)
    rows = pd.concat([trial.train[:count], trial.test, made[:count]], ignore_index=True)
    rows[trial.numbers] = rows[trial.numbers].apply(pd.to_numeric, errors="coerce").rank(pct=True)
    seen, unseen, points = np.split(trial.numeric(rows).to_numpy(), 3)
    to_seen, to_unseen = (
        pairwise_distances_argmin_min(points, real, metric="manhattan")[1]
        for real in (seen, unseen)
    )
    return float(np.mean((to_seen < to_unseen) + (to_seen == to_unseen) / 2))


def synthesize(trial: Trial) -> Figures:
    ours, theirs = trial.ask("synthesize")[trial.train.columns], sequential_cart(trial)
    real_loss = lightgbm_loss(trial, trial.train)
    return {
        "detection": (detection(trial, ours), detection(trial, theirs)),
        "utility": (
            lightgbm_loss(trial, ours) / real_loss,
            lightgbm_loss(trial, theirs) / real_loss,
        ),
        "copying": (copying(trial, ours), copying(trial, theirs)),
    }
