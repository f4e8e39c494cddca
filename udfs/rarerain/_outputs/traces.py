"""The storms behind a transposed depth, and their hyetographs as a file."""

import os
from itertools import groupby
from typing import Any

from rarerain._csv_and_json import write_csv
from rarerain._errors import RarerainError
from rarerain._explained_results.cautions import Row
from rarerain._files import checked_target, replacing
from rarerain._sql import call_table, rows
from rarerain._sql_functions.connection import connect
from rarerain._status import MEANINGS
from rarerain._store.folder import StorePath


def traced_storms(store: StorePath, catchment_id: str, model: str, **asked: Any) -> list[Row]:
    """The rows of `catchment_sst_storms`. If no storm brings the depth, the error says why."""
    found = rows(call_table(connect(store), "catchment_sst_storms", catchment_id, model, **asked))
    if found[0]["storm_id"] is not None:
        return found
    if found[0]["target_mm"] and found[0]["probability"]:
        raise RarerainError(
            f"No storm of the catalogue brings {found[0]['target_mm']:,.1f} mm to {catchment_id}, so that depth "
            "rests on the model's fitted tail alone. Trace a smaller one."
        )
    raise RarerainError(f"There is no such depth: {found[0]['status']}. {MEANINGS[found[0]['status']]}")


def write_hyetographs(placings: list[Row], path: str | os.PathLike[str]) -> None:
    """As a table of patterns, which `rarerain hyetograph --pattern` reads."""
    target = checked_target(path, ".csv")
    if not all(placing["steps_mm"] for placing in placings):
        raise RarerainError("Only gridded storms have hyetographs, and only at depths above the catalogue's threshold.")
    if len(placings[0]["steps_mm"]) == 1:
        raise RarerainError("The grid has one step in this duration, so its storms have no hyetographs.")
    lines = (
        (f"{storm_id} placing {number}", step * placing["step_minutes"], depth_mm)
        for storm_id, own in groupby(placings, lambda placing: placing["storm_id"])
        for number, placing in enumerate(own, 1)
        for step, depth_mm in enumerate(placing["steps_mm"], 1)
    )
    with replacing(target) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        write_csv(file, ["member", "minutes", "increment_mm"], lines)
