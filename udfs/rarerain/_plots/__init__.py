"""Figures, drawn from what the SQL functions give."""

from typing import NamedTuple

from rarerain._terms.warming import WARMING_ARGUMENTS


class Kind(NamedTuple):
    """A kind of figure, with the options that `plot` allows for it."""

    home: str
    """The `module.function` that draws it."""
    takes: tuple[str, ...] = ("duration_hours", "as_of")


_AT_A_PLACE = "duration_hours", "as_of"
_OF_A_TABLE = *_AT_A_PLACE, "return_period", "units", "rarity", *WARMING_ARGUMENTS
_OF_A_CATCHMENT = "catchment_id", "reduction", "region"

KINDS = {
    "growth": Kind("growth.growth_curve", (*_AT_A_PLACE, "rarity")),
    "networks": Kind("growth.networks"),
    "gauges": Kind("maps.gauges_behind"),
    "ddf": Kind("tables.depth_duration", _OF_A_TABLE),
    "idf": Kind("tables.intensity_duration", (*_OF_A_TABLE, "intensity")),
    "storm": Kind("storms.storm", (*_OF_A_TABLE, "intensity", "pattern", "step_minutes", "peak_at", *_OF_A_CATCHMENT)),
    "methods": Kind("methods.comparison", (*_AT_A_PLACE, "units", "intensity", "rarity")),
    "warming": Kind(
        "climate.by_scenario", (*_AT_A_PLACE, "return_period", "units", "intensity", "rarity", "scenario", "rates")
    ),
    "ratios": Kind("methods.ratio_diagram"),
    "record": Kind("record.record", ("gauge_id", "duration_hours")),
    "partial-sums": Kind("homogeneity.partial_sums", ("gauge_id", "duration_hours", "as_of")),
    "variogram": Kind("homogeneity.variogram"),
    "map": Kind("homogeneity.kriged_map", (*_AT_A_PLACE, "units")),
    "reduction": Kind("catchments.reduction", (*_OF_A_CATCHMENT, "duration_hours", "rarity")),
    "transposition": Kind("transposition.beside_gauges", (*_OF_A_CATCHMENT, "model", "units")),
    "storm-fit": Kind("storm_fit.diagnostics", ("model", "units")),
    "storm-map": Kind("transposition.depth_map", ("model", "probability", "area_km2", "units")),
}
