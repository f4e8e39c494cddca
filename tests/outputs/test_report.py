"""The report, read by an HTML parser and printed by Chromium. Expected values are what SQL gives."""

import io
import re
import shlex
import shutil
from html import unescape
from html.parser import HTMLParser
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from pypdf import PdfReader

import rarerain
from rarerain._store.folder import Store
from tests.services import chromium
from tests.support import AWKWARD_CATCHMENT, AWKWARD_NAMES, configure, maxima_frame, query, write

PLACE = 42.65, -73.75
JARGON = "step_hours", "netmax", "kriged", "station-years", "forgex", "rarerain.toml", "snapshot", "--"
# Each table and figure gets a word at its top and at its foot, which the printed pages are searched for.
MARK = """() => [...document.querySelectorAll("table, figure")].map((block, at) => {
    const mark = (word) =>
        Object.assign(document.createElement("span"), {textContent: ` ${word}${at}z `, style: "font-size: 2px"});
    const cells = block.querySelectorAll("caption, th, td, figcaption");
    (block.matches("table") ? cells[0] : block).prepend(mark("top"));
    cells[cells.length - 1].append(mark("foot"));
    return at;
})"""


@pytest.fixture(scope="module")
def store(simulated, tmp_path_factory):
    """Its maxima have no declared step, and one of them is far too large, so that there are warnings."""
    folder, gauges = tmp_path_factory.mktemp("reported"), simulated.gauges.to_pandas()
    gauges["name"] = [AWKWARD_NAMES[at % len(AWKWARD_NAMES)] for at in range(len(gauges))]
    rarerain.init(folder, {"limits": {"resamples": 19}})
    rarerain.load(gauges, simulated.annual_maxima, store=folder)
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 700)), store=folder)
    rarerain.add_catchment(AWKWARD_CATCHMENT, circle=(42.5, -73.5, 10), store=folder)
    return folder


@pytest.fixture(scope="module")
def plain_report(store, tmp_path_factory):
    return rarerain.report(*PLACE, tmp_path_factory.mktemp("report") / "dam.html", title="<s>Dam</s>", store=store)


@pytest.fixture(scope="module")
def long_report(store, tmp_path_factory):
    """Of a catchment, in inches, with warming and more return periods than a page can hold."""
    path, periods = tmp_path_factory.mktemp("report") / "basin.html", range(5, 305, 5)
    asked = {"units": "in", "warming_k": 2, "pattern": "nrcs_ii", "return_periods": periods}
    return rarerain.report(path=path, catchment_id=AWKWARD_CATCHMENT, store=store, **asked)


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_the_report_stands_alone_and_text_stays_text(store, plain_report, long_report):
    document, of_catchment = (Document(path.read_text("utf-8")) for path in (plain_report, long_report))
    assert AWKWARD_CATCHMENT in of_catchment.text
    assert not [tag for tag, attributes in of_catchment.tags if "onerror" in attributes]
    links = [attributes[name] for _, attributes in document.tags for name in ("src", "href") if name in attributes]
    assert len(links) >= 4
    assert all(link.startswith("data:") for link in links)
    assert not {"script", "s"} & {tag for tag, _ in document.tags}
    assert all(text in document.text for text in (*AWKWARD_NAMES, "<s>Dam</s>", rarerain.__version__))
    assert all(
        f"{depth:.1f}" in document.text
        for (depth,) in query("select depth_mm from ddf_table(42.65, -73.75)", store=store)
    )
    assert re.search(r"--snapshot \d", document.text)


@pytest.mark.slow
def test_a_report_headlines_the_duration_asked_for_or_refuses_it(store):
    [(depth_mm,)] = query("select design_depth(42.65, -73.75, 3, 100)", store=store)
    text = Document(rarerain.report(42.65, -73.75, duration_hours=3, store=store).read_text(encoding="utf-8")).text
    assert text.count(f"{depth_mm:.1f}") >= 2
    with pytest.raises(rarerain.RarerainError, match="no estimate for 3 days"):
        rarerain.report(42.65, -73.75, duration_hours=72, store=store)


def test_a_report_of_an_earlier_snapshot_says_if_the_settings_have_changed(store):
    copy = shutil.copytree(store, "copy")
    configure(copy, forgex={"radius_km": 60})
    report = rarerain.report(42.65, -73.75, snapshot=Store.at(copy).current(), store=copy)
    assert "settings have changed" in report.read_text(encoding="utf-8")


def first_page(path):
    return " ".join(
        Document(re.search('<section id="answer".*?</section>', path.read_text("utf-8"), re.DOTALL)[0]).text.split()
    )


