"""Write docs/reference from the code's own help and docstrings: `python docs/write_reference.py`."""

import inspect
import json
import math
import re
import tempfile
import textwrap
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import Field, fields, is_dataclass
from pathlib import Path
from typing import Any

import click
import duckdb

import rarerain
from rarerain._cli import cli
from rarerain._registry import ALL_METHODS
from rarerain._settings import Settings
from rarerain._status import MEANINGS

FOLDER = Path(__file__).parent / "reference"
GROUPS = tomllib.loads(Path(__file__).with_name("reference_groups.toml").read_text("utf-8"))
NOTICE = "<!-- Written by `python docs/write_reference.py`. Change the code's own help, and run that again. -->"


def references() -> dict[Path, str]:
    """The text of every page."""
    pages = {
        "sql": sql_page,
        "python": python_page,
        "commands": commands_page,
        "settings": settings_page,
        "statuses": statuses_page,
    }
    return {FOLDER / f"{name}.md": "\n\n".join([*filter(None, page()), NOTICE]) + "\n" for name, page in pages.items()}


def sql_page() -> Iterator[str]:
    listing = "select name, kind, signature, help, example from rarerain_functions()"
    store_free = {name for name, *_ in rarerain.register(duckdb.connect()).sql(listing).fetchall()}
    with tempfile.TemporaryDirectory() as folder, rarerain.connect(rarerain.init(folder)) as connection:
        functions = connection.sql(listing).fetchall()
    entries = {
        name: [
            fenced("text", wrapped_call(signature)),
            f"*{kind.capitalize()} function{', needs no store' * (name in store_free)}.* "
            + prose(re.sub("^Aggregate: (.)", lambda found: found[1].upper(), text)),
            fenced("sql", f"{example};"),
        ]
        for name, kind, signature, text, example in functions
    }
    yield "# SQL reference"
    yield (
        "These functions are ready in `rarerain sql`, and on the connection that `rarerain.connect()` gives. A scalar "
        "function gives one value for each row, an aggregate gives one for a group of rows, and a table function goes "
        "after `from`. An argument with `:=` is optional, and is best given by name. The [SQL guide](../guides/sql.md) "
        "describes the tables and the conventions."
    )
    yield from by_task("sql", entries)
    yield "## Statuses"
    yield "A result's `status` says how far to trust it, or why it is NULL. [Statuses](statuses.md) explains each."


def python_page() -> Iterator[str]:
    public = {name: getattr(rarerain, name) for name in rarerain.__all__ if name != "__version__"}
    yield "# Python reference"
    yield (
        "These names are the whole Python interface, and each is used as `rarerain.NAME` after `import rarerain`. "
        "`rarerain.__version__` gives the release. The examples run on a store of simulated gauges. "
        "[From your own tools](../guides/clients.md) shows the functions at work in a notebook."
    )
    yield from by_task("python", {name: python_entry(value) for name, value in public.items()})
    yield "## What the functions return"
    yield "You get these from the functions above, and need not import them."
    results = {kind.__name__: kind for value in public.values() for kind in result_classes(value)}
    for name, kind in sorted(results.items()):
        yield from [f"### `{name}`", docstring(kind), members(kind)]


def python_entry(value: Any) -> list[str]:
    if inspect.isclass(value):
        bases = " and ".join(f"`{base.__name__}`" for base in value.__bases__)
        return [f"*A kind of {bases}.*", docstring(value)]
    text = docstring(value)
    for kind in result_classes(value):
        text = text.replace(f"`{kind.__name__}`", link(kind.__name__))
    return [fenced("text", wrapped_call(f"rarerain.{value.__name__}{bare_signature(value)}")), text]


def bare_signature(function: Any) -> str:
    """Without annotations, which name private types. The docstring says what each argument takes."""
    parameters = inspect.signature(function).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
    return str(inspect.Signature(bare))


def result_classes(function: Any) -> list[type]:
    """The package's own classes that a function's return annotation names."""
    if not inspect.isfunction(function):
        return []
    names = re.findall(r"\w+", str(function.__annotations__.get("return")))
    return [kind for name in names if is_dataclass(kind := inspect.unwrap(function).__globals__.get(name))]


def members(kind: type) -> str:
    """A table of the class's public methods and properties that have a docstring, and that its own does not list."""
    rows = [
        [f"`{name}{bare_signature(member) if callable(member) else ''}`", docstring(member).split("\n\n")[0]]
        for name, member in inspect.getmembers(kind, lambda one: inspect.isfunction(one) or isinstance(one, property))
        if not name.startswith("_") and inspect.getdoc(member) and f"- `{name}`" not in docstring(kind)
    ]
    return table(["Member", "What it gives"], rows) if rows else ""


def docstring(value: Any) -> str:
    """Docstrings are Markdown already, but for their examples."""
    text, *example = re.split(r"^Examples?:\n|^(?= *>>> )", inspect.getdoc(value) or "", maxsplit=1, flags=re.MULTILINE)
    return "\n\n".join([text.strip(), *(fenced("pycon", textwrap.dedent(part).strip()) for part in example)])


def commands_page() -> Iterator[str]:
    root = click.Context(cli, info_name="rarerain")
    yield "# Command reference"
    yield (
        "`rarerain COMMAND --help` prints the same help in a terminal, and `rarerain --version` gives the release. "
        "Results go to standard output, and warnings to standard error. The [tutorial](../tutorial.md) shows the main "
        "commands in the order in which you would use them."
    )
    yield from by_task("commands", {name: list(command_entry(one, root)) for name, one in cli.commands.items()})


