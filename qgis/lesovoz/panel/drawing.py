"""This module lets the planner edit or draw roads to be priced, and fix roads for later plans."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsEditFormConfig, QgsLineSymbol, QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface

from ..language import tr
from ..layer_files import unused_path, write_package
from ..plain_files import file_of
from ..program import ProgramError
from .document import Document, Values
from .runs import Run, add_result
from .sources import IS_RESULT, add_to_map, kind_of


def start_drawing(interface: QgisInterface, document: Document, run: Run | None) -> QgsVectorLayer:
    """Adds a copy of the run's roads to the map, or an empty layer without a run, and starts editing it."""
    if not document.has_saved_file():
        raise ProgramError(
            tr(
                "Save the project first; the drawing goes beside it.",
                "Сначала сохраните проект: чертёж ляжет рядом с ним.",
            )
        )
    if run is None:
        template = QgsVectorLayer("LineString", "", "memory")
        template.setCrs(interface.mapCanvas().mapSettings().destinationCrs())
        folder = document.file.parent / "layers"
        title = tr("Drawn roads", "Начерченные дороги")
    else:
        template = run.layer("roads")
        # Beside its plan, a network is priced with that plan's parts of stands.
        folder = run.plan
        title = f"{run.title}: {tr('edited roads', 'правка дорог')}"
    file = write_package(unused_path(folder, "drawing", ".gpkg"), template, template.getFeatures())
    layer = QgsVectorLayer(str(file), title, "ogr")
    layer.renderer().setSymbol(QgsLineSymbol.createSimple({"color": "230,0,120,255", "width": "0.7"}))
    form_config = layer.editFormConfig()
    form_config.setSuppress(QgsEditFormConfig.FeatureFormSuppress.SuppressOn)
    layer.setEditFormConfig(form_config)
    project = QgsProject.instance()
    add_result(layer, project.layerTreeRoot())
    # A line that stops short of a road would carry nothing.
    snapping = project.snappingConfig()
    snapping.setEnabled(True)
    project.setSnappingConfig(snapping)
    interface.setActiveLayer(layer)
    layer.startEditing()
    if run is None:
        interface.actionAddFeature().trigger()
    else:
        interface.actionVertexToolActiveLayer().trigger()
    return layer


def commit(layer: QgsVectorLayer) -> None:
    """Saves a layer's edits to its file, and leaves it in editing mode."""
    if layer.isModified() and not layer.commitChanges(False):
        raise ProgramError("\n".join([layer.name(), *layer.commitErrors()]))


def network_file(layer: object, document: Document) -> Path:
    """Returns a file that holds the lines of a layer as they are now, edits included."""
    if not isinstance(layer, QgsVectorLayer) or kind_of(layer) != "line":
        raise ProgramError(
            tr(
                "Press Edit roads or Draw roads first, or select a layer of lines in the layer list.",
                "Сначала нажмите «Править дороги» или «Чертить дороги» либо выберите в списке линейный слой.",
            )
        )
    file = file_of(layer)
    if file and layer.customProperty(IS_RESULT):
        commit(layer)
        return file.path
    return write_package(unused_path(document.scratch, "network", ".gpkg"), layer, layer.getFeatures())


def fix_selected(active: object, document: Document) -> int:
    """Adds the selected lines to the project's fixed roads, and returns their number."""
    layers = [
        candidate for candidate in [active, *QgsProject.instance().mapLayers().values()] if kind_of(candidate) == "line"
    ]
    layer = next((candidate for candidate in layers if candidate.selectedFeatureCount()), None)
    if layer is None:
        raise ProgramError(tr("Select the roads to fix on the map first.", "Сначала выделите дороги на карте."))
    file = write_package(
        unused_path(document.file.parent / "layers", "fixed", ".gpkg"), layer, layer.selectedFeatures()
    )
    table: Values = {"path": document.written(file)}
    # Only the roads of a plan have all these fields, and they keep their class and stage.
    if {"class", "stage", "loading"} <= set(layer.fields().names()):
        table.update({"class": "class", "stage": {"field": "stage", "default": 1}})
    address = ("fixed_roads", len(document.rows("fixed_roads")))
    document.set(address, table)
    add_to_map(document, [address])
    count = int(layer.selectedFeatureCount())
    layer.removeSelection()
    return count
