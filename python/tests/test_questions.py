import io
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from conftest import Model, run_loom
from pandas.testing import assert_frame_equal, assert_index_equal

import loom_crosscat as loom

MELON = {"kind": "melon"}


def test_answers_are_those_of_the_command(model: Model) -> None:
    printed = run_loom(
        "mi", "fruit", "--form=linfoot", "--given=shelf=top", "--draws=50", "--seed=3"
    )
    ours = model.mi(form="linfoot", given={"shelf": "top"}, draws=50, seed=3)
    assert_frame_equal(ours, pd.read_csv(io.StringIO(printed), index_col=0), check_dtype=False)


def test_predicts_one_column(model: Model) -> None:
    kind = model.predict("kind", given={"grams": np.float32(901.5), "seeds": np.nan})
    assert (kind.value, kind.low) == ("melon", None)
    assert kind.probability == pytest.approx(model.probability(MELON, given={"grams": 901.5}))
    picked = model.predict(target="picked", given=MELON, level=0.5)
    assert pd.Timestamp("2024-07-01") < picked.low <= picked.value <= picked.high


def test_conditions_may_be_sets_ranges_and_dates(model: Model) -> None:
    assert model.probability({"kind": {"plum", "melon", "quince"}}) == pytest.approx(1)
    assert model.probability({"size": {"gte": "middling"}}, given=MELON) > 0.8
    assert model.probability(MELON, given={"picked": {"lt": pd.Timestamp("2024-02-01")}}) < 0.2


def test_rows_come_back_under_their_labels(model: Model, fruit: pd.DataFrame) -> None:
    rows = fruit.iloc[[9, 0, 9]]
    for answer in (
        model.logp(rows),
        model.inconsistency(rows),
        model.predict(rows, target="kind"),
        model.cluster(rows, count=2),
    ):
        assert_index_equal(answer.index, rows.index)
    assert model.logp(rows)["logp"].iloc[1] == pytest.approx(model.logp(fruit.loc["f0"]))
    assert model.logp(MELON) == pytest.approx(math.log(model.probability(MELON)))
    assert model.inconsistency(values={"kind": "melon", "grams": 50}) > 0
    kinds = fruit[["kind", "size"]]
    pairs = model.similar(kinds.iloc[[7]], kinds.iloc[8:10]).set_index(["id", "other"])["score"]
    assert pairs["f7", "f9"] > pairs["f7", "f8"]


def test_no_rows_and_rows_of_gaps_are_answered(model: Model, fruit: pd.DataFrame) -> None:
    assert model.logp(fruit.iloc[:0]).shape == (0, 1)
    assert_frame_equal(model.predict(fruit.iloc[:0]), fruit.iloc[:0])
    assert list(model.logp(fruit.reindex(["new", "newer"]))["logp"]) == pytest.approx([0, 0])


def test_fills_given_rows(model: Model, fruit: pd.DataFrame, tmp_path: Path) -> None:
    rows = fruit.iloc[:8].assign(note=pd.Series([{"any": "thing"}] * 60, fruit.index))
    filled = model.predict(rows)
    assert filled.notna().all(axis=None)
    assert_frame_equal(filled.mask(rows.isna()), rows)
    assert list(model.predict(rows.iloc[:2], count=2).index) == ["f0", "f0", "f1", "f1"]
    assert model.predict([{"kind": None, "grams": 900}])["kind"].tolist() == ["melon"]
    (tmp_path / "rows.csv").write_text("kind,grams\n,50\n")
    assert model.predict(tmp_path / "rows.csv")["kind"].tolist() == ["plum"]


def test_draws_have_the_dtypes_of_the_frame(model: Model, fruit: pd.DataFrame) -> None:
    drawn = model.simulate(count=50, given=MELON, include_given=True, seed=1)
    assert drawn.dtypes.to_dict() == fruit.dtypes.to_dict()
    assert drawn["grams"].median() == pytest.approx(900, abs=20)
    assert not model.simulate("grams", seed=1).equals(model.simulate("grams", seed=2))
    assert model.draw("f2", count=3).dtypes.to_dict() == {"seeds": "Int64"}


