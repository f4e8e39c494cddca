"""Figures, drawn from what the SQL functions give. Each kind is one function, listed here as `module.function`."""

KINDS = {
    "growth": "growth.growth_curve",
    "networks": "growth.networks",
    "ddf": "tables.depth_duration",
    "methods": "methods.comparison",
    "ratios": "methods.ratio_diagram",
    "partial-sums": "homogeneity.partial_sums",
    "variogram": "homogeneity.variogram",
    "map": "homogeneity.kriged_map",
    "reduction": "catchments.reduction",
    "transposition": "transposition.beside_gauges",
    "storm-map": "transposition.depth_map",
}
