"""What models of ellipses and of grids have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rarerain._settings import LimitSettings
from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.arrays import Floats
from rarerain._statistics.transposition.counts import Count
from rarerain._status import Status

PRESET = "midwest-1990"
CENTRES = ("kernel", "normal", "uniform", "mixed")
TAILS = ("exponential", "pareto")
FAILS_ITS_CHECK = (Status.MODEL_TOO_LOW, Status.MODEL_TOO_HIGH)

Row = dict[str, Any]


class Definition(NamedTuple):
    """A row of `storm_models`."""

    catalogue: str
    centres: str
    region: str | None
    cutoff_mm: float | None
    tail: str
    edge_mm: float | None
    rescale: bool


class Area(NamedTuple):
    """A circle, or a catchment of the store."""

    latitude: float
    longitude: float
    area_km2: float
    catchment_id: str | None = None
    outline: Outline | None = None


@dataclass(frozen=True)
class Sampling:
    """How a curve is integrated: the number of samples, their seed, and any changes to the model."""

    samples: int
    seed: int
    changes: dict[str, float]
    """Parameters that replace the model's own."""


class Curve(ABC):
    """One model over one area."""

    threshold_mm: float
    """Storms that the catalogue lacks can bring smaller depths too."""

    @abstractmethod
    def exceedance(self, depth_mm: float) -> tuple[float, float]:
        """The annual probability that the mean depth over the area reaches so many mm, and its numerical error."""

    @abstractmethod
    def depth(self, probability: float) -> float:
        """The mean depth in mm with that annual probability, or NaN if no depth has it."""

    @abstractmethod
    def caution(self, depth_mm: float) -> Status:
        """What else a reader must know of a depth above the threshold."""

    @abstractmethod
    def limits(self, probabilities: Floats, depths_mm: Floats, settings: LimitSettings) -> Floats:
        """The lower and upper limits of those depths, from resampling the storms."""

    @abstractmethod
    def trace(self, depth_mm: float, placings: int) -> list[Row]:
        """The storms that bring a depth, with the greatest share first."""


class Model(ABC):
    """A storm model of one duration, which gives a `Curve` over an area and is checked against the gauges."""

    duration_hours: float
    own_status: Status
    """Before the check against the gauges."""
    is_fitted: bool

    @cached_property
    def counts(self) -> list[Count]:
        """The check. It is empty if the store has no maxima to check the model by."""
        return self._count() if self.is_fitted else []

    @cached_property
    def status(self) -> Status:
        """The gravest that applies."""
        found = {self.own_status, *(count.status for count in self.counts)}
        gravest_first = Status.MODEL_TOO_LOW, Status.CATALOGUE_STALE, Status.MODEL_TOO_HIGH, self.own_status
        return next(status for status in gravest_first if status in found)

    @abstractmethod
    def over(self, area: Area, sampling: Sampling) -> Curve | Status:
        """The curve, or why there is none."""

    @abstractmethod
    def parameters(self) -> Row:
        """Columns of `storm_model`."""

    @abstractmethod
    def _count(self) -> list[Count]: ...


def box_round(latitude: Floats, longitude: Floats) -> Row:
    """The south, west, north and east edges of some places, in degrees."""
    return {"south": latitude.min(), "west": longitude.min(), "north": latitude.max(), "east": longitude.max()}


def percentile_limits(depths_mm: Floats, level: float) -> Floats:
    """The limits in mm that hold the central share `level` of resampled depths.

    Down the first axis. A resample with no depth counts as the lowest, and a limit that falls on one is NaN.
    """
    limits = np.quantile(np.nan_to_num(depths_mm), [(1 - level) / 2, (1 + level) / 2], axis=0, method="nearest")
    return np.where(limits > 0, limits, np.nan)
