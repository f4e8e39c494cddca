"""What is released keeps working. `python -m tests.test_public_names` records new names, and removes none."""

import inspect
import re
import tempfile
from pathlib import Path

import click
import pytest

import rarerain
from rarerain._cli import cli
from rarerain._refit.feeds import FEEDS, feed_query
from rarerain._server.app import create_app
from rarerain._store.folder import Store
from tests.support import build_example_store

RECORD = Path(__file__).with_name("public_names.txt")


def sql_names(connection):
    def columns(source):
        return [name for name, *_ in connection.execute(f"describe {source}").fetchall()]

    for name, signature, example in connection.sql(
        "select name, signature, example from rarerain_functions()"
    ).fetchall():
        yield f"sql {name}", re.findall(r"[(,] ?([a-z_]\w*)", signature)
        described = connection.execute(f"describe {example}").fetchall()
        fields = re.findall(r'(?:STRUCT\(|, )"?(\w+)', described[0][1])
        yield f"result {name}", fields or [column for column, *_ in described if column.isidentifier()]
    for (view,) in connection.sql(
        "select view_name from duckdb_views() where database_name = 'memory' and not internal"
    ).fetchall():
        yield f"table {view}", columns(view)
    yield from ((f"feed {name}", columns(feed_query(name))) for name in FEEDS)
    yield from (
        (f"status {status}", []) for (status,) in connection.sql("select status from rarerain_statuses()").fetchall()
    )


def command_names(command, words="command rarerain"):
    yield words, [flag for parameter in command.params for flag in parameter.opts + parameter.secondary_opts]
    if isinstance(command, click.Group):
        for name, inner in command.commands.items():
            yield from command_names(inner, f"{words} {name}")


def public_names(store):
    names = dict(sql_names(rarerain.connect(store))) | dict(command_names(cli))
    for name in rarerain.__all__:
        named = getattr(rarerain, name)
        names[f"python {name}"] = list(inspect.signature(named).parameters) if inspect.isfunction(named) else []
    for path, methods in create_app(Store.at(store)).openapi()["paths"].items():
        names[f"route {path}"] = [parameter["name"] for parameter in methods["get"].get("parameters", [])]
    names |= {f"settings {name}": list(vars(section)) for name, section in vars(Store.at(store).settings()).items()}
    dags = "".join(path.read_text("utf-8") for path in Path(__file__).parents[1].glob("dags/*.py"))
    return names | {f"airflow {name}": [] for name in re.findall(r'(?:DAG|Asset)\(\s*"(\w+)"', dags)}


def recorded():
    return {
        name: parts.split()
        for name, _, parts in (line.partition(" |") for line in RECORD.read_text("utf-8").splitlines())
    }


@pytest.fixture(scope="module")
def offered(example_store):
    return public_names(example_store)


def broken(names):
    """SQL takes arguments and columns by position too, so those may only be added at the end."""
    return [
        name
        for name, parts in recorded().items()
        if name not in names
        or not (
            names[name][: len(parts)] == parts
            if name.startswith(("sql", "table", "result"))
            else set(parts) <= set(names[name])
        )
    ]


def test_nothing_released_has_gone(offered):
    assert broken(offered) == []


def test_everything_public_is_recorded(offered):
    assert offered == recorded(), "run python -m tests.test_public_names"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        found = public_names(build_example_store(Path(folder)))
    assert not broken(found), broken(found)
    RECORD.write_text(
        "".join(f"{name} |{''.join(f' {part}' for part in found[name])}\n" for name in sorted(found)), "utf-8"
    )
