"""Each run of a project gets a new folder, so that no file that QGIS has open is ever replaced."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from ..language import tr
from ..layer_files import TITLES
from .document import Values
from .sources import IS_RESULT

KINDS = {
    "plan": tr("Plan", "Схема"),
    "evaluate": tr("Drawn network", "Начерченная сеть"),
    "scenarios": tr("Scenarios", "Сценарии"),
}
# The program's answer is kept in this file, which also marks a run as finished.
ANSWER_FILE = "totals.json"
# This property of a group of layers holds the folder of the run that it shows.
FOLDER_OF_GROUP = "lesovoz/run"


def folder_of_runs(project: Path) -> Path:
    return project.with_name(f"{project.stem}-runs")


def numbered_folders(project: Path) -> list[tuple[int, Path]]:
    """Returns the number and folder of each of the project's runs, finished or not, in their order."""
    found = []
    for kind in KINDS:
        for folder in folder_of_runs(project).glob(f"*-{kind}"):
            number = folder.name.split("-")[0]
            if number.isdecimal():
                found.append((int(number), folder))
    return sorted(found)


class Run:
    """A run is the results of one command, in a folder that is named for its number and kind, such as `03-plan`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        number, _, self.kind = folder.name.partition("-")
        self.title = f"{KINDS.get(self.kind, self.kind)} {number.lstrip('0')}"
        is_comparison = self.kind == "scenarios"
        self.plan = folder / "base" if is_comparison else folder
        self.report = folder / ("scenarios.html" if is_comparison else "report.html")
        self.workbook = folder / ("scenarios.xlsx" if is_comparison else "tables.xlsx")

    @staticmethod
    def next_of(project: Path, kind: str) -> Run:
        """Returns a run with the next free number. Its folder is not made yet."""
        last = max((number for number, _ in numbered_folders(project)), default=0)
        return Run(folder_of_runs(project) / f"{last + 1:02}-{kind}")

    @staticmethod
    def all_of(project: Path) -> list[Run]:
        """Returns the project's finished runs, the oldest first."""
        return [Run(folder) for _, folder in numbered_folders(project) if (folder / ANSWER_FILE).is_file()]

    def keep(self, answer: Values) -> None:
        """Stores the program's answer, so that the totals and warnings can be shown again later."""
        (self.folder / ANSWER_FILE).write_text(json.dumps(answer, ensure_ascii=False), encoding="utf-8")

    def answer(self) -> Values:
        """Returns the stored answer, or an empty one if its file is damaged."""
        try:
            return dict(json.loads((self.folder / ANSWER_FILE).read_text(encoding="utf-8")))
        except ValueError:
            return {}

    def layer(self, name: str) -> QgsVectorLayer:
        """Opens a layer of the run's plan, with the style that the GeoPackage holds for it."""
        return QgsVectorLayer(f"{self.plan / 'plan.gpkg'}|layername={name}", TITLES[name], "ogr")

    def show(self) -> QgsLayerTreeGroup:
        """Puts its layers on the map in one group, and hides the groups of the other runs."""
        root = QgsProject.instance().layerTreeRoot()
        run_group = None
        for group in root.findGroups():
            folder = group.customProperty(FOLDER_OF_GROUP)
            if folder:
                if folder == str(self.folder):
                    run_group = group
                group.setItemVisibilityChecked(group is run_group)
                group.setExpanded(group is run_group)
        if run_group is None:
            run_group = root.insertGroup(0, self.title)
            run_group.setCustomProperty(FOLDER_OF_GROUP, str(self.folder))
            layers = [self.layer(name) for name in TITLES]
            if self.kind == "scenarios":
                title = tr("Roads that the scenarios share", "Дороги, общие для сценариев")
                layers.append(QgsVectorLayer(str(self.folder / "robust.gpkg"), title, "ogr"))
            for layer in layers:
                if layer.isValid() and layer.featureCount():
                    layer.setReadOnly(True)
                    add_result(layer, run_group)
            run_group.setExpanded(True)
        return run_group


def add_result(layer: QgsVectorLayer, group: QgsLayerTreeGroup) -> None:
    """Puts a layer at the top of a group, marked as a result so that it is not offered as a source."""
    layer.setCustomProperty(IS_RESULT, True)
    QgsProject.instance().addMapLayer(layer, False)
    group.insertLayer(0, layer).setExpanded(False)
