"""Between the layers of the map and the sources of a project."""

from __future__ import annotations

import itertools
import os
from pathlib import Path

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
from ..layer_files import unused, write_package
from ..program import ProgramError
from .document import Address, Document, Values

COLOURS = {"stands": "90,130,80", "rivers": "60,130,200", "bogs": "70,160,170", "fixed_roads": "140,40,160"}


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    if not crs.isValid():
        return None
    return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toProj())


def holds(layer: QgsMapLayer) -> str:
    """In the words of `lesovoz keys`."""
    if isinstance(layer, QgsVectorLayer):
        return {0: "point", 1: "line", 2: "polygon"}.get(int(layer.geometryType()), "table")
    return "raster" if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal" else ""


def layers_that_hold(kinds: list[str]) -> list[QgsMapLayer]:
    """In the order of the layer list, without the results of runs."""
    layers = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    return [own for own in layers if own and holds(own) in kinds and not own.customProperty("lesovoz/is_result")]


def file_of(layer: QgsMapLayer) -> tuple[Path, str | None] | None:
    """With the name of the layer in it. `None` unless it is a plain file."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    is_part = any(parts.get(key) for key in ("vsiSuffix", "layerId", "geometryType"))
    if layer.providerType() not in ("ogr", "gdal") or is_part or not os.path.exists(parts.get("path") or ""):
        return None
    return Path(parts["path"]).absolute(), parts.get("layerName") or None


def source_of(layer: QgsMapLayer, document: Document, stem: str) -> Values:
    """The keys that name the layer. One that is more than its file is copied beside the project."""
    file, is_vector = file_of(layer), isinstance(layer, QgsVectorLayer)
    subset = layer.subsetString().strip() if is_vector else ""
    has_more = is_vector and layer.fields().count() > layer.dataProvider().fields().count()
    if file is None or has_more or subset.upper().startswith("SELECT"):
        if not is_vector:
            advice = tr("save it as a GeoTIFF first.", "сначала сохраните его в GeoTIFF.")
            raise ProgramError(f"{layer.name()}: {advice}")
        copy = write_package(unused(document.file.parent / "layers", stem, ".gpkg"), layer, layer.getFeatures())
        return {"path": document.written(copy)}
    assigned = crs_text(layer.crs()) if layer.crs() != layer.dataProvider().crs() else None
    keys = {"path": document.written(file[0]), "layer": file[1], "where": subset, "crs": assigned}
    return {key: value for key, value in keys.items() if value}


def layer_of(document: Document, address: Address) -> QgsMapLayer | None:
    """The layer of the map that shows this source."""
    source = document.table(address)
    path, name = document.resolved(source.get("path")), source.get("layer")
    for layer in QgsProject.instance().mapLayers().values():
        file = file_of(layer)
        if file and file[0] == path and (name is None or file[1] in (name, None)):
            return layer
    return None


def sources(document: Document) -> list[Address]:
    found: list[Address] = []
    for name, table in document.tables.items():
        rows: list[Address] = [(name, place) for place in range(len(document.rows(name)))]
        found += [own for own in (rows or [(name,)]) if table["holds"] and "path" in document.table(own)]
    return found


def opened(document: Document, address: Address) -> QgsMapLayer:
    """The whole of a source, which may not be valid."""
    source, table = document.table(address), document.tables[str(address[0])]
    path = str(document.resolved(source.get("path")))
    if table["holds"] == ["raster"]:
        return QgsRasterLayer(path, table["title"], "gdal")
    return QgsVectorLayer(path + (f"|layername={source['layer']}" if "layer" in source else ""), table["title"], "ogr")


def nth_feature(layer: QgsVectorLayer, number: int) -> QgsFeature | None:
    """The program counts them from 1, in the order of the file."""
    return next(itertools.islice(layer.getFeatures(), number - 1, None), None)


def add_to_map(document: Document, addresses: list[Address]) -> None:
    """Those that are not on it yet, in a group that is named for the project."""
    root, title = QgsProject.instance().layerTreeRoot(), str(document.values.get("name", document.file.stem))
    for address in addresses:
        layer = None if layer_of(document, address) else opened(document, address)
        if layer is not None and layer.isValid() and holds(layer) != "table":
            _paint(layer, COLOURS.get(str(address[0]), "150,90,60"))
            group: QgsLayerTreeGroup = root.findGroup(title) or root.insertGroup(0, title)
            QgsProject.instance().addMapLayer(layer, False)
            group.insertLayer(-1 if holds(layer) == "raster" else 0, layer).setExpanded(False)


def _paint(layer: QgsMapLayer, colour: str) -> None:
    if holds(layer) == "polygon":
        fill = {"color": f"{colour},70", "outline_color": f"{colour},255", "outline_width": "0.15"}
        layer.renderer().setSymbol(QgsFillSymbol.createSimple(fill))
    elif holds(layer) == "line":
        layer.renderer().setSymbol(QgsLineSymbol.createSimple({"color": f"{colour},255", "width": "0.6"}))
    elif holds(layer) == "raster":
        layer.renderer().setOpacity(0.35)
