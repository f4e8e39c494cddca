"""An allowance for warming, as a user asks for it."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

from rarerain._errors import ArgumentError
from rarerain._terms.typed import plain_number, typed_hours
from rarerain._wording import duration_text

NAMED_RATES = ("arr", "clausius_clapeyron", "local")
FACTOR_COLUMNS = "climate_factor", "climate_factor_lower", "climate_factor_upper", "warming_k", "record_year"
WARMED_COLUMNS = "unadjusted_mm", *FACTOR_COLUMNS, "climate_source"
LEAST_K, MOST_K = -2, 10
_LIMITS_PERCENT = {"rates": (-10, 30), "allowance_percent": (-50, 200)}


class ByDuration(NamedTuple):
    """Percentages at some durations. The first holds for shorter ones, and the last for longer."""

    hours: tuple[float, ...]
    percent: tuple[float, ...]

    @classmethod
    def typed(cls, value: Any, name: str) -> Self:
        """From one number, from text such as `1h=15,24h=8`, or from pairs of hours and per cent."""
        pairs = value.items() if isinstance(value, Mapping) else value
        text = re.sub(r"(?<=\d) (?=[a-z])", "", str(list(pairs) if isinstance(value, Mapping) else pairs))
        words = re.findall(r"[^\s=:,;()\[\]{}'\"%]+", text)
        words, (low, high) = ["24", *words] if len(words) == 1 else words, _LIMITS_PERCENT[name]
        percent = [plain_number(word) for word in words[1::2]]
        is_paired = "=" in str(value) or str(value)[:2] in ("[[", "[(", "((", "([") or isinstance(value, Mapping)
        if (
            not words
            or len(words) % 2
            or None in percent
            or not (is_paired or plain_number(str(value).rstrip("%")) is not None)
        ):
            named = f"{', '.join(NAMED_RATES)}, " * (name == "rates")
            raise ArgumentError(
                f"{name} must be {named}a percentage, or one for each duration such as 1h=15,24h=8, not {value!r}."
            )
        found = {
            typed_hours(hours, f"A duration in {name}"): one or 0.0
            for hours, one in zip(words[::2], percent, strict=True)
        }
        if len(found) < len(percent) or min(found) <= 0:
            raise ArgumentError(f"{name} must give each duration once, and each above 0, not {value!r}.")
        for wrong in (one for one in found.values() if not low <= one <= high):
            hint = " They are per cent for each kelvin. Give a whole uplift as allowance_percent." * (name == "rates")
            raise ArgumentError(f"{name} must be from {low} to {high}, not {wrong:g}.{hint}")
        return cls(tuple(sorted(found)), tuple(found[hours] for hours in sorted(found)))

    def __str__(self) -> str:
        """As it may be typed."""
        pairs = (f"{duration_text(hours).replace(' ', '')}={percent:g}" for hours, percent in zip(*self, strict=True))
        return ",".join(pairs) if len(self.hours) > 1 else f"{self.percent[0]:g}"

    @property
    def in_words(self) -> str:
        """For a sentence, such as "15% at 1 h, 8% at 24 h"."""
        pairs = (f"{percent:g}% at {duration_text(hours)}" for hours, percent in zip(*self, strict=True))
        return ", ".join(pairs) if len(self.hours) > 1 else f"{self.percent[0]:g}%"


@dataclass(frozen=True)
class Warming:
    """So many kelvin above the records' own climate, or a scenario and a year, or else a flat allowance."""

    warming_k: float | None = None
    scenario: str | None = None
    year: float | None = None
    rates: str | ByDuration = "arr"
    allowance_percent: ByDuration | None = None

    @classmethod
    def asked(
        cls,
        warming_k: Any = None,
        scenario: Any = None,
        year: Any = None,
        rates: Any = None,
        allowance_percent: Any = None,
    ) -> Self | None:
        """The allowance that these arguments ask for, or None if they ask for none. A mixture is refused."""
        ways = [warming_k is not None, (scenario, year) != (None, None), allowance_percent is not None]
        if sum(ways) > 1:
            raise ArgumentError("Give only one of warming_k, a scenario with a year, and allowance_percent.")
        if rates is not None and not any(ways[:2]):
            raise ArgumentError("rates needs warming_k, or a scenario with a year.")
        if (scenario is None) != (year is None):
            raise ArgumentError("A scenario needs a year, and a year needs a scenario, such as SSP2-4.5 and 2080.")
        if not any(ways):
            return None
        return cls(
            None if warming_k is None else checked_kelvin(warming_k),
            None if scenario is None else str(scenario),
            None if year is None else checked_year(year, "year"),
            typed_rates(rates),
            None if allowance_percent is None else ByDuration.typed(allowance_percent, "allowance_percent"),
        )

    @classmethod
    def in_words(cls, text: str, rates: str) -> Self | None:
        """From a setting such as `2 K`, `SSP2-4.5 2080` or `40%`."""
        text = text.strip()
        typed_rates(rates)
        if text.endswith("%"):
            return cls.asked(allowance_percent=text)
        if found := re.fullmatch(r"([-+]?[\d.]+) ?[Kk]?", text):
            return cls.asked(warming_k=found[1], rates=rates)
        if found := re.fullmatch(r"(.+?)(?:,| in)? +(\d{4})", text):
            return cls.asked(scenario=found[1], year=found[2], rates=rates)
        if text:
            raise ArgumentError(f'write the warming as "2 K", "SSP2-4.5 2080" or "40%", not {text!r}.')
        return None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self | None:
        """The allowance among other arguments, which are left as they are."""
        return cls.taken_from(dict(arguments))

    @classmethod
    def taken_from(cls, arguments: dict[str, Any]) -> Self | None:
        """Its arguments are removed from among the others."""
        return cls.asked(**{name: arguments.pop(name, None) for name in WARMING_ARGUMENTS})

    @property
    def arguments(self) -> dict[str, Any]:
        """For a SQL function."""
        given = {name: str(value) if isinstance(value, ByDuration) else value for name, value in vars(self).items()}
        return {name: value for name, value in given.items() if value is not None and (name, value) != ("rates", "arr")}

    @property
    def flags(self) -> str:
        """The same for a command, each after a space."""
        texts = {name: f"{value:g}" if isinstance(value, float) else value for name, value in self.arguments.items()}
        return "".join(f" --{name.replace('_', '-')} {shlex.quote(text)}" for name, text in texts.items())


