"""Design rainfall for rare storms at any place, from your own rain gauges.

The names in `__all__` are the whole Python interface. Each is imported on first use, so that
`import rarerain` stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rarerain._errors import ArgumentError, InputError, RarerainError, StoreError
from rarerain._version import VERSION as __version__

if TYPE_CHECKING:
    from rarerain._arrivals.deciding import approve, reject
    from rarerain._backups.archive import backup, restore
    from rarerain._backups.verifying import verify
    from rarerain._estimation.validation import validate
    from rarerain._fetching.ghcn import fetch_ghcn
    from rarerain._loading.catchments import add_catchment
    from rarerain._loading.decisions import accept, declare, exclude
    from rarerain._loading.grids import add_grid
    from rarerain._loading.ledger import withdraw
    from rarerain._loading.load import load
    from rarerain._loading.terrain import add_terrain
    from rarerain._outputs.comparison import compare
    from rarerain._outputs.estimates import estimate
    from rarerain._outputs.grids import export_grid
    from rarerain._outputs.postgres import export_postgres
    from rarerain._outputs.report import report
    from rarerain._outputs.storms import hyetograph
    from rarerain._plots.drawing import plot
    from rarerain._refit.job import refit
    from rarerain._simulator import simulate_network
    from rarerain._sql_functions.attaching import attach
    from rarerain._sql_functions.connection import connect, register
    from rarerain._store.writing import init
    from rarerain._storms.catalogues import build_storms, load_storms
    from rarerain._storms.models import fit_storm_model

_HOMES = {
    "accept": "_loading.decisions",
    "add_catchment": "_loading.catchments",
    "add_grid": "_loading.grids",
    "add_terrain": "_loading.terrain",
    "approve": "_arrivals.deciding",
    "backup": "_backups.archive",
    "reject": "_arrivals.deciding",
    "restore": "_backups.archive",
    "verify": "_backups.verifying",
    "attach": "_sql_functions.attaching",
    "build_storms": "_storms.catalogues",
    "compare": "_outputs.comparison",
    "connect": "_sql_functions.connection",
    "declare": "_loading.decisions",
    "estimate": "_outputs.estimates",
    "exclude": "_loading.decisions",
    "export_grid": "_outputs.grids",
    "export_postgres": "_outputs.postgres",
    "fetch_ghcn": "_fetching.ghcn",
    "fit_storm_model": "_storms.models",
    "hyetograph": "_outputs.storms",
    "init": "_store.writing",
    "load": "_loading.load",
    "load_storms": "_storms.catalogues",
    "plot": "_plots.drawing",
    "refit": "_refit.job",
    "register": "_sql_functions.connection",
    "report": "_outputs.report",
    "simulate_network": "_simulator",
    "validate": "_estimation.validation",
    "withdraw": "_loading.ledger",
}

__all__ = [
    "ArgumentError",
    "InputError",
    "RarerainError",
    "StoreError",
    "__version__",
    "accept",
    "add_catchment",
    "add_grid",
    "add_terrain",
    "approve",
    "attach",
    "backup",
    "build_storms",
    "compare",
    "connect",
    "declare",
    "estimate",
    "exclude",
    "export_grid",
    "export_postgres",
    "fetch_ghcn",
    "fit_storm_model",
    "hyetograph",
    "init",
    "load",
    "load_storms",
    "plot",
    "refit",
    "register",
    "reject",
    "report",
    "restore",
    "simulate_network",
    "validate",
    "verify",
    "withdraw",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rarerain' has no attribute {name!r}")
    return getattr(import_module(f"rarerain.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
