"""The methods by name. A module is imported only when its method runs, because numba is slow to import."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from rarerain._errors import one_of

if TYPE_CHECKING:
    from rarerain._methods.interface import Method


class Entry(NamedTuple):
    module: str
    class_name: str
    version: int
    """Raise this with any change that alters the method's results, so that refits fit its curves again."""


# Raise this with any change to the index, or to another step, that alters the results of every method.
SHARED_VERSION = 2

METHODS = {
    "forgex": Entry("forgex", "Forgex", version=1),
    "forgex_local": Entry("forgex_local", "LocalForgex", version=1),
    "lh_moments": Entry("lh_moments", "RegionalLhMoments", version=1),
    "lh_regression": Entry("lh_regression", "LhRegression", version=1),
    "crc_forge": Entry("crc_forge", "CrcForge", version=1),
    "schaefer": Entry("schaefer", "Schaefer", version=1),
}
WITH_NETWORKS = ("forgex", "forgex_local")


def check_method(name: str | None) -> str:
    return one_of(name, "method", METHODS)


def method_class(name: str) -> "type[Method]":
    entry = METHODS[check_method(name)]
    return getattr(import_module(f"rarerain._methods.{entry.module}"), entry.class_name)
