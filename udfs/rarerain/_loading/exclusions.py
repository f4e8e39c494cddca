"""An analyst's decision to leave out a value or a gauge."""

import hashlib

from rarerain._errors import ArgumentError
from rarerain._loading.ledger import LoadReport, add_load, next_load_id, settling
from rarerain._sql import run, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.writing import drafting
from rarerain._wording import duration_text

_MATCHING = (
    "select count(*) from internal.maxima where gauge_id = $1 "
    "and coalesce(duration_minutes = $2, true) and coalesce(water_year = $3, true) and not excluded"
)


def exclude(
    gauge_id: str,
    *,
    reason: str,
    water_year: int | None = None,
    duration_hours: float | None = None,
    store: StorePath = None,
) -> LoadReport:
    """Leave a gauge's maxima out of every estimate: all of them, or those of one year or duration.

    An exclusion is a load, so `withdraw` undoes it. It also covers values that are loaded or revised later.
    """
    if not reason.strip():
        raise ArgumentError("reason must say why, for whoever reads the record later.")
    folder, key = (
        Store.at(store),
        [gauge_id, None if duration_hours is None else round(duration_hours * 60), water_year],
    )
    folder.require_current()
    with drafting(folder, f"the exclusion of gauge {gauge_id}") as draft:
        count = scalar(draft.connection, _MATCHING, *key)
        if not count:
            raise ArgumentError(
                f"No maximum of gauge {gauge_id} that is in use matches. Look in the view year_screening."
            )
        names = dict(zip(("gauge_id", "minutes", "water_year"), key, strict=True))
        notes = [
            f"Its maximum of {duration_text(minutes / 60)} in {year} takes in the same day, and is still in use."
            for minutes, year in run(draft.connection, "load/sharing_maxima", **names).fetchall()
        ]
        report = LoadReport(next_load_id(draft.connection), gauge_id, "exclusion", rows_revised=count, notes=(*notes,))
        year = None if water_year is None else draft.settings.year.description
        with settling(draft, [report.load_id]):
            checksum = hashlib.sha256(repr(key).encode()).hexdigest()
            add_load(draft, report, checksum, year_definition=year, mixes_years=False)
            draft.connection.execute(
                "insert into internal.exclusion_statements values (?, ?, ?, ?, ?)", [report.load_id, *key, reason]
            )
    return report
