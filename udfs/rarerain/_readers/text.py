"""Bytes to lines of text, whatever the encoding and line ends."""

import codecs
import io
import re
from collections.abc import Iterator

from rarerain._errors import UnrecognisedError
from rarerain._readers.job import Job
from rarerain._readers.source import Source

MAX_LINE_LENGTH = 2**20

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# Western text has accents one or two at a time among plain letters. Cyrillic, Greek and East Asian
# text, and UTF-8 with a stray byte, do not look like this when read as Windows-1252.
_ACCENT = rb"[\x8a\x8c\x9a\x9c\xc0-\xd6\xd8-\xf6\xf8-\xff]"
_WESTERN = re.compile(
    rb"(?<=[A-Za-z])%b{1,2}(?![\x80-\xff])|(?<![\x80-\xff])%b{1,2}(?=[A-Za-z])|(?<= )[\xe0\xe8\xe9\xe5](?= )"
    rb"|(?<![\x80-\xff])[\x91-\x94\x96\x97\xa0\xa9\xb0\xb2\xb5\xba](?![\x80-\xff])" % (_ACCENT, _ACCENT)
)


def text_blocks(source: Source, job: Job) -> Iterator[tuple[int, str]]:
    """Runs of whole lines, each ending in a plain newline, with the number of the first."""
    if "encoding" not in job.understood:
        job.understood["encoding"] = _encoding(source, job)
    encoding = job.understood["encoding"]
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    line, rest = 1, ""
    try:
        for block in source.blocks():
            text, newline, rest = (rest + decoder.decode(block)).rpartition("\n")
            _refuse_long_lines(job, line, text + newline + rest)
            if newline:
                yield line, text + newline
                line += text.count("\n") + 1
        rest += decoder.decode(b"", final=True)
    except UnicodeError as error:
        before = error.object[: error.start].count(b"\n") if isinstance(error, UnicodeDecodeError) else 0
        raise job.error(f"this is not {encoding} text. Name its encoding with --encoding.", line + before) from None
    if rest := rest.rstrip("\x1a"):
        yield line, rest.removesuffix("\n") + "\n"


def numbered_lines(source: Source, job: Job) -> Iterator[tuple[int, str]]:
    """Each decoded line without its ending, counted from 1."""
    for first, text in text_blocks(source, job):
        yield from enumerate(text[:-1].split("\n"), first)


def opening_text(source: Source) -> str:
    """The start of a file, good enough to recognise its format by."""
    text = source.head.decode(_marked_encoding(source.head) or "latin-1", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _refuse_long_lines(job: Job, first_line: int, text: str) -> None:
    start = 0
    while len(text) - start > MAX_LINE_LENGTH:
        newline = text.rfind("\n", start, start + MAX_LINE_LENGTH + 1)
        if newline < 0:
            message = (
                f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters. Check that this is a table."
            )
            raise job.error(message, first_line + text.count("\n", 0, start))
        start = newline + 1


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start:64:2].count(0) > 0.8 * len(head[start:64:2]) > 0 and 0 not in head[1 - start : 64 : 2]:
            return encoding
    return None


def _encoding(source: Source, job: Job) -> str:
    if marked := _marked_encoding(source.head):
        return marked
    if job.options.encoding:
        try:
            b"a".decode(job.options.encoding, errors="ignore")
        except (LookupError, ValueError):
            raise job.error(f"{job.options.encoding!r} is not a text encoding. Try --encoding cp1252.") from None
        return job.options.encoding
    if source.head.count(0) > len(source.head) / 20 or source.head.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        raise job.error(
            "this is not a text file, nor another format that Rarerain reads. Save it as CSV.", kind=UnrecognisedError
        )
    line = _first_line_not_utf8(source)
    if line is None:
        return "utf-8"
    if not all(block.isascii() or _WESTERN.sub(b"", block).isascii() for block in source.blocks()):
        raise job.error(
            "the text is not UTF-8, and its code page cannot be told. Name it with --encoding "
            "(cp1252 is Western, cp1251 Cyrillic, cp932 Japanese, gbk Chinese), or save the file as UTF-8.",
            line,
            fixes=[{"encoding": "cp1252"}, {"encoding": "CODE_PAGE"}],
        )
    job.note("The text is not UTF-8, and was read as Windows-1252. If names look wrong, use --encoding.")
    return "cp1252"


def _first_line_not_utf8(source: Source) -> int | None:
    if source.is_ascii:
        return None
    decoder, line = codecs.getincrementaldecoder("utf-8")(), 1
    try:
        for block in source.blocks():
            decoder.decode(block)
            line += block.count(b"\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    return None
