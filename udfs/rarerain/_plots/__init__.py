"""Figures, drawn from what the SQL functions give."""

from typing import NamedTuple


class Kind(NamedTuple):
    home: str
    """The `module.function` that draws it."""
    takes: tuple[str, ...] = ("duration_hours", "as_of")


KINDS = {
    "growth": Kind("growth.growth_curve"),
    "networks": Kind("growth.networks"),
    "ddf": Kind("tables.depth_duration"),
    "methods": Kind("methods.comparison"),
    "ratios": Kind("methods.ratio_diagram"),
    "record": Kind("record.record", ("gauge_id", "duration_hours")),
    "partial-sums": Kind("homogeneity.partial_sums", ("gauge_id", "duration_hours", "as_of")),
    "variogram": Kind("homogeneity.variogram"),
    "map": Kind("homogeneity.kriged_map"),
    "reduction": Kind("catchments.reduction", ("catchment_id", "duration_hours")),
    "transposition": Kind("transposition.beside_gauges", ("catchment_id", "model")),
    "storm-map": Kind("transposition.depth_map", ("model", "probability", "area_km2")),
}
