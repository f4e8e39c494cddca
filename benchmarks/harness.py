"""Timing two jobs side by side, and reporting the ratio against its target."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

ROUNDS = 5


@dataclass(frozen=True)
class Figure:
    what: str
    values: list[float]
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""
    digits: int = 3

    def __str__(self) -> str:
        middle = float(np.median(self.values))
        spread = (
            f" ({min(self.values):.{self.digits}g} to {max(self.values):.{self.digits}g})"
            if len(self.values) > 1
            else ""
        )
        bounds = [
            f"{word} {bound:g}"
            for word, bound in (("at least", self.at_least), ("at most", self.at_most))
            if bound is not None
        ]
        met = (self.at_least or 0) <= middle <= (np.inf if self.at_most is None else self.at_most)
        target = f"; target {' and '.join(bounds)}: {'met' if met else 'MISSED'}" if bounds else ""
        return f"{self.what}: {middle:.{self.digits}g} {self.unit}{spread}{target}" + (
            f" [{self.detail}]" if self.detail else ""
        )


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def in_turns(*timers: Callable[[], float], rounds: int = ROUNDS) -> np.ndarray:
    """Each timer's seconds in each round. They take turns, so that a busy machine slows all alike."""
    return np.array([[timer() for timer in timers] for _ in range(rounds)]).T


def ratio(what: str, top: np.ndarray, bottom: np.ndarray, unit: str, **target: float) -> Figure:
    return Figure(
        what,
        list(top / bottom),
        unit,
        detail=f"{np.median(top):.3g} s over {np.median(bottom):.3g} s",
        **target,
    )


def peak_gigabytes(*words: object) -> float:
    """The most memory that a `rarerain` command holds."""
    program = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output([sys.executable, "-c", program, sys.executable, "-m", "rarerain", *map(str, words)])
    return int(peak) / (2**30 if sys.platform == "darwin" else 2**20)


def require_same(what: str, ours: object, theirs: object, tolerance: float) -> None:
    np.testing.assert_allclose(
        np.array(ours, float), np.array(theirs, float), rtol=tolerance, atol=tolerance, err_msg=what
    )
