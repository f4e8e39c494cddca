"""How quantities are written for people."""

from collections.abc import Iterable

EXTRAPOLATED_NOTE = "* extrapolated: outside the return periods that the data support."
MONTHS = (
    "",
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)


def duration_text(hours: float) -> str:
    minutes = round(hours * 60)
    if minutes % 1440 == 0 and minutes > 1440:
        return f"{minutes // 1440} days"
    return f"{minutes // 60} h" if minutes % 60 == 0 else f"{minutes} min"


def durations_text(hours: Iterable[float]) -> str:
    """Each once."""
    return ", ".join(map(duration_text, sorted(set(hours))))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: list[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def joined(words: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def coordinates_text(latitude: float, longitude: float) -> str:
    return f"{abs(latitude):.10g}° {'NS'[latitude < 0]}, {abs(longitude):.10g}° {'EW'[longitude < 0]}"


def share_text(share: float) -> str:
    """A weight as a percentage, or a dash for none."""
    return "\u2013" if not share else f"{share:.1%}" if abs(share) >= 0.0005 else "0.0%"