WARMING_ARGUMENTS = tuple(entry.name for entry in fields(Warming))


def arguments_of(warming: Warming | None) -> dict[str, Any]:
    """The named arguments that ask a SQL function for this allowance. There are none without one."""
    return warming.arguments if warming else {}


def typed_rates(value: Any) -> str | ByDuration:
    """One of `NAMED_RATES`, or the user's own rates in per cent a kelvin. None stands for ARR's."""
    name = re.sub("[ -]", "_", str("arr" if value is None else value).lower())
    name = "clausius_clapeyron" if name == "cc" else name
    return name if name in NAMED_RATES else ByDuration.typed(value, "rates")


def checked_kelvin(value: Any) -> float:
    """A warming in kelvin. One that is out of range, as a percentage would be, is refused."""
    kelvin = plain_number(value)
    if kelvin is None or not LEAST_K <= kelvin <= MOST_K:
        raise ArgumentError(
            f"warming_k must be from {LEAST_K} to {MOST_K} kelvin above the records' own period, not {value}. "
            "Give a percentage as allowance_percent."
        )
    return kelvin


def checked_year(value: Any, name: str) -> float:
    """A calendar year of four figures. A refusal names the argument `name`."""
    year = plain_number(value)
    if year is None or year % 1 or not 1000 <= year <= 9999:
        raise ArgumentError(f"{name} must be a year such as 2080, not {value}.")
    return year


def scenario_key(name: str) -> str:
    """`ssp245` is `SSP2-4.5`."""
    return re.sub(r"[\s._-]", "", name.casefold())
