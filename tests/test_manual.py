import re
from pathlib import Path

import pytest

import rarerain
from docs.write_reference import PAGE, reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(language):
    pattern = re.compile(f"```{language}\n(.*?)```", re.DOTALL)
    return [pytest.param(block, id=page.name) for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]


def test_the_reference_is_what_the_functions_say():
    assert PAGE.read_text("utf-8") == reference(), "run python docs/write_reference.py"


@pytest.mark.parametrize("example", blocks("sql"))
def test_sql_examples_give_rows(example_store, example):
    connection = rarerain.connect(example_store)
    for statement in connection.extract_statements(example):
        assert connection.execute(statement.query).fetchall(), statement.query


@pytest.mark.parametrize("example", blocks("python"))
def test_python_examples_print_something(example_store, monkeypatch, capsys, example):
    monkeypatch.setenv("RARERAIN_STORE", str(example_store))
    exec(example, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
