"""Advances Lace's chains on a case, then scores the test rows, fills cells and times queries."""

import argparse
import itertools
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import lace
import pandas as pd
import polars as pl
from case import Case, Stopwatch, read_case, report

SAMPLES = 8
DRAWS_PER_CELL = 301
# bench/query-speed.ts asks loom for the same amounts, and times it in the same way.
TIMED_ROWS = 5000
TIMED_COLUMNS = 20
TIMED_CELLS_PER_COLUMN = 20
WARM_UP_SECONDS = 2
ROUND_SECONDS = 0.1
ROUNDS = 5


def start_engine(case: Case) -> lace.Engine:
    table = pl.from_pandas(case.train.rename_axis("ID"), include_index=True)
    guessed = lace.Codebook.from_df("case", table)
    codebook = lace.Codebook.empty("case").set_row_names(list(case.train.index))
    columns = []
    for name in case.train.columns:
        if name in case.reals:
            columns.append(guessed.column_metadata[name])
        else:
            levels = case.levels(name)
            values = lace.ValueMap.string(levels)
            columns.append(lace.ColumnMetadata.categorical(name, len(levels), value_map=values))
    codebook = codebook.append_column_metadata(columns)
    codebook = codebook.set_state_prior_process(lace.PriorProcess.dirichlet())
    codebook = codebook.set_view_prior_process(lace.PriorProcess.dirichlet())
    return lace.Engine.from_df(table, codebook=codebook, n_states=SAMPLES, rng_seed=1)


def mean_logp(engine: lace.Engine, test: pd.DataFrame) -> float:
    """Lace takes no empty cells, so rows are scored together when the same cells are present."""
    total = 0.0
    for _, rows in test.groupby(test.notna().apply(tuple, axis=1)):
        present = rows.dropna(axis=1)
        if not present.empty:
            scores = engine.logp(pl.from_pandas(present))
            total += scores if isinstance(scores, float) else scores.sum()
    return total / len(test)


def fill(engine: lace.Engine, case: Case) -> pd.DataFrame:
    rows = case.masked.to_dict("index")
    for row in rows.values():
        given = {name: value for name, value in row.items() if pd.notna(value)}
        empty = [name for name in row if name not in given]
        if not empty:
            continue
        draws = engine.simulate(empty, given=given or None, n=DRAWS_PER_CELL)
        for name in empty:
            row[name] = draws[name].median() if name in case.reals else min(draws[name].mode())
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name=case.masked.index.name))


def seconds_of(query: Callable[[], object], budget: float) -> float:
    """The mean CPU time of as many calls as fill the budget."""
    start = time.process_time()
    calls = 0
    while (spent := time.process_time() - start) < budget:
        query()
        calls += 1
    return spent / calls


def microseconds_each(count: int, query: Callable[[], object]) -> float:
    seconds_of(query, WARM_UP_SECONDS)
    return median(seconds_of(query, ROUND_SECONDS) for _ in range(ROUNDS)) * 1e6 / count


def time_queries(engine: lace.Engine) -> dict[str, float]:
    columns = engine.columns
    some = columns[:TIMED_COLUMNS]
    pairs = list(itertools.combinations(some, 2))
    stored = list(range(TIMED_CELLS_PER_COLUMN))
    rows = engine.simulate(columns, n=TIMED_ROWS)
    size = 0
    for sample in range(SAMPLES):
        groups = [max(assignment) + 1 for assignment in engine.row_assignments(sample)]
        size += sum(groups[kind] for kind in engine.column_assignment(sample))
    return {
        "size": size,
        "logp": microseconds_each(TIMED_ROWS, lambda: engine.logp(rows)),
        "simulate": microseconds_each(TIMED_ROWS, lambda: engine.simulate(columns, n=TIMED_ROWS)),
        "impute": microseconds_each(
            len(some) * len(stored), lambda: [engine.impute(name, stored) for name in some]
        ),
        "mi": microseconds_each(len(pairs), lambda: engine.mi(pairs, mi_type="unnormed")),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--iterations", type=int, required=True)
    parser.add_argument("--moves", help="one of Lace's named sets of transitions")
    parser.add_argument("--resume", type=Path, help="the output folder of the run to continue")
    options = parser.parse_args()

    case = read_case(options.case)
    saved = options.resume and lace.Engine.load(options.resume / "engine.lace")
    stopwatch = Stopwatch()
    engine = saved or start_engine(case)
    engine.update(options.iterations, transitions=options.moves, quiet=True)
    cost = stopwatch.cost()
    engine.save(options.output / "engine.lace")
    scores = {"logp": mean_logp(engine, case.test), "queries": time_queries(engine)}
    report(options.output, {**cost, **scores}, fill(engine, case))


if __name__ == "__main__":
    main()
