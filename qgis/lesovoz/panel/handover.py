"""This module turns a chosen layer or file into the keys of a source, and keeps the project true to the map."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsProviderRegistry, QgsVectorLayer

from ..language import tr
from ..layer_files import unused_path, write_package
from ..plain_files import VECTOR_DRIVERS, assigned_crs, has_filter, plain_source
from ..program import ProgramError
from ..raster_files import open_raster, raster_source, readable_file
from ..shown_stands import IS_SHOWN, only_shown, users_condition
from .copies import origin_of, write_copy
from .document import Address, Document, Values
from .sources import layers_of, source_addresses

# The program looks into these itself, and QGIS might see only a part of them.
ARCHIVES_AND_TEXTS = (".zip", ".csv", ".tsv", ".txt")


def _path_of_copy(document: Document, table_name: str, suffix: str) -> Path:
    return unused_path(document.file.parent / "layers", table_name, suffix)


def source_of(layer: QgsMapLayer, document: Document, table_name: str) -> Values:
    """Returns the keys that name the layer in a table of the project.

    A layer that the program would not read as the map shows it is first copied beside the project.
    """
    keys: dict[str, Any] | None
    if not isinstance(layer, QgsVectorLayer):
        keys = raster_source(layer, _path_of_copy(document, table_name, ".tif"))
    else:
        keys = plain_source(layer)
    if keys is None:
        copy = _path_of_copy(document, table_name, ".gpkg")
        is_marked = write_copy(layer, copy, keeps_hidden=table_name == "stands" and layer.isSpatial())
        keys = {"path": copy, "where": IS_SHOWN} if is_marked else {"path": copy}
    return {**keys, "path": document.written(Path(keys["path"]))}


def with_source(kept: Values, source: Values) -> Values:
    """Returns a table of a new source and of the keys that are kept from the old one. Both their filters hold."""
    condition = users_condition(str(kept.get("where", "")))
    # The source's keys come first in the file, and win over those that are kept.
    table = {**source, **kept, **source, "where": only_shown(condition) if "where" in source else condition}
    return {key: value for key, value in table.items() if key != "where" or value}


def readable_raster(file: Path, document: Document, table_name: str) -> Path:
    """Returns a raster's file, or a copy if only QGIS reads it. What neither reads is left for Check to explain."""
    dataset = None if file.suffix.lower() == ".zip" else open_raster(str(file))
    return file if dataset is None else readable_file(str(file), dataset, _path_of_copy(document, table_name, ".tif"))


def readable_layer(file: Path, document: Document, table_name: str) -> Path:
    """Does for a file of features or rows what `readable_raster` does for a raster."""
    if file.suffix.lower() in ARCHIVES_AND_TEXTS:
        return file
    layer = QgsVectorLayer(str(file), file.name, "ogr")
    is_packed = layer.source().startswith("/vsi")
    if not layer.isValid() or (layer.storageType() in VECTOR_DRIVERS and not is_packed):
        return file
    if len(QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(layer.source())) > 1:
        advice = tr(
            "it holds several layers, in a format that must be copied. Add the right one to the map, and choose that.",
            "в файле несколько слоёв, а его формат требует копирования. Добавьте нужный слой на карту и выберите его.",
        )
        raise ProgramError(f"{file.name}: {advice}")
    return write_package(_path_of_copy(document, table_name, ".gpkg"), layer, layer.getFeatures())


def _addresses_with_joins(document: Document) -> list[Address]:
    sources = source_addresses(document)
    return sources + [(*address, "join") for address in sources if "path" in document.table((*address, "join"))]


def copied_layers(document: Document) -> list[QgsVectorLayer]:
    """Returns the layers of the map that the project holds copies of."""
    files = (document.resolved(document.get((*address, "path"))) for address in _addresses_with_joins(document))
    return [origin.layer for origin in map(origin_of, files) if origin]


def renew_copies(document: Document) -> None:
    """Takes each layer anew that has changed on the map since it was copied. The old copy stays for the old runs."""
    for address in _addresses_with_joins(document):
        table = document.table(address)
        origin = origin_of(document.resolved(table["path"]))
        if origin and origin.has_changed():
            table.pop("layer", None)
            document.set(address, with_source(table, source_of(origin.layer, document, str(address[0]))))


def differences_from_map(document: Document) -> list[str]:
    """Warns of each file that the map shows only with a filter or a system that the project does not have."""
    warning = tr(
        "on the map this layer has a filter or a CRS that the project lacks. If it should count, choose the layer "
        "again on Layers.",
        "на карте у этого слоя есть фильтр или система координат, которых нет в проекте. Чтобы учесть их, выберите "
        "слой заново на вкладке «Слои».",
    )
    warnings = []
    for address in _addresses_with_joins(document):
        layers = layers_of(document, address)
        if layers and all(_differs(layer, document.table(address)) for layer in layers):
            warnings.append(f"{layers[0].name()}: {warning}")
    return warnings


def _differs(layer: QgsMapLayer, source: Values) -> bool:
    is_filtered = has_filter(layer) and layer.subsetString() != source.get("where")
    return is_filtered or (assigned_crs(layer) is not None and "crs" not in source)
