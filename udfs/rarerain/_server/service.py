"""/health and /metrics."""

from collections import Counter

from anyio import to_thread
from fastapi import APIRouter
from fastapi.responses import PlainTextResponse

from rarerain._health.problems import KINDS, last_sweep
from rarerain._server.current import Served
from rarerain._server.work import TheLanes, TheSnapshot

router = APIRouter(tags=["service"])

_PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8"
_MEANINGS = {
    "snapshot": "The number of the snapshot that is served.",
    "gauges": "Gauges in the store.",
    "estimates": "Rows of design_rainfall.",
    "quality_flags": "Doubts about maxima that are in use.",
    "loads_since_refit": "Loads and withdrawals that the stored estimates do not reflect.",
    "last_water_year": "The latest year with a maximum.",
    "last_load_timestamp_seconds": "When a file was last loaded.",
    "last_refit_timestamp_seconds": "When a refit was last committed.",
    "last_sweep_timestamp_seconds": "When Airflow last looked in the inbox.",
}


@router.get("/health")
async def health(served: TheSnapshot, lanes: TheLanes) -> dict[str, str | int | dict[str, int]]:
    """The only route that needs no token, so it counts problems and names none. The code is 200 either way."""
    counts = Counter(one.kind for one in await to_thread.run_sync(served.problems, limiter=lanes.health))
    status: dict[str, str | int] = {"status": "attention" if counts else "ok", "snapshot": served.snapshot.number}
    return {**status, "problems": dict(counts)} if counts else {**status}


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(served: TheSnapshot, lanes: TheLanes) -> PlainTextResponse:
    """Gauges in Prometheus's text format."""
    text = await to_thread.run_sync(_exposition, served, limiter=lanes.health)
    return PlainTextResponse(text, media_type=_PROMETHEUS_TEXT)


def _exposition(served: Served) -> str:
    counts, snapshot = Counter(problem.kind for problem in served.problems()), served.snapshot
    values = served.totals | {"snapshot": snapshot.number, "last_sweep_timestamp_seconds": last_sweep(snapshot.store)}
    lines = _heading("problems", "Things that need attention, by kind. `rarerain status` describes them.")
    lines += [f'rarerain_problems{{kind="{kind}"}} {counts[kind]}' for kind in KINDS]
    for name, meaning in _MEANINGS.items():
        if values[name] is not None:
            lines += [*_heading(name, meaning), f"rarerain_{name} {values[name]}"]
    return "\n".join(lines) + "\n"


def _heading(name: str, meaning: str) -> list[str]:
    return [f"# HELP rarerain_{name} {meaning}", f"# TYPE rarerain_{name} gauge"]
