"""The planner's hand: roads to edit or draw, and roads to fix."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsEditFormConfig, QgsLineSymbol, QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface

from ..language import tr
from ..layer_files import unused, write_package
from ..program import ProgramError
from .document import Document, Values
from .runs import Run, add_result
from .sources import add_to_map, file_of, holds


def start_drawing(interface: QgisInterface, document: Document, run: Run | None) -> QgsVectorLayer:
    """A copy of the run's roads, or an empty layer, ready to be edited."""
    if not document.has_own_file():
        raise ProgramError(
            tr(
                "Save the project first; the drawing goes beside it.",
                "Сначала сохраните проект: чертёж ляжет рядом с ним.",
            )
        )
    if run is None:
        like = QgsVectorLayer("LineString", "", "memory")
        like.setCrs(interface.mapCanvas().mapSettings().destinationCrs())
        folder, title = document.file.parent / "layers", tr("Drawn roads", "Начерченные дороги")
    else:
        # Beside its plan, a network is priced with that plan's parts of stands.
        like, folder, title = run.layer("roads"), run.plan, f"{run.title}: {tr('edited roads', 'правка дорог')}"
    file = write_package(unused(folder, "drawing", ".gpkg"), like, like.getFeatures())
    layer = QgsVectorLayer(str(file), title, "ogr")
    layer.renderer().setSymbol(QgsLineSymbol.createSimple({"color": "230,0,120,255", "width": "0.7"}))
    form = layer.editFormConfig()
    form.setSuppress(QgsEditFormConfig.FeatureFormSuppress.SuppressOn)
    layer.setEditFormConfig(form)
    project = QgsProject.instance()
    add_result(layer, project.layerTreeRoot())
    # A line that stops short of a road would carry nothing.
    snapping = project.snappingConfig()
    snapping.setEnabled(True)
    project.setSnappingConfig(snapping)
    interface.setActiveLayer(layer)
    layer.startEditing()
    (interface.actionAddFeature() if run is None else interface.actionVertexToolActiveLayer()).trigger()
    return layer


def commit(layer: QgsVectorLayer) -> None:
    if layer.isModified() and not layer.commitChanges(False):
        raise ProgramError("\n".join([layer.name(), *layer.commitErrors()]))


def network_file(layer: object, document: Document) -> Path:
    """The lines of a layer as they are now, edits included."""
    if not isinstance(layer, QgsVectorLayer) or holds(layer) != "line":
        raise ProgramError(
            tr(
                "Press Edit roads or Draw roads first, or select a layer of lines in the layer list.",
                "Сначала нажмите «Править дороги» или «Чертить дороги» либо выберите в списке линейный слой.",
            )
        )
    file = file_of(layer)
    if file and layer.customProperty("lesovoz/is_result"):
        commit(layer)
        return file[0]
    return write_package(unused(document.scratch, "network", ".gpkg"), layer, layer.getFeatures())


def fix_selected(active: object, document: Document) -> int:
    """Adds the selected lines to the project's fixed roads, and returns their number."""
    layers = [own for own in [active, *QgsProject.instance().mapLayers().values()] if holds(own) == "line"]
    layer = next((own for own in layers if own.selectedFeatureCount()), None)
    if layer is None:
        raise ProgramError(tr("Select the roads to fix on the map first.", "Сначала выделите дороги на карте."))
    file = write_package(unused(document.file.parent / "layers", "fixed", ".gpkg"), layer, layer.selectedFeatures())
    table: Values = {"path": document.written(file)}
    if {"class", "stage", "loading"} <= set(layer.fields().names()):
        table.update({"class": "class", "stage": {"field": "stage", "default": 1}})
    address = ("fixed_roads", len(document.rows("fixed_roads")))
    document.set(address, table)
    add_to_map(document, [address])
    count = int(layer.selectedFeatureCount())
    layer.removeSelection()
    return count
