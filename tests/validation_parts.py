"""What the scripts in validation/ share."""

import csv
import sys
import tempfile
from pathlib import Path

from harness import Runner


def run_parts(*parts):
    """Runs the parts that the command line names, or all, and fails if one returns false."""
    known = {part.__name__: part for part in parts}
    names = sys.argv[1:] or list(known)
    for name in names:
        if name not in known:
            sys.exit(f"no part '{name}'; choose from {', '.join(known)}")
    with tempfile.TemporaryDirectory() as directory:
        swm = Runner(Path(directory))
        missed = [name for name in names if not known[name](swm)]
    sys.exit(f"missed: {', '.join(missed)}" if missed else 0)


def score_at_gauges(swm, title, run, gauges):
    """Prints the errors of each constituent, and returns M2's signal, rms and median in m."""
    swm.command("swm-compare", run.file("_harmonics.nc"), "--gauges", gauges, "--csv", "scores.csv")
    scores = {}
    with open(swm.directory / "scores.csv") as table:
        for row in csv.DictReader(table):
            score = {key: float(row[f"{key}_m"]) for key in ("signal", "rms", "median")}
            scores[row["constituent"]] = score
            print(f"{title}: {row['constituent']} at {row['gauges']} gauges,",
                  ", ".join(f"{key} {100 * value:.2f} cm" for key, value in score.items()),
                  flush=True)
    return scores["M2"]
