"""What people call their columns, and the units that they write beside the names."""

import re
import unicodedata
from typing import NamedTuple

from rarerain._readers.units import MINUTES_PER_UNIT, MM_PER_UNIT, hemisphere_of, names_a_scale, unit_of
from rarerain._readers.vocabulary import ENGLISH_NAMES, OTHER_NAMES, name_key, names_other_weather


def _ranked(names: dict[str, str], first_rank: int) -> dict[str, tuple[str, int]]:
    return {
        name.replace(" ", ""): (role, rank)
        for role, listed in names.items()
        for rank, name in enumerate(listed.split(", "), first_rank)
    }


_FIRST_FOREIGN_RANK = 100
_ENGLISH, _FOREIGN = _ranked(ENGLISH_NAMES, 0), _ranked(OTHER_NAMES, _FIRST_FOREIGN_RANK)

_HEIGHTS = ("hauteur", "hohe", "hoehe", "altura")
"""These are depths of rain only if their unit says so."""

_BRACKETED = re.compile(r"(.*?)[(\[]([^)\]]*)[)\]]")
_LOGGERS_SUM = re.compile(r"(?i)_tot$")
_LAST_WORD = re.compile(r"(.+?)(?:[\s_,]+(?:in|en|em))?[\s_,]+([^\s_,]+)")


class Heading(NamedTuple):
    """One column's name, with the role that it suggests. Of two with the same role, the lower rank is preferred."""

    text: str
    """The name without its unit."""
    role: str | None
    rank: int
    unit: str | None
    """One of the known units, or else whatever stood in brackets."""
    cell: str
    """All of it."""

    @property
    def names_depth_unit(self) -> bool:
        """Whether its unit is one of depth, or looks as if it may be, as `10 mm` does."""
        return self.unit in MM_PER_UNIT or names_a_scale(self.unit or "")

    @property
    def is_foreign(self) -> bool:
        """Whether its role comes from a word in another language than English."""
        return self.rank >= _FIRST_FOREIGN_RANK

    @property
    def is_other_weather(self) -> bool:
        """Whether its name or its unit is of something other than rain, such as temperature."""
        return names_other_weather(self.text, self.unit)

    def is_called(self, *names: str) -> bool:
        """Whether it is any of these names, however its case and punctuation are written."""
        return name_key(self.text) in map(name_key, names)

    def without_role(self) -> "Heading":
        return self._replace(role=None, rank=0)


def heading_of(cell: str) -> Heading:
    """Part a header's cell into a name and a unit, and look up the role of that name."""
    whole, unit = unicodedata.normalize("NFC", cell).strip().lstrip("#\ufeff").strip()[:200], None
    text = _LOGGERS_SUM.sub("", whole)
    if not _role_of(text) or text.endswith((")", "]")):
        if found := _BRACKETED.fullmatch(text):
            text, unit = found[1].strip(" _,"), unit_of(found[2]) or found[2]
        elif (found := _LAST_WORD.fullmatch(text)) and unit_of(found[2]) and _takes_unit(found[1], found[2]):
            text, unit = found[1], unit_of(found[2])
        elif found and hemisphere_of(found[2]) and (_role_of(found[1]) or [""])[0] in ("latitude", "longitude"):
            text, unit = found[1], found[2]
    role, rank = _role_of(text) or (None, 0)
    if name_key(text) in _HEIGHTS and unit in MM_PER_UNIT:
        role, rank = _FOREIGN["pluie"]
    if name_key(text) == "accumulation" and unit not in MINUTES_PER_UNIT:
        role = None
    return Heading(text if role or unit else whole, role, rank, unit, whole)


def _role_of(name: str) -> tuple[str, int] | None:
    return _ENGLISH.get(name_key(name)) or _FOREIGN.get(name_key(name, without_links=True))


def _takes_unit(name: str, word: str) -> bool:
    """Keeps the names of wide tables' columns whole: `24 h` is a duration, and `Mill D` a gauge."""
    return bool(_role_of(name)) or unit_of(word) == "mm" or word.lower() in ("in", "inches")
