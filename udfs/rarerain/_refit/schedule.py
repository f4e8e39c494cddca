"""When an unattended refit should wait."""

from rarerain._refit.staleness import RECORDS_CHANGED, Staleness
from rarerain._sql import rows, run
from rarerain._store.reading import Snapshot


def reason_to_wait(snapshot: Snapshot, staleness: Staleness) -> str | None:
    """A thin new year alone can wait. A revision, a withdrawal, a new site or a new setting cannot."""
    if set(staleness.stale_curves) != {RECORDS_CHANGED} or staleness.retired_curves:
        return None
    return thin_new_year(snapshot)


def thin_new_year(snapshot: Snapshot) -> str | None:
    """Why a new year should wait, if too few gauges have reported it and it has not yet waited long."""
    rule = snapshot.settings.inbox
    for year in rows(run(snapshot.connection, "refit/new_year", min_share=rule.new_year_share)):
        if year["days_waited"] < rule.new_year_wait_days:
            return (
                f"only {year['gauges']:,} of the usual {year['usual']:,} gauges have reported {year['water_year']}, "
                "which is below inbox.new_year_share."
            )
    return None
