"""From a method's name to the method, ready to fit."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from rarerain._methods.each_duration import EachDuration, GrowthMethod
from rarerain._methods.interface import Method
from rarerain._registry import ALL_METHODS, check_method
from rarerain._settings import Settings
from rarerain._statistics.records import Records
from rarerain._statistics.rehearsals import expect_an_estimate


def prepare(name: str, records: Mapping[int, Records], settings: Settings) -> Method:
    """Return the named method, ready to fit, from the records of each duration by its minutes."""
    kind = _class_of(name)
    expect_an_estimate()
    return kind(records, settings) if fits_together(name) else EachDuration(kind, records, settings)


def fits_together(name: str) -> bool:
    """Whether the curve of one duration depends on the records of others."""
    return not issubclass(_class_of(name), GrowthMethod)


def _class_of(name: str) -> Any:
    entry = ALL_METHODS[check_method(name)]
    return getattr(import_module(f"rarerain._methods.{entry.module}"), entry.class_name)
