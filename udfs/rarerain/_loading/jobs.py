"""The options that each file of a command is read with: those of its profile, and over them the user's own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import PurePath
from typing import Any

from rarerain._loading.profiles import profile_for, profile_named, read_profiles
from rarerain._readers.formats import Input, inputs_of
from rarerain._readers.job import Job
from rarerain._readers.options import ReadOptions, options_given
from rarerain._readers.projections import system_named
from rarerain._store.folder import Store


class Jobs:
    """Makes a `Job` for each file of one command, and keeps them so that a refusal can show what was read."""

    def __init__(self, store: Store, options: dict[str, Any], profile: str | None = None, replacing: str = "") -> None:
        """`replacing` names a profile that this command saves afresh, and that therefore no longer applies."""
        self.year, self.started = store.settings().year, list[Job]()
        profiles = read_profiles(store)
        self.given = (profile_named(profiles, profile).options if profile else {}) | options_given(options)
        self._tied = {} if profile else {name: one for name, one in profiles.items() if name != replacing}
        self._options = ReadOptions().changed(self.given)
        if self._options.crs:
            system_named(self._options.crs)

    def inputs(self, inputs: Sequence[Any]) -> Iterator[Input]:
        """Each file, sheet or data frame in turn. At the end, a --column that none of them has is refused."""
        for position, given in enumerate(inputs, 1):
            above = len(PurePath(given).parent.parts) if isinstance(given, str | PathLike) else None
            yield from inputs_of(given, partial(self._new, folders_above=above), position)
        self._refuse_unused_columns()

    def _new(self, name: str, folders_above: int | None) -> Job:
        parts = () if folders_above is None else PurePath(name).parts[folders_above:]
        profile = profile_for(self._tied, name, parts)
        given = (profile.options if profile else {}) | self.given
        options = ReadOptions().changed(given)
        declared = {key.removeprefix("year_"): getattr(options, key) for key in given if key.startswith("year_")}
        job = Job(name, options, replace(self.year, **declared), declares_year=bool(declared), given=frozenset(given))
        if profile:
            as_gauge = f", as gauge {options.gauge_id} if it names none" * bool(options.gauge_id)
            job.note(f"It was read with the options of the profile {profile.name}{as_gauge}.")
        self.started.append(job)
        return job

    def _refuse_unused_columns(self) -> None:
        """Else a slip of the pen would leave in force the guess that the user meant to correct."""
        found = {name for job in self.started for name in job.columns_found}
        for job in reversed(self.started):
            for role, name in job.options.columns:
                if name not in found:
                    raise job.error(f"there is no column {name!r}, which --column names as the {role}. Check the name.")
