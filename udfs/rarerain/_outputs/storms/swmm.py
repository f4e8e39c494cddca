"""Storms for EPA SWMM, which stamps each step with its start."""

import textwrap
from collections.abc import Iterable, Iterator
from datetime import datetime

from rarerain._explained_results.storms import DesignStorms, Storm
from rarerain._outputs.storms.steps import provenance, summary, times_of, values_of

_FLOW_UNITS = {"mm": "CMS, LPS or MLD", "in": "CFS, GPM or MGD"}


def sections(made: DesignStorms, start: datetime) -> str:
    """The two sections of an input file. Each storm has a rain gauge that declares its step and kind."""
    lines = [*_comments([*provenance(made), units_note(made)]), "", "[RAINGAGES]"]
    lines += [f"{_gauge(made, storm)} TIMESERIES {storm.name}" for storm in made.storms]
    lines += ["", "[TIMESERIES]"]
    for storm in made.storms:
        lines += [*_comments([summary(made, storm)]), *(f"{storm.name} {step}" for step in _steps(made, storm))]
    return "\n".join([*lines, ""])


def series_file(made: DesignStorms, start: datetime) -> str:
    """An external time series, in hours and minutes from the start of the simulation."""
    [storm] = made.storms
    gauge = f"Its rain gauge: {_gauge(made, storm)} TIMESERIES {storm.name}"
    return "\n".join(
        [*_comments([*provenance(made), summary(made, storm), units_note(made), gauge]), *_steps(made, storm), ""]
    )


def rain_file(made: DesignStorms, start: datetime) -> str:
    """Each storm is a station. SWMM tells this format by its first lines, so it has no comments."""
    return "".join(
        f"{storm.name} {time:%Y %m %d %H %M} {value:.6f}\n"
        for storm in made.storms
        for time, value in zip(times_of(storm, start), values_of(storm, made.terms), strict=False)
    )


def gauge_for_rain_file(made: DesignStorms, storm: Storm, file_name: str) -> str:
    """The line of [RAINGAGES] that reads a storm from a `rain_file`."""
    return f'{_gauge(made, storm)} FILE "{file_name}" {storm.name} {made.terms.units.upper()}'


def _gauge(made: DesignStorms, storm: Storm) -> str:
    return f"{storm.name} {'INTENSITY' if made.terms.intensity else 'VOLUME'} {_clock(storm.step_minutes)} 1.0"


def _steps(made: DesignStorms, storm: Storm) -> Iterator[str]:
    for step, value in enumerate(values_of(storm, made.terms)):
        yield f"{_clock(step * storm.step_minutes)} {value:.6f}"


def units_note(made: DesignStorms) -> str:
    """A sentence on the flow units that the model must have, since SWMM takes the unit of rain from them."""
    flows = _FLOW_UNITS[made.terms.units]
    return f"The values are in {made.terms.unit_in_words}, so the model's flow units must be {flows}."


def _clock(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"


def _comments(texts: Iterable[str]) -> list[str]:
    """A user's name can neither end the comment nor pass SWMM's limit on a line."""
    plain = ("".join(letter if letter.isprintable() else " " for letter in text) for text in texts)
    return [f";{line}" for text in plain for line in textwrap.wrap(text, 110)]
