"""Follow the recipes of CONTRIBUTING.md to the letter, one after another, in a clean clone."""

import subprocess
from collections.abc import Iterator

from benchmarks.harness import Figure
from benchmarks.networks import new_folder
from tests.recipes import ROOT, recipes


def run() -> Iterator[Figure]:
    clone = new_folder() / "rarerain"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    for recipe in recipes():
        for path, text in recipe.edited_files(clone).items():
            (clone / path).write_text(text, "utf-8")
        failed = [command for command in recipe.commands if subprocess.run(command, shell=True, cwd=clone).returncode]
        yield Figure(
            f"The recipe for {recipe.title}", [len(failed)], "commands failed", at_most=0, detail="; ".join(failed)
        )
        # The next recipe starts from the code as it was cloned, and keeps only the environment.
        subprocess.run("git checkout --quiet . && git clean --quiet --force", shell=True, cwd=clone, check=True)
