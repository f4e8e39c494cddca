"""Fitting one shard of a plan. It reads a snapshot and writes its own two files, so it can run anywhere."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rarerain._arrow import floats, to_arrow
from rarerain._cores import cores
from rarerain._errors import StoreError
from rarerain._estimation.archive import Archive
from rarerain._estimation.climate.sensitivity import FEWEST_GAUGE_YEARS, RADIUS_KM
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.pieces import curve_pieces
from rarerain._estimation.tables import design_tables
from rarerain._files import replacing
from rarerain._refit.plan import Plan
from rarerain._sql import parquet_source
from rarerain._statistics.arrays import Floats
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot
from rarerain._terms.warming import FACTOR_COLUMNS
from rarerain._version import VERSION

_ESTIMATE_TYPES = {
    "latitude": "double",
    "longitude": "double",
    "duration_minutes": "integer",
    "return_period": "double",
    "adjustment_percent": "double",
    "growth_factor": "double",
    "index_mm": "double",
    "depth_mm": "double",
    "lower_mm": "double",
    "upper_mm": "double",
    "status": "varchar",
    "extrapolated": "boolean",
    "sliding_factor": "double",
    "flagged_points": "integer",
    "without_doubted_mm": "double",
    "dry_year_chance": "double",
    "undeclared_share": "double",
    **dict.fromkeys(("unadjusted_mm", *FACTOR_COLUMNS), "double"),
    "climate_source": "varchar",
}
_PIECE_TYPES = {
    **dict.fromkeys(("minutes", "next_minutes", "unit"), "integer"),
    **dict.fromkeys(("from_variate", "to_variate", "from_mm", "to_mm", "next_from_mm", "next_to_mm"), "float"),
}
_SEARCH_FIELDS = {"search_km": np.maximum, "search_min_years": np.minimum, "index_search_km": np.maximum}


class ShardFitter:
    """Opens a plan's snapshot once, for any number of shards. It refuses a plan from another release."""

    def __init__(self, store: Store, plan: Plan) -> None:
        if plan.package_version != VERSION:
            raise StoreError(
                f"The refit was planned by Rarerain {plan.package_version}, but this is {VERSION}. "
                "Install one everywhere."
            )
        self.store, self.plan, self.settings = store, plan, plan.settings
        snapshot = open_snapshot(store, plan.snapshot, self.settings)
        self._connection, self._estimator = snapshot.connection.cursor(), Estimator(Archive(snapshot))

    def fit(self, shard: int) -> None:
        """Write a shard's curves, pieces and estimates to the plan's folder, unless they are there already."""
        if self.plan.file(self.store, f"estimates-{shard}").exists():
            return
        source = parquet_source([self.plan.file(self.store, "stale")])
        query = (
            f"select site_id, method, latitude, longitude, site_digest, basis, with_limits::double as with_limits "
            f"from {source} where shard = {shard:d}"
        )
        methods = self._connection.execute(f"select distinct method from ({query}) order by all").fetchall()
        curves, pieces, estimates = list[pa.Table](), list[pa.Table](), list[pa.Table]()
        for (method,) in methods:
            sites = self._connection.sql(f"{query} and method = $1 order by site_id", params=[method]).to_arrow_table()
            basis, place = Basis(method, self.settings), (floats(sites["latitude"]), floats(sites["longitude"]))
            estimates.append(self._estimates(basis, sites, *place))
            pieces += self._pieces(basis, sites, *place)
            curves += self._searches(basis, sites, *place)
        for name, parts in (
            ("curves", curves),
            ("pieces", pieces),
            ("estimates", estimates),
        ):  # The last marks it done.
            with replacing(self.plan.file(self.store, f"{name}-{shard}")) as partial:
                pq.write_table(
                    pa.concat_tables(parts),
                    partial,
                    use_dictionary=["site_id", "method", "status", "basis", "climate_source"],
                )

    def _estimates(self, basis: Basis, sites: pa.Table, latitude: Floats, longitude: Floats) -> pa.Table:
        table = design_tables(
            self._estimator,
            basis,
            latitude,
            longitude,
            floats(sites["with_limits"]) > 0,
            threads=cores(),
            warming=self.settings.refit.allowance,
        )
        keys = sites.select(["site_id", "method"]).take(to_arrow(table["place"], "integer"))
        blank = np.full(len(keys), np.nan)
        return _beside(keys, {name: to_arrow(table.get(name, blank), kind) for name, kind in _ESTIMATE_TYPES.items()})

    def _pieces(self, basis: Basis, sites: pa.Table, latitude: Floats, longitude: Floats) -> Iterator[pa.Table]:
        keys = sites.select(["site_id", "method"])
        for found in curve_pieces(self._estimator, basis, latitude, longitude, self.settings.refit.allowance):
            found["unit"] = np.floor(found["from_variate"])
            columns = {name: to_arrow(found[name], kind) for name, kind in _PIECE_TYPES.items()}
            yield _beside(keys.take(to_arrow(found["place"], "integer")), columns)

    def _searches(self, basis: Basis, sites: pa.Table, latitude: Floats, longitude: Floats) -> Iterator[pa.Table]:
        fitter = self._estimator.fitter(basis)
        assert fitter, "a store without maxima has nothing to refit"
        fits, trusting = fitter.fits(latitude, longitude, cores()), fitter.fits_without_doubted(latitude, longitude)[0]
        if (warming := self.settings.refit.allowance) and warming.rates == "local":
            fits["search_km"] = np.maximum(fits["search_km"], RADIUS_KM)
            fits["search_min_years"] = np.minimum(fits["search_min_years"], FEWEST_GAUGE_YEARS)
        for column, minutes in enumerate(fitter.records):
            # Any reach past the far side of the Earth means every gauge.
            searches = {
                name: to_arrow(np.minimum(wider(fits[name], trusting[name])[:, column], 1e5), "double")
                for name, wider in _SEARCH_FIELDS.items()
            }
            yield _beside(
                sites.drop_columns("with_limits"),
                {"duration_minutes": to_arrow(np.full(len(sites), minutes), "integer"), **searches},
            )


def _beside(table: pa.Table, columns: dict[str, Any]) -> pa.Table:
    return pa.Table.from_arrays([*table.columns, *columns.values()], [*table.column_names, *columns])
