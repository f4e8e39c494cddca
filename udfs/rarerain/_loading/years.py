"""A store has one definition of the year. Mixing two would put one storm into two years' network maxima."""

import logging
from dataclasses import asdict
from itertools import chain

from rarerain._errors import ArgumentError
from rarerain._loading.ledger import settling
from rarerain._loading.staging import StagedFile
from rarerain._settings import YearSettings
from rarerain._sql import Connection, rows, run, scalar
from rarerain._store.folder import Store
from rarerain._store.writing import Draft, change_settings, drafting


def year_for(connection: Connection, files: list[StagedFile], own: YearSettings, allow_mixed: bool) -> YearSettings:
    """The store's definition after this load. One that holds nothing yet takes the first that is declared."""
    declaring = [file for file in files if file.job.declares_year and file.kind in ("maxima", "readings")]
    holds = "select count(*) from loads where kind in ('maxima', 'readings') and withdrawn_at is null"
    is_open = not own.season_first_month and not scalar(connection, holds)  # A season is never there by default.
    if declaring and declaring[0].job.year.description != own.description and is_open:
        own = declaring[0].job.year
        declaring[0].job.note(f"The store held no maxima, so it now has this file's definition: {own.description}.")
    for file in declaring:
        if file.job.year.description != own.description and not (allow_mixed and file.kind == "maxima"):
            way_out = "Use another store, or accept the mixture with --allow-mixed-years (allow_mixed_years=True)"
            raise file.job.error(
                f"this declares {file.job.year.description}, but the store has {own.description}. "
                f"{way_out if file.kind == 'maxima' else 'Readings always follow the year in rarerain.toml'}."
            )
    return own


def adopt_year(draft: Draft, year: YearSettings) -> None:
    """Make this the store's definition of the year, in the draft and then in rarerain.toml, if it differs."""
    if year != draft.settings.year:
        change_settings(draft, "year", asdict(year))


def refuse_changed_year(draft: Draft) -> None:
    """Raise if standing maxima or exclusions are in another kind of year than the settings now give."""
    definition = draft.settings.year.description
    for load in rows(run(draft.connection, "load/other_years", definition=definition)):
        if load["kind"] == "exclusion":
            raise ArgumentError(
                f"{draft.store.settings_path} now gives {definition}, but load {load['load_id']} excludes a year of "
                f"gauge {load['file_name']} in {load['year_definition']}. Put the setting back, or withdraw that load "
                "and exclude the value again under its new year."
            )
        raise ArgumentError(
            f"{draft.store.settings_path} now gives {definition}, but the maxima of load {load['load_id']} "
            f"({load['file_name']}) are in {load['year_definition']}. Put the setting back, or withdraw that load and "
            "load it again, with --year-start-month and --allow-mixed-years if its years really differ."
        )


def derive_with_new_settings(store: Store) -> None:
    """Screen every record and derive its maxima again, and log what that finds."""
    with drafting(store, "the deriving of maxima with new settings or checks") as draft:
        with settling(draft, []) as findings:
            pass
        refuse_changed_year(draft)
    for note in chain(*findings.notes.values()):
        logging.getLogger("rarerain").warning(note)
