"""Runs inside QGIS, and does what a planner would. It writes `passed`, or the failure, to outcome.txt."""

import json
import os
import shutil
import sys
import time
import tomllib
import traceback
from pathlib import Path

import pyplugin_installer
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPoint, Qt, QTimer
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialog, QFileDialog, QMessageBox, QTableWidget, QWidget

from qgis import utils

HOME, LANGUAGE = Path.home(), os.environ["SPOKEN"]
LEASE = HOME / "Мой участок"
PROJECT = LEASE / "аренда.toml"
iface, failures, opened = utils.iface, [], []


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        QTest.qWait(30)
    assert not failures, failures


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


class Planner:
    def __init__(self, panel):
        self.panel, self.values = panel, lambda: panel.document.values

    def find(self, name):
        widget = self.panel.findChild(QWidget, name)
        assert widget is not None, name
        return widget

    def press(self, name):
        assert self.find(name).isEnabled()
        self.find(name).click()
        wait_until(lambda: self.panel.job.process is None)

    def type(self, name, text):
        editor = self.find(name)
        editor.selectAll()
        editor.insert(text)

    def choose_layer(self, name, layer):
        editor = self.find(name)
        editor.offer_layers()
        editor.setCurrentIndex(editor.findData(layer.id()))
        editor.activated.emit(editor.currentIndex())
        assert editor.currentText() == (layer.name() if layer.providerType() != "memory" else "bogs-1.gpkg"), failures

    def click_map(self, x, y):
        at = iface.mapCanvas().getCoordinateTransform().transform(x, y)
        QTest.mouseClick(
            iface.mapCanvas().viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(at.x()), round(at.y()))
        )

    def last_run(self):
        assert not self.panel.messages.problems, self.panel.messages.problems
        return self.panel.results.run().folder

    def picture(self, name, page=None):
        if page is not None:
            self.panel.pages.setCurrentIndex(page)
        iface.messageBar().clearWidgets()
        QTest.qWait(400)
        iface.mapCanvas().waitWhileRendering()
        QTest.qWait(100)
        assert iface.mainWindow().width() <= 1366 and iface.mainWindow().height() <= 768
        QgsApplication.primaryScreen().grabWindow(0, 0, 0, 1366, 700).save(
            f"{os.environ['PICTURES']}/{name}-{LANGUAGE}.png"
        )


def install():
    assert shutil.which("lesovoz") is None and "lesovoz" not in utils.available_plugins
    pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
    iface.mainWindow().setGeometry(0, 0, 1366, 700)
    utils.plugins["lesovoz"].action.trigger()
    planner = Planner(utils.plugins["lesovoz"].panel)
    assert planner.find("plan").text() == {"en": "Plan", "ru": "Рассчитать"}[LANGUAGE]
    return planner


def describe_the_lease(planner):
    dem = QgsRasterLayer(str(LEASE / "рельеф.tif"), "рельеф")
    stands, roads, bogs = (QgsVectorLayer(str(LEASE / f"{name}.shp"), name) for name in ("выделы", "дороги", "болота"))
    # A scratch layer has no file, so the panel must give it one.
    bogs = bogs.materialize(QgsFeatureRequest())
    for layer in (dem, stands, bogs, roads):
        QgsProject.instance().addMapLayer(layer)
    QTest.qWait(200)
    iface.mapCanvas().setExtent(stands.extent().buffered(900))
    for name, layer in [("stands", stands), ("roads", roads), ("dem", dem), ("bogs.1", bogs)]:
        planner.choose_layer(f"{name}.path", layer)
    assert planner.values()["stands"]["volume"] == {"field": "ZAPVYD", "scale": 10}
    assert planner.find("stands.id").text() == "KV; VYD" and "С" in planner.values()["species"]
    assert "300" in planner.find("skidding.max_distance_m").placeholderText()
    assert planner.values()["felling"] == {} and planner.find("table:felling").isChecked()
    planner.find("table:felling").clicked.emit(False)
    planner.type("stands.where", "KV > 0")
    planner.choose_layer("stands.path", stands)
    assert planner.values()["stands"]["where"] == "KV > 0" and "felling" not in planner.values()
    planner.press("place")
    planner.click_map(519450, 6441700)
    ((x, y),) = planner.values()["landings"]["points"]
    assert abs(x - 519450) < 20 and abs(y - 6441700) < 20
    planner.picture("layers", 0)

    planner.press("winter_classes")
    planner.type("class.1.build_per_km", "950 000")
    planner.type("species.С.price", "2 750,5" if LANGUAGE == "ru" else "2,750.5")
    planner.find("stands.season").edit_rule()
    rule = planner.panel.findChild(QDialog)
    rule.field.setCurrentText("TLU")
    codes = [rule.pairs.cellWidget(row, 0).text() for row in range(rule.pairs.rowCount())]
    rule.pairs.cellWidget(codes.index("В4"), 1).setCurrentIndex(3)
    rule.default.setCurrentIndex(1)
    planner.picture("codes")
    rule.accept()
    assert planner.values()["stands"]["season"] == {"field": "TLU", "map": {"В4": "winter"}, "default": "any"}
    planner.panel.messages.tell()
    planner.picture("prices", 2)
    return stands


