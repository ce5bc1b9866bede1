"""Fills a case's masked cells with MissForest (Stekhoven and Bühlmann, 2012) on scikit-learn."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from case import Case, Stopwatch, read_case, report
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

TREES = 100
ROUNDS = 4


def fill(case: Case) -> pd.DataFrame:
    rows = pd.concat([case.train, case.masked])
    levels = {name: case.levels(name) for name in rows.columns if name not in case.reals}
    for name, names in levels.items():
        rows[name] = rows[name].map({level: code for code, level in enumerate(names)})
    empty = rows.isna().to_numpy()
    start = {name: rows[name].mode()[0] if name in levels else rows[name].mean() for name in rows}
    cells = rows.fillna(start).to_numpy(dtype=float)

    fewest_gaps_first = [j for j in np.argsort(empty.sum(axis=0)) if empty[:, j].any()]
    for seed in range(ROUNDS):
        for j in fewest_gaps_first:
            kind = RandomForestClassifier if rows.columns[j] in levels else RandomForestRegressor
            forest = kind(n_estimators=TREES, max_features="sqrt", random_state=seed)
            others, gaps = np.delete(cells, j, axis=1), empty[:, j]
            cells[gaps, j] = forest.fit(others[~gaps], cells[~gaps, j]).predict(others[gaps])

    filled = pd.DataFrame(cells[len(case.train) :], case.masked.index, rows.columns)
    for name, names in levels.items():
        filled[name] = [names[int(code)] for code in filled[name]]
    return filled


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("output", type=Path)
    options = parser.parse_args()

    case = read_case(options.case)
    stopwatch = Stopwatch()
    filled = fill(case)
    report(options.output, {**stopwatch.cost()}, filled)


if __name__ == "__main__":
    main()
