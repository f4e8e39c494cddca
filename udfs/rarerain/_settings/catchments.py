"""The settings of rain over catchments."""

import re
from dataclasses import dataclass
from typing import Any, Self

from rarerain._errors import ArgumentError, one_of
from rarerain._settings.section import Section, setting

ARR_REGION_NAMES = (
    "east_coast_north",
    "semi_arid_inland_qld",
    "tasmania",
    "sw_wa",
    "central_nsw",
    "se_coast",
    "southern_semi_arid",
    "southern_temperate",
    "northern_coastal",
    "inland_arid",
)
FROM_READINGS = ("uswb", "nerc", "bell", "gamma")
REDUCTIONS = (*FROM_READINGS, "handbook", "tp29", "arr")
REDUCTION_TITLES = {
    "uswb": "Gauges, by the US way",
    "nerc": "Gauges, by the UK way",
    "bell": "Gauges, by Bell's way",
    "gamma": "Gauges, by a gamma model",
    "handbook": "FEH formula (UK)",
    "tp29": "TP-29 formula (US)",
    "arr": "ARR 2019 formula (Australia)",
}


def arr_region_named(name: Any) -> str:
    """As the Data Hub writes it, such as `East Coast North`, or as we do."""
    plain = re.sub(r"\W+", "_", str(name).strip().lower())
    return one_of(plain if plain in ARR_REGION_NAMES else name, "region", ARR_REGION_NAMES)


@dataclass(frozen=True)
class CatchmentSettings(Section):
    """Rain over catchments."""

    reduction: str = setting(
        "handbook",
        "The areal reduction factor: by the UK's handbook, the US's tp29 or Australia's arr, or from readings by uswb, "
        "nerc, bell or gamma.",
        choices=REDUCTIONS,
    )
    weighting: str = setting(
        "kriging", "Areal series are by kriging, thiessen or mean.", choices=("kriging", "thiessen", "mean")
    )
    buffer_km: float = setting(15.0, "Gauges this far outside a catchment count too.", 0, 500)
    min_gauges: int = setting(3, "The fewest that must report.", 1, 1000)
    correlation: str = setting(
        "linear",
        "For gamma, correlation against distance: linear or double_exponential.",
        choices=("linear", "double_exponential"),
    )
    region: str = setting("", f"For arr, one of {', '.join(ARR_REGION_NAMES)}.")

    def __post_init__(self) -> None:
        if self.reduction == "arr" and not self.region:
            raise ArgumentError(
                f"The reduction arr needs a region (catchments.region, or --region): one of "
                f"{', '.join(ARR_REGION_NAMES)}. The ARR Data Hub names it as the zone of its ARF parameters."
            )

    def changed(self, values: dict[str, Any], prefix: str = "") -> Self:
        """A formula may go by the name of its SQL function too."""
        plain = {"region": arr_region_named(values["region"])} if values.get("region") else {}
        if isinstance(values.get("reduction"), str):
            plain["reduction"] = values["reduction"].removeprefix("arf_")
        return super().changed(values | plain, prefix)
