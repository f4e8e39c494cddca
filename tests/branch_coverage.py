"""Report the last run of `coverage`, and fail unless enough branches were taken. Its own limit counts lines too."""

import json
import sys
import tempfile
from pathlib import Path

from coverage import Coverage

LEAST_SHARE = 0.9

if __name__ == "__main__":
    measured = Coverage()
    measured.load()
    measured.report(skip_covered=True, show_missing=True)
    with tempfile.TemporaryDirectory() as folder:
        measured.json_report(outfile=str(summary := Path(folder) / "coverage.json"))
        totals = json.loads(summary.read_text("utf-8"))["totals"]
    taken, branches = totals["covered_branches"], totals["num_branches"]
    print(f"The tests take {taken} of the statistics' {branches} branches, which is {taken / branches:.1%}.")
    if taken < LEAST_SHARE * branches:
        sys.exit(f"That is under {LEAST_SHARE:.0%}. Add tests for the lines that are listed as missing.")
