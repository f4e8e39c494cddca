"""Tables that describe Rarerain itself."""

from rarerain._arrow import Columns
from rarerain._status import MEANINGS


def statuses() -> Columns:
    return {"status": list(MEANINGS), "meaning": list(MEANINGS.values())}
