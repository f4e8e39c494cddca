"""One line that says how far a long wait has come, shown only where someone is watching."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Display = Callable[[str], None]

_WIDTH = 78


def _on_standard_error(text: str) -> None:
    if sys.stderr and (sys.stderr.isatty() or "ipykernel" in sys.modules):
        print(f"\r{text:{_WIDTH}}", end="" if text else "\r", file=sys.stderr, flush=True)


_displays: list[Display] = [_on_standard_error]


def show_progress(text: str) -> None:
    """Replace the line. Empty text takes it away."""
    _displays[-1](text)


@contextmanager
def progress_shown_by(display: Display) -> Iterator[None]:
    _displays.append(display)
    try:
        yield
    finally:
        _displays.remove(display)
