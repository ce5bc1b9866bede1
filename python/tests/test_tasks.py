import gc
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import Model

import loom_crosscat as loom
from loom_crosscat import _program


def test_an_unnamed_fit_leaves_nothing_behind(fruit: pd.DataFrame, tmp_path: Path) -> None:
    steps: list[loom.Progress] = []
    model = loom.fit(fruit, store=tmp_path, samples=2, passes=1, progress=steps.append)
    assert (steps[-1].stage, steps[-1].fraction) == ("infer", 1)
    assert list(tmp_path.iterdir()) == []
    model.infer(samples=3, progress=False)
    assert len(model.summary()["samples"]) == 3
    folder = model._folder()
    assert folder.exists()
    del model
    gc.collect()
    assert not folder.exists()


def test_stage_by_stage_with_an_edited_schema(fruit: pd.DataFrame, tmp_path: Path) -> None:
    schema = loom.guess_schema(fruit)
    assert list(schema) == list(fruit.columns)
    assert schema["size"]["levels"] == ["tiny", "middling", "huge"]
    schema["sliced"] = "optional_boolean"
    schema["grams"]["upper"] = 950
    schema.save(tmp_path / "codebook.json")

    loom.transform("staged", fruit, schema=tmp_path / "codebook.json", store=tmp_path)
    (tmp_path / "staged/ingest/diffs.pbs.gz").unlink()
    with pytest.warns(loom.LoomWarning, match="Rebuilding"):
        loom.ingest("staged", store=tmp_path)
    assert (tmp_path / "staged/ingest/diffs.pbs.gz").exists()
    loom.infer("staged", store=tmp_path, config={"samples": 1, "passes": 2}, moves=["rows:gibbs"])
    model = loom.query(tmp_path / "staged", frames="polars")
    assert model.probability({"grams": {"gt": 950}}) == 0
    assert 0 < model.probability({"sliced": None}) < 0.2
    assert model.impute("grams")["tag"].to_list() == list(fruit.index)
    assert model.simulate("picked").dtypes == [pl.Datetime("ms")]


def test_a_bad_cell_is_named_in_the_frame(fruit: pd.DataFrame) -> None:
    with pytest.raises(loom.LoomError, match=r'^the frame, row 1\b.*"shelf"'):
        loom.fit(fruit, schema={"shelf": "count"})


def test_an_unknown_dataset_has_the_message_of_the_command(model: Model) -> None:
    command = [*_program.command(), "summary", "friut"]
    message = subprocess.run(command, capture_output=True, text=True).stderr.strip()
    with pytest.raises(loom.LoomError, match=f"^{re.escape(message.removeprefix('loom: '))}$"):
        loom.query("friut")


def test_crossvalidates_the_bundled_table() -> None:
    penguins = loom.example("penguins")[["species", "flipper_length_mm"]]
    scores = loom.crossvalidate(penguins, folds=2, samples=1, passes=5, progress=False)
    assert scores["ratio"]["species"] < 0.8


def test_asks_a_running_server(model: Model, fruit: pd.DataFrame) -> None:
    pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
    arguments = ["serve", "--port=0"]
    with _program.start(arguments, stdout=pipe, stderr=quiet, LOOM_TOKEN="secret") as server:
        assert server.stdout
        url = server.stdout.readline().strip()
        with pytest.raises(loom.LoomError, match="needs its token"):
            loom.connect(url)
        connection = loom.connect(f"{url}#token=secret")
        assert connection.datasets().loc["fruit", "rows"] == 60
        remote = connection.query("fruit")
        assert remote.logp(fruit).equals(model.logp(fruit))
        with pytest.raises(loom.LoomError, match="only answers questions"):
            remote.clear("f1", "kind")
        _program.stop(server)
    with pytest.raises(loom.LoomError, match="No answer"):
        remote.depprob()


@pytest.mark.usefixtures("model")
def test_a_damaged_record_of_the_frame_is_passed_over(store: Path, tmp_path: Path) -> None:
    folder = shutil.copytree(store / "fruit", tmp_path / "fruit")
    (folder / "ingest/frame.arrow").write_bytes(b"ARROW1")
    with pytest.warns(loom.LoomWarning, match="damaged"):
        model = loom.query(folder)
    assert model.impute().index[7] == "f7"


def test_boosters_are_left_out_fitted_and_renewed() -> None:
    waves = pd.DataFrame({"x": np.linspace(0, 9, 200).round(2)})
    waves["y"] = np.sin(3 * waves["x"]).round(2)
    model = loom.fit(waves, samples=1, threads=1, boost=False, progress=False)

    def is_boosted() -> bool:
        alone = model.predict("y", given={"x": 1}, mixture_only=True)
        return model.predict("y", given={"x": 1}) != alone

    assert not is_boosted()
    model.boost(target="y", time=0.1, progress=False)
    assert is_boosted()
    model.remove_rows([0])
    with pytest.warns(loom.LoomWarning, match="changed since the boosters"):
        assert not is_boosted()
    model.boost(target=["y"], time=0.1, progress=False)
    assert is_boosted()
