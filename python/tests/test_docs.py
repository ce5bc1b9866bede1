import re
from functools import partial
from pathlib import Path
from typing import Any

import pytest

import loom_crosscat as loom

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(autouse=True)
def _quickly(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.chdir(tmp_path)
    quick = partial(loom.fit, samples=2, passes=2)
    monkeypatch.setattr(loom, "fit", quick)
    monkeypatch.setattr(
        "loom_crosscat._estimators.fit",
        lambda rows, **options: quick(rows, **{**options, "samples": 1, "passes": 2}),
    )


def run_examples(page: str) -> dict[str, Any]:
    blocks = re.findall(r"^```python\n(.*?)^```$", (DOCS / page).read_text("utf-8"), re.S | re.M)
    names: dict[str, Any] = {}
    exec("".join(blocks), names)
    return names


def test_the_examples_of_the_manual_run(tmp_path: Path) -> None:
    run_examples("python.md")
    assert (tmp_path / "relate.svg").exists()


def test_the_pooled_regression_is_near_that_of_the_complete_rows() -> None:
    pooled = run_examples("fill.md")["pooled"]
    assert pooled.loc["flipper_length_mm", "estimate"] == pytest.approx(47, abs=2)
    assert pooled.loc["male", "standard_error"] == pytest.approx(41, abs=5)
