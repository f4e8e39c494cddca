"""The examples on a page of Markdown, and how to run them as a reader would.

A block titled with a file's name is saved under that name. Each line of an `sh` block is a command. A `text` block
shows what the command just before it prints.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
README, TUTORIAL = ROOT / "README.md", ROOT / "docs" / "tutorial.md"

_BLOCK = re.compile(r'^```(?P<language>\w*)(?: title="(?P<name>[^"]+)")?\n(?P<body>.*?)^```$', re.DOTALL | re.MULTILINE)
_FIRST_RUN_ONLY = re.compile(r"^(Compiling the statistics|Matplotlib is building the font cache).*\n", re.MULTILINE)


@dataclass(frozen=True)
class SavedFile:
    name: str
    text: str


@dataclass(frozen=True)
class Command:
    line: str
    shown: str | None = None
    """What the page says that it prints."""
    shown_at: tuple[int, int] = (0, 0)


def steps_of(page: Path) -> Iterator[SavedFile | Command]:
    """In the page's order. Untitled SQL and Python are left to tests/test_manual.py, which has a store for them."""
    blocks = list(_BLOCK.finditer(page.read_text("utf-8")))
    for before, block, after in zip([None, *blocks], blocks, [*blocks[1:], None], strict=False):
        if block["name"]:
            yield SavedFile(block["name"], block["body"])
        elif block["language"] == "sh":
            *earlier, last = (_without_comment(line) for line in block["body"].replace("\\\n", "").splitlines())
            yield from map(Command, earlier)
            is_shown = after and after["language"] == "text"
            yield Command(last, after["body"], after.span("body")) if is_shown else Command(last)
        elif block["language"] not in ("python", "sql") and not (
            block["language"] == "text" and before and before["language"] == "sh"
        ):
            raise ValueError(f"{page.name} has a block that nothing runs or checks:\n{block[0]}")


def _without_comment(line: str) -> str:
    return " ".join(line.partition("  # ")[0].split())


def run_in_shell(line: str, folder: Path, programs: Path = Path(sys.executable).parent) -> str:
    """What a terminal would show. `programs` is the folder that holds `rarerain` and `python`."""
    inherited = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "RARERAIN_STORE")}
    done = subprocess.run(
        line,
        shell=True,
        cwd=folder,
        env=inherited | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}", "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    if done.returncode:
        raise RuntimeError(f"`{line}` failed:\n{done.stdout}")
    return as_on_later_runs(done.stdout)


def as_on_later_runs(output: str) -> str:
    return _FIRST_RUN_ONLY.sub("", output)
