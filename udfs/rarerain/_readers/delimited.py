"""Text with cells parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._errors import InputError
from rarerain._readers.cells import Grid, Rows
from rarerain._readers.headings import heading_of
from rarerain._readers.job import Job
from rarerain._readers.source import Source
from rarerain._readers.text import opening_text, text_blocks

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_FIGURE = re.compile(r"(?<!\S)(?:-?[0-9][-0-9.,:/]*|NA|T|-)(?!\S)")
_QUOTED = re.compile(r'"[^"]*"')


def delimited_grid(source: Source, job: Job, separator: str = "") -> Grid:
    """The file as rows of cells. Unless a separator is given, it is judged from the first hundred lines."""
    separator = separator or _separator(opening_text(source).split("\n")[:100])
    job.understood.setdefault("format", f"text parted by {_SEPARATORS[separator]}")
    return Grid(lambda: split_rows(text_blocks(source, job), separator, job), separator=separator)


def split_rows(blocks: Iterator[tuple[int, str]], separator: str, job: Job) -> Iterator[Rows]:
    """Cut numbered blocks of text into cells. From the first quotation mark on, a slower parser takes over."""
    for first, text in blocks:
        if separator == " ":
            lines = pc.utf8_trim_whitespace(pc.split_pattern(pa.array([text[:-1]]), "\n").values)
            yield Rows(first + np.arange(len(lines)), pc.utf8_split_whitespace(lines))
        elif '"' in text:  # Quoted cells may hold separators and run over lines.
            faults: list[InputError] = []
            yield from Rows.batched(
                _quoted_rows(first, chain([text], (text for _, text in blocks)), separator, job, faults)
            )
            for fault in faults:  # Only now, as the rows above it may show that this is no table at all.
                raise fault
        else:
            lines = pc.split_pattern(pa.array([text[:-1]]), "\n").values
            yield Rows(first + np.arange(len(lines)), pc.split_pattern(lines, separator))


def _quoted_rows(
    first: int, texts: Iterator[str], separator: str, job: Job, faults: list[InputError]
) -> Iterator[tuple[int, list[str]]]:
    lines = (line.rstrip(" ") + "\n" for text in texts for line in text[:-1].split("\n"))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = first
    try:
        for cells in reader:
            yield line, cells
            line = first + reader.line_num
    except csv.Error as error:
        faults.append(job.error(f"a quotation mark is unclosed or out of place ({error}). Correct it.", line))


def _separator(lines: list[str]) -> str:
    """The separator that reveals the most column names, or else the commonest."""

    def evidence(separator: str) -> tuple[int, int]:
        named = (
            len({heading_of(cell.strip().strip('"')).role for cell in line.split(separator)[:200]} - {None})
            for line in lines
            if separator in line
        )
        return max(named, default=0), sum(separator in _QUOTED.sub("", line) for line in lines)

    best = max((separator for separator in _SEPARATORS if separator != " "), key=evidence)
    # Prose has spaces too, so they count only where they part most lines into the same number of figures.
    widths = Counter(len(line.split()) for line in lines if len(_FIGURE.findall(line)) > len(line.split()) / 2 > 0.5)
    is_spaced = max(widths.values(), default=0) >= sum(bool(line.strip()) for line in lines) / 2
    return " " if is_spaced and evidence(best)[0] < 2 <= evidence(" ")[0] else best
