"""What a change to the store has to tell the user about the records."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from rarerain._advice import INCOMPLETE_YEARS, accept_command, undeclared_advice, years_text
from rarerain._sql import Connection, rows, run
from rarerain._wording import counted


class Findings:
    """Made before a change. Afterwards, `read` finds what it has set aside or put in doubt."""

    def __init__(self, connection: Connection) -> None:
        self._connection = run(connection, "screening/found")
        self.notes = defaultdict[int, list[str]](list)
        self.set_aside = defaultdict[int, int](int)
        """Both are by load."""

    def read(self, load_ids: list[int]) -> None:
        """Fill in the notes and the counts with what has been set aside or doubted since this was made."""
        for news in rows(run(self._connection, "screening/news", load_ids=load_ids or [0])):
            self.notes[news["load_id"]].append(_told(news))
            self.set_aside[news["load_id"]] += news["count"] if news["state"] == "set aside" else 0


def gaps_in_readings(connection: Connection, load_ids: list[int]) -> Iterator[tuple[int, str]]:
    """Loads of readings, with a note on their incomplete years."""
    for load_id, left_out, years in run(connection, "load/years_left_out", load_ids=load_ids).fetchall():
        yield (
            load_id,
            f"{left_out:,} of its {years:,} gauge-years are too incomplete to give a maximum: see the view "
            "year_screening. If the gauges run for part of each year, set the season under [year] in rarerain.toml.",
        )


def undeclared_steps(connection: Connection, load_ids: list[int]) -> Iterator[tuple[int, str]]:
    """Loads of maxima, with a note if they did not say how they were read."""
    query = "from internal.undeclared_loads where list_contains(?, load_id)"
    for load in rows(connection.execute(query, [load_ids])):
        yield (
            load["load_id"],
            f"No step (step_hours) is declared for {load['count']:,} maxima. {undeclared_advice(load)}",
        )


def _told(news: dict[str, Any]) -> str:
    gauge_id, flag, detail = news["gauge_id"], news["flag"], news["detail"]
    others = f", and {counted(news['gauges'] - 1, 'more gauge')}" if news["gauges"] > 1 else ""
    if news["state"] == "set aside":
        in_all = f" That makes {news['count']:,} values at {news['gauges']:,} gauges." if others else ""
        return (
            f"Set aside ({flag}): gauge {gauge_id}. {detail}{in_all} The view set_aside lists them. "
            f"If they are true, run `{accept_command(gauge_id, flag)}`."
        )
    if news["state"] == "left out":
        return f"Mostly left out ({flag}): gauge {gauge_id}{others}. {detail} {INCOMPLETE_YEARS}"
    if news["first_year"] is None:
        return f"Doubted, but used ({flag}): gauge {gauge_id}{others}. {detail} See the view doubted_readings."
    return f"Doubted, but used ({flag}): gauge {gauge_id} in {years_text(news)}{others}. {detail} See `rarerain check`."
