"""The web page in headless Chromium. Expected values are what SQL gives on the same store."""

import re
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import rarerain
from tests.services import chromium
from tests.support import AWKWARD_CATCHMENT, AWKWARD_NAMES, maxima_frame, query

DESKTOP, PHONE = {"width": 1400, "height": 900}, {"width": 360, "height": 740}
FINISHED = "#results[aria-busy=false] #answer:not(.stale)"
expect.set_options(timeout=240_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@contextmanager
def opened(browser, client, viewport=DESKTOP, asking=""):
    """Fails on any console error, dialog or request to another address. Such a request is never sent."""
    faults = []

    def guard(route):
        if route.request.url.startswith(f"{client.base_url}/"):
            return route.continue_()
        faults.append(route.request.url)
        return route.abort()

    page = browser.new_page(viewport=viewport)
    page.set_default_timeout(240_000)
    page.route("**/*", guard)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
    page.goto(f"{client.base_url}/?{asking}")
    page.wait_for_url("**view=*")
    yield page
    page.unroute_all(behavior="ignoreErrors")
    page.close()
    assert faults == []


@pytest.fixture
def page(browser, client):
    with opened(browser, client) as one:
        yield one


def address_of(page):
    return {name: values[0] for name, values in parse_qs(urlsplit(page.url).query).items()}


def assert_shows_sql(page, store, years=100):
    page.wait_for_selector(FINISHED)
    place = (float(address_of(page)[name]) for name in ("latitude", "longitude"))
    table = query(
        "select duration_hours, return_period, depth_mm, lower_mm, upper_mm from ddf_table(?, ?)", *place, store=store
    )
    cells = page.inner_text("#depths")
    assert all(f"{row[2]:.1f}" in cells for row in table)
    [(depth, lower, upper)] = [row[2:] for row in table if row[:2] == (24, years)]
    assert page.inner_text("#headline").replace("*", "") == f"{depth:.1f} mm"
    assert f"{lower:.0f} to {upper:.0f}" in page.inner_text("#headline-limits")
    return table


def assert_accessible(page):
    faults = Axe().run(page).response["violations"]
    serious = [fault for fault in faults if fault["impact"] in ("serious", "critical")]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in serious] == []


class Mouse:
    def __init__(self, page):
        self.page = page

    def use(self, selector):
        self.page.locator(selector).first.click()

    def choose_second(self, selector):
        self.page.select_option(selector, index=1)

    def take_first_found(self):
        self.use("#found li")


class Keyboard(Mouse):
    def reach(self, selector):
        for _ in range(80):
            if self.page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
            self.page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {selector}")

    def use(self, selector):
        self.reach(selector)
        self.page.keyboard.press("Enter")

    def choose_second(self, selector):
        self.reach(selector)
        self.page.keyboard.press("ArrowDown")

    def take_first_found(self):
        for key in ("ArrowDown", "ArrowUp", "Enter"):
            self.page.keyboard.press(key)


