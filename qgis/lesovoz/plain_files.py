"""This module tells which layers of the map the program can read from their own files, just as the map shows them."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayer, QgsProviderRegistry, QgsVectorLayer

# The program reads the files of these drivers of GDAL, also from a zip. A layer of any other driver is copied.
ZIPPED_DRIVERS = {"ESRI Shapefile", "FileGDB", "GPKG", "MapInfo File", "OpenFileGDB"}
VECTOR_DRIVERS = ZIPPED_DRIVERS | {
    "CSV",
    "DXF",
    "FlatGeobuf",
    "GeoJSON",
    "GeoJSONSeq",
    "GPX",
    "KML",
    "LIBKML",
    "ODS",
    "OSM",
    "XLSX",
}


class LayerFile(NamedTuple):
    """This is the file of a map's layer, with the layer's name within it if QGIS knows one."""

    path: Path
    layer_name: str | None


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    """Returns a system as the program reads it, an EPSG code or else a PROJ string, or `None` if it is not valid."""
    if not crs.isValid():
        return None
    return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toProj())


def crs_of(written: object) -> QgsCoordinateReferenceSystem:
    """Returns the system that a `crs` key of a project means. It may not be valid."""
    text = str(written).strip()
    if text.isdigit():
        return QgsCoordinateReferenceSystem(f"EPSG:{text}")
    return QgsCoordinateReferenceSystem(f"PROJ:{text}" if text.startswith("+") else text)


def assigned_crs(layer: QgsMapLayer) -> str | None:
    """Returns the system that the layer was given in QGIS, or `None` if it has that of its file."""
    return crs_text(layer.crs()) if layer.crs() != layer.dataProvider().crs() else None


def source_parts(layer: QgsMapLayer) -> dict[str, Any]:
    """Returns the filled parts of a layer's address, such as `path`. A layer that GDAL does not read has none."""
    if layer.providerType() not in ("ogr", "gdal"):
        return {}
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    # The first layer of a file has the id 0.
    return {name: part for name, part in parts.items() if part or isinstance(part, int)}


def file_of(layer: QgsMapLayer) -> LayerFile | None:
    """Returns the file of a layer, or `None` if it has none or shows only a part of one. The disk is not asked."""
    parts = source_parts(layer)
    if "path" not in parts or any(name in parts for name in ("vsiSuffix", "geometryType")):
        return None
    return LayerFile(Path(parts["path"]).absolute(), parts.get("layerName"))


def has_filter(layer: QgsMapLayer) -> bool:
    return isinstance(layer, QgsVectorLayer) and bool(layer.subsetString().strip())


def has_added_fields(layer: QgsVectorLayer) -> bool:
    """Tells whether the layer has joined or calculated fields, which are not in its file."""
    return bool(layer.fields().count() > layer.dataProvider().fields().count())


def plain_source(layer: QgsVectorLayer) -> dict[str, str] | None:
    """Returns the keys that name the layer's file in a project, or `None` if the program needs a copy.

    A filter always needs one. It is written in the SQL of the layer's provider, in which letter case, blanks and
    numbers within text mean other things than in `where`.
    """
    file = file_of(layer)
    parts = source_parts(layer)
    drivers = {None: VECTOR_DRIVERS, "/vsizip/": ZIPPED_DRIVERS}.get(parts.get("vsiPrefix"), set())
    if file is None or layer.storageType() not in drivers or not os.path.exists(file.path):
        return None
    # QGIS finds shapes in more kinds of column than the program does.
    is_drawn_table = layer.storageType() == "CSV" and layer.isSpatial()
    has_no_name = "layerId" in parts and file.layer_name is None
    if has_filter(layer) or has_added_fields(layer) or is_drawn_table or has_no_name or "openOptions" in parts:
        return None
    keys = {"path": file.path.as_posix(), "layer": file.layer_name, "crs": assigned_crs(layer)}
    return {key: value for key, value in keys.items() if value}
