"""Reading what a storm model is fitted to and checked by."""

import json
from typing import Any

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._estimation.archive import Archive
from rarerain._estimation.transposition.interface import Row
from rarerain._sql import rows, run
from rarerain._statistics.records import Records
from rarerain._statistics.transposition.model import Storms, fit_storm
from rarerain._statistics.transposition.watching import Ground, fit_cells
from rarerain._store.reading import Snapshot

_GROUND = f"select {', '.join(Ground._fields)} from snapshot.internal.watched_ground where load_id = ? order by spot"


def catalogue_row(snapshot: Snapshot, catalogue: Any) -> Row:
    """What is known of a storm catalogue, with its options, and whether it must be built again."""
    with snapshot.connection.cursor() as connection:
        found = rows(run(connection, "queries/storm_catalogue", catalogue=str(catalogue)))
    if not found:
        raise ArgumentError(f"There is no storm catalogue {catalogue!r}. `rarerain storms` loads or builds one.")
    about = found[0] | {"options": json.loads(found[0]["options"])}
    about["is_stale"] |= about["options"].get("sliding") not in (None, snapshot.settings.sliding.factors)
    # Format 6 built storms from a smooth surface, and kept no watched ground. Their curves are far too low.
    about["is_stale"] |= about["built_from"] is not None and "reach_km" not in about["options"]
    return about


def storm_rows(snapshot: Snapshot, catalogue: str) -> list[Row]:
    """The catalogue's rows of the view `storms`, in order of `storm_id`."""
    with snapshot.connection.cursor() as connection:
        return rows(connection.execute("from storms where catalogue = ? order by storm_id", [catalogue]))


def fitted_storms(storms: list[Row], about: Row) -> Storms:
    """The storms with centre_mm, k and n fitted to their depths, as centre_mm exp(-k A^n) for A in square km.

    That is equation 8 of Wilson and Foufoula-Georgiou (1990).
    """
    fit = fit_cells if "reach_km" in about["options"] else fit_storm
    fits = (fit(np.array(storm["areas_km2"]), np.array(storm["depths_mm"])) for storm in storms)
    fitted = [
        storm | dict(zip(("centre_mm", "k", "n"), own, strict=True)) for storm, own in zip(storms, fits, strict=True)
    ]
    return Storms(*(np.array([storm[name] for storm in fitted], float) for name in Storms._fields))


def watched_ground(snapshot: Snapshot, load_id: int) -> Ground | None:
    """The spots at which a catalogue's storms could have been seen.

    None for a catalogue that was loaded from a file.
    """
    with snapshot.connection.cursor() as connection:
        ground = Ground(*map(np.array, connection.execute(_GROUND, [load_id]).fetchnumpy().values()))
    return ground if len(ground.latitude) else None


def gauged_maxima(snapshot: Snapshot, duration_hours: float) -> Records | None:
    """The sliding maxima of complete years."""
    records = Archive(snapshot.on_own_cursor()).records(round(60 * duration_hours))
    return records and records.complete