@pytest.mark.parametrize("hand", [Mouse, Keyboard])
@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_an_engineer_finds_a_town_reads_the_table_in_inches_takes_a_storm_and_opens_a_gauge(
    browser, client, store, viewport, hand
):
    with opened(browser, client, viewport) as page:
        user = hand(page)
        user.use("#search")
        page.keyboard.type("troy")
        expect(page.locator("#found li").first).to_contain_text("Troy New York")
        assert_accessible(page)
        user.take_first_found()
        table = assert_shows_sql(page, store)
        [depth_mm] = [row[2] for row in table if row[:2] == (24, 100)]
        assert "in Troy, New York" in page.inner_text("#location")
        pin, frame = (page.locator(name).bounding_box() for name in (".pin", "#map"))
        assert pin["x"] == pytest.approx(frame["x"] + frame["width"] / 2, abs=3)
        assert pin["y"] == pytest.approx(frame["y"] + frame["height"] / 2, abs=3)
        chosen = page.locator(".chosen").bounding_box()
        assert chosen["x"] + chosen["width"] <= viewport["width"] == page.evaluate("document.body.scrollWidth")

        if viewport == PHONE:
            user.use("#options summary")
        user.choose_second("#units")
        expect(page.locator("#headline")).to_have_text(f"{depth_mm / 25.4:.2f} in")
        page.wait_for_selector(FINISHED)
        assert_accessible(page)
        with page.expect_download() as download:
            user.use("#swmm")
        steps = re.findall(r"^24h_100y \d+:\d\d (\S+)$", download.value.path().read_text(), re.MULTILINE)
        assert sum(map(float, steps)) == pytest.approx(depth_mm / 25.4, abs=1e-3)

        user.use("#working .link")
        expect(page.locator("#gauge svg[role=img]")).to_be_visible()
        years = "select count(*) from annual_maxima where gauge_id = ? and duration_hours = 24"
        assert query(years, address_of(page)["gauge"], store=store) == [(page.locator("#gauge svg title").count(),)]
        assert_accessible(page)
        user.use("#gauge-close")
        expect(page.locator("#gauge")).to_be_hidden()
        assert page.locator("#working table").first.evaluate("one => one.offsetWidth <= one.parentNode.clientWidth")


def test_the_map_takes_the_keyboard_and_the_address_holds_the_view(page, store):
    page.select_option("#period", "1000")
    page.focus("#map")
    page.keyboard.press("Enter")
    table = assert_shows_sql(page, store, 1000)
    assert all(page.locator(f"#{part} svg[role=img]").count() for part in ("working", "comparison", "history"))
    with page.expect_download() as download:
        page.click("#download")
    assert sorted(pd.read_csv(download.value.path()).depth_mm) == pytest.approx(sorted(row[2] for row in table))

    for name, value in {"intensity": "true", "rarity": "aep", "method": "smooth", "warming": "warming_k"}.items():
        page.select_option(f"#{name}", value)
    place = (float(address_of(page)[name]) for name in ("latitude", "longitude"))
    [(depth_mm,)] = query("select design_depth(?, ?, 24, 1000, 'smooth', warming_k := 2)", *place, store=store)
    for _ in ("before", "after"):
        page.wait_for_selector(FINISHED)
        assert page.inner_text("#headline-title") == "The 0.1% AEP, 24 h intensity, with warming"
        assert float(re.match(r"[\d.]+", page.inner_text("#headline"))[0]) == pytest.approx(depth_mm / 24, abs=0.05)
        page.reload()
    page.go_back()
    expect(page.locator("#headline-title")).to_have_text("The 0.1% AEP, 24 h intensity")


def test_a_click_on_a_gauge_shows_its_doubts_and_the_history_names_the_load(page, store):
    page.fill("#search", "SIM00001")
    page.keyboard.press("Enter")
    page.wait_for_selector(FINISHED)
    [(load_id, percent)] = query(
        "select load_ids[1], change_percent from design_rainfall_changes "
        "where site_id = 'SIM00001' and duration_hours = 24 and return_period = 100",
        store=store,
    )
    assert f"{percent:+.1f}%\tRecords changed by load {load_id} (" in page.inner_text("#history")
    page.hover("#map")
    expect(page.locator(".leaflet-tooltip")).to_contain_text(AWKWARD_NAMES[0])
    page.click("#map")
    expect(page.locator("#gauge-name")).to_have_text(AWKWARD_NAMES[0])
    assert re.search(r"2020\s+Used, but in doubt\s+Far above", page.inner_text("#gauge"))
    assert not page.locator("body script, main img, dialog img").count()


