"""Storms for HEC-HMS, which takes depths and stamps each step with its end."""

import tempfile
from datetime import datetime
from pathlib import Path

from rarerain._errors import ArgumentError, RarerainError, needing
from rarerain._explained_results.storms import DesignStorms
from rarerain._outputs.storms.steps import times_of, values_of
from rarerain._terms.storms import USUAL_STEPS
from rarerain._wording import MONTHS


def gauge_table(made: DesignStorms, start: datetime) -> str:
    """The rows of a precipitation gage of incremental depths."""
    _check(made)
    [storm] = made.storms
    steps = zip(times_of(storm, start)[1:], values_of(storm, made.terms), strict=True)
    lines = [f"{time:%d}{MONTHS[time.month][:3]}{time:%Y,%H:%M},{value:.6f}" for time, value in steps]
    return "\n".join([f"date,time,depth_{made.terms.units}", *lines, ""])


def dss_file(made: DesignStorms, start: datetime) -> bytes:
    """A record /RARERAIN/name/PRECIP-INC//step/pattern/ for each storm."""
    _check(made)
    with needing("dss"):
        from hecdss import HecDss, RegularTimeSeries
    try:
        HecDss.set_global_debug_level(0)
    except OSError as error:
        raise RarerainError(f"The DSS library does not load on this machine ({error}). Use the format hms.") from None
    with tempfile.TemporaryDirectory() as folder:
        with HecDss(str(path := Path(folder) / "storms.dss")) as file:
            for storm in made.storms:
                series = RegularTimeSeries.create(
                    values_of(storm, made.terms),
                    times=times_of(storm, start)[1:],
                    units=made.terms.units.upper(),
                    data_type="PER-CUM",
                    path=f"/RARERAIN/{storm.name}/PRECIP-INC//{_interval(storm.step_minutes)}/{made.pattern}/",
                )
                if file.put(series):
                    raise RarerainError(f"The DSS library could not write {storm.name}. Use the format hms.")
        return path.read_bytes()


def _interval(minutes: int) -> str:
    return "1Day" if minutes == 1440 else f"{minutes}Minute" if minutes < 60 else f"{minutes // 60}Hour"


def _check(made: DesignStorms) -> None:
    if made.terms.intensity:
        raise ArgumentError("HEC-HMS takes the depth of each step. Leave out --intensity.")
    for step in {storm.step_minutes for storm in made.storms} - set(USUAL_STEPS):
        raise ArgumentError(f"HEC-HMS has no step of {step} minutes. Choose from {', '.join(map(str, USUAL_STEPS))}.")
