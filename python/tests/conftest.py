import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import loom_crosscat as loom
from loom_crosscat import _program

Model = loom.Model[pd.DataFrame]
QUICK: dict[str, Any] = {"samples": 2, "passes": 20, "threads": 1, "progress": False}


def make_fruit() -> pd.DataFrame:
    """Plums and melons, which every column but `shelf` tells apart. Rows 0 to 5 have a gap each."""
    random = np.random.default_rng(0)
    is_melon = np.arange(60) % 2 == 1
    kinds = ["plum", "melon", "quince"]
    sizes = pd.CategoricalDtype(["tiny", "middling", "huge"], ordered=True)
    days = pd.to_timedelta(is_melon * 200 + random.integers(0, 9, 60), unit="D")
    frame = pd.DataFrame(
        {
            "kind": pd.Categorical(np.where(is_melon, "melon", "plum"), kinds),
            "grams": (np.where(is_melon, 900, 50) + random.normal(0, 5, 60)).round(1),
            "seeds": pd.array(is_melon * 300 + random.integers(1, 20, 60), "Int64"),
            "size": pd.Series(np.where(is_melon, "huge", "tiny"), dtype=sizes),
            "picked": pd.Timestamp("2024-01-01") + days,
            "sliced": pd.array(is_melon, "boolean"),
            "shelf": random.choice(["top", "low"], 60),
        }
    )
    for place in range(6):
        frame.iloc[place, place] = None
    return frame.set_axis(pd.Index([f"f{place}" for place in range(60)], name="tag"))


def run_loom(*arguments: str) -> str:
    return subprocess.check_output([*_program.command(), *arguments], text=True)


def eventually(condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return bool(condition())


@pytest.fixture(scope="session", autouse=True)
def store(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    folder = tmp_path_factory.mktemp("store")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOOM_STORE", str(folder))
        yield folder


@pytest.fixture
def fruit() -> pd.DataFrame:
    return make_fruit()


@pytest.fixture(scope="session")
def model(store: Path) -> Model:
    """Stored as "fruit". Tests that change a model open their own."""
    return loom.fit(make_fruit(), name="fruit", **QUICK)
