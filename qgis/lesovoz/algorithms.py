"""The two algorithms: each runs one command and loads its styled layers."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputHtml,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsVectorLayer,
)

from . import program
from .form import LINE, Form, add_parameters, advanced
from .language import tr
from .layer_files import TITLES

RESULTS = {name: TITLES[name] for name in ("stands", "roads", "crossings", "landings")}
EFFORTS = ["quick", "normal", "thorough"]
METHODS = ["optimise", "greedy", "floyd-warshall", "spanning-tree"]


class Command(QgsProcessingAlgorithm):
    """A command of the program. Subclasses add their own parameters and arguments."""

    verb = ""
    results = RESULTS

    def add_own_parameters(self) -> None:
        raise NotImplementedError

    def own_arguments(self, form: Form, folder: Path) -> list[str]:
        raise NotImplementedError

    def createInstance(self) -> Command:
        return type(self)()

    def shortHelpString(self) -> str:
        return tr(
            "Give a project file, or the stands with their stock field and a landing or existing roads. A layer "
            "or field that is chosen beside a project file takes the place of the project's. A rate "
            "that is left empty keeps the project's value or the default; default prices are placeholders. The "
            "folder also gets a QGIS project with a print layout, a report and a workbook.",
            "Укажите файл проекта либо выделы с полем запаса и склад или существующие дороги. Слой или поле, "
            "выбранные вместе с файлом проекта, заменяют заданные в нём. Незаполненные "
            "расценки берутся из проекта или по умолчанию; цены по умолчанию условные. В папку также записываются "
            "проект QGIS с макетом, отчёт и таблицы.",
        )

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.add_own_parameters()
        add_parameters(self)
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", tr("Plan folder", "Папка схемы")))
        for name, title in self.results.items():
            self.addOutput(QgsProcessingOutputVectorLayer(f"PLAN_{name.upper()}", title))
        self.addOutput(QgsProcessingOutputHtml("REPORT", tr("Report", "Отчёт")))

    def processAlgorithm(
        self, values: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, str]:
        form = Form(self, values, context)
        out = Path(form.text("OUTPUT"))
        with tempfile.TemporaryDirectory(prefix="lesovoz-") as scratch:
            try:
                arguments = form.arguments(Path(scratch)) + self.own_arguments(form, Path(scratch))
                if not program.run([program.find(), self.verb, *arguments, f"--out={out}"], feedback):
                    return {}
            except (program.ProgramError, OSError) as error:
                raise QgsProcessingException(str(error)) from None
        outputs = {"OUTPUT": str(out), "REPORT": str(out / "report.html")}
        for order, (name, title) in enumerate(self.results.items()):
            key = f"PLAN_{name.upper()}"
            outputs[key] = f"{out / 'plan.gpkg'}|layername={name}"
            # Opened here, a layer takes its default style from the GeoPackage.
            layer = QgsVectorLayer(outputs[key], title, "ogr")
            context.temporaryLayerStore().addMapLayer(layer)
            details = QgsProcessingContext.LayerDetails(title, context.project(), key)
            details.forceName = True
            # QGIS 3.32 and later stack the layers by this.
            details.layerSortKey = order
            context.addLayerToLoadOnCompletion(layer.id(), details)
        return outputs


class DesignNetwork(Command):
    verb = "plan"

    def name(self) -> str:
        return "design"

    def displayName(self) -> str:
        return tr("Design road network", "Спроектировать сеть дорог")

    def add_own_parameters(self) -> None:
        for name, label, choices, default in [
            ("EFFORT", tr("Effort", "Тщательность"), EFFORTS, 1),
            ("METHOD", tr("Method", "Метод"), METHODS, 0),
        ]:
            self.addParameter(advanced(QgsProcessingParameterEnum(name, label, choices, defaultValue=default)))

    def own_arguments(self, form: Form, folder: Path) -> list[str]:
        effort, method = (self.parameterAsEnum(form.values, name, form.context) for name in ("EFFORT", "METHOD"))
        return ["--effort", EFFORTS[effort], "--method", METHODS[method]]


class EvaluateNetwork(Command):
    verb = "evaluate"
    results = {**RESULTS, "violations": TITLES["violations"]}

    def name(self) -> str:
        return "evaluate"

    def displayName(self) -> str:
        return tr("Evaluate network", "Оценить сеть дорог")

    def add_own_parameters(self) -> None:
        label = tr("Network to price", "Оцениваемая сеть")
        self.addParameter(QgsProcessingParameterFeatureSource("NETWORK", label, [LINE]))
        label = tr("Plan folder to compare with", "Папка схемы для сравнения")
        self.addParameter(
            QgsProcessingParameterFile("AGAINST", label, QgsProcessingParameterFile.Behavior.Folder, optional=True)
        )

    def own_arguments(self, form: Form, folder: Path) -> list[str]:
        against = self.parameterAsFile(form.values, "AGAINST", form.context)
        return [f"--network={form.export('NETWORK', folder)}", *([f"--against={against}"] if against else [])]
