"""Storm models by name, fitted from their catalogues, and the limits that resampling those gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from rarerain._errors import ArgumentError, one_of
from rarerain._estimation.catchments import outline_of
from rarerain._sql import rows
from rarerain._statistics.arrays import Floats
from rarerain._statistics.transposition.checks import catalogue_fault
from rarerain._statistics.transposition.model import Recipe, StormModel, Storms, fit_storm
from rarerain._status import Status
from rarerain._store.reading import Snapshot

PRESET = "midwest-1990"
CENTRES = ("kernel", "normal", "uniform", "mixed")
_CATALOGUE = (
    "select storm_catalogues.*, options ->> 'sliding' as sliding from storm_catalogues join loads using (load_id) "
    "where catalogue = ?"
)


def fitted_storms(snapshot: Snapshot, catalogue: Any) -> tuple[dict[str, Any], list[str], Storms]:
    """The catalogue's own row, and its storms' ids and fits."""
    with snapshot.connection.cursor() as connection:
        about = rows(connection.execute(_CATALOGUE, [str(catalogue)]))
        storms = rows(connection.execute("from storms where catalogue = ? order by storm_id", [str(catalogue)]))
    if not about:
        raise ArgumentError(f"There is no storm catalogue {catalogue!r}. `rarerain storms` loads or builds one.")
    for storm in storms:
        storm |= zip(
            ("centre_mm", "k", "n"), fit_storm(np.array(storm["areas_km2"]), np.array(storm["depths_mm"])), strict=True
        )
    return (
        about[0],
        [storm["storm_id"] for storm in storms],
        Storms(*(np.array([storm[name] for storm in storms], float) for name in Storms._fields)),
    )


@dataclass(frozen=True)
class Catalogued:
    recipe: Recipe
    storms: Storms
    is_stale: bool

    @classmethod
    def read(
        cls, snapshot: Snapshot, catalogue: str, centres: str, region: str | None, cutoff_mm: float | None
    ) -> Self:
        about, _, storms = fitted_storms(snapshot, catalogue)
        outline = None if region is None else outline_of(snapshot, region)
        recipe = Recipe(about["years"], about["duration_hours"], about["threshold_mm"], centres, outline, cutoff_mm)
        has_other_factors = about["sliding"] not in (None, snapshot.settings.sliding.factors)
        return cls(recipe, recipe.eligible(storms), about["is_stale"] or has_other_factors)

    @classmethod
    def named(cls, snapshot: Snapshot, model: Any) -> Self:
        with snapshot.connection.cursor() as connection:
            known = {
                row.pop("model"): row
                for row in rows(connection.execute("select * exclude (load_id) from storm_models"))
            }
        one_of(model, "model", [PRESET, *known])
        return cls.read(snapshot, **known[model])

    @cached_property
    def model(self) -> StormModel | None:
        return self.recipe.fit(self.storms) if self.status in (Status.OK, Status.CATALOGUE_STALE) else None

    @cached_property
    def status(self) -> Status:
        if self.recipe.fit(self.storms) is None:
            return Status.TOO_FEW_STORMS
        return catalogue_fault(self.recipe, self.storms) or (Status.CATALOGUE_STALE if self.is_stale else Status.OK)

    def resampled(self, resamples: int, seed: int) -> list[StormModel | None]:
        """Each has a Poisson number of the storms, so that the rate is in doubt too."""
        random, count = np.random.default_rng(seed), len(self.storms.k)
        return [
            self.recipe.fit(self.storms.where(random.integers(count, size=random.poisson(count))))
            for _ in range(resamples)
        ]


def percentile_limits(depths_mm: Floats, level: float) -> Floats:
    """Down the first axis. A resample with no depth counts as the lowest, and a limit that falls on one is NaN."""
    limits = np.quantile(np.nan_to_num(depths_mm), [(1 - level) / 2, (1 + level) / 2], axis=0, method="nearest")
    return np.where(limits > 0, limits, np.nan)
