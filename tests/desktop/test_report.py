import json
import os
import re
import shutil
import subprocess

import pytest
from conftest import DEMO, HOSTILE, plan, summary_of
from osgeo import gdal
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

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


def test_labels_come_with_the_zoom_and_the_curve_meets_the_plan(browser, demo):
    browser.get((demo / "report.html").as_uri())

    def labels():
        return json.loads(browser.find_element(By.ID, "map").get_attribute("data-labels"))

    assert labels()["quarters"] >= 12 and labels()["roads"] > 0
    for _ in range(3):
        browser.find_element(By.ID, "zoom-in").click()
    WebDriverWait(browser, 5).until(lambda _: labels()["quarters"] < 12)
    assert labels()["stands"] > 20 and labels()["cuttingAreas"] > 0

    mark, curve = (browser.find_element(By.ID, name) for name in ("on-curve", "curve"))
    assert f"{mark.get_attribute('cx')},{mark.get_attribute('cy')}" in curve.get_attribute("points").split()
    said = mark.find_element(By.XPATH, "following-sibling::*").get_attribute("textContent")
    assert number(said) == round(summary_of(demo)["volume_m3"])


def test_the_russian_report_has_no_english_but_the_users_own(browser, tmp_path):
    (tmp_path / "выделы.csv").write_text("x,y,Запас\n900,0,5000\n9000,0,10\n")
    (tmp_path / "проект.toml").write_text(
        'language = "ru"\n[stands]\npath = "выделы.csv"\nvolume = "Запас"\n[landings]\npoints = [[0, 0]]\n'
    )
    demo = plan(DEMO / "project.toml", tmp_path / "demo", "--set=language=ru", "--set=name=Кедровка")
    inputs = (DEMO / "project.toml").read_text()
    of_demo = {*re.findall(r'(?:path|layer) = "(.*)"', inputs), *re.findall(r"[A-Z]{2,}", inputs)}
    for folder in (demo, plan(tmp_path / "проект.toml", tmp_path / "out")):
        browser.get((folder / "report.html").as_uri())
        browser.execute_script("document.querySelectorAll('details').forEach((own) => (own.open = true))")
        text = re.sub(r"сумма \w{8}", "", browser.find_element(By.TAG_NAME, "body").text)
        names = {
            "lesovoz",
            "GeoJSON",
            "EPSG",
            "WGS",
            "UTM",
            "UTF",
            "ASCII",
            "project.toml",
            "dem.tif.aux.xml",
            "csv",
            "toml",
        }
        assert set(re.findall(r"[A-Za-z][A-Za-z_.]*[A-Za-z]", text)) - of_demo - names == set()
        assert "ижние склады" in text and "Первая очередь" in text


def test_twenty_stages_fit_the_width_of_a_page(browser, wide, tmp_path):
    rules = ["stages.count=20", "stages.years=1", "stages.allowable_cut_m3=6000", "stages.build_budget=9000000"]
    folder = plan(wide.parent / "project.toml", tmp_path, "--only=report", *(f"--set={rule}" for rule in rules))
    browser.get((folder / "report.html").as_uri())
    browser.execute_script("document.body.style.cssText = 'width: 180mm; padding: 0; font-size: 9.5pt'")
    tables = [browser.find_element(By.ID, name) for name in ("by-stage", "limits", "by-class", "indicators")]
    assert all(table.get_property("scrollWidth") <= table.get_property("clientWidth") for table in tables)
    summary = summary_of(folder)
    npv_row = browser.find_elements(By.CSS_SELECTOR, "#by-stage tr:last-child td")
    assert [number(cell.text) for cell in npv_row] == [round(part["npv"]) for part in [*summary["stages"], summary]]


def test_the_maps_of_scenarios_show_their_ground_and_not_a_black_patch(browser, wide, tmp_path):
    scenario = "--set=scenario=[{name = 'dear', set = {'stands.price' = 5000}}]"
    command = [os.environ["LESOVOZ"], "scenarios", wide.parent / "project.toml", "--out", tmp_path, "-q", scenario]
    subprocess.run(command, check=True)
    browser.get((tmp_path / "scenarios.html").as_uri())
    for place, own in enumerate(browser.find_elements(By.CSS_SELECTOR, "svg.map")):
        own.screenshot(str(tmp_path / f"{place}.png"))
        assert (gdal.Open(str(tmp_path / f"{place}.png")).ReadAsArray()[:3].max(axis=0) == 0).sum() < 50
    assert place == 1


def test_names_stay_text(browser, hostile):
    browser.get((hostile / "report.html").as_uri())
    assert browser.find_element(By.TAG_NAME, "h1").text == " ".join(HOSTILE)
    assert HOSTILE[1] in click_map(browser, -20).text
    assert browser.execute_script("return window.hacked") is None
    assert browser.get_log("browser") == []


def test_loading_points_appear_only_up_close(browser, steep):
    browser.get((steep / "report.html").as_uri())
    canvas = browser.find_element(By.ID, "map")
    WebDriverWait(browser, 5).until(lambda _: int(canvas.get_attribute("data-loading-points-shown") or 0) > 0)
    assert HOSTILE[2] in browser.find_element(By.CLASS_NAME, "legend").text
    for _ in range(3):
        browser.find_element(By.ID, "zoom-out").click()
    WebDriverWait(browser, 5).until(lambda _: canvas.get_attribute("data-loading-points-shown") == "0")
