"""Units as people write them: beside a column's name, in a cell, or in a title."""

import re
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING

from rarerain._errors import Fix

if TYPE_CHECKING:  # `--help` needs the names of the units, and must not wait for NumPy.
    from rarerain._statistics.arrays import Floats

_UNIT_WORDS = {
    "mm": "mm millimetre millimetres millimeter millimeters millimètres milímetros milimetros kg/m2 kg/m² l/m2 l/m²",
    "tenths_mm": "0.1mm 0,1mm 1/10mm tenthsmm tenthsofmm tenthsofamm tenthsofamillimetre tenthsofamillimeter",
    "cm": "cm centimetres centimeters",
    "in": 'in inch inches ins "',
    "hundredths_in": "0.01in 0.01inch 0.01inches 1/100in 1/100inch hundredthsofaninch hundredthsofinches",
    "m": "m metre metres meter meters masl maod",
    "ft": "ft feet foot",
    "seconds": "sec secs second seconds",
    "minutes": "min mins minute minutes minuten minutos",
    "hours": "h hr hrs hour hours heure heures std stunde stunden hora horas",
    "days": "d day days jour jours tag tage dia dias día días",
    "utc": "utc gmt",
    "degrees": "° deg degrees decimaldegrees dd wgs84",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}

MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "in": 25.4, "tenths_mm": 0.1, "hundredths_in": 0.254}
MINUTES_PER_UNIT = {"minutes": 1, "hours": 60, "days": 1440}
EITHER_UNIT: tuple[Fix, ...] = {"units": "mm"}, {"units": "in"}

# Under this many a year could be inches or centimetres. Over it, only the wettest places on Earth could.
_SURELY_MM_A_YEAR = 400

_RATE = re.compile(r"(.+?) ?(?:/| per ) ?([a-z]+)|(.+?)[ .·]([a-z]+)\^?[-\u2212]1")
_HEMISPHERE = re.compile(
    r"(?:(?<![a-z])|(?<=deg)|(?<=degrees)|(?<=\bo))(n|s|e|w|north|south|east|west|nord|norte|s[uü]d|su[lr]|leste|este?|ost|ouest|oeste)\b"
)
_OTHER_HEMISPHERES = {"leste": "e", "ost": "e", "ouest": "w", "oeste": "w"}

# A title gives its unit in brackets, or as a phrase of its own after a word such as `in` or a comma.
_UNIT_PHRASE = re.compile(
    r"[(\[]([^()\[\]]*)[)\]]"
    r"|(?:^|\b(?:in|en|em|units?|unité|einheit|unidade?|rain|rainfall|precipitation|maxima)[ :=]+|, )"
    r"(?=(?!in\b)([^()\[\],;]*?)(?:\W*$| ?[(\[,;]| (?:at|by|for|from|in|recorded)\b))"
)
_RATE_ANYWHERE = re.compile(
    r"\b(?:mm|cm|in|inch|inches)(?:(?: ?/ ?| per )(?:h|hr|hour|min|minute|d|day)\b| [a-z]+[-\u2212]1)"
)
_OTHER_SUBJECT = re.compile(r"snow|resolution|nearest|accura|precis[ei]|bucket|funnel|diameter|evapo|level|height")


def unit_of(word: str) -> str | None:
    """Our name for a unit, whatever its case, spaces or brackets, or None if the word is not one."""
    return _UNITS.get(word.strip(" ()[].").lower().replace(" ", "").replace("_", ""))


def rate_of(text: str) -> tuple[str, str] | None:
    """The unit of depth and the word for the time, in a unit such as mm/h."""
    found = _RATE.fullmatch(_plain(text))
    unit = found and unit_of(found[1] or found[3])
    return (unit, found[2] or found[4]) if found and unit and unit in MM_PER_UNIT else None


def names_a_scale(text: str) -> bool:
    """Whether a bracket that we cannot read, such as `10 mm` or `l/s`, may give a unit that is not plain."""
    return bool(re.search(r"/|\bper\b|ths?\b|(?<![a-z])(mm|cm|in|inch|inches)\b|^[0-9.,]+$", text.lower()))


def hemisphere_of(text: str) -> str:
    """`w` for a bracket such as °W, and so on. Empty if it names none."""
    letters = {_OTHER_HEMISPHERES.get(found, found[0]) for found in _HEMISPHERE.findall(_plain(text))}
    return letters.pop() if len(letters) == 1 and "negative" not in text.lower() else ""


def unit_in_titles(rows: Iterable[Iterable[str]]) -> str | None:
    """The one unit of depth, or the rate, that titles name. A size or resolution, as of `an 8-inch gauge`, is none."""
    cells = (cell for row in rows for cell in row)
    titles = [_plain(cell[:500] if cell.isupper() else cell[:500].replace("(IN)", "Indiana")).strip() for cell in cells]
    if rates := [found for title in titles for found in _RATE_ANYWHERE.findall(title)]:
        return rates[0]
    named = {
        unit_of(bracketed or last)
        for title in titles
        if not _OTHER_SUBJECT.search(title)
        for bracketed, last in _UNIT_PHRASE.findall(title)
    }.intersection(MM_PER_UNIT)
    return named.pop() if len(named) == 1 else None


def must_be_mm(depths: "Floats", days: float) -> bool:
    """Whether a year or more of rain is too much for inches. Tenths and hundredths are written as whole numbers.

    The largest depths are left out of the sum, since they could be codes for missing values.
    """
    import numpy as np

    wet = depths[(depths > 0) & (depths < 88)]
    if days < 350 or len(wet) < 20 or (wet % 1 > 0).mean() < 0.3:
        return False
    return bool(wet[wet <= 10 * np.median(wet)].sum() / days * 365 >= _SURELY_MM_A_YEAR)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower()