def follow_the_problems(planner, stands):
    planner.type("terrain.max_depth_m", "-3")
    planner.press("check")
    messages = planner.panel.messages
    assert len(messages.problems) == 2, messages.problems
    messages.itemClicked.emit(messages.item(0))
    assert planner.find("terrain.max_depth_m").isVisible()
    assert planner.panel.focusWidget() is planner.find("terrain.max_depth_m")
    planner.picture("problem")
    planner.type("terrain.max_depth_m", "8")
    messages.itemClicked.emit(messages.item(1))
    (slip,) = stands.selectedFeatures()
    assert (slip["KV"], slip["VYD"]) == (50, 7) and iface.mapCanvas().extent().width() < 3000
    stands.startEditing()
    stands.changeAttributeValue(slip.id(), stands.fields().indexOf("ZAPVYD"), 100)
    planner.press("check")
    assert not messages.problems and not stands.isModified()
    stands.rollBack()
    stands.removeSelection()
    iface.mapCanvas().setExtent(stands.extent().buffered(300))


def plan(planner):
    planner.panel.effort.setCurrentIndex(2)
    planner.find("plan").click()
    wait_until(lambda: planner.find("progress").value() > 0)
    planner.press("cancel")
    assert planner.panel.results.runs == []

    saved = tomllib.loads(PROJECT.read_text())
    assert saved["stands"]["path"] == "выделы.shp" and (LEASE / saved["bogs"][0]["path"]).parent == LEASE / "layers"
    assert (saved["class"][0]["build_per_km"], saved["species"]["С"]["price"]) == (950_000, 2750.5)
    PROJECT.write_text(PROJECT.read_text().replace("[stands]", "# От лесничества\n[stands]\nharvest_cost = 1000"))
    planner.type("terrain.max_grade_pct", "9")
    planner.panel.effort.setCurrentIndex(0)
    planner.press("plan")
    first = planner.last_run()
    assert "# От лесничества" in PROJECT.read_text() and planner.find("stands.harvest_cost").text() == "1000"
    assert summary(first)["inputs"]["keys"]["terrain.max_grade_pct"] == 9 and summary(first)["new_road_km"] > 5
    totals = planner.panel.findChild(QTableWidget, "totals")
    npv = "".join(filter(str.isdigit, totals.item(0, 1).text()))
    assert int(npv) == round(summary(first)["npv"])
    group = QgsProject.instance().layerTreeRoot().children()[0]
    assert group.name() == planner.panel.results.run().title and len(group.findLayers()) >= 4
    assert all(own.layer().renderer().type() == "RuleRenderer" for own in group.findLayers())
    planner.picture("plan")
    for name in ("report", "workbook", "sheets"):
        planner.press(name)
    assert [own.name for own in opened] == ["report.html", "tables.xlsx", "sheet.pdf"]
    assert all(own.stat().st_size > 10_000 for own in opened)
    return first


