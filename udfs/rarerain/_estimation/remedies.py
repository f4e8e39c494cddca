"""Where a method has no estimate, the change that would give one. Each is tried before it is offered."""

from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.fitter import Fitter
from rarerain._registry import FALLBACK
from rarerain._statistics.arrays import Floats, Ints
from rarerain._status import ANSWERED, Status

_RECORD_YEARS = (50, 40, 30, 20, 10)
_STATION_YEARS = (1000, 500, 200, 100)
_CURED_BY_SETTINGS = (
    Status.RECORDS_TOO_SHORT,
    Status.TOO_FEW_STATION_YEARS,
    Status.REGRESSION_RECORDS_TOO_SHORT,
    Status.TOO_FEW_GAUGES,
)
_CURED_BY_FALLBACK = (*_CURED_BY_SETTINGS, Status.TOO_FEW_POINTS, Status.NO_MEAN_ANNUAL, Status.TOO_FEW_WET_YEARS)


def remedies(
    estimator: Estimator, basis: Basis, place: tuple[Floats, Floats], minutes: Floats, statuses: Ints
) -> list[str | None]:
    """For each row of a table at one place, a sentence on what would give it an estimate, or None."""
    rows = list(zip(minutes.tolist(), statuses.tolist(), strict=True))
    found = {row: _remedy(estimator, basis, place, *row) for row in set(rows) if row[1] in _CURED_BY_FALLBACK}
    return [found.get(row) for row in rows]


def _remedy(estimator: Estimator, basis: Basis, place: tuple[Floats, Floats], asked: float, status: int) -> str | None:
    fitter = estimator.fitter(basis)
    assert fitter, "a fit gave the status"
    failed = fitter.minutes[fitter.fits(*place)[0]["status"] == status]
    minutes = int(failed[np.abs(np.log(failed / asked)).argmin()])
    fitted = partial(_status, fitter, place, minutes)
    if status in _CURED_BY_SETTINGS:
        section = basis.settings.demanding_section(basis.method)
        for values in _lower_demands(fitter, section, minutes):
            if fitted(replace(basis, settings=basis.settings.changed({section: values}))) == Status.OK:
                settings = " and ".join(f"{section}.{name} = {value}" for name, value in values.items())
                return f"{settings} in rarerain.toml would give an estimate here."
    if fitted(replace(basis, method=FALLBACK)) in ANSWERED:
        return f"The method {FALLBACK} would give an estimate here."
    return None


def _status(fitter: Fitter, place: tuple[Floats, Floats], minutes: int, basis: Basis) -> int:
    trial = Fitter(basis.method, {minutes: fitter.records[minutes]}, basis.settings, fitter.describe)
    return int(trial.fit_afresh(*place)["status"][0, 0])


def _lower_demands(fitter: Fitter, section: str, minutes: int) -> list[dict[str, int]]:
    """Settings that the store has enough years for, with the smallest change first."""
    own, lengths = vars(getattr(fitter.settings, section)), fitter.records[minutes].lengths
    wanted, shortest = own.get("station_years", 0), own["min_years"]
    regions = [wanted, *(years for years in _STATION_YEARS if years < wanted)]
    records = [shortest, *(years for years in _RECORD_YEARS if years < shortest)]
    changes = [
        {name: value for name, value in (("min_years", record), ("station_years", region)) if value != own.get(name, 0)}
        for region, record in product(regions, records)
        if lengths[lengths >= record].sum() >= region
    ]
    return [change for change in changes if change]