def test_a_catchment_is_found_by_name_which_stays_text_in_the_page_and_each_download(page, client, store):
    page.fill("#search", "onerror")
    expect(page.locator("#found li").first).to_contain_text(AWKWARD_CATCHMENT)
    page.keyboard.press("Enter")
    page.wait_for_selector(FINISHED)
    asked = "select depth_mm from catchment_rainfall(?, durations_hours := [24], return_periods := [100])"
    [(depth_mm,)] = query(asked, AWKWARD_CATCHMENT, store=store)
    assert page.inner_text("#headline") == f"{depth_mm:.1f} mm"
    assert page.inner_text("#headline-title").endswith(AWKWARD_CATCHMENT)
    assert not page.locator("header ul img, main img").count()
    table, storm, steps, report = (
        client.get(page.get_attribute(f"#{link}", "href")).text for link in ("download", "swmm", "storm-csv", "report")
    )
    assert all(line.startswith(f"'{AWKWARD_CATCHMENT},") for line in table.splitlines()[1:])
    assert {line[0] for line in storm.splitlines() if "=1+1" in line} == {";"}
    assert not re.search(r"(^|,)\"?=", steps, re.MULTILINE)
    assert "=1+1&lt;img" in report
    assert "<img src=x" not in report


def test_a_place_far_from_gauges_says_why_and_a_refusal_hides_the_last_answer(page):
    page.fill("#search", "10°N 10°E")
    page.keyboard.press("Enter")
    page.wait_for_selector(FINISHED)
    assert "no gauge in range has a long enough record" in page.inner_text("#answer")
    page.select_option("#warming", "scenario SSP2-4.5")
    page.fill("#search", "dam")
    page.keyboard.press("Enter")
    expect(page.locator("#location")).to_contain_text("42.5° N")
    page.fill("#year", "1200")
    page.keyboard.press("Tab")
    expect(page.locator("#problem")).to_contain_text("1200")
    expect(page.locator("#answer")).to_be_hidden()


def test_the_page_shows_smooth_where_the_default_has_no_answer(browser, serving, tmp_path):
    network = rarerain.simulate_network(gauges=1, years=40, radius_km=1, ragged=False)
    rarerain.load(network.gauges, network.annual_maxima, store=tmp_path / "lone")
    [(depth,)] = query("select design_depth(42.65, -73.75, 24, 100, 'smooth')", store=tmp_path / "lone")
    with (
        serving(tmp_path / "lone") as client,
        opened(browser, client, asking="latitude=42.65&longitude=-73.75") as page,
    ):
        page.wait_for_selector(FINISHED)
        assert page.inner_text("#headline") == f"{depth:.1f}* mm"
        assert "so the depths are by Rarerain's smooth model" in page.inner_text("#warnings")
        for link, words in (("download", "smooth"), ("swmm", "are by smooth"), ("report", "are by smooth")):
            assert words in client.get(page.get_attribute(f"#{link}", "href")).text.replace("\n;", " ")

        # After a load, no download may differ from what the page shows.
        rarerain.load(maxima_frame(("SIM00001", 2021, 24, 150)), store=tmp_path / "lone")
        [(depth,)] = query("select design_depth(42.65, -73.75, 24, 100, 'smooth')", store=tmp_path / "lone")
        page.click("#download")
        expect(page.locator("#notice")).to_contain_text("The store has changed")
        expect(page.locator("#headline")).to_have_text(f"{depth:.1f}* mm")


def test_a_choice_that_is_not_taken_is_named(browser, client, store):
    asking = "latitude=42.5&longitude=-73.5&period=10000&units=inches&warming_k=2"
    [(depth_mm,)] = query("select design_depth(42.5, -73.5, 24, 10000, warming_k := 2)", store=store)
    with opened(browser, client, asking=asking) as page:
        assert "offer: units = inches." in page.inner_text("#notice")
        page.fill("#warming_k", "12")
        page.keyboard.press("Tab")
        expect(page.locator("#notice")).to_contain_text("Kelvin was not changed")
        expect(page.locator("#headline")).to_have_text(f"{depth_mm:.1f}* mm")
        assert page.input_value("#warming_k") == "2"
