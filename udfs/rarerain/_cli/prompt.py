"""The prompt of `rarerain sql`, with its dot commands and its history."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from rarerain._cli.console import print_table, say, warn
from rarerain._errors import ArgumentError

if TYPE_CHECKING:
    from rarerain._sql import Connection

Run = Callable[[str], None]

HELP = """End each SQL statement with a semicolon. The arrow keys recall earlier lines.
.tables [NAME]     List the tables, or the columns of one
.functions [WORD]  List the functions, or explain those with that word in their name
.help              Show this
.quit              Leave"""
_HISTORY_LINES = 2000


def prompt(connection: "Connection", run: Run) -> None:
    """Read statements from the terminal until the user leaves. An error is shown, and the prompt goes on."""
    import duckdb

    from rarerain._sql import plain_message

    say("End a statement with a semicolon. .help lists the commands, and .quit leaves.")
    lines = _Lines(connection, run)
    with _history():
        while not lines.has_quit:
            try:
                lines.take(input("     ...> " if lines.waiting else "rarerain> "))
            except (duckdb.Error, ArgumentError) as error:
                warn(plain_message(error))
            except KeyboardInterrupt:
                lines.waiting = ""
                say()
            except EOFError:
                return say()
    return None


def run_script(connection: "Connection", run: Run, script: Iterable[str]) -> None:
    """The same lines from a file or a pipe. The first error ends it."""
    lines = _Lines(connection, run)
    for line in script:
        if not lines.has_quit:
            lines.take(line)
    run(lines.waiting)


class _Lines:
    def __init__(self, connection: "Connection", run: Run) -> None:
        self._connection, self._run, self.waiting, self.has_quit = connection, run, "", False

    def take(self, line: str) -> None:
        word, _, rest = line.strip().rstrip(";").partition(" ")
        if not self.waiting and word.lower().lstrip(".") in ("quit", "exit"):
            self.has_quit = True
        elif not self.waiting and (word.startswith(".") or word.lower() == "help"):
            self._command(word.lower().lstrip("."), rest.strip())
        elif self.waiting or (line.strip() and not line.lstrip().startswith("--")):
            self.waiting += line + "\n"
            if self._is_finished():
                finished, self.waiting = self.waiting, ""
                self._run(finished)

    def _is_finished(self) -> bool:
        """By the last token, so that a comment may follow the semicolon, and one inside text does not count."""
        import duckdb

        tokens = [at for at, kind in duckdb.tokenize(self.waiting) if kind != duckdb.token_type.comment]
        return bool(tokens) and self.waiting.encode()[tokens[-1] :].startswith(b";")

    def _command(self, word: str, rest: str) -> None:
        from rarerain._sql import identifier, script

        if word == "help":
            say(HELP)
        elif word == "tables":
            columns = f"select column_name, column_type from (describe {identifier(rest)})"
            self._run(columns if rest else script("queries/prompt_tables"))
        elif word == "functions":
            self._functions(rest)
        else:
            raise ArgumentError(f"There is no command .{word}. There are .tables, .functions, .help and .quit.")

    def _functions(self, word: str) -> None:
        listed = "select name, kind, signature, help, example from rarerain_functions() where contains(name, ?)"
        found = self._connection.execute(listed, [word.lower()]).fetchall()
        if not word:
            print_table(["name", "kind"], [row[:2] for row in found])
        elif not found:
            raise ArgumentError(f"No function has {word!r} in its name. .functions lists them all.")
        for _, _, signature, text, example in found * bool(word):
            say(f"{signature}\n{text}\nExample: {example};\n")


@contextmanager
def _history() -> Iterator[None]:
    """Where Python has readline, and the user's folder can be written to."""
    import platformdirs

    try:
        import readline
    except ImportError:
        yield
        return
    path = Path(os.environ.get("RARERAIN_HISTORY") or platformdirs.user_state_path("rarerain") / "sql_history")
    with suppress(OSError):
        readline.read_history_file(path)
    readline.set_history_length(_HISTORY_LINES)
    try:
        yield
    finally:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            readline.write_history_file(path)
