"""Each of these two Processing algorithms runs one command, and loads the styled layers of its plan."""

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

RESULT_LAYERS = {name: TITLES[name] for name in ("stands", "cutting_areas", "roads", "crossings", "landings")}
# Only a plan with felling rules has this layer.
OPTIONAL_LAYER = "cutting_areas"
EFFORTS = ["quick", "normal", "thorough"]
METHODS = ["optimise", "greedy", "floyd-warshall", "spanning-tree"]


class Command(QgsProcessingAlgorithm):
    """This algorithm runs a command of the program. Subclasses add the parameters that only their command has."""

    # This is the command's name on the command line, such as `plan`.
    verb = ""
    # These layers of plan.gpkg are loaded afterwards, under these titles.
    result_layers = RESULT_LAYERS

    def add_command_parameters(self) -> None:
        """Adds the parameters that only this command has. They come first in the dialog."""
        raise NotImplementedError

    def command_arguments(self, form: Form, folder: Path) -> list[str]:
        """Returns the flags for this command's parameters. Layers may be copied into the scratch `folder`."""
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
        self.add_command_parameters()
        add_parameters(self)
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", tr("Plan folder", "Папка схемы")))
        for name, title in self.result_layers.items():
            self.addOutput(QgsProcessingOutputVectorLayer(f"PLAN_{name.upper()}", title))
        self.addOutput(QgsProcessingOutputHtml("REPORT", tr("Report", "Отчёт")))

    def processAlgorithm(
        self, values: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, str]:
        """Runs the command and returns its outputs, or none if the user cancelled."""
        form = Form(self, values, context)
        out = Path(form.text("OUTPUT"))
        with tempfile.TemporaryDirectory(prefix="lesovoz-") as scratch:
            try:
                arguments = form.arguments(Path(scratch)) + self.command_arguments(form, Path(scratch))
                if not program.run([program.find(), self.verb, *arguments, f"--out={out}"], feedback):
                    return {}
            except (program.ProgramError, OSError) as error:
                raise QgsProcessingException(str(error)) from None
        outputs = {"OUTPUT": str(out), "REPORT": str(out / "report.html")}
        for order, (name, title) in enumerate(self.result_layers.items()):
            output_name = f"PLAN_{name.upper()}"
            address = f"{out / 'plan.gpkg'}|layername={name}"
            # Opened here, a layer takes its default style from the GeoPackage.
            layer = QgsVectorLayer(address, title, "ogr")
            if name == OPTIONAL_LAYER and not (layer.isValid() and layer.featureCount()):
                continue
            outputs[output_name] = address
            context.temporaryLayerStore().addMapLayer(layer)
            details = QgsProcessingContext.LayerDetails(title, context.project(), output_name)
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

    def add_command_parameters(self) -> None:
        for name, label, choices, default in [
            ("EFFORT", tr("Effort", "Тщательность"), EFFORTS, 1),
            ("METHOD", tr("Method", "Метод"), METHODS, 0),
        ]:
            self.addParameter(advanced(QgsProcessingParameterEnum(name, label, choices, defaultValue=default)))

    def command_arguments(self, form: Form, folder: Path) -> list[str]:
        thoroughness = EFFORTS[self.parameterAsEnum(form.values, "EFFORT", form.context)]
        method = METHODS[self.parameterAsEnum(form.values, "METHOD", form.context)]
        return ["--effort", thoroughness, "--method", method]


class EvaluateNetwork(Command):
    verb = "evaluate"
    result_layers = {**RESULT_LAYERS, "violations": TITLES["violations"]}

    def name(self) -> str:
        return "evaluate"

    def displayName(self) -> str:
        return tr("Evaluate network", "Оценить сеть дорог")

    def add_command_parameters(self) -> None:
        label = tr("Network to price", "Оцениваемая сеть")
        self.addParameter(QgsProcessingParameterFeatureSource("NETWORK", label, [LINE]))
        label = tr("Plan folder to compare with", "Папка схемы для сравнения")
        self.addParameter(
            QgsProcessingParameterFile("AGAINST", label, QgsProcessingParameterFile.Behavior.Folder, optional=True)
        )

    def command_arguments(self, form: Form, folder: Path) -> list[str]:
        against = self.parameterAsFile(form.values, "AGAINST", form.context)
        arguments = [f"--network={form.export('NETWORK', folder)}"]
        if against:
            arguments.append(f"--against={against}")
        return arguments
