"""Plant small faults one at a time in a copy of the code, and see whether the tests near each one fail.

Set RARERAIN_FAULTS to some of their numbers, such as "3 17", to plant only those.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Figure
from benchmarks.networks import DATA, new_folder

ROOT = Path(__file__).parents[1]


class Fault(NamedTuple):
    what: str
    path: str
    right: str
    wrong: str
    tests: str
    """The tests of its subject. Those of the statistics alone, uncompiled, come first for a fault in the statistics."""


FAULTS = [
    Fault("Gringorten's constant", "_statistics/gumbel.py", "+ 1) - 0.44)", "+ 1) - 0.4)", "sql_functions"),
    Fault("a daily gauge gets hourly factors", "_statistics/sliding.py", ">= 1440", "> 1440", "loading sql_functions"),
    Fault("the sign of dry years", "_statistics/dry_years.py", "* (1 - dry_chance)", "* (1 + dry_chance)", "checks"),
    Fault(
        "limits are one-sided",
        "_statistics/resampling.py",
        "freedom, (1 + level) / 2",
        "freedom, level",
        "sql_functions",
    ),
    Fault("a life is a year short", "_statistics/climate/risk.py", "-self.years *", "-(self.years - 1) *", "climate"),
    Fault(
        "TP-29 takes km2", "_statistics/areal/formulas.py", "-0.01 * square_miles", "-0.01 * area_km2", "sql_functions"
    ),
    Fault("the GEV ignores eta", "_statistics/moments/gev.py", "k - math.log(eta + 1)", "k - 0.0", "sql_functions"),
    Fault(
        "blocks alternate backwards",
        "_statistics/hyetographs/nested.py",
        "- (offsets > 0)",
        "- (offsets < 0)",
        "storms",
    ),
    Fault("the sign of duration in Ne", "_statistics/forgex/netmax.py", "- 0.027 *", "+ 0.027 *", "sql_functions"),
    Fault(
        "a just long enough record is out of reach",
        "_statistics/spatial/reach.py",
        "] >= searches",
        "] > searches",
        "refit",
    ),
    Fault("hundredths of an inch", "_readers/units.py", '"hundredths_in": 0.254', '"hundredths_in": 0.245', "readers"),
    Fault(
        "a spreadsheet's first day", "_readers/dates.py", "datetime(1899, 12, 30)", "datetime(1899, 12, 31)", "readers"
    ),
    Fault("12 pm is midnight", "_readers/dates.py", "hour % 12 + 12", "hour + 12", "readers"),
    Fault(
        "the sign of a zone's minutes",
        "_readers/dates.py",
        'int(zone[0] + (zone[3:] or "0"))',
        'int(zone[3:] or "0")',
        "readers",
    ),
    Fault(
        "Atlas 14's feet are metres",
        "_readers/agencies/atlas14.py",
        'metres(text, "ft")',
        'metres(text, "m")',
        "readers",
    ),
    Fault("KNMI's morning", "_readers/agencies/knmi.py", "hours=8 if", "hours=9 if", "readers"),
    Fault(
        "a new step makes nothing stale",
        "sql/refit/compare.sql",
        "occurred_on, step_minutes, flagged",
        "occurred_on, flagged",
        "refit",
    ),
    Fault("a small change is not published", "sql/refit/commit.sql", "<= 1e-12 * abs(b)", "<= 1e-3 * abs(b)", "refit"),
    Fault(
        "the index's reach is the curve's",
        "_refit/staleness.py",
        'curves["index_search_km"]',
        'curves["search_km"]',
        "refit",
    ),
    Fault(
        "a new level leaves old limits", "_refit/staleness.py", " {limits.level} {limits.res", " {limits.res", "refit"
    ),
]


def run() -> Iterator[Figure]:
    copy = new_folder()
    for folder, to in (
        ("udfs", "udfs"),
        ("sql", "udfs/rarerain/sql"),
        *((name, name) for name in ("tests", "benchmarks")),
    ):
        shutil.copytree(ROOT / folder, copy / to, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    numbers = [int(word) for word in os.environ.get("RARERAIN_FAULTS", "").split()] or range(1, len(FAULTS) + 1)
    caught = 0
    for number in numbers:
        fault = FAULTS[number - 1]
        path = copy / "udfs" / "rarerain" / fault.path
        text = path.read_text("utf-8")
        assert text.count(fault.right) == 1, f"fault {number} no longer fits {fault.path}"
        path.write_text(text.replace(fault.right, fault.wrong), "utf-8")
        failure = _first_failure(copy, fault)
        path.write_text(text, "utf-8")
        # A test that fails without the fault has caught nothing.
        assert not failure or not _failure(copy, failure[0], is_compiled=failure[1]), f"{failure[0]} always fails"
        caught += bool(failure)
        yield Figure(
            f"Fault {number}, {fault.what}", [bool(failure)], "caught", detail=failure[0] if failure else "MISSED"
        )
    yield Figure("Planted faults", [caught], f"caught of {len(numbers)}", at_least=0.95 * len(numbers))


def _first_failure(copy: Path, fault: Fault) -> tuple[str, bool] | None:
    if fault.path.startswith("_statistics") and (test := _failure(copy, "tests/statistics", is_compiled=False)):
        return test, False
    test = _failure(copy, *(f"tests/{folder}" for folder in fault.tests.split()), is_compiled=True)
    return (test, True) if test else None


def _failure(copy: Path, *tests: str, is_compiled: bool) -> str | None:
    """The first test that fails."""
    environment = os.environ | {"PYTHONPATH": str(copy / "udfs"), "RARERAIN_DATA": str(DATA)}
    environment |= {"NUMBA_DISABLE_JIT": str(int(not is_compiled)), "PYTHONDONTWRITEBYTECODE": "1"}
    chosen = ["-m", "not compiled"] * (not is_compiled)
    command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", *chosen, *tests]
    done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stdout + done.stderr
    return re.search(r"^(?:FAILED|ERROR) (\S+?)(?:\[| |$)", done.stdout, re.MULTILINE)[1] if done.returncode else None
