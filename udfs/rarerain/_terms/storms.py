"""The names and limits of design storms, which the command line and the server need without the statistics."""

import os
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from rarerain._errors import ArgumentError

OWN_CURVE = ("alternating_block", "chicago", "euler_ii")
OF_A_DAY = ("nrcs_i", "nrcs_ia", "nrcs_ii", "nrcs_iii", "noaa_a", "noaa_b", "noaa_c", "noaa_d")
STRETCHED = ("huff_1", "huff_2", "huff_3", "huff_4", "feh_summer", "feh_winter")
OBSERVED = ("observed", "observed_1", "observed_2", "observed_3", "observed_4")
PATTERNS = (*OWN_CURVE, *OF_A_DAY, *STRETCHED, *OBSERVED)

MOST_STEPS = 100_000
# A burst is much rarer than its storm if it is passed this many times less often.
MUCH_RARER = 5
# The steps that HEC-HMS and DSS take, in minutes.
USUAL_STEPS = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440)

START = "2000-01-01 00:00"


class Format(NamedTuple):
    """A kind of file for design storms, with its suffixes and whether one file can hold many storms."""

    home: str
    """The `module.function` that writes it."""
    suffixes: tuple[str, ...]
    holds_many: bool = True


FORMATS = {
    "csv": Format("tables.as_csv", (".csv",)),
    "json": Format("tables.as_json", (".json",)),
    "swmm": Format("swmm.sections", (".inp", ".txt", ".dat")),
    "swmm-series": Format("swmm.series_file", (".dat", ".txt"), holds_many=False),
    "swmm-rain": Format("swmm.rain_file", (".dat", ".txt")),
    "hms": Format("hec.gauge_table", (".csv",), holds_many=False),
    "dss": Format("hec.dss_file", (".dss",)),
    "xlsx": Format("tables.workbook", (".xlsx",)),
}


def pattern_named(pattern: Any) -> Any:
    """A name in any case, with hyphens or spaces for its underscores. Anything else must be a file or a list."""
    if pattern is None:
        return OWN_CURVE[0]
    if isinstance(pattern, os.PathLike):
        pattern = os.fspath(pattern)
    if isinstance(pattern, Iterable) and not isinstance(pattern, str):
        return _as_lists(pattern)
    name = re.sub("[ -]", "_", str(pattern).lower())
    if name in PATTERNS:
        return name
    if not isinstance(pattern, str) or not re.search(r"[/\\]|\.\w+$", pattern):
        raise ArgumentError(f"pattern must be one of {', '.join(PATTERNS)}, or a file of your own, not {pattern!r}.")
    return pattern


def pattern_title(name: str) -> str:
    """As engineers know it."""
    family, _, kind = name.partition("_")
    quartile = f", quartile {kind}" * bool(kind)
    return {
        "euler": "Euler type II",
        "nrcs": f"NRCS type {kind.upper()}",
        "noaa": f"NOAA type {kind.upper()}",
        "huff": f"Huff{quartile}",
        "feh": f"FEH {kind}",
        "observed": f"Observed storms{quartile}",
        "own": "Your own",
    }.get(family, name.replace("_", " ").capitalize())


def patterns_that_serve(minutes: int) -> str:
    """Those that need only the storm's own depth."""
    names = ", ".join(OF_A_DAY * (minutes == 1440) + STRETCHED)
    return f"These patterns need no shorter duration: {names}, or a file of your own."


def _as_lists(values: Any) -> Any:
    """Plain lists of floats, from any arrays or tuples."""
    try:
        return (
            [_as_lists(one) for one in values]
            if isinstance(values, Iterable) and not isinstance(values, str)
            else float(values)
        )
    except (TypeError, ValueError):
        raise ArgumentError(
            f"pattern must be a name, a file or a list of numbers, and cannot hold {values!r}."
        ) from None
