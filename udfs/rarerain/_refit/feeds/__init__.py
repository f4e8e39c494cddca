"""Parquet, CSV and DuckDB files of the results, at paths that stay the same."""

from rarerain._sql import script

FEEDS = (
    "design_rainfall",
    "changes",
    "gauges",
    "quality_flags",
    "freshness",
    "catchment_design_rainfall",
    "catchment_exceedance",
)


def feed_query(name: str) -> str:
    """The SQL that gives one of `FEEDS` from an open snapshot. Its files and its route both use it."""
    return script(f"feeds/{name}")
