"""The runs of a project: a folder each, so that no file that QGIS has open is ever replaced."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from ..language import tr
from ..layer_files import TITLES
from .document import Values

KINDS = {
    "plan": tr("Plan", "Схема"),
    "evaluate": tr("Drawn network", "Начерченная сеть"),
    "scenarios": tr("Scenarios", "Сценарии"),
}
ANSWER = "totals.json"
FOLDER_OF_GROUP = "lesovoz/run"


def folder_of_runs(project: Path) -> Path:
    return project.with_name(f"{project.stem}-runs")


def numbered(project: Path) -> list[tuple[int, Path]]:
    folders = [own for kind in KINDS for own in folder_of_runs(project).glob(f"*-{kind}")]
    return sorted((int(own.name.split("-")[0]), own) for own in folders if own.name.split("-")[0].isdecimal())


class Run:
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
        last = max((number for number, _ in numbered(project)), default=0)
        return Run(folder_of_runs(project) / f"{last + 1:02}-{kind}")

    @staticmethod
    def all_of(project: Path) -> list[Run]:
        return [Run(folder) for _, folder in numbered(project) if (folder / ANSWER).is_file()]

    def keep(self, answer: Values) -> None:
        (self.folder / ANSWER).write_text(json.dumps(answer, ensure_ascii=False), encoding="utf-8")

    def answer(self) -> Values:
        try:
            return dict(json.loads((self.folder / ANSWER).read_text(encoding="utf-8")))
        except ValueError:
            return {}

    def layer(self, name: str) -> QgsVectorLayer:
        """Opened so, it takes its style from the GeoPackage."""
        return QgsVectorLayer(f"{self.plan / 'plan.gpkg'}|layername={name}", TITLES[name], "ogr")

    def show(self) -> QgsLayerTreeGroup:
        """Puts its layers on the map in one group, and hides the groups of the other runs."""
        root, own = QgsProject.instance().layerTreeRoot(), None
        for group in root.findGroups():
            folder = group.customProperty(FOLDER_OF_GROUP)
            if folder:
                own = group if folder == str(self.folder) else own
                group.setItemVisibilityChecked(group is own)
                group.setExpanded(group is own)
        if own is None:
            own = root.insertGroup(0, self.title)
            own.setCustomProperty(FOLDER_OF_GROUP, str(self.folder))
            layers = [self.layer(name) for name in TITLES]
            if self.kind == "scenarios":
                title = tr("Roads that the scenarios share", "Дороги, общие для сценариев")
                layers.append(QgsVectorLayer(str(self.folder / "robust.gpkg"), title, "ogr"))
            for layer in layers:
                if layer.isValid() and layer.featureCount():
                    layer.setReadOnly(True)
                    add_result(layer, own)
            own.setExpanded(True)
        return own


def add_result(layer: QgsVectorLayer, group: QgsLayerTreeGroup) -> None:
    layer.setCustomProperty("lesovoz/is_result", True)
    QgsProject.instance().addMapLayer(layer, False)
    group.insertLayer(0, layer).setExpanded(False)
