"""A thousand kills at random moments, across loading, approving, refitting, exporting and backing up."""

from collections import Counter
from collections.abc import Iterator

from benchmarks.harness import Figure
from benchmarks.networks import new_folder
from tests.kills import run_kills
from tests.services import postgres


def run() -> Iterator[Figure]:
    struck = Counter[str]()
    with postgres() as url:
        for seed in range(5):
            struck += run_kills(new_folder(), url, 200, seed)
    detail = ", ".join(f"{count} in {step}" for step, count in struck.items())
    yield Figure("Kills that lost nothing and left nothing half made", [struck.total()], "kills", 1000, None, detail, 4)
