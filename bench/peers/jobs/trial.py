"""One table, dealt into training and test rows, and loom's default fit of the former."""

import io
import os
import resource
import subprocess
from pathlib import Path

import pandas as pd

MOST_TRAINING_ROWS = 10_000
MOST_TEST_ROWS = 3_000

Figures = dict[str, tuple[float, float]]


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Trial:
    """Loom gets plain CSV files, with no schema and no flags."""

    def __init__(self, command: list[str], table: Path, target: str, folder: Path) -> None:
        self.command, self.target, self.folder = command, target, folder
        rows = pd.read_csv(table, keep_default_na=False, na_values=["", "NA", "?"])
        if target not in rows:
            raise SystemExit(f"{table} has no column {target}. It has {', '.join(rows.columns)}.")
        rows = rows.dropna(subset=target).sample(frac=1, random_state=1).reset_index(drop=True)
        numbers = rows.select_dtypes("number")
        self.numbers = [name for name in numbers.columns if numbers[name].nunique() > 2]
        self.levels = {
            name: rows[name].dropna().unique() for name in rows.drop(columns=self.numbers)
        }
        held = min(MOST_TEST_ROWS, len(rows) // 4)
        self.test, self.train = rows[:held], rows[held : held + MOST_TRAINING_ROWS]
        start = children_cpu_seconds()
        self.run("run", self.saved(self.train, "train"))
        self.fit_seconds = children_cpu_seconds() - start

    def saved(self, rows: pd.DataFrame, name: str) -> str:
        file = self.folder / f"{name}.csv"
        rows.to_csv(file, index=False, float_format="%.12g")
        return str(file)

    def run(self, *words: str) -> str:
        settings = {**os.environ, "LOOM_STORE": str(self.folder / "store"), "LOOM_VERBOSITY": "0"}
        command = [*self.command, *words]
        return subprocess.check_output(command, env=settings, encoding="utf-8-sig")

    def ask(self, question: str, *words: str) -> pd.DataFrame:
        text = io.StringIO(self.run(question, "train", *words))
        return pd.read_csv(text, keep_default_na=False, na_values=[""])

    def coded(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Floats and categories, under names that LightGBM accepts. An unknown level is a gap."""

        def column(name: str) -> pd.Series:
            if name in self.numbers:
                return pd.to_numeric(rows[name], errors="coerce").astype(float)
            known = rows[name].where(rows[name].isin(self.levels[name]))
            return known.astype(pd.CategoricalDtype(self.levels[name]))

        return pd.DataFrame({f"x{at}": column(name) for at, name in enumerate(rows.columns)})

    def numeric(self, rows: pd.DataFrame) -> pd.DataFrame:
        """For peers that take numbers alone: dummies for levels, and the median for a gap."""
        columns = pd.get_dummies(self.coded(rows), dtype=float)
        return columns.fillna(columns.median()).fillna(0)