def edit_fix_and_plan_again(planner, first):
    planner.press("edit")
    planner.press("evaluate")
    assert abs(summary(planner.last_run())["npv"] / summary(first)["npv"] - 1) < 0.001
    drawing = QgsProject.instance().mapLayer(planner.panel.results.drawing_id)
    # A road of 400 m that leads out of the forest from the existing one, and so carries nothing.
    line = QgsFeature(drawing.fields())
    line.setGeometry(QgsGeometry.fromWkt("LINESTRING Z (519450 6441700 0, 519850 6441700 0)"))
    assert drawing.addFeature(line)
    planner.press("evaluate")
    assert summary(planner.last_run())["violations"]["unused"] >= 1 and "against" in summary(planner.last_run())
    planner.picture("edit")

    iface.setActiveLayer(drawing)
    drawing.selectByExpression("name IS NULL")
    planner.press("fix")
    planner.press("again")
    second = planner.last_run()
    roads = QgsVectorLayer(f"{second / 'plan.gpkg'}|layername=roads")
    assert abs(sum(own["length_m"] for own in roads.getFeatures("fixed = 1")) - 400) < 20
    assert summary(second)["inputs"]["from"] == "03-evaluate"
    assert summary(second)["new_road_km"] > summary(first)["new_road_km"] - 1
    groups = QgsProject.instance().layerTreeRoot().findGroups()
    assert [own.itemVisibilityChecked() for own in groups if own.customProperty("lesovoz/run")] == [True] + [False] * 3
    drawing.rollBack()


def draw_from_nothing(planner):
    planner.press("draw")
    drawing = iface.activeLayer()
    line = QgsFeature(drawing.fields())
    line.setGeometry(QgsGeometry.fromWkt("LINESTRING (520400 6442600, 521600 6442600, 523500 6442700)"))
    assert not list(drawing.getFeatures()) and drawing.addFeature(line)
    planner.press("evaluate")
    # The line of 3.1 km, which crosses the existing road, as far as it carries timber; and the fixed road.
    assert 2.8 < summary(planner.last_run())["new_road_km"] < 3.6, summary(planner.last_run())
    drawing.rollBack()


def join_a_table(planner):
    (LEASE / "цены.csv").write_bytes("Квартал;Заготовка\n49;900\n50;1 250,5\n".encode("cp1251"))
    QFileDialog.getOpenFileName = lambda *_: (str(LEASE / "цены.csv"), "")
    file = planner.find("stands.join.path")
    file.offer_layers()
    file.setCurrentIndex(file.count() - 1)
    file.activated.emit(file.currentIndex())
    planner.type("stands.join.on", "KV = Квартал")
    next(own for own in planner.find("stands.harvest_cost").menu().actions() if own.text() == "Заготовка").trigger()
    planner.press("check")
    assert not planner.panel.messages.problems, planner.panel.messages.problems
    assert tomllib.loads(PROJECT.read_text())["stands"]["join"] == {"path": "цены.csv", "on": [["KV", "Квартал"]]}
    assert planner.values()["stands"]["harvest_cost"] == "Заготовка"


def compare_scenarios(planner):
    planner.press("add:scenario")
    planner.type("scenario.1.name", "6 %")
    planner.find("scenario.1.set").edit_overrides()
    dialog = next(own for own in planner.panel.findChildren(QDialog) if own.isVisible())
    dialog.pairs.cellWidget(0, 0).setCurrentText(dialog.titles["terrain.max_grade_pct"])
    dialog.pairs.cellWidget(0, 1).setText("6")
    dialog.accept()
    planner.picture("scenarios", 3)
    planner.press("scenarios")
    assert summary(planner.last_run() / "6 %")["npv"] <= summary(planner.last_run() / "base")["npv"]
    assert planner.panel.findChild(QTableWidget, "totals").item(1, 0).text() == "6 %"


