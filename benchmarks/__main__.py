"""Run the benchmarks on two cores. Each ratio is a median over rounds, with its least and greatest."""

import argparse
import os
from importlib import import_module

BENCHMARKS = [
    "forgex",
    "moments",
    "refits",
    "scale",
    "gate",
    "startup",
    "first_answer",
    "loading",
    "layouts",
    "limits",
    "methods",
    "hyetographs",
    "warming",
    "server",
    "page",
    "stored_curves",
    "kriging",
    "transposition",
    "storm_recovery",
    "storm_grids",
    "papers",
    "accuracy",
    "simulation",
    "sensitivity",
    "held_out",
    "official",
    "continuity",
    "faults",
    "kills",
    "planted_faults",
    "recipes",
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(BENCHMARKS)} (default: all)")
    names = parser.parse_args().names or BENCHMARKS
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {unknown.pop()}")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    for name in names:
        for figure in import_module(f"benchmarks.{name}").run():
            print(figure, flush=True)


if __name__ == "__main__":
    main()
