"""This module translates between the layers of the map and the sources of a project, the tables that name a file."""

from __future__ import annotations

import itertools
import os
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFillSymbol,
    QgsLayerTreeGroup,
    QgsLineSymbol,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..language import tr
from ..layer_files import unused_path, write_package
from ..program import ProgramError
from .document import Address, Document, Values

COLOURS = {"stands": "90,130,80", "rivers": "60,130,200", "bogs": "70,160,170", "fixed_roads": "140,40,160"}
# This property marks a layer of the map as a result of a run, or as a drawing.
IS_RESULT = "lesovoz/is_result"


class LayerFile(NamedTuple):
    """This is the file of a map's layer, with the layer's name within it if QGIS knows one."""

    path: Path
    layer_name: str | None


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    """Returns a system as the program reads it, an EPSG code or else a PROJ string, or `None` if it is not valid."""
    if not crs.isValid():
        return None
    return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toProj())


def kind_of(layer: QgsMapLayer) -> str:
    """Returns what a layer holds in the words of `lesovoz keys`, or "" if the program cannot use it."""
    if isinstance(layer, QgsVectorLayer):
        return {0: "point", 1: "line", 2: "polygon"}.get(int(layer.geometryType()), "table")
    return "raster" if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal" else ""


def layers_of_kinds(kinds: list[str]) -> list[QgsMapLayer]:
    """Returns the map's layers of these kinds, in the order of the layer list, without the results of runs."""
    layers = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    return [layer for layer in layers if layer and kind_of(layer) in kinds and not layer.customProperty(IS_RESULT)]


def file_of(layer: QgsMapLayer) -> LayerFile | None:
    """Returns the file of a layer, or `None` if the layer is not a plain file or only a part of one."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    is_part = any(parts.get(name) for name in ("vsiSuffix", "layerId", "geometryType"))
    if layer.providerType() not in ("ogr", "gdal") or is_part or not os.path.exists(parts.get("path") or ""):
        return None
    return LayerFile(Path(parts["path"]).absolute(), parts.get("layerName") or None)


def source_of(layer: QgsMapLayer, document: Document, stem: str) -> Values:
    """Returns the keys that name the layer in a project.

    A layer that is more than its file, such as one with joined fields, is first copied beside the project, under a
    name that starts with `stem`.
    """
    file = file_of(layer)
    is_vector = isinstance(layer, QgsVectorLayer)
    subset = layer.subsetString().strip() if is_vector else ""
    has_added_fields = is_vector and layer.fields().count() > layer.dataProvider().fields().count()
    if file is None or has_added_fields or subset.upper().startswith("SELECT"):
        if not is_vector:
            advice = tr("save it as a GeoTIFF first.", "сначала сохраните его в GeoTIFF.")
            raise ProgramError(f"{layer.name()}: {advice}")
        copy = write_package(unused_path(document.file.parent / "layers", stem, ".gpkg"), layer, layer.getFeatures())
        return {"path": document.written(copy)}
    assigned_crs = crs_text(layer.crs()) if layer.crs() != layer.dataProvider().crs() else None
    keys = {"path": document.written(file.path), "layer": file.layer_name, "where": subset, "crs": assigned_crs}
    return {key: value for key, value in keys.items() if value}


def layer_of(document: Document, address: Address) -> QgsMapLayer | None:
    """Returns the layer of the map that shows the source at the address, if there is one."""
    source = document.table(address)
    path = document.resolved(source.get("path"))
    name = source.get("layer")
    for layer in QgsProject.instance().mapLayers().values():
        file = file_of(layer)
        if file and file.path == path and (name is None or file.layer_name in (name, None)):
            return layer
    return None


def source_addresses(document: Document) -> list[Address]:
    """Returns the address of every table of the project that names a file."""
    found: list[Address] = []
    for name, table in document.tables.items():
        rows: list[Address] = [(name, index) for index in range(len(document.rows(name)))]
        found += [address for address in (rows or [(name,)]) if table["holds"] and "path" in document.table(address)]
    return found


def open_source(document: Document, address: Address) -> QgsMapLayer:
    """Opens the source at the address as a new layer, without its filter. The layer may not be valid."""
    source = document.table(address)
    table = document.tables[str(address[0])]
    path = str(document.resolved(source.get("path")))
    if table["holds"] == ["raster"]:
        return QgsRasterLayer(path, table["title"], "gdal")
    return QgsVectorLayer(path + (f"|layername={source['layer']}" if "layer" in source else ""), table["title"], "ogr")


def nth_feature(layer: QgsVectorLayer, number: int) -> QgsFeature | None:
    """Returns the feature with this number. The program counts them from 1, in the order of the file."""
    return next(itertools.islice(layer.getFeatures(), number - 1, None), None)


def add_to_map(document: Document, addresses: list[Address]) -> None:
    """Adds those of the sources that are not on the map yet, in a group that is named for the project."""
    root = QgsProject.instance().layerTreeRoot()
    title = str(document.values.get("name", document.file.stem))
    for address in addresses:
        layer = None if layer_of(document, address) else open_source(document, address)
        if layer is not None and layer.isValid() and kind_of(layer) != "table":
            _paint(layer, COLOURS.get(str(address[0]), "150,90,60"))
            group: QgsLayerTreeGroup = root.findGroup(title) or root.insertGroup(0, title)
            QgsProject.instance().addMapLayer(layer, False)
            group.insertLayer(-1 if kind_of(layer) == "raster" else 0, layer).setExpanded(False)


def _paint(layer: QgsMapLayer, colour: str) -> None:
    """Gives a source a quiet style. The colour is written as "red,green,blue"."""
    if kind_of(layer) == "polygon":
        fill = {"color": f"{colour},70", "outline_color": f"{colour},255", "outline_width": "0.15"}
        layer.renderer().setSymbol(QgsFillSymbol.createSimple(fill))
    elif kind_of(layer) == "line":
        layer.renderer().setSymbol(QgsLineSymbol.createSimple({"color": f"{colour},255", "width": "0.6"}))
    elif kind_of(layer) == "raster":
        layer.renderer().setOpacity(0.35)