def test_the_first_page_gives_the_answer_its_limits_and_every_warning_in_plain_words(store, plain_report):
    asked = "select depth_mm, lower_mm, upper_mm from ddf_table(?, ?, durations_hours := [24], return_periods := [100])"
    [(depth, lower, upper)], page = query(asked, *PLACE, store=store), first_page(plain_report)
    assert f"{depth:.1f} mm 90% limits: {lower:.0f} to {upper:.0f} mm" in page
    assert "Albany, New York" in page
    assert "Each year runs from 1 October to 30 September" in page
    warnings = rarerain.estimate(*PLACE, store=store).warnings
    assert len(warnings) >= 2
    assert all(warning.plain in page and warning.plain != warning for warning in warnings)
    assert [word for word in JARGON if word in page] == []


def test_a_catchment_leads_with_its_own_depth_and_every_depth_has_its_unit(store, long_report):
    asked = (
        "select depth_mm from catchment_rainfall(?, durations_hours := [24], return_periods := [100], warming_k := 2)"
    )
    [(depth_mm,)] = query(asked, AWKWARD_CATCHMENT, store=store)
    assert f"over the catchment, with warming {depth_mm / 25.4:.2f} in" in first_page(long_report)
    assert re.search(r"\d\.\d\d in year \d{4}", Document(long_report.read_text("utf-8")).text)


@pytest.mark.slow
def test_an_official_table_is_set_beside_ours_and_the_command_writes_the_report_again(store, command):
    [(ours,)] = query("select design_depth(?, ?, 24, 25)", *PLACE, store=store)
    write("official.csv", f"duration_hours,return_period,depth_mm\n24,2,40\n24,25,{ours / 1.25}\n")
    asked = "--official", "official.csv", "--lead-with", 25, "--title", "Mill's dam", "--store", store
    assert command("report", "--lat", PLACE[0], "--lon", PLACE[1], *asked).exit_code == 0
    page = Path("rarerain-report.html").read_text("utf-8")
    assert "+25.0%" in page
    assert f"The 25-year, 24 h depth {ours:.1f} mm" in first_page(Path("rarerain-report.html"))
    again = shlex.split(unescape(re.search("<pre>rarerain (.*)</pre>", page)[1]))
    command(*again, "-o", "again.html", "--store", store)
    assert Path("again.html").read_text("utf-8") == page


@pytest.mark.service
def test_it_prints_on_both_papers_with_no_split_table_or_clipped_figure(plain_report, long_report):
    with chromium() as browser:
        page = browser.new_page()
        for path in (plain_report, long_report):
            page.goto(path.as_uri())
            faults = Axe().run(page).response["violations"]
            assert [fault["id"] for fault in faults if fault["impact"] in ("serious", "critical")] == []
            blocks, last_warning = page.evaluate(MARK), page.locator(".warnings li").last.inner_text()
            for paper, width_mm in (("A4", 210), ("Letter", 215.9)):
                pages = [one.extract_text() for one in PdfReader(io.BytesIO(page.pdf(format=paper))).pages]
                pages = ["".join(text.split()) for text in pages]
                for at in blocks:
                    assert [f"foot{at}z" in text for text in pages if f"top{at}z" in text] == [True], (paper, at)
                assert "".join(last_warning.split())[-25:] in pages[0]
                assert "Checkedby" in pages[0]
                page.emulate_media(media="print")
                page.set_viewport_size({"width": round((width_mm - 32) / 25.4 * 96), "height": 900})
                assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.slow
def test_a_storm_by_the_stand_in_is_set_against_the_table_and_the_command_still_gives_it():
    """Only one simulated gauge has hourly maxima, so the default has the day's depth but not the storm's steps."""
    network = rarerain.simulate_network(gauges=20, years=40, radius_km=50, durations_hours=[1, 24], ragged=False)
    maxima = network.annual_maxima.to_pandas().query("duration_hours == 24 or gauge_id == 'SIM00001'")
    rarerain.init(None, {"limits": {"resamples": 19}})
    rarerain.load(network.gauges, maxima, sliding=True)
    [totals] = query("select design_depth($1, $2, 24, 100, 'smooth'), design_depth($1, $2, 24, 100)", *PLACE)
    path = rarerain.report(*PLACE)
    assert "has {:.1f} mm, where FORGEX gives {:.1f} mm".format(*totals) in first_page(path)
    assert "For 1 h: The records here are not enough for FORGEX" in first_page(path)
    assert "--method" not in re.search("<pre>(.*)</pre>", path.read_text("utf-8"))[1]