def command_entry(command: click.Command, parent: click.Context) -> Iterator[str]:
    context = click.Context(command, parent, command.name)
    yield fenced("text", " ".join([context.command_path, *command.collect_usage_pieces(context)]))
    for paragraph in inspect.cleandoc(command.help or "").split("\n\n"):
        is_laid_out = paragraph.startswith("\b")
        yield fenced("text", paragraph.removeprefix("\b\n")) if is_laid_out else prose(paragraph)
    options = [option_row(one, context) for one in command.params if isinstance(one, click.Option) and not one.hidden]
    if options:
        yield table(["Option", "Meaning", "Default"], options)
    for name, inner in getattr(command, "commands", {}).items():
        yield f"#### `{command.name} {name}`"
        yield from command_entry(inner, context)


def option_row(option: click.Option, context: click.Context) -> list[str]:
    usage, text = option.get_help_record(context) or ("", "")
    meaning, *default = re.split(r"\[default: (.*)\]$", text)
    if isinstance(option.type, click.Choice):  # A long list of choices would crowd out the meaning.
        usage = re.sub(r" \[.*\]$", " NAME", usage)
        meaning += f" One of {code_list(option.type.choices)}."
    return [f"`{usage}`", prose(meaning), prose("".join(default))]


def settings_page() -> Iterator[str]:
    sections = {entry.name: getattr(Settings(), entry.name) for entry in fields(Settings)}
    entries = {
        name: [
            prose(section.__doc__),
            table(["Setting", "Default", "Meaning", "Allowed"], map(setting_row, fields(section))),
        ]
        for name, section in sections.items()
    }
    yield "# Settings reference"
    yield (
        "A store's settings are in the file `rarerain.toml` in its folder, which any text editor can change. Each "
        "heading below is a section of that file, so `estimates.method` is the line `method` under `[estimates]`. A "
        "setting that is left out takes its default. After a change, `rarerain refit` updates the stored results."
    )
    yield from by_task("settings", entries, {"The methods": ["index", *ALL_METHODS]})
    yield "## Environment variables"
    yield table(["Variable", "Meaning"], ([f"`{name}`", text] for name, text in GROUPS["environment"].items()))


def setting_row(setting: Field[Any]) -> list[str]:
    low, high, choices = (setting.metadata[key] for key in ("low", "high", "choices"))
    allowed = f"{number(low)} to {number(high)}" if math.isfinite(low + high) else code_list(choices)
    default = re.sub(r"\.0\b", "", json.dumps(setting.default))
    return [f"`{setting.name}`", f"`{default}`", prose(setting.metadata["meaning"]), allowed]


def statuses_page() -> Iterator[str]:
    yield "# Statuses"
    yield (
        "A result carries one of these statuses. It says why a value is missing, or what you should know before you "
        "use one that is given. In SQL, `from rarerain_statuses()` gives the same list. After `ok` they are in "
        "alphabetical order."
    )
    in_order = sorted(MEANINGS, key=lambda label: (label != "ok", label))
    yield table(["Status", "Meaning"], ([f"`{label}`", prose(MEANINGS[label])] for label in in_order))


def by_task(page: str, entries: dict[str, list[str]], more: dict[str, list[str]] | None = None) -> Iterator[str]:
    """The names that most people need, an index of the tasks, and then each task with its entries."""
    groups, first = GROUPS[page]["groups"] | (more or {}), GROUPS[page].get("first")
    check_groups(page, entries, [name for names in groups.values() for name in names])
    if first:
        yield "## What most people need"
        yield table(["Name", "What it is for"], ([link(name), purpose] for name, purpose in first.items()))
    yield "## Everything, by task"
    yield table(
        ["Task", "Names"],
        ([f"[{task}](#{anchor(task)})", ", ".join(map(link, names))] for task, names in groups.items()),
    )
    for task, names in groups.items():
        yield f"## {task}"
        for name in names:
            yield from [f"### `{name}`", *entries[name]]


def check_groups(page: str, public: Iterable[str], grouped: list[str]) -> None:
    place = f"[{page}.groups] in docs/reference_groups.toml"
    if missing := sorted(set(public) - set(grouped)):
        raise SystemExit(f"The reference has no group for {', '.join(missing)}. Add each to one task under {place}.")
    if extra := sorted({name for name in grouped if name not in public or grouped.count(name) > 1}):
        raise SystemExit(f"These are listed twice or do not exist: {', '.join(extra)}. Correct {place}.")


def link(name: str) -> str:
    return f"[`{name}`](#{anchor(name)})"


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    # GitHub and MkDocs disagree on how to escape a bar inside code, so none is left there.
    lines = [[" ".join(cell.replace("|", " or ").split()) for cell in row] for row in (headings, *rows)]
    lines.insert(1, ["---"] * len(headings))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def prose(text: str) -> str:
    """Plain help as Markdown. Flags and the fields of a struct become code, and nothing else becomes markup."""
    pieces = " ".join(text.split()).split("`")
    for at in range(0, len(pieces), 2):
        escaped = pieces[at].replace("<", "&lt;").replace("*", r"\*")
        pieces[at] = re.sub(r"((?<!\S)--[a-z][\w-]*|\{[^{}]*\})", r"`\1`", escaped)
    return "`".join(pieces)


def fenced(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def wrapped_call(call: str) -> str:
    """Broken only between arguments."""
    unbreakable = re.sub(r"(?<!,) ", "\0", call)
    return textwrap.fill(unbreakable, 88, subsequent_indent="    ", break_on_hyphens=False).replace("\0", " ")


def code_list(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def number(value: float) -> str:
    return f"{int(value):,}" if value == int(value) and value < 1e12 else f"{value:.4g}"


if __name__ == "__main__":
    for path, text in references().items():
        path.write_text(text, encoding="utf-8")
