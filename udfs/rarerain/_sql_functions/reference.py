"""Tables that describe Rarerain itself."""

from rarerain._arrow import Columns
from rarerain._status import MEANINGS


def statuses() -> Columns:
    """The label of every status, with what it means and what to do about it."""
    return {"status": list(MEANINGS), "meaning": list(MEANINGS.values())}
