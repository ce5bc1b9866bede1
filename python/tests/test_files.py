import pickle
from pathlib import Path

import pandas as pd
import pytest
from conftest import Model

import loom_crosscat as loom
from loom_crosscat import _scratch

pytestmark = pytest.mark.filterwarnings("ignore::loom_crosscat.LoomWarning")


def test_a_file_without_rows_answers_alike(
    model: Model, fruit: pd.DataFrame, tmp_path: Path
) -> None:
    content = model.export(tmp_path / "fruit.loom")
    assert (tmp_path / "fruit.loom").read_bytes() == content
    loaded = pickle.loads(pickle.dumps(loom.load(tmp_path / "fruit.loom")))
    assert loaded.columns == model.columns
    assert loaded.export() == content
    assert loaded.predict("grams", given={"kind": "plum"}) == model.predict(
        "grams", given={"kind": "plum"}
    )
    assert loaded.logp(fruit).equals(model.logp(fruit))
    with pytest.raises(loom.LoomError, match="the rows that it was fitted to"):
        loaded.impute()
    with pytest.raises(loom.LoomError, match="with_rows=True"):
        loaded.save("copy")


def test_a_pickle_holds_the_file_with_its_rows(model: Model) -> None:
    pickled = pickle.dumps(model)
    assert model.export(with_rows=True) in pickled
    pd.testing.assert_frame_equal(pickle.loads(pickled).impute(), model.impute())


def test_a_pickle_of_the_datasets_own_files_still_opens(model: Model) -> None:
    folder = _scratch.store() / model._dataset
    paths = [path for path in folder.rglob("*") if path.is_file()]
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    opened: Model = loom.Model.__new__(loom.Model)
    opened.__setstate__({**vars(model), "files": files})
    assert opened.depprob().equals(model.depprob())


def test_a_damaged_file_is_refused(model: Model) -> None:
    with pytest.raises(loom.LoomError, match="The file given is damaged: its checksum"):
        loom.load(model.export()[:-1])
