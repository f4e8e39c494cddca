"""Numbers as people write them. A ValueError's text completes "the cell is ..., which"."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from rarerain._errors import CellError
from rarerain._readers.units import EITHER_UNIT, MINUTES_PER_UNIT, MM_PER_UNIT, names_a_scale, unit_of

_MISSING_WORDS = {
    "",
    "na",
    "n/a",
    "#n/a",
    "<na>",
    "n.a.",
    "nan",
    "nat",
    "null",
    "none",
    "missing",
    "m",
    "n.d.",
    "n/d",
    "s/d",
    "k.a.",
    "-",
    "--",
    "\u2013",
    "\u2014",
}
_MISSING_CODES = {-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0}
_TRACE_WORDS = {"t", "tr", "trace", "traces", "spur", "spuren", "traza", "ip", "traço"}

_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_WITH_UNIT = re.compile(r"([-+(]?[0-9.,][0-9.,' ]*?(?:e[-+]?[0-9]+)?(?:-$|\))?) ?-?([a-z\"°][a-z .]*)?")
_FORMS = {
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([,' ][0-9]{3})+)(\.[0-9]*)?(e[-+]?[0-9]+)?"),
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([.' ][0-9]{3})+)(,[0-9]*)?(e[-+]?[0-9]+)?"),
}
_ANGLE = re.compile(
    r"([nsew]?) ?\+?(-?)([0-9.,]+) ?"
    r"(?:[°o] ?(?:([0-9.,]+) ?['\u2032\u2019] ?(?:([0-9.,]+) ?(?:[\"\u201d]|['\u2032\u2019]{2})?)?)?)? ?([nsew]?)"
)
# Such as +56:52:00, 56 52 00 N, 45 28'N and 56d52m00s. Or 565200N, with no gaps.
_SEXAGESIMAL = re.compile(
    r"([nsew]? ?[-+]?[0-9]{1,3})(?:[-:°] ?|d ?| +)([0-9]{1,2}(?:[.,][0-9]+)?)"
    r"(?:(?:[-:'] ?| +)([0-9]{1,2}(?:[.,][0-9]+)?)\"?|m ?([0-9]{1,2}(?:[.,][0-9]+)?)s|['m])?( ?[nsew])?"
)
_PACKED = re.compile(r"([0-9]{2,3})([0-9]{2})([0-9]{2})()([nsew])")

_METRES_PER_UNIT = {"m": 1.0, "ft": 0.3048}


def is_missing(text: str) -> bool:
    """Whether a cell is one of the usual words for no value, in capitals or not."""
    return text.lower() in _MISSING_WORDS


def decimal_mark(texts: Iterable[str]) -> str:
    """`point` or `comma` if numbers among the texts can be read only that way, and none only the other."""
    marks = set()
    for text in texts:
        for digits in re.findall(r"[0-9.,]*[0-9]", _normal(text[:60])):
            fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
            marks.update(fitting if len(fitting) == 1 else [])
    return marks.pop() if len(marks) == 1 else ""


@dataclass(frozen=True)
class Numbers:
    """Parsers for one file. Each gives None for a missing value."""

    decimal: str = "point"
    """Empty if the file has not shown which mark it uses."""
    missing: tuple[str, ...] = ()
    """The user's own codes for a missing depth."""

    @cached_property
    def _missing(self) -> set[str | float]:
        """-99 is also -99.0."""
        codes = {code.strip().lower() for code in self.missing}
        return codes | {float(plain) for code in codes if _PLAIN.fullmatch(plain := code.replace(",", "."))}

    def plain(self, text: str) -> float | None:
        """A number that may have no unit after it, or None for a missing value."""
        value, unit = self.with_unit(text)
        if unit:
            raise ValueError("is not a plain number. Remove the unit.")
        return value

    def with_unit(self, text: str) -> tuple[float | None, str | None]:
        """A cell's number and any unit after it. The number is None for the usual marks of a missing value."""
        if self.decimal != "comma" and _PLAIN.fullmatch(text):
            return (None if float(text) in _MISSING_CODES else float(text)), None
        if is_missing(text):
            return None, None
        found = _WITH_UNIT.fullmatch(_normal(text)) if len(text) < 100 else None
        unit = unit_of(found[2]) if found and found[2] else None
        if not found or (found[2] and not unit):
            raise ValueError("is not a number. Correct it, or leave it blank if it is missing.")
        signed = found[1].strip()
        negative = signed[0] == "-" or signed[-1] == "-" or signed[0] + signed[-1] == "()"
        value = self._unsigned(signed.strip("-+()")) * (-1 if negative else 1)
        return (None if value in _MISSING_CODES else value), unit

    def depth_mm(self, text: str, unit: str | None) -> float | None:
        """A unit in the cell overrules the one given. A trace is 0, and a missing value is None."""
        if text.lower() in self._missing:
            return None
        if text.lower() in _TRACE_WORDS:
            return 0.0
        try:
            value, own_unit = self.with_unit(text)
        except ValueError as error:
            if not str(error).startswith("is not a number"):
                raise
            raise CellError(
                "is not a number. Correct it, or name it with --missing if it marks a missing value.",
                *([] if re.match("[0-9.,]*[1-9]", text) else [{"missing": [text[:60]]}]),  # That may be real rain.
            ) from None
        value, unit = None if value in self._missing else value, own_unit or unit
        if not value:
            return None if value is None else 0.0
        if unit not in MM_PER_UNIT:
            if unit and (unit.startswith("[") or names_a_scale(unit)):
                raise ValueError(f"is in {unit!r}, not a unit of depth. Convert it, and name its unit as mm or in.")
            fault = f"is in {unit!r}, not a unit of depth" if unit else "could be in mm or inches"
            raise CellError(f"{fault}. Name the unit in the heading, or with --units mm or --units in.", *EITHER_UNIT)
        return value if unit == "mm" else round(value * MM_PER_UNIT[unit], 6)

    def metres(self, text: str, unit: str | None) -> float | None:
        """A height in metres or feet, which is taken as metres if neither the cell nor `unit` says."""
        value, own_unit = self.with_unit(text)
        unit = own_unit or unit or "m"
        if unit not in _METRES_PER_UNIT:
            raise ValueError(f"is in {unit!r}, not metres or feet. Name one of those in the heading.")
        return value and round(value * _METRES_PER_UNIT[unit], 9)

    def minutes(self, text: str, unit: str | None) -> int | None:
        """A duration, which must be a whole number of minutes up to a year. The cell or `unit` must give its unit."""
        value, own_unit = self.with_unit(text)
        unit = "minutes" if own_unit == "m" else own_unit or unit
        if value is None:
            return None
        if unit not in MINUTES_PER_UNIT:
            raise CellError(
                "could be minutes, hours or days. Name the unit in the heading, or with --duration-units.",
                *({"duration_units": unit} for unit in MINUTES_PER_UNIT),
            )
        minutes = value * MINUTES_PER_UNIT[unit]
        # A quarter of a minute lets 0.08 hours stand for five minutes.
        if not 0.75 <= minutes <= 366 * 1440 or abs(minutes - round(minutes)) > 0.25:
            raise ValueError("is not a whole number of minutes between a minute and a year. Correct it.")
        return round(minutes)

    def degrees(self, text: str, hemispheres: str, in_heading: str = "") -> float | None:
        """`hemispheres` is "ns" or "ew". Takes decimal degrees, or degrees, minutes and seconds."""
        if in_heading not in hemispheres:
            raise ValueError(f"is under a heading that says {in_heading.upper()}. Correct the heading.")
        angle = self._angle(text, hemispheres)
        return -abs(angle) if angle and in_heading == hemispheres[1] and hemispheres[0] not in text.lower() else angle

    def _angle(self, text: str, hemispheres: str) -> float | None:
        found = _ANGLE.fullmatch(_with_signs(_normal(text))) if len(text) < 100 and not text.endswith("O") else None
        letter = found[1] + found[6] if found else ""
        if not text.endswith("O") and not (found and (letter or found[4])):
            value, unit = self.with_unit(text)
            if unit in (None, "degrees"):
                return value
        elif found and letter in ("", *hemispheres) and not (letter and found[2]):
            whole, minutes, seconds = (self._unsigned(part or "0") for part in found.group(3, 4, 5))
            if minutes < 60 and seconds < 60:
                return (whole + minutes / 60 + seconds / 3600) * (-1 if found[2] or letter == hemispheres[1] else 1)
        if text.endswith("O"):
            raise ValueError("has an O, which is west in some languages and east in others. Write E or W.")
        raise ValueError("is not an angle in degrees. Write it like -73.75.")

    def _unsigned(self, digits: str) -> float:
        fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(digits) and re.match(r"[.,]?[0-9]", digits)]
        if not fitting:
            raise ValueError("is not a number. Correct it, or leave it blank if it is missing.")
        mark = self.decimal or ("" if "," in digits else "point")
        if mark not in fitting:
            raise CellError(
                "leaves the file's decimal mark in doubt. Correct it, or use --decimal comma or --decimal point.",
                *({"decimal": mark} for mark in _FORMS if not self.decimal),
            )
        value = float(
            re.sub(r"[,' ]", "", digits) if mark == "point" else re.sub(r"[.' ]", "", digits).replace(",", ".")
        )
        if value >= 1e15:
            raise ValueError("is too large to be a measurement. Correct it, or name it with --missing.")
        return value


def _with_signs(angle: str) -> str:
    found = _SEXAGESIMAL.fullmatch(angle) or _PACKED.fullmatch(angle)
    return f"{found[1]}°{found[2]}'{found[3] or found[4] or 0}\"{found[5] or ''}" if found else angle


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2013", "-").lower()
