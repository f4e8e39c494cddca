"""Write docs/reference/sql.md from the functions' own help: `python docs/write_reference.py`."""

import tempfile
from pathlib import Path

import duckdb

import rarerain

PAGE = Path(__file__).parent / "reference" / "sql.md"


def reference() -> str:
    listing = "select signature, help, example from rarerain_functions()"
    store_free = rarerain.register(duckdb.connect()).sql(listing).fetchall()
    with tempfile.TemporaryDirectory() as folder, rarerain.connect(rarerain.init(folder)) as connection:
        on_a_store = [row for row in connection.sql(listing).fetchall() if row not in store_free]
        statuses = connection.sql("from rarerain_statuses()").fetchall()
    lines = ["# SQL reference", "", "Written by `python docs/write_reference.py` from `rarerain_functions()`.", ""]
    for title, functions in (("Functions on a store", on_a_store), ("Functions that need no store", store_free)):
        lines += [f"## {title}", ""]
        for signature, text, example in functions:
            lines += [f"**`{signature}`**  ", text, "", "```sql", f"{example};", "```", ""]
    lines += ["## Statuses", "", "| Status | Meaning |", "|---|---|"]
    return "\n".join([*lines, *(f"| `{status}` | {meaning} |" for status, meaning in statuses), ""])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
