"""The methods by name. `_methods.preparing` imports each only when it runs, because numba is slow to import."""

from typing import NamedTuple

from rarerain._errors import one_of


class Entry(NamedTuple):
    module: str
    class_name: str
    version: int
    """Raise this with any change that alters the method's results, so that refits fit its curves again."""


# Raise this with any change to the index, or to another step, that alters the results of every method.
SHARED_VERSION = 3

METHODS = {
    "forgex": Entry("forgex", "Forgex", version=1),
    "forgex_local": Entry("forgex_local", "LocalForgex", version=1),
    "lh_moments": Entry("lh_moments", "RegionalLhMoments", version=1),
    "lh_regression": Entry("lh_regression", "LhRegression", version=1),
    "crc_forge": Entry("crc_forge", "CrcForge", version=1),
    "schaefer": Entry("schaefer", "Schaefer", version=1),
    "smooth": Entry("smooth", "Smooth", version=1),
}
"""Those that are set side by side."""
ALL_METHODS = METHODS | {"anchored": Entry("anchored", "Anchored", version=1)}
FALLBACK = "smooth"
"""It needs the least data, so it stands in where a store's default has no answer."""
WITH_NETWORKS = ("forgex", "forgex_local")


def check_method(name: str | None) -> str:
    return one_of(name, "method", ALL_METHODS)
