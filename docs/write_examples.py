"""Run the tutorial and the README's example, and put their real outputs and pictures in the manual.

    python -m docs.write_examples [tutorial] [readme]

It needs the test extra and Chromium. Read the prose afterwards, since it describes the outputs.
"""

import io
import sys
import tempfile
import textwrap
from pathlib import Path

from PIL import Image

from docs.examples import README, ROOT, TUTORIAL, Command, SavedFile, run_in_shell, steps_of
from tests.services import chromium, free_port, is_listening, running
from tests.support import wait_for

IMAGES = ROOT / "docs" / "images"
WIDEST_PIXELS = 1600
WIDEST_LINE = 110


def write_tutorial(folder: Path) -> None:
    outputs = {}
    for step in steps_of(TUTORIAL):
        if isinstance(step, SavedFile):
            (folder / step.name).write_text(step.text, "utf-8")
        elif step.line.startswith(("rarerain ", "python ", "cat ")) and " fetch " not in step.line:
            outputs[step] = run_in_shell(step.line, folder)
    show_outputs(TUTORIAL, outputs)
    for plot in folder.glob("*.png"):
        save_picture(plot.read_bytes(), f"tutorial-{plot.name}")
    save_picture(first_page_of(folder / "report.html"), "tutorial-report.png")


def write_readme(folder: Path) -> None:
    run_in_shell("rarerain demo --store rarerain-demo --regions 1", folder)
    shown = [step for step in steps_of(README) if isinstance(step, Command) and step.shown is not None]
    show_outputs(README, {step: run_in_shell(step.line.removeprefix(".venv/bin/"), folder) for step in shown})
    save_picture(web_page_of(folder / "rarerain-demo"), "page.png")


def show_outputs(page: Path, outputs: dict[Command, str]) -> None:
    text = page.read_text("utf-8")
    for command, output in reversed(outputs.items()):
        if command.shown is not None:
            start, end = command.shown_at
            text = text[:start] + wrapped(output) + text[end:]
    page.write_text(text, "utf-8")


def wrapped(output: str) -> str:
    """As a terminal would, but between words."""
    how = {"subsequent_indent": "    ", "break_on_hyphens": False}
    return "".join(textwrap.fill(line, WIDEST_LINE, **how) + "\n" for line in output.rstrip().splitlines())


def first_page_of(report: Path) -> bytes:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 900, "height": 1200}, device_scale_factor=1.5)
        page.set_default_timeout(240_000)
        page.goto(report.as_uri())
        first = page.locator("#answer").bounding_box()
        return page.screenshot(clip={"x": 0, "y": 0, "width": 900, "height": first["y"] + first["height"] + 16})


def web_page_of(store: Path) -> bytes:
    port, program = free_port(), Path(sys.executable).with_name("rarerain")
    with running(program, "serve", "--store", store, "--port", port, log=store.with_name("log")), chromium() as browser:
        wait_for(lambda: is_listening(port), "the server")
        page = browser.new_page(viewport={"width": 1400, "height": 720}, device_scale_factor=1.5)
        page.set_default_timeout(240_000)
        page.goto(f"http://127.0.0.1:{port}/?latitude=42.65&longitude=-73.75")
        page.wait_for_selector("#results[aria-busy=false] #answer:not(.stale)")
        page.wait_for_load_state("networkidle")
        return page.screenshot()


def save_picture(png: bytes, name: str) -> None:
    """A palette keeps the repository small."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail((WIDEST_PIXELS, WIDEST_PIXELS), Image.Resampling.LANCZOS)
    reduced = picture.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    palette, (_, paper) = reduced.getpalette(), max(reduced.getcolors())
    palette[3 * paper : 3 * paper + 3] = 255, 255, 255  # The commonest colour is white, which averaging has greyed.
    reduced.putpalette(palette)
    reduced.save(IMAGES / name, optimize=True)


if __name__ == "__main__":
    writers = {"tutorial": write_tutorial, "readme": write_readme}
    for name in sys.argv[1:] or writers:
        with tempfile.TemporaryDirectory() as scratch:
            writers[name](Path(scratch))
