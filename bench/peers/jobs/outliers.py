"""Finding planted outliers among the test rows, beside an isolation forest."""

import numpy as np
import pandas as pd
from sklearn.ensemble import IsolationForest
from sklearn.metrics import roc_auc_score

from jobs.trial import Figures, Trial

OUTLIER_SHARE = 0.1
FOREIGN_SHARE = 0.4


def outliers(trial: Trial) -> Figures:
    """An outlier has some cells of other rows. That suits a joint model, as no value is new."""
    random, rows = np.random.default_rng(1), trial.test.copy()
    planted = random.random(len(rows)) < OUTLIER_SHARE
    for name in rows:
        foreign = planted & (random.random(len(rows)) < FOREIGN_SHARE)
        rows.loc[foreign, name] = random.choice(trial.train[name].to_numpy(), foreign.sum())

    ranked = trial.ask("outliers", trial.saved(rows, "batch"), "--top", str(len(rows)))
    ours = ranked.sort_values("id")["score"]
    points = trial.numeric(pd.concat([trial.train, rows])).to_numpy()
    forest = IsolationForest(random_state=1).fit(points[: len(trial.train)])
    theirs = -forest.score_samples(points[len(trial.train) :])
    return {"AUROC": (roc_auc_score(planted, ours), roc_auc_score(planted, theirs))}
