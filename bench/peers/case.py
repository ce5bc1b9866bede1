"""What the peer scripts share: reading a case, and reporting what a fit cost."""

import json
import resource
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd


@dataclass(frozen=True)
class Case:
    """Reals are floats and all other columns are text; the index holds the row ids."""

    train: pd.DataFrame
    test: pd.DataFrame
    masked: pd.DataFrame
    reals: frozenset[str]

    def levels(self, column: str) -> list[str]:
        """Includes levels that only the test rows have, or the peers could not score them."""
        return sorted(pd.concat([self.train[column], self.test[column]]).dropna().unique())


def read_case(folder: Path) -> Case:
    schema = pd.read_csv(folder / "schema.csv", dtype=str, keep_default_na=False)
    types = dict(zip(schema.iloc[:, 0], schema.iloc[:, 1], strict=True))
    id_column = next(name for name, kind in types.items() if kind == "id")
    reals = frozenset(name for name, kind in types.items() if kind == "real")
    dtypes = {name: float if name in reals else str for name in types}

    def read(part: str) -> pd.DataFrame:
        file = folder / f"{part}.csv.gz"
        rows = pd.read_csv(file, dtype=dtypes, keep_default_na=False, na_values=[""])
        return rows.set_index(id_column)

    return Case(read("train"), read("test"), read("masked"), reals)


class Stopwatch:
    def __init__(self) -> None:
        self.cpu = time.process_time()
        self.wall = time.perf_counter()

    def cost(self) -> dict[str, float]:
        unit = 1 if sys.platform == "darwin" else 1024
        return {
            "cpuSeconds": time.process_time() - self.cpu,
            "wallSeconds": time.perf_counter() - self.wall,
            "peakBytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit,
        }


def report(folder: Path, measures: dict[str, object], filled: pd.DataFrame) -> None:
    """The benchmark scores the filled cells itself, so that one scorer judges everyone."""
    filled.to_csv(folder / "filled.csv")
    (folder / "measures.json").write_text(json.dumps(measures, allow_nan=False))