def test_describes_a_prediction(model: Model) -> None:
    kinds = model.distribution("kind").set_index("value")["probability"]
    assert kinds.sum() == pytest.approx(1)
    assert 0 < kinds["quince"] < 0.1
    assert set(model.distribution("grams", bins=5, each_sample=True)["sample"].dropna()) == {0, 1}
    assert 0 <= model.uncertainty("kind") < 0.5
    with pytest.warns(loom.LoomWarning, match="One sample"):
        assert math.isnan(model.uncertainty("kind", sample=0))
    entropy = -(kinds * np.log(kinds)).sum()
    assert model.variability("kind").variability == pytest.approx(entropy)
    shifts = model.explain("kind", given={"grams": 900, "shelf": "top"}).set_index("column")[
        "shift"
    ]
    assert shifts["grams"] > shifts["shelf"]


def test_stored_rows_go_by_their_labels(model: Model, fruit: pd.DataFrame) -> None:
    assert model.datum("f7") == model.datum(position=7) == fruit.loc["f7"].to_dict()
    alike = model.rowsim(["f7", "f8", "f9"], wrt="kind")
    assert alike["f7"]["f9"] > alike["f7"]["f8"]
    assert model.rowsim(pairs=[("f7", "f9")], wrt="kind")["rowsim"][0] == alike["f7"]["f9"]
    assert set(fruit.loc[model.search("f7", top=5).index, "size"].dropna()) == {"huge"}
    assert list(model.novelty("f7").index) == ["f7"]
    for labels in model.group("kind")["group_id"], model.cluster(count=2, wrt="kind")["cluster_id"]:
        assert labels.dtype == int
        assert fruit.groupby(labels)["kind"].nunique().tolist() == [1, 1]


def test_cells_of_different_columns_keep_their_types(model: Model, fruit: pd.DataFrame) -> None:
    cells = model.impute(table=False)
    assert cells["id"].tolist() == list(fruit.index[:6])
    assert [type(value) for value in cells["value"]] == [str, float, int, str, pd.Timestamp, bool]
    for cell in model.surprisal(ids="f7").to_dict("records"):
        assert cell["value"] == fruit.loc["f7", cell["column"]]


def test_relates_columns(model: Model) -> None:
    assert model.depprob()["kind"]["grams"] == 1
    assert model.depprob(pairs=[("kind", "grams")]).iloc[0].tolist() == ["kind", "grams", 1]
    related = model.relate("kind", draws=100)["kind"]
    assert related["grams"] > 0.7 > related["shelf"]
    entropy = model.entropy("kind")
    assert entropy.entropy == pytest.approx(model.mi("kind")["kind"]["kind"])
    assert model.entropy("kind", given_columns="size").entropy < entropy.entropy / 2
    assert model.info_prop("kind", predictors=["size"]).linfoot > 0.7
    assert list(model.predictors("kind", among=["shelf", "size"], top=1).index) == ["size"]
    assert model.refine("kind", given={"shelf": "top"}, against="size")["kind"]["size"] > 0.7
    assert model.support("kind", given={"shelf": "top", "size": "huge"}).index[0] == "size"
    assert model.feature_error()["error"]["kind"] < 0.1


def test_summary_is_data_that_shows_as_text(model: Model) -> None:
    summary = model.summary()
    assert summary["rows"] == 60
    assert repr(summary).startswith("fruit: 60 rows")
    assert model.columns["size"] == "ordinal"


def test_errors_and_warnings_have_the_words_of_loom(model: Model) -> None:
    with pytest.raises(loom.LoomError, match=r'no column "gram".*"grams"'):
        model.predict("gram")
    with pytest.warns(loom.LoomWarning, match="mango") as caught:
        model.logp([{"kind": "mango", "grams": 50}])
    assert caught[0].filename == __file__
    with pytest.raises(TypeError, match="DataFrame"):
        model.logp(np.zeros((2, 2)))  # type: ignore[call-overload]


