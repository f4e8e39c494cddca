"""What to tell a user about a doubtful value, and the commands that settle it."""

import shlex
from collections.abc import Mapping
from typing import Any

from rarerain._errors import one_of

SET_ASIDE_FOR = ("missing code", "above the world record", "marked as bad", "false zeros")
OTHER_FLAGS = (
    "above its record",
    "above neighbours",
    "below a shorter duration",
    "duplicate record",
    "false zeros",
    "gauge moved",
    "incomplete years",
    "marked as suspect",
    "midnight misdated",
    "not homogeneous",
    "repeated value",
    "running totals",
    "storm of two years",
    "stuck value",
    "unit slip",
    "weekend totals",
    "zero maximum",
)
_PLAIN_FLAGS = {
    "above its record": "far above the rest of its record",
    "above neighbours": "far above the neighbouring gauges",
    "below a shorter duration": "less rain than in a shorter time",
    "duplicate record": "a copy of another gauge's record",
    "false zeros": "zeros that seem to stand for gaps",
    "midnight misdated": "midnight's rain given to the wrong day",
    "missing code": "a code for a missing value",
    "not homogeneous": "a step or a trend in the record",
    "storm of two years": "one storm counted in two years",
    "unit slip": "values that seem to be in the wrong unit",
    "weekend totals": "several days' rain read as one day's",
    "zero maximum": "a whole year with no rain",
}
INCOMPLETE_YEARS = "The view year_screening lists them, and series.min_share in rarerain.toml sets the rule."
UNDECLARED_STEP = (
    "If they come from readings at fixed times, such as once a day, the depths are up to 14% too low, as no factor "
    "turns them into those of a sliding window."
)


def flag_named(name: str | None) -> str | None:
    """Hyphens may stand for spaces, so that no shell needs quotes."""
    return name and one_of(name.replace("-", " "), "flag", dict.fromkeys(SET_ASIDE_FOR + OTHER_FLAGS))


def plain_flag(flag: str) -> str:
    """For a reader who has not met the flags' names."""
    return _PLAIN_FLAGS.get(flag, flag)


def accept_command(gauge_id: str, flag: str) -> str:
    return _on_gauge("accept", gauge_id, f"--flag {flag.replace(' ', '-')}")


def exclude_command(gauge_id: str, flag: str) -> str:
    return _on_gauge("exclude", gauge_id, f'--flag {flag.replace(" ", "-")} --reason "{flag}"')


def declare_commands(load: Mapping[str, Any]) -> tuple[str, str]:
    """For a row of undeclared_loads: the command for its likeliest step, and that for maxima which slide already."""
    minutes, command = load["shortest_minutes"], f"rarerain declare --load {load['load_id']}"
    step = "24" if minutes % 1440 == 0 else "1" if minutes % 60 == 0 else f"{minutes}/60"
    return f"{command} --step-hours {step}", f"{command} --sliding"


def undeclared_advice(load: Mapping[str, Any]) -> str:
    fixed, sliding = declare_commands(load)
    return f"{UNDECLARED_STEP} Declare the step, as in `{fixed}`, or that they slide already: `{sliding}`."


def years_text(finding: Mapping[str, Any]) -> str:
    first, last = finding["first_year"], finding["last_year"]
    return "" if first is None else str(first) if first == last else f"{first} to {last}"


def _on_gauge(command: str, gauge_id: str, options: str) -> str:
    quoted = shlex.quote(gauge_id)
    return (
        f"rarerain {command} {options} -- {quoted}" if gauge_id[0] == "-" else f"rarerain {command} {quoted} {options}"
    )
