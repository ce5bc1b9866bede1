import re
from functools import partial
from pathlib import Path

import pytest

import loom_crosscat as loom

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_of_the_manual_run(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(loom, "fit", partial(loom.fit, samples=2, passes=2))
    blocks = re.findall(r"^```python\n(.*?)^```$", PAGE.read_text("utf-8"), re.S | re.M)
    exec("".join(blocks), {})
    assert (tmp_path / "relate.svg").exists()