def test_plots_show_in_a_notebook(model: Model, tmp_path: Path) -> None:
    plots = [
        model.plot.depprob(),
        model.plot.relate(draws=20),
        model.plot.mi(draws=20),
        model.plot.pair(["grams", "kind"]),
        model.plot.distribution("grams", given=MELON),
        model.plot.explain("kind", given={"grams": 900}),
        model.plot.surprisal("grams"),
        model.plot.marginals("grams"),
        model.plot.sample(sample=1),
        model.plot.trace(),
        model.plot.rowsim(["f7", "f8"]),
    ]
    assert len({plot.svg for plot in plots}) == len(plots)
    for plot in plots:
        assert ElementTree.fromstring(plot._repr_svg_()).tag == "{http://www.w3.org/2000/svg}svg"
    plots[-1].save(tmp_path / "rows.svg")
    assert "f8" in (tmp_path / "rows.svg").read_text()
    assert "grams" in model.report()._repr_html_()


def test_probabilities_and_contributions_have_the_frames_labels(
    model: Model, fruit: pd.DataFrame
) -> None:
    rows = fruit[["grams", "kind", "shelf"]].iloc[:3]
    chances = model.predict(rows, target="sliced", probabilities=True)
    assert (list(chances), list(chances.index)) == ([False, True], ["f0", "f1", "f2"])
    assert list(chances[True] > 0.5) == [False, True, False]
    parts = model.explain("sliced", rows, value=True)
    total = parts["baseline"] + parts[list(rows)].sum(axis="columns")
    pd.testing.assert_series_equal(total, np.log(chances[True] / chances[False]), check_names=False)
    assert "grams = " in model.plot.explain("sliced", rows.iloc[:1]).svg


def test_drawn_frames_keep_labels_and_dtypes(model: Model, fruit: pd.DataFrame) -> None:
    drawn = model.impute(count=2, mark=True)
    assert list(drawn["imputation"]) == [1] * 60 + [2] * 60
    assert not drawn.isna().any(axis=None)
    assert list(drawn.index[drawn["grams_filled"]]) == ["f1", "f1"]
    pd.testing.assert_frame_equal(drawn[list(fruit)].iloc[66:], fruit.iloc[6:])


def test_synthetic_frames_keep_labels_and_dtypes(model: Model, fruit: pd.DataFrame) -> None:
    made = model.synthesize()
    assert len(made) == len(fruit)
    pd.testing.assert_series_equal(made.dtypes, fruit.dtypes)
    assert set(model.synthesize(count=20, given=MELON, seed=1)["kind"]) == {"melon"}


def test_audits_rows(model: Model, fruit: pd.DataFrame) -> None:
    audit = model.audit(fruit, target="kind", min_count=3)
    verdicts = {part["part"]: part["verdict"] for part in audit["parts"]}
    assert (verdicts["columns"], verdicts["copies"]) == ("pass", "fail")
    assert not audit
    assert repr(audit).startswith("FAIL")


def test_judges_rows_and_batches(model: Model) -> None:
    rows = model.simulate(count=40, seed=1).set_axis([f"r{at}" for at in range(40)])
    rows.loc["r7", "grams"] = 1e6
    worst = model.outliers(rows, top=1)
    assert list(worst.index) == ["r7"]
    assert worst["columns"].iloc[0].startswith("grams")
    changes = model.drift(rows.drop(columns="shelf"), columns=["shelf", "kind"])
    assert changes[["columns", "change"]].to_numpy().tolist() == [["shelf", "lost column"]]
    scores = model.logp(rows.drop(columns="shelf"), omitted=True)
    assert "shelf" in str(scores.loc["r0", "omitted"])
    assert list(model.logp(MELON, omitted=True)) == ["logp", "omitted"]
    assert model.rules()["exceptions"].sum() == len(model.rules(exceptions=True))


def test_checks_and_repairs_under_the_frames_labels(model: Model, fruit: pd.DataFrame) -> None:
    clean = fruit.loc[["f10", "f11"]].assign(shelf="top", grams=[51.3, 902.4])
    rows = clean.assign(shelf=["top", "TOP"], grams=[-999, 902.4])
    found = model.check(rows).dropna(subset="column")
    assert set(zip(found["id"], found["column"], found["value"], strict=True)) == {
        ("f10", "grams", -999),
        ("f11", "shelf", "TOP"),
    }
    assert_frame_equal(model.repair(rows), clean.assign(grams=[np.nan, 902.4]))
    assert_frame_equal(model.repair(), fruit)
    assert list(model.check().columns)[:3] == ["id", "column", "value"]
