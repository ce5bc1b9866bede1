from pathlib import Path

import pandas as pd
import pytest
from conftest import Model
from pandas.testing import assert_frame_equal

import loom_crosscat as loom


@pytest.fixture
def own(model: Model) -> Model:
    return loom.query("fruit")


def test_every_edit_shows_in_the_frame(own: Model, fruit: pd.DataFrame) -> None:
    mango = pd.DataFrame({"kind": ["mango"], "grams": [300.0]}, index=["new"])
    with own.editing(progress=False):
        own.set("f7", "picked", pd.Timestamp("2024-08-01"))
        own.clear("f8", "seeds")
        own.update(pd.DataFrame({"grams": [55.5, None]}, index=["f10", "f12"]))
        own.remove_rows(["f20", "f21"])
        own.remove_columns("shelf")
        own.append_rows(mango)
        own.append_columns(pd.DataFrame({"price": pd.array([4, 9], "Int16")}, index=["new", "f7"]))

    filled = own.impute("seeds")
    assert list(filled.index) == [*fruit.index.drop(["f20", "f21"]), "new"]
    assert list(filled.columns) == [*fruit.columns.drop("shelf"), "price"]
    assert filled["picked"]["f7"] == pd.Timestamp("2024-08-01")
    assert own.datum("f8")["seeds"] is None
    assert filled["grams"][["f10", "f12", "new"]].tolist() == [55.5, fruit["grams"]["f12"], 300]
    assert list(filled["kind"].cat.categories) == ["plum", "melon", "quince", "mango"]
    assert filled["price"].dtype == "Int16"
    assert filled["price"].dropna().to_dict() == {"f7": 9, "new": 4}
    assert loom.datasets().loc["fruit", "edits"] == 0

    own.save("edited")
    assert_frame_equal(loom.query("edited").impute("seeds"), filled)


def test_a_refused_edit_undoes_its_batch(own: Model) -> None:
    before = own.impute()

    def edit() -> None:
        with own.editing(overwrite="missing", progress=False):
            own.remove_columns("size")
            own.set("f7", "grams", 1)

    with pytest.raises(loom.LoomError, match="f7"):
        edit()
    assert_frame_equal(own.impute(), before)


def test_new_rows_are_numbered_on_and_other_rows_stay_exact(tmp_path: Path) -> None:
    frame = pd.DataFrame({"grams": range(50, 80), "price": ["$1,200.50", "$9.00"] * 15})
    model = loom.fit(frame, samples=1, passes=1, progress=False)
    (tmp_path / "more.csv").write_text("id,grams\n500,71\n")
    with model.editing(progress=False):
        model.append_rows([{"grams": 70, "price": "$5"}])
        model.append_rows(tmp_path / "more.csv")
        model.set(2, "price", 8)
        model.clear(3, "price")
        model.update([{"id": 4, "price": 7}])
    prices = model.impute("grams")["price"].fillna("gap")
    assert prices.index.tolist() == [*range(31), 500]
    assert prices[[0, 2, 3, 4, 30, 500]].tolist() == ["$1,200.50", "8", "gap", "7", "5", "gap"]


def test_an_empty_model_learns_from_appended_rows() -> None:
    model = loom.empty_model({"kind": "categorical", "seeds": "count"}, samples=1)
    model.append_rows([{"kind": "plum", "seeds": 1}, {"kind": "melon", "seeds": 300}] * 10)
    assert model.predict("kind", given={"seeds": 290}).value == "melon"
    assert model.impute()["seeds"].tolist() == [1, 300] * 10
