"""What survives the trip."""

import datetime as dt
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import polars.testing
import pytest
from conftest import QUICK, Model
from pandas.testing import assert_frame_equal, assert_index_equal, assert_series_equal

import loom_crosscat as loom

# Some of these odd columns rightly draw remarks.
pytestmark = pytest.mark.filterwarnings("ignore::loom_crosscat.LoomWarning")
COUNT = 30
UNUSED = ["huge", "empty"]


def make_zoo() -> pd.DataFrame:
    """A column of each dtype, with a gap in the first row wherever the dtype can have one."""
    steps = np.arange(COUNT)
    instants = pd.date_range("2024-03-20 08:00:00.123456789", periods=COUNT, freq="25h")
    gapped: dict[Any, Any] = {
        "float32": (steps / 10).astype("float32"),
        "Float64": pd.array(steps / 7, "Float64"),
        "UInt8": pd.array(steps * 8, "UInt8"),
        "huge": pd.array(2**60 + steps**3 * 1001, "Int64"),
        "arrow": pd.Series(steps * 3, dtype="int32[pyarrow]"),
        "string": pd.array([" padded ", "café"] * 15, "string"),
        "object": pd.Series(["a", "b"] * 15, dtype=object),
        "digits": ["007", "12", "1.50"] * 10,
        "mixed": pd.Series([1, "two", 3.5] * 10, dtype=object),
        "truth": pd.Series([True, False] * 15, dtype=object),
        "codes": pd.Categorical([30, 10, 20] * 10, [30, 20, 10, 0]),
        "places": pd.Categorical(["NA", "None", "-"] * 10),
        "bins": pd.cut(steps, 3),
        "nanoseconds": instants,
        "zoned": instants.floor("s").tz_localize("Europe/Paris"),
        "date": instants.date,
        "time": [dt.time(step % 24, step) for step in range(COUNT)],
        "month": pd.period_range("2020-01", periods=COUNT, freq="M"),
        "duration": pd.to_timedelta(steps * 90.5, unit="s"),
        "decimal": [Decimal(step) / 4 for step in range(COUNT)],
        7: steps * 1.5,
    }
    frame = pd.DataFrame(
        {label: pd.Series(cells).mask(steps == 0) for label, cells in gapped.items()}
    )
    frame = frame.assign(int8=(steps % 9).astype("int8"), bool=steps % 2 == 0, empty=np.nan)
    frame[" list "] = [["x", "y"], ["y"]] * 15
    return frame.set_axis(pd.MultiIndex.from_product([["p", "q"], range(15)], names=["a", "b"]))


@pytest.fixture(scope="module")
def zoo_model() -> Model:
    zoo = make_zoo()
    model = loom.fit(zoo, samples=1, passes=1, progress=False)
    assert_frame_equal(zoo, make_zoo())
    # Nor does the model depend on what becomes of the caller's frame.
    zoo.iloc[:, 0] = np.float32(-1)
    return model


def test_impute_fills_the_gaps_and_changes_nothing_else(zoo_model: Model) -> None:
    with pytest.warns(loom.LoomWarning, match=r"Gaps stay in \['huge', 'empty'\]"):
        zoo, filled = make_zoo(), zoo_model.impute()
    assert_frame_equal(filled.iloc[1:], zoo.iloc[1:], check_exact=True)
    assert list(filled.columns[filled.isna().any()]) == UNUSED
    for label in "truth", "date", "time", "decimal", "digits":
        assert type(filled[label].iloc[0]) is type(zoo[label].iloc[1])
    assert abs(filled["zoned"].iloc[0] - zoo["zoned"].iloc[15]) < pd.Timedelta(days=30)


def test_predict_fills_the_gaps_and_changes_nothing_else(zoo_model: Model) -> None:
    zoo = make_zoo()
    filled = zoo_model.predict(zoo)
    assert_frame_equal(zoo, make_zoo())
    assert_frame_equal(filled.iloc[1:], zoo.iloc[1:], check_exact=True)
    assert list(filled.columns[filled.isna().any()]) == UNUSED


def test_a_saved_model_remembers_index_and_dtypes(zoo_model: Model) -> None:
    zoo_model.save("zoo")
    zoo, filled = make_zoo(), loom.query("zoo").impute()
    assert_index_equal(filled.index, zoo.index)
    assert_series_equal(filled.dtypes, zoo.dtypes)
    exact = ["float32", "UInt8", "codes", "places", "bins", "zoned", "date", "month", "duration"]
    assert_frame_equal(filled[exact].iloc[1:], zoo[exact].iloc[1:], check_exact=True)


