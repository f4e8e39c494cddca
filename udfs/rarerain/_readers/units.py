"""Units as people write them: beside a column's name, in a cell, or in a title."""

import re

_UNIT_WORDS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "tenths_mm": "0.1mm 0,1mm 1/10mm tenthsmm tenthsofmm tenthsofamm tenthsofamillimetre tenthsofamillimeter",
    "cm": "cm centimetres centimeters",
    "in": 'in inch inches ins "',
    "hundredths_in": "0.01in 0.01inch 0.01inches 1/100in 1/100inch hundredthsofaninch hundredthsofinches",
    "m": "m metre metres meter meters masl maod",
    "ft": "ft feet foot",
    "minutes": "min mins minute minutes",
    "hours": "h hr hrs hour hours",
    "days": "d day days",
    "utc": "utc gmt",
    "degrees": "° deg degrees decimaldegrees dd wgs84",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}

MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "in": 25.4, "tenths_mm": 0.1, "hundredths_in": 0.254}
MINUTES_PER_UNIT = {"minutes": 1, "hours": 60, "days": 1440}

_RATE = re.compile(r"(.+?) ?(?:/| per ) ?([a-z]+)|(.+?)[ .·]([a-z]+)\^?[-\u2212]1")
_HEMISPHERE = re.compile(r"(?:°|deg(?:rees)?)?[ ._]*(n|s|e|w|north|south|east|west)")
_IN_TITLE = re.compile(
    r"(?:(?<![\w.,/])[0-9][0-9.,/]* ?|\b\w+ths? (?:of )?(?:an? )?)?"
    r"(?:(?<![a-z])(?:mm|cm|millimet(?:re|er)s?|inch(?:es)?)\b|(?<=\()in(?=[)/])|(?<=01 )in\b)"
    r"(?: ?(?:/| per ) ?[a-z]+| [a-z]+-1)?"
)


def unit_of(word: str) -> str | None:
    return _UNITS.get(word.strip(" ()[].").lower().replace(" ", "").replace("_", ""))


def rate_of(text: str) -> tuple[str, str] | None:
    """The unit of depth and the word for the time, in a unit such as mm/h."""
    found = _RATE.fullmatch(text.lower())
    unit = found and unit_of(found[1] or found[3])
    return (unit, found[2] or found[4]) if found and unit and unit in MM_PER_UNIT else None


def names_a_scale(text: str) -> bool:
    """Whether a bracket that we cannot read, such as `10 mm` or `l/s`, may give a unit that is not plain."""
    return bool(re.search(r"/|\bper\b|ths?\b|(?<![a-z])(mm|cm|in|inch|inches)\b|^[0-9.,]+$", text.lower()))


def hemisphere_of(text: str) -> str:
    """`w` for a bracket such as °W, and so on. Empty if it names none."""
    found = _HEMISPHERE.fullmatch(text.lower())
    return found[1][0] if found else ""


def unit_in_title(title: str) -> str | None:
    """The one unit of depth or rate that a title names. A length, as in `a 203 mm funnel`, is not one."""
    named = {
        unit_of(found) or found
        for found in _IN_TITLE.findall(title.lower().replace("mm/dd", "").replace("/mm/", "").replace("-mm-", ""))
        if unit_of(found) or not found[0].isdigit() or re.match(r"0[.,]0*1\b|1/10", found)
    }
    return named.pop() if len(named) == 1 else None
