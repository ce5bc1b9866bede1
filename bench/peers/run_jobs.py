"""Prints a row of a Markdown table for each table, job and measure. bench/jobs.ts runs it."""

import argparse
import tempfile
from pathlib import Path

from jobs.fill import fill
from jobs.outliers import outliers
from jobs.predict import predict
from jobs.synthesize import synthesize
from jobs.trial import Trial

JOBS = {
    "predict": (predict, "LightGBM"),
    "fill": (fill, "MissForest"),
    "outliers": (outliers, "isolation forest"),
    "synthesize": (synthesize, "sequential CART"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", metavar="FILE:TARGET")
    parser.add_argument("--command", nargs="+", required=True)
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    options = parser.parse_args()

    print("| table | job | measure | loom | peer | the peer is |")
    print("| --- | --- | --- | --: | --: | --- |")
    for table in options.tables:
        file, _, target = table.rpartition(":")
        name = Path(file).name.split(".")[0]
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(options.command, Path(file), target, Path(folder))
            print(f"| {name} | fit | CPU seconds | {trial.fit_seconds:.1f} | | |")
            for job in options.jobs:
                run, peer = JOBS[job]
                for measure, (ours, theirs) in run(trial).items():
                    cells = [name, job, measure, f"{ours:.4g}", f"{theirs:.4g}", peer]
                    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
