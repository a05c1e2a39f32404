"""This module copies a layer of the map for the program, and tells later whether the copy still matches it."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path
from typing import Iterator, NamedTuple

from osgeo import gdal
from qgis.core import QgsFeature, QgsProject, QgsVectorLayer

from .. import program
from ..language import tr
from ..layer_files import write_package
from ..plain_files import has_added_fields, has_filter, source_parts
from ..shown_stands import SHOWN_FIELD

# A shapefile often fails to say which of these it is written in.
ENCODINGS = ["UTF-8", "windows-1251", "IBM866", "KOI8-R", "windows-1252"]
# The features of these providers keep their ids when the filter is taken off.
PROVIDERS_WITH_STEADY_IDS = ("ogr", "spatialite", "delimitedtext")


class Origin(NamedTuple):
    """This is the layer of the map that a copy was made of, with its digest at that time."""

    layer: QgsVectorLayer
    digest: str

    def has_changed(self) -> bool:
        return _digest_of(self.layer) != self.digest


def _digest_of(layer: QgsVectorLayer) -> str:
    """Returns a checksum of all that the layer shows: its system, filter, fields and features."""
    digest = hashlib.sha256(repr([layer.crs().toWkt(), layer.subsetString(), layer.fields().names()]).encode())
    for feature in layer.getFeatures():
        digest.update(repr(feature.attributes()).encode() + bytes(feature.geometry().asWkb()))
    return digest.hexdigest()


def _note_in(package: Path) -> str:
    """Returns the description of a GeoPackage's first layer, which is empty if the file cannot be read."""
    try:
        dataset = gdal.OpenEx(str(package), gdal.OF_VECTOR)
    except RuntimeError:
        return ""
    layer = None if dataset is None else dataset.GetLayer(0)
    return "" if layer is None else str(layer.GetMetadataItem("DESCRIPTION") or "")


def origin_of(file: Path) -> Origin | None:
    """Returns the origin of a file, if it is a copy of a layer that is on the map and can be read."""
    if file.parent.name != "layers" or file.suffix != ".gpkg" or not file.is_file():
        return None
    noted = re.fullmatch(r"lesovoz copy (\w+) of (.+)", _note_in(file))
    layer = QgsProject.instance().mapLayer(noted.group(2)) if noted else None
    return Origin(layer, noted.group(1)) if noted and layer is not None and layer.isValid() else None


def write_copy(layer: QgsVectorLayer, file: Path, keeps_hidden: bool) -> bool:
    """Copies the features that the layer shows, and notes their origin in the file.

    With `keeps_hidden`, those that its filter hides are copied too where they can be told apart. The result says
    whether they were, and `SHOWN_FIELD` then marks the others.
    """
    note = f"lesovoz copy {_digest_of(layer)} of {layer.id()}"
    is_query = layer.subsetString().strip().upper().startswith("SELECT")
    if layer.providerType() not in PROVIDERS_WITH_STEADY_IDS or is_query:
        write_package(file, layer, layer.getFeatures(), note)
        return False
    whole = _without_filter(layer)
    shown_ids = set(layer.allFeatureIds())
    if not (keeps_hidden and has_filter(layer)):
        write_package(file, whole, (feature for feature in whole.getFeatures() if feature.id() in shown_ids), note)
        return False
    if SHOWN_FIELD not in whole.fields().names():
        whole.addExpressionField("0", QgsVectorLayer(f"None?field={SHOWN_FIELD}:integer", "", "memory").fields()[0])

    def marked_features() -> Iterator[QgsFeature]:
        for feature in whole.getFeatures():
            feature[SHOWN_FIELD] = int(feature.id() in shown_ids)
            yield feature

    write_package(file, whole, marked_features(), note)
    return True


def _without_filter(layer: QgsVectorLayer) -> QgsVectorLayer:
    """Returns a second layer of the same source, which shows all of it. Unsaved edits would be lost, so they raise."""
    if layer.isModified():
        advice = tr("save the edits in this layer first.", "сначала сохраните правки в этом слое.")
        raise program.ProgramError(f"{layer.name()}: {advice}")
    whole = layer.clone()
    whole.setSubsetString("")
    # Joins and expressions name the fields as QGIS reads them.
    if whole.storageType() == "ESRI Shapefile" and not has_added_fields(whole):
        _match_encoding(whole)
    return whole


def _match_encoding(shapefile: QgsVectorLayer) -> None:
    """Makes QGIS read a shapefile's text as the program would. QGIS goes by what the file says, which may be wrong."""
    parts = source_parts(shapefile)
    name = parts.get("layerName") or Path(parts.get("vsiSuffix", "")).stem
    try:
        fields = program.ask("fields", parts["path"], *([f"--layer={name}"] if name else []))["fields"]
    except program.ProgramError:
        # The program may not know this kind of archive. A fault of a plain file must not be hidden by a copy.
        if "vsiPrefix" in parts:
            return
        raise
    wanted = {text for field in fields for text in [field["name"], *field["values"]] if not text.isascii()}

    def count_found(encoding: str) -> int:
        shapefile.setProviderEncoding(encoding)
        values = (shapefile.uniqueValues(index) for index in range(shapefile.fields().count()))
        return len(wanted & set(shapefile.fields().names()).union(*(map(str, column) for column in values)))

    present = shapefile.dataProvider().encoding()
    if wanted and count_found(present) < len(wanted):
        shapefile.setProviderEncoding(max([present, *ENCODINGS], key=count_found))
