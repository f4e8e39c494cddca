"""The methods by name. `_methods.preparing` imports each only when it runs, because numba is slow to import."""

from typing import NamedTuple

from rarerain._errors import one_of


class Entry(NamedTuple):
    module: str
    class_name: str
    version: int
    """Raise this with any change that alters the method's results, so that refits fit its curves again."""
    title: str
    summary: str
    """For the reader of a report. It completes a sentence that starts with the title."""


# Raise this with any change to the index, or to another step, that alters the results of every method.
SHARED_VERSION = 3

METHODS = {
    "forgex": Entry(
        "forgex",
        "Forgex",
        version=1,
        title="FORGEX",
        summary="uses the nearest gauges for common storms, and ever wider circles of gauges for rarer ones "
        "(Reed, Faulkner and Stewart 1999)",
    ),
    "forgex_local": Entry(
        "forgex_local",
        "LocalForgex",
        version=1,
        title="Local FORGEX",
        summary="is FORGEX, but measures from the gauges themselves how far neighbours share their storms",
    ),
    "lh_moments": Entry(
        "lh_moments",
        "RegionalLhMoments",
        version=1,
        title="Regional LH-moments",
        summary="fits one curve to the nearest long records, with most weight on their largest storms, as the "
        "Australian Bureau of Meteorology does",
    ),
    "lh_regression": Entry(
        "lh_regression",
        "LhRegression",
        version=1,
        title="LH-moment regression",
        summary="lets the shape of the regional curve change with position and with the ground",
    ),
    "crc_forge": Entry(
        "crc_forge",
        "CrcForge",
        version=1,
        title="CRC-FORGE",
        summary="fits a curve to the largest separate storms in ever wider groups of gauges",
    ),
    "schaefer": Entry(
        "schaefer",
        "Schaefer",
        version=1,
        title="Schaefer's method",
        summary="pools the gauges whose mean annual rainfall is like that of the place",
    ),
    "smooth": Entry(
        "smooth",
        "Smooth",
        version=2,
        title="Rarerain's smooth model",
        summary="fits all durations together, gives nearer gauges more weight, and leans on what is usual elsewhere "
        "when the records are few",
    ),
}
"""Those that are set side by side."""
ALL_METHODS = METHODS | {
    "anchored": Entry(
        "anchored",
        "Anchored",
        version=1,
        title="The anchored method",
        summary="takes common storms from a small region, and scales a method for rare storms to join them",
    )
}
FALLBACK = "smooth"
"""It needs the least data, so it stands in where a store's default has no answer."""
WITH_NETWORKS = ("forgex", "forgex_local")


def check_method(name: str | None) -> str:
    return one_of(name, "method", ALL_METHODS)


def title_of(method: str) -> str:
    """As it stands inside a sentence."""
    title = ALL_METHODS[method].title
    return title[0].lower() + title[1:] if title.startswith(("The ", "Local ", "Regional ")) else title
