"""This module finds and shows on the map the sources of a project, which are the tables that name a file."""

from __future__ import annotations

import itertools

from qgis.core import (
    QgsFeature,
    QgsFillSymbol,
    QgsLayerTreeGroup,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsProject,
    QgsRasterLayer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ..plain_files import crs_of, file_of
from .copies import origin_of
from .document import Address, Document

COLOURS = {
    "stands": "90,130,80",
    "rivers": "60,130,200",
    "bogs": "70,160,170",
    "fixed_roads": "140,40,160",
    "recent_cuts": "200,160,40",
}
# This property marks a layer of the map as a result of a run, or as a drawing.
IS_RESULT = "lesovoz/is_result"


def kind_of(layer: QgsMapLayer) -> str:
    """Returns what a layer holds in the words of `lesovoz keys`, or "" if the program cannot use it."""
    if isinstance(layer, QgsVectorLayer):
        return {0: "point", 1: "line", 2: "polygon"}.get(int(layer.geometryType()), "table")
    return "raster" if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal" else ""


def layers_of_kinds(kinds: list[str]) -> list[QgsMapLayer]:
    """Returns the map's layers of these kinds, in the order of the layer list, without the results of runs."""
    layers = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    return [layer for layer in layers if layer and kind_of(layer) in kinds and not layer.customProperty(IS_RESULT)]


def layers_of(document: Document, address: Address) -> list[QgsMapLayer]:
    """Returns the layers of the map that show the file of the source at the address."""
    source = document.table(address)
    path = document.resolved(source.get("path"))
    name = source.get("layer")

    def shows_it(layer: QgsMapLayer) -> bool:
        file = file_of(layer)
        return file is not None and file.path == path and (name is None or file.layer_name in (name, None))

    return list(filter(shows_it, QgsProject.instance().mapLayers().values()))


def layer_of(document: Document, address: Address) -> QgsMapLayer | None:
    """Returns a layer of the map that shows the file of the source at the address, if there is one."""
    return next(iter(layers_of(document, address)), None)


def layer_or_origin_of(document: Document, address: Address) -> QgsMapLayer | None:
    """Returns the layer that the source at the address is a copy of, or else one that shows its file."""
    origin = origin_of(document.resolved(document.get((*address, "path"))))
    return origin.layer if origin else layer_of(document, address)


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
        layer = QgsRasterLayer(path, table["title"], "gdal")
    else:
        within = f"|layername={source['layer']}" if "layer" in source else ""
        layer = QgsVectorLayer(path + within, table["title"], "ogr")
    if "crs" in source and crs_of(source["crs"]).isValid():
        layer.setCrs(crs_of(source["crs"]))
    return layer


def nth_feature(layer: QgsVectorLayer, number: int) -> QgsFeature | None:
    """Returns the feature with this number. The program counts them from 1, in the order of the file."""
    return next(itertools.islice(layer.getFeatures(), number - 1, None), None)


def add_to_map(document: Document, addresses: list[Address]) -> None:
    """Adds those of the sources that are not on the map yet, in a group that is named for the project."""
    root = QgsProject.instance().layerTreeRoot()
    title = str(document.values.get("name", document.file.stem))
    for address in addresses:
        layer = None if layer_or_origin_of(document, address) else open_source(document, address)
        if layer is not None and layer.isValid() and kind_of(layer) != "table":
            _paint(layer, COLOURS.get(str(address[0]), "150,90,60"))
            group: QgsLayerTreeGroup = root.findGroup(title) or root.insertGroup(0, title)
            QgsProject.instance().addMapLayer(layer, False)
            group.insertLayer(-1 if kind_of(layer) == "raster" else 0, layer).setExpanded(False)


def _has_saved_style(layer: QgsVectorLayer) -> bool:
    """Tells whether the user has saved a style with the layer. The pens of MapInfo, KML and DXF do not count."""
    is_loaded = layer.loadDefaultStyle()[1]
    return bool(is_loaded and layer.renderer() and layer.renderer().type() != "embeddedSymbol")


def _paint(layer: QgsMapLayer, colour: str) -> None:
    """Gives a source a quiet style, unless it has a saved one. The colour is written as "red,green,blue"."""
    if kind_of(layer) == "raster":
        layer.setOpacity(0.35)
    elif not _has_saved_style(layer):
        solid = f"{colour},255"
        if kind_of(layer) == "polygon":
            fill = {"color": f"{colour},70", "outline_color": solid, "outline_width": "0.15"}
            symbol = QgsFillSymbol.createSimple(fill)
        elif kind_of(layer) == "line":
            symbol = QgsLineSymbol.createSimple({"color": solid, "width": "0.6"})
        else:
            symbol = QgsMarkerSymbol.createSimple({"color": solid})
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))
