"""Times LightGBM on one thread, on a table that bench/trees.ts wrote, and scores the later rows."""

import argparse
import json
import time
from pathlib import Path

import lightgbm
import numpy as np


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder

    task = json.loads((folder / "task.json").read_text())
    *inputs, response = np.fromfile(folder / "columns.bin").reshape(task["width"] + 1, -1)
    cells, rows, classes = np.column_stack(inputs), task["rows"], task["classes"]
    settings = {
        "objective": {0: "l2", 2: "binary"}.get(classes, "multiclass"),
        "num_class": classes if classes > 2 else 1,
        "num_leaves": task["leaves"],
        "learning_rate": task["rate"],
        "min_data_in_leaf": 0,
        "min_sum_hessian_in_leaf": task["leastLeaf"],
        "lambda_l2": task["penalty"],
        "num_threads": 1,
        "verbose": -1,
    }
    times = []
    for _ in range(task["tries"]):
        start = time.process_time()
        table = lightgbm.Dataset(cells[:rows], response[:rows], categorical_feature=task["levels"])
        model = lightgbm.train(settings, table, task["rounds"])
        times.append(time.process_time() - start)
    scores = np.asarray(model.predict(cells[rows:], raw_score=True)).reshape(len(cells) - rows, -1)
    result = {"seconds": min(times), "scores": scores.tolist()}
    (folder / "result.json").write_text(json.dumps(result))


if __name__ == "__main__":
    main()
