"""The web page in headless Chromium. Expected values are what SQL gives on the same store."""

import shutil
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import rarerain
from tests.services import require
from tests.support import query

FINISHED = "#results[aria-busy=false]"


@pytest.fixture
def page(client):
    """Fails on any console error, dialog or request to another address. Such a request is never sent."""
    faults = []

    def guard(route):
        if route.request.url.startswith(f"{client.base_url}/"):
            return route.continue_()
        faults.append(route.request.url)
        return route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require(shutil.which("chromium"), "Chromium"))
        opened = browser.new_page(viewport={"width": 1400, "height": 900})
        opened.set_default_timeout(240_000)
        opened.route("**/*", guard)
        opened.on("console", lambda message: message.type == "error" and faults.append(message.text))
        opened.on("pageerror", lambda error: faults.append(error))
        opened.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        opened.goto(str(client.base_url))
        opened.wait_for_url("**view=*")
        yield opened
        browser.close()
    assert faults == []


def assert_shows_sql(page, store, years=100):
    page.wait_for_selector(FINISHED)
    asked = {name: values[0] for name, values in parse_qs(urlsplit(page.url).query).items()}
    place = float(asked["latitude"]), float(asked["longitude"])
    table = query(
        "select duration_hours, return_period, depth_mm, lower_mm, upper_mm from ddf_table(?, ?)", *place, store=store
    )
    cells = page.inner_text("#depths")
    assert all(f"{row[2]:.1f}" in cells for row in table)
    [(depth, lower, upper)] = [row[2:] for row in table if row[:2] == (24, years)]
    assert page.inner_text("#headline") == f"{depth:.1f} mm"
    assert f"{lower:.0f} to {upper:.0f}" in page.inner_text("#headline-detail")
    return table


def test_a_click_on_the_map_shows_the_numbers_of_sql(page, store):
    page.click("#map")
    table = assert_shows_sql(page, store)
    assert all(page.locator(f"#{chart} svg").count() for chart in ("growth", "comparison", "replay"))
    page.locator("#growth circle").last.hover(force=True)
    expect(page.locator("#tip")).to_contain_text("SIM0")
    assert not page.locator("body script, #results img").count()
    with page.expect_download() as download:
        page.click("#download")
    assert sorted(pd.read_csv(download.value.path()).depth_mm) == pytest.approx(sorted(row[2] for row in table))


def test_the_keyboard_is_enough_and_the_link_restores_the_view(page, store):
    page.select_option("#period", "1000")
    page.focus("#map")
    for key in ("ArrowLeft", "+", "Enter"):
        page.keyboard.press(key)
    assert_shows_sql(page, store, 1000)
    page.reload()
    assert_shows_sql(page, store, 1000)


def test_a_place_far_from_gauges_says_why(page):
    page.fill("#latitude", "10")
    page.fill("#longitude", "10")
    page.keyboard.press("Enter")
    page.wait_for_selector(FINISHED)
    assert "No gauge in range" in page.inner_text("#answer")


def test_the_page_shows_smooth_where_the_default_has_no_answer(serving, tmp_path):
    network = rarerain.simulate_network(gauges=1, years=40, radius_km=1, ragged=False)
    rarerain.load(network.gauges, network.annual_maxima, store=tmp_path / "lone")
    [(depth,)] = query("select design_depth(42.65, -73.75, 24, 100, 'smooth')", store=tmp_path / "lone")
    with serving(tmp_path / "lone") as client, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require(shutil.which("chromium"), "Chromium"))
        opened = browser.new_page()
        opened.goto(f"{client.base_url}/?latitude=42.65&longitude=-73.75")
        opened.wait_for_selector(FINISHED, timeout=240_000)
        assert opened.inner_text("#headline") == f"{depth:.1f} mm"
        assert "so these depths are by smooth" in opened.inner_text("#warnings")
        assert "method=smooth" in opened.get_attribute("#download", "href")
        assert "are by smooth" in client.get(opened.get_attribute("#report", "href")).text
        browser.close()
