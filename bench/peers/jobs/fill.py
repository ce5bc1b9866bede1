"""Filling a fifth of the test rows' cells, beside MissForest."""

import numpy as np
import pandas as pd
import run_missforest
from case import Case

from jobs.trial import Figures, Trial

HIDDEN_SHARE = 0.2
# With fewer, the ratio to the baseline is mostly chance.
LEAST_BASELINE_MISTAKES = 5


def fill(trial: Trial) -> Figures:
    """A column's error is a multiple of that of its median or mode, and columns count alike."""
    train, test = trial.train, trial.test
    masked = test.mask(np.random.default_rng(1).random(test.shape) < HIDDEN_SHARE)

    def error_of(filled: pd.DataFrame) -> float:
        ratios = []
        for name in test.columns:
            hidden = masked[name].isna() & test[name].notna()
            truth, said = test.loc[hidden, name], filled.loc[hidden, name]
            if name in trial.numbers:
                errors = (truth - pd.to_numeric(said)).abs()
                baseline = (truth - train[name].median()).abs()
            else:
                errors, baseline = truth != said, truth != train[name].mode()[0]
            if (baseline > 0).sum() >= LEAST_BASELINE_MISTAKES:
                ratios.append(errors.sum(skipna=False) / baseline.sum())
        return float(np.mean(ratios))

    ours = trial.ask("predict", trial.saved(masked, "masked")).set_axis(test.index)
    theirs = run_missforest.fill(Case(train, test, masked, frozenset(trial.numbers)))
    return {"error": (error_of(ours), error_of(theirs))}
