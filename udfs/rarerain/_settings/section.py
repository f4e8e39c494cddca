"""A table of settings, each with its meaning and its limits."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self, get_args, get_origin

from rarerain._errors import ArgumentError, check_length, one_of

_TYPE_NAMES = {int: "a whole number", float: "a number", bool: "true or false", str: "text in quotes"}


def setting(
    default: Any,
    meaning: str,
    low: float = -math.inf,
    high: float = math.inf,
    choices: tuple[str, ...] = (),
    may_be_empty: bool = False,
) -> Any:
    """A field of a section. `meaning` is its comment in rarerain.toml, and the rest are limits on its values."""
    limits = {"low": low, "high": high, "choices": choices, "may_be_empty": may_be_empty or not default}
    return field(default=default, metadata={"meaning": meaning, **limits})


@dataclass(frozen=True)
class Section:
    """One table of rarerain.toml. Its docstring is the comment above it."""

    def changed(self, values: dict[str, Any], prefix: str = "") -> Self:
        """A copy with some values replaced, each checked. `prefix` leads the names in errors."""
        known = {entry.name: entry for entry in fields(self)}
        checked: dict[str, Any] = {}
        for name, value in values.items():
            if name not in known:
                raise ArgumentError(f"{prefix}{name} is not a setting. Choose from {', '.join(known)}.")
            kind, limits = known[name].type, dict(known[name].metadata)
            if get_origin(kind) is not tuple:
                checked[name] = _checked(prefix + name, value, kind, limits)
            elif isinstance(value, list | tuple) and not value and not limits["may_be_empty"]:
                raise ArgumentError(f"{prefix}{name} must not be empty.")
            elif isinstance(value, list | tuple):
                if get_args(kind)[0] is float:
                    check_length(len(value), prefix + name)
                checked[name] = tuple(_checked(prefix + name, item, get_args(kind)[0], limits) for item in value)
            else:
                raise ArgumentError(f"{prefix}{name} must be a list in square brackets, not {value!r}.")
        return replace(self, **checked)


def _checked(name: str, value: Any, kind: Any, limits: dict[str, Any]) -> Any:
    if kind is float and type(value) is int:
        value = float(value)
    elif kind is int and type(value) is float and value.is_integer():
        value = int(value)
    if type(value) is not kind:
        raise ArgumentError(f"{name} must be {_TYPE_NAMES[kind]}, not {value!r}.")
    if kind in (int, float) and not limits["low"] <= value <= limits["high"]:
        raise ArgumentError(f"{name} must be from {limits['low']:g} to {limits['high']:g}, not {value:g}.")
    if limits["choices"]:
        one_of(value, name, limits["choices"])
    return value
