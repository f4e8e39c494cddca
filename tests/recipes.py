"""The recipes of CONTRIBUTING.md, read as a newcomer would read them."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]


class Recipe(NamedTuple):
    title: str
    edits: list[tuple[str, str]]
    """The sentence before each block of code, and the code."""
    commands: list[str]

    def edited_files(self, root):
        """The text of each file once the recipe's edits are made."""
        files = {}
        for sentence, code in self.edits:
            path, *after = re.findall(r"`([^`]+)`", sentence)
            if sentence.startswith("Create"):
                assert not (root / path).exists(), sentence
                files[path] = code
                continue
            text = files.get(path) or (root / path).read_text("utf-8")
            at = text.index("\n", text.index(after[0])) + 1 if after else len(text)
            files[path] = text[:at] + "\n\n" * (not after) + code + text[at:]
        return files


def recipes():
    for section in (ROOT / "CONTRIBUTING.md").read_text("utf-8").split("\n## Recipe: ")[1:]:
        edits = re.findall(
            r"((?:Create|In|Add this to the end of)\s`[^\n]*:)\n\n```python\n(.*?)```", section, re.DOTALL
        )
        assert len(edits) == section.count("```python")
        commands = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL)).splitlines()
        yield Recipe(section.partition("\n")[0], edits, commands)