def test_labels_and_values_of_any_type_can_be_asked_about(zoo_model: Model) -> None:
    row: Any = make_zoo().loc[("q", 3)]
    assert zoo_model.datum(("q", 3), [7, "zoned"]) == {7: row[7], "zoned": row["zoned"]}
    given = {label: row[label] for label in zoo_model.columns if label != " list "}
    assert zoo_model.logp(values=given) == pytest.approx(zoo_model.logp(given))
    assert list(zoo_model.novelty(("q", 3)).index) == [("q", 3)]


def test_repeated_labels_and_missing_value_codes(fruit: pd.DataFrame) -> None:
    frame = fruit[["grams", "shelf"]].set_axis([5, 5, *range(10, 68)]).fillna(-200)
    frame.loc[10, "shelf"] = "?"
    model = loom.fit(frame, missing=[-200], **QUICK)
    filled = model.impute()
    assert_index_equal(filled.index, frame.index)
    assert filled["grams"].min() > 0
    assert set(filled["shelf"]) == {"top", "low"}
    assert model.impute(table=False)["id"].tolist() == [5, 10]
    assert model.datum(11)["grams"] == frame["grams"][11]
    with pytest.raises(loom.LoomError, match='2 rows have the label "5"'):
        model.datum(5)


def test_repeated_column_names_are_refused() -> None:
    with pytest.raises(loom.LoomError, match='2 columns named "1"'):
        loom.fit(pd.DataFrame([[1, 2]], columns=[1, "1"]))


def test_polars_in_gives_polars_out(fruit: pd.DataFrame) -> None:
    frame = pl.from_pandas(fruit.reset_index()).with_columns(
        pl.col("size").cast(pl.String).cast(pl.Enum(["tiny", "middling", "huge"])),
        pl.col("kind").cast(pl.String).cast(pl.Categorical),
        pl.col("grams").cast(pl.Float32).fill_null(float("nan")),
        pl.col("seeds").cast(pl.UInt16),
        pl.col("picked").dt.replace_time_zone("Asia/Tokyo").alias("zoned"),
        pl.col("picked").dt.date(),
    )
    model = loom.fit(frame, id_column="tag", **QUICK)
    for filled in model.impute(), model.predict(frame):
        polars.testing.assert_frame_equal(filled[6:], frame[6:], check_exact=True)
        assert filled.fill_nan(None).drop_nulls().height == 60
    assert model.simulate().schema == frame.drop("tag").schema
    assert model.columns["size"] == "ordinal"
    assert model.logp(frame[:2])["id"].to_list() == [0, 1]
    assert model.rowsim(["f1", "f2"]).columns == ["id", "f1", "f2"]
    assert model.depprob(["kind"]).to_dicts() == [{"column": "kind", "kind": 1}]
    assert model.impute(table=False)["value"][0] == "plum"


def test_units_durations_and_offsets_come_back_as_they_were_given(tmp_path: Path) -> None:
    steps = range(40)
    frame = pd.DataFrame(
        {
            "mass": [f"{60 + step}.{step % 10} kg" for step in steps],
            "lap": [f"{30 + step}:{step + 10}" for step in steps],
            "age": [999 if step % 8 == 1 else 20 + step for step in steps],
            "at": [f"2024-03-{10 + step // 2} {9 + step % 2:02}:00+10:00" for step in steps],
        }
    )
    frame.loc[0, ["mass", "lap"]] = None
    model = loom.fit(frame, **QUICK)
    filled = model.impute()
    assert_frame_equal(filled.iloc[1:], frame.iloc[1:])
    for rows in filled, model.simulate(count=50):
        assert rows["mass"].str.fullmatch(r"\d+\.\d kg").all()
        assert rows["lap"].str.fullmatch(r"\d+:\d\d").all()
        assert rows["age"].dtype == "int64"
    assert 1800 < model.predict(target="lap").value < 4200

    frame.to_csv(tmp_path / "rows.csv", index=False)
    drawn = loom.fit(tmp_path / "rows.csv", **QUICK).simulate(count=50)
    assert drawn["lap"].dtype.kind == "m"
    assert drawn["at"].dt.hour.isin([9, 10]).mean() > 0.9
