"""This module saves layers of the map as files that the program can read, and names the layers that it writes."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterable

from qgis.core import QgsFeature, QgsFeatureSource, QgsFields, QgsProject, QgsVectorFileWriter

from .language import tr
from .program import ProgramError
from .shown_stands import users_condition

# These layers of plan.gpkg are worth a first look. The lowest on the map comes first.
TITLES = {
    "stands": tr("Stands", "Выделы"),
    "cutting_areas": tr("Cutting areas", "Лесосеки"),
    "quarters": tr("Quarters", "Кварталы"),
    "roads": tr("Roads", "Дороги"),
    "crossings": tr("Crossings", "Переходы"),
    "landings": tr("Landings", "Нижние склады"),
    "violations": tr("Violations", "Нарушения"),
}
# These keys say how one file is read, and so do not hold for another.
KEYS_OF_ONE_FILE = ("path", "layer", "where", "encoding", "decimal", "crs", "swap_xy", "points")


def kept_for_another_file(table_name: str, table: dict[str, Any]) -> dict[str, Any]:
    """Returns the keys of a table that still hold when it gets another file: its fields and rates.

    Stands also keep the user's filter, without which young ones would be cut.
    """
    kept = {key: value for key, value in table.items() if key not in (*KEYS_OF_ONE_FILE, "unit")}
    condition = users_condition(str(table.get("where", ""))) if table_name == "stands" else ""
    return {**kept, "where": condition} if condition else kept


def write_package(path: Path, template: QgsFeatureSource, features: Iterable[QgsFeature], note: str = "") -> Path:
    """Writes the features to a GeoPackage, with the fields, geometry type and CRS of `template`. Returns `path`.

    The `note` becomes the description of its layer.
    """
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    # A copied or edited layer may repeat the values of its own fid field.
    options.layerOptions = ["FID=lesovoz_fid", "GEOMETRY_NAME=lesovoz_geom", f"DESCRIPTION={note}"]
    fields = QgsFields()
    for field in template.fields():
        if field.name() != "lesovoz_fid":
            fields.append(field)
    path.parent.mkdir(parents=True, exist_ok=True)
    context = QgsProject.instance().transformContext()
    writer = QgsVectorFileWriter.create(str(path), fields, template.wkbType(), template.sourceCrs(), context, options)
    columns = [template.fields().indexOf(name) for name in fields.names()]

    def add(feature: QgsFeature) -> bool:
        values = feature.attributes()
        copy = QgsFeature(fields)
        copy.setGeometry(feature.geometry())
        copy.setAttributes([values[column] for column in columns])
        return bool(writer.addFeature(copy))

    if writer.hasError() or not all(map(add, features)):
        raise ProgramError(f"{path}: {writer.errorMessage()}")
    return path


def unused_path(folder: Path, stem: str, suffix: str = "") -> Path:
    """Returns the path `stem-1` plus the suffix in the folder, or that with the first number that is free."""
    number = 1
    while (folder / f"{stem}-{number}{suffix}").exists():
        number += 1
    return folder / f"{stem}-{number}{suffix}"
