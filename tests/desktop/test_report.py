import os
import re
import shutil

import pytest
from conftest import HOSTILE, summary_of
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

OFFLINE = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in ["--headless", "--disable-gpu", "--disable-sync", "--window-size=1200,1400", *OFFLINE, *as_root]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def number(text):
    return int(re.sub(r"[^\d-]", "", text))


def click_map(browser, east_px=0):
    canvas = browser.find_element(By.ID, "map")
    webdriver.ActionChains(browser).move_to_element(canvas).move_by_offset(east_px, 40).click().perform()
    return browser.find_element(By.ID, "details")


def test_the_report_answers_and_its_map_works(browser, demo):
    browser.get((demo / "report.html").as_uri())
    summary = summary_of(demo)
    shown = [number(browser.find_element(By.ID, name).text) for name in ("volume", "profit", "kilometres")]
    assert shown == [round(summary["volume_m3"]), round(summary["profit"]), round(10 * summary["new_road_km"])]
    npv_row = browser.find_elements(By.CSS_SELECTOR, "#by-stage tr:last-child td")
    assert [number(cell.text) for cell in npv_row] == [round(part["npv"]) for part in [*summary["stages"], summary]]

    roads_shown = []
    for stage in (1, 2, 3, 0):
        browser.find_element(By.CSS_SELECTOR, f"[data-stage='{stage}']").click()
        roads_shown.append(int(browser.find_element(By.ID, "map").get_attribute("data-roads-shown")))
    assert 0 < roads_shown[0] < roads_shown[1] < roads_shown[2] == roads_shown[3]

    before = click_map(browser, 200).text
    assert re.search(r"(Stand|Выдел) \d+-\d+|[RД]1", before)
    browser.find_element(By.ID, "zoom-in").click()
    assert click_map(browser, 200).text != before
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def test_names_stay_text(browser, hostile):
    browser.get((hostile / "report.html").as_uri())
    assert browser.find_element(By.TAG_NAME, "h1").text == " ".join(HOSTILE)
    assert HOSTILE[1] in click_map(browser, -20).text
    assert browser.execute_script("return window.hacked") is None
    assert browser.get_log("browser") == []
