import re
from pathlib import Path

import pytest

import rarerain
from docs.write_reference import anchor, by_task, references

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(language):
    pattern = re.compile(f"```{language}\n(.*?)```", re.DOTALL)
    return [pytest.param(block, id=page.name) for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]


def test_the_references_are_what_the_code_says():
    stale = [path.name for path, text in references().items() if path.read_text("utf-8") != text]
    assert stale == [], "run python docs/write_reference.py"


def test_a_function_in_no_group_stops_the_reference():
    with pytest.raises(SystemExit, match=r"no group for brand_new\. Add each to one task under \[sql.groups\]"):
        list(by_task("sql", {"brand_new": []}))


def test_the_settings_reference_names_every_environment_variable():
    sources = [path.read_text("utf-8") for folder in ("udfs", "dags") for path in (ROOT / folder).rglob("*.py")]
    listed = (ROOT / "docs" / "reference" / "settings.md").read_text("utf-8")
    assert set(re.findall(r'"(RARERAIN_\w+)"', "".join(sources))) == set(re.findall(r"`(RARERAIN_\w+)`", listed))


def test_the_front_page_leads_to_every_other():
    linked = set(re.findall(r"\]\(([^)#]+\.md)", (ROOT / "docs" / "index.md").read_text("utf-8")))
    assert {page.relative_to(ROOT / "docs").as_posix() for page in PAGES[1:]} - linked == {"index.md"}


def test_pictures_are_small():
    assert [path.name for path in ROOT.glob("docs/images/*") if path.stat().st_size > 200_000] == []


@pytest.mark.slow
@pytest.mark.parametrize("example", blocks("sql"))
def test_sql_examples_give_rows(example_store, example):
    connection = rarerain.connect(example_store)
    for statement in connection.extract_statements(example):
        assert connection.execute(statement.query).fetchall(), statement.query


@pytest.mark.slow
@pytest.mark.parametrize("example", blocks("python"))
def test_python_examples_print_something(example_store, monkeypatch, capsys, example):
    monkeypatch.setenv("RARERAIN_STORE", str(example_store))
    exec(example, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]+)', page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readmes_links_lead_to_headings():
    """MkDocs checks those of the other pages."""
    for target, fragment in re.findall(r"\]\((docs/[^)#]+)#([^)]+)", PAGES[0].read_text("utf-8")):
        assert fragment in map(anchor, re.findall("^#+ (.*)", (ROOT / target).read_text("utf-8"), re.MULTILINE)), target