def add_a_yarder(planner):
    skidder, yarder = {"en": ("skidder", "yarder"), "ru": ("трактор", "канатная установка")}[LANGUAGE]
    note, reach = planner.find("skidding_replaced"), planner.find("skidding.max_distance_m")
    planner.type("skidding.max_distance_m", "250")
    planner.type("skidding.max_part_ha", "20")
    assert note.isHidden() and reach.isEnabled()
    planner.press("yarder")
    assert not note.isHidden() and not reach.isEnabled() and planner.find("skidding.max_part_ha").isEnabled()
    assert planner.find("machine.2.max_hump_m").isEnabled() and not planner.find("machine.1.max_hump_m").isEnabled()
    planner.type("machine.1.max_slope_pct", "5")
    planner.type("machine.2.setup_cost", "80 000")

    planner.find("scenario.1.set").edit_overrides()
    dialog = next(own for own in planner.panel.findChildren(QDialog) if own.isVisible())
    assert "skidding.max_part_ha" in dialog.titles and "skidding.max_distance_m" not in dialog.titles
    dialog.pairs.cellWidget(1, 0).setCurrentText(dialog.titles[f"machine.{yarder}.max_distance_m"])
    dialog.pairs.cellWidget(1, 1).setText("600")
    dialog.accept()
    planner.press("check")
    messages = planner.panel.messages
    said = "\n".join(messages.item(row).text() for row in range(messages.count()))
    assert not messages.problems and yarder in said, said
    assert "no effect" not in said and "не действуют" not in said, said
    saved = tomllib.loads(PROJECT.read_text())
    assert saved["skidding"] == {"max_part_ha": 20} and saved["machine"] == planner.values()["machine"]
    assert saved["machine"][0] == {"name": skidder, "max_slope_pct": 5, "max_distance_m": 250}
    assert (saved["machine"][1]["cable"], saved["machine"][1]["setup_cost"]) == (True, 80_000)
    assert saved["scenario"][0]["set"][f"machine.{yarder}.max_distance_m"] == 600

    planner.press("add:machine")
    planner.press("check")
    messages.itemClicked.emit(messages.item(0))
    assert planner.panel.focusWidget() is planner.find("machine.3.name")
    planner.find("table:machine").cells.setCurrentCell(0, 2)
    planner.press("remove:machine")
    assert planner.values()["machine"] == saved["machine"]
    messages.tell()
    QTest.qWait(100)
    page = planner.panel.pages.currentWidget()
    page.verticalScrollBar().setValue(planner.find("table:skidding").y())
    planner.picture("skidding")
    page.verticalScrollBar().setValue(planner.find("table:machine").y())
    planner.picture("machines")


def open_the_demo(planner):
    QgsProject.instance().clear()
    planner.press("demo")
    before = planner.panel.document.file.read_text()
    assert len(QgsProject.instance().mapLayers()) == 8 and planner.find("class.3.build_per_km").text() == "5 200 000"
    assert planner.find("stages.allowable_cut_m3").text().startswith("хвойное = 18 000; ")
    planner.type("bogs.1.factor", "5")
    planner.press("save")
    assert planner.panel.document.file.read_text() == before.replace("factor = 4", "factor = 5")
    if os.environ["PICTURES"] != str(HOME):
        planner.press("plan")
        planner.picture("demo")


def every_key_has_an_editor(planner):
    for name, table in planner.panel.document.tables.items():
        entry = {"top": "", "single": f"{name}.", "repeated": f"{name}.1.", "named": f"{name}.С."}[table["form"]]
        for key in table["keys"]:
            planner.find(entry + key["name"])
            for inner in key["keys"]:
                planner.find(f"{entry}{key['name']}.{inner['name']}")


def walk():
    try:
        planner = install()
        stands = describe_the_lease(planner)
        follow_the_problems(planner, stands)
        edit_fix_and_plan_again(planner, plan(planner))
        draw_from_nothing(planner)
        join_a_table(planner)
        compare_scenarios(planner)
        add_a_yarder(planner)
        every_key_has_an_editor(planner)
        open_the_demo(planner)
        assert utils.unloadPlugin("lesovoz") and not failures, failures
        outcome = "passed"
    except BaseException:
        outcome = "\n".join([traceback.format_exc(), *failures])
        QgsApplication.primaryScreen().grabWindow(0).save(f"{os.environ['PICTURES']}/failure.png")
    (HOME / "outcome.txt").write_text(outcome)
    os._exit(0)


# What would wait for a person, or start another program.
sys.excepthook = lambda *error: failures.append("".join(traceback.format_exception(*error)))
QMessageBox.warning = lambda _parent, _title, text: failures.append(text)
QMessageBox.question = lambda *_: QMessageBox.StandardButton.Save
QFileDialog.getSaveFileName = lambda *_: (str(PROJECT), "")
QDesktopServices.openUrl = lambda url: opened.append(Path(url.toLocalFile()))
QTimer.singleShot(0, walk)
