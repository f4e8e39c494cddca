"""Models of gridded storms, whose real fields are transposed."""

import logging
import math
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from scipy.spatial import KDTree

from rarerain._errors import ArgumentError, StoreError
from rarerain._estimation.archive import Archive
from rarerain._estimation.catchments import outline_of
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.transposition.catalogues import gauged_maxima, storm_rows, watched_ground
from rarerain._estimation.transposition.interface import (
    Area,
    Curve,
    Definition,
    Model,
    Row,
    Sampling,
    box_round,
    percentile_limits,
)
from rarerain._settings import LimitSettings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.transposition.centres import Uniform, bandwidth_km, kernels
from rarerain._statistics.transposition.counts import Count, counts
from rarerain._statistics.transposition.model import FEWEST_STORMS
from rarerain._statistics.transposition.placings import Kernel, Placed, Placings
from rarerain._status import Status
from rarerain._store.reading import Snapshot

_ENOUGH_STORMS_REACH = 5


class Gridded(Model, Curve):
    """Real fields of rain, moved to every placing (Wilson and Foufoula-Georgiou 1990, equations 7, 32 and 33).

    It answers for one catchment, so it is its own curve.
    """

    def __init__(self, snapshot: Snapshot, definition: Definition, about: Row) -> None:
        self._snapshot, self._about, self._by_kernel = snapshot, about, definition.centres == "kernel"
        self.duration_hours, self.rows = about["duration_hours"], storm_rows(snapshot, definition.catalogue)
        ground = watched_ground(snapshot, about["load_id"])
        assert ground
        self._ground, self._plane = ground, Plane(*about["options"]["centre"])
        self._spots_km = self._plane.project(ground.latitude, ground.longitude)
        self._scales = self._index_ratios() if definition.rescale else np.ones(len(self._spots_km))
        self._is_used = ~np.isnan(self._scales) & (ground.watched_share > 0)
        if definition.region is not None:
            self._is_used &= Uniform(outline_of(snapshot, definition.region)).density(*ground[:2]) > 0
        self.is_fitted = bool(self._is_used.any())
        self.threshold_mm = about["threshold_mm"] * self._scales[self._is_used].max(initial=0)
        reasons = {
            Status.NO_GAUGES: np.isnan(self._scales).all(),
            Status.TOO_FEW_STORMS: not self.is_fitted,
            Status.CATALOGUE_STALE: about["is_stale"],
            Status.NOT_FOR_DESIGN: len(self.rows) < FEWEST_STORMS,
        }
        self.own_status = next((status for status, applies in reasons.items() if applies), Status.OK)

    def over(self, area: Area, sampling: Sampling) -> Curve | Status:
        """This model itself, if the area is the catchment that its catalogue was built for."""
        for name in sampling.changes:
            raise ArgumentError(f"A model of gridded storms has no {name} to replace.")
        if area.catchment_id != self._about["catchment_id"]:
            return Status.OTHER_CATCHMENT
        return self if self.is_fitted else self.own_status

    def parameters(self) -> Row:
        """The number of storms, their rate a year, the threshold in mm and the box round the region."""
        sizes = {"storms": len(self.rows), "duration_hours": self.duration_hours}
        if not self.is_fitted:
            return sizes
        sizes |= {"rate_per_year": len(self.rows) / self._about["years"], "threshold_mm": self.threshold_mm}
        return sizes | box_round(*self._ground.where(self._is_used)[:2])

    def exceedance(self, depth_mm: float) -> tuple[float, float]:
        """The annual probability of a mean depth in mm. It is a sum over all placings, so it has no numerical error.

        Placings of under half the threshold are not kept.
        """
        return self._placed.exceedance(depth_mm) * (depth_mm >= self.threshold_mm / 2), 0.0

    def depth(self, probability: float) -> float:
        """The mean depth in mm with that annual probability. NaN if it is under half the threshold."""
        return depth_mm if (depth_mm := self._placed.depth(probability)) >= self.threshold_mm / 2 else math.nan

    def caution(self, depth_mm: float) -> Status:
        """A warning if fewer than five of the storms can bring that depth."""
        are_few = np.count_nonzero(self._placed.shares(depth_mm)) < _ENOUGH_STORMS_REACH
        return Status.FEW_STORMS_REACH if are_few else Status.OK

    def limits(self, probabilities: Floats, depths_mm: Floats, settings: LimitSettings) -> Floats:
        """Percentile limits in mm, from resampling the storms."""
        resampled = self._placed.resampled_depths(probabilities, settings.resamples, settings.seed)
        return percentile_limits(resampled, settings.level) + 0 * depths_mm

    def trace(self, depth_mm: float, placings: int) -> list[Row]:
        """Of each storm's placings that bring the depth, those that pass it by least."""
        shares, found = self._placed.shares(depth_mm), []
        least_first = self._placed.order[: self._placed.reaching(depth_mm)][::-1]
        of_storm = self._table["storm"][least_first]
        for storm in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)]:
            about = {name: self.rows[storm][name] for name in ("storm_id", "occurred_on")} | {"share": shares[storm]}
            held = self._read(["starts_at", "steps_mm"], storm)
            found += [about | self._placing(at, held) for at in least_first[of_storm == storm][:placings]]
        return found

    def _placing(self, at: int, held: pa.Table) -> Row:
        spot = self._table["spot"][at]
        [own] = held.slice(self._table["row"][at], 1).to_pylist()
        return {
            "latitude": self._ground.latitude[spot],
            "longitude": self._ground.longitude[spot],
            "depth_mm": self._table["depth_mm"][at],
            "scale": self._scales[spot],
            "starts_at": own["starts_at"],
            "step_minutes": self._about["step_minutes"],
            "steps_mm": (self._scales[spot] * np.array(own["steps_mm"])).round(4).tolist() or None,
        }

    @cached_property
    def _table(self) -> dict[str, Any]:
        """The placings in use, rescaled, each with its row among those of its storm."""
        held = self._read(["storm", "spot", "depth_mm"])
        table = {name: held[name].to_numpy() for name in held.column_names}
        table["row"] = np.arange(len(held)) - np.searchsorted(table["storm"], table["storm"])
        table["depth_mm"] = table["depth_mm"] * self._scales[table["spot"]]
        return {name: column[self._is_used[table["spot"]]] for name, column in table.items()}

    @cached_property
    def _placed(self) -> Placed:
        storms, spots, depths_mm = (self._table[name] for name in ("storm", "spot", "depth_mm"))
        watched_km2, areas_km2 = self._ground.watched_km2 * self._is_used, self._ground.area_km2[spots]
        placings = Placings(storms, depths_mm, areas_km2 / (watched_km2.sum() * self._about["years"]))
        if not self._by_kernel:
            return Placed(placings, len(self.rows), None)
        centres = self._plane.project(
            *(np.array([row[name] for row in self.rows]) for name in ("latitude", "longitude"))
        )
        nearness = kernels(self._spots_km, np.zeros((1, 2)), bandwidth_km(centres))[:, 0]
        wet_km2 = areas_km2 * (depths_mm >= self.threshold_mm)
        near, everywhere = (
            np.bincount(storms, wet_km2 * weights[spots], len(self.rows)) / (watched_km2 @ weights)
            for weights in (nearness, np.ones(len(nearness)))
        )
        return Placed(placings, len(self.rows), Kernel(near, everywhere) if len(self.rows) >= FEWEST_STORMS else None)

    def _read(self, columns: list[str], storm: int | None = None) -> pa.Table:
        path = self._snapshot.store.series / self._about["file_name"]
        try:
            with pq.ParquetFile(path) as file:
                return file.read(columns) if storm is None else file.read_row_group(storm, columns)
        except (OSError, pa.ArrowException) as error:
            raise StoreError(f"{path} cannot be read ({error}). `rarerain verify` names the way back.") from None

    def _index_ratios(self) -> Floats:
        """The gauges' index rainfall at the catchment, over that at each spot. NaN where they give none."""
        settings = self._snapshot.settings
        fitter = Estimator(Archive(self._snapshot.on_own_cursor())).fitter(
            Basis(settings.method_or_default(None), settings)
        )
        if not fitter:
            return np.full(len(self._spots_km), np.nan)
        minutes = min(fitter.records, key=lambda held: abs(math.log(held / 60 / self.duration_hours)))
        latitude, longitude = np.append(self._ground[:2], [[self._plane.latitude], [self._plane.longitude]], axis=1)
        logs = fitter.method.index(minutes).at(fitter.describe(latitude, longitude)).values
        if 0 < (lacking := np.isnan(logs[:-1]).mean()) < 1:
            logging.getLogger("rarerain").warning(
                "%.0f%% of the region has no index rainfall, and is left out.", 100 * lacking
            )
        return np.exp(logs[-1] - logs[:-1])

    def _count(self) -> list[Count]:
        """It is the archive that is checked: the annual maxima of its cells, against those of the gauges among them."""
        records = gauged_maxima(self._snapshot, self.duration_hours)
        if not records or not self._about["point_depths_mm"]:
            return []
        away_km, spot = KDTree(self._spots_km).query(self._plane.project(records.latitude, records.longitude))
        records = records.of_gauges(
            (away_km <= np.sqrt(self._ground.area_km2[spot])) & (self._ground.watched_share[spot] > 0)
        )
        depths_mm, chances = (np.array(self._about[name]) for name in ("point_depths_mm", "point_chances"))
        return list(counts(records, depths_mm, chances)) if records.years_watched.any() else []
