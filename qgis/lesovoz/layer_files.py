"""Layers of the map as files that the program can read, and the names of those that it writes."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterable

from qgis.core import QgsFeature, QgsFeatureSource, QgsFields, QgsProject, QgsVectorFileWriter

from .language import tr
from .program import ProgramError

# The layers of plan.gpkg that are worth a first look, the lowest on the map first.
TITLES = {
    "stands": tr("Stands", "Выделы"),
    "quarters": tr("Quarters", "Кварталы"),
    "roads": tr("Roads", "Дороги"),
    "crossings": tr("Crossings", "Переходы"),
    "landings": tr("Landings", "Нижние склады"),
    "violations": tr("Violations", "Нарушения"),
}
# The keys that say how one file is read, and so do not hold for another.
OF_ONE_FILE = ("path", "layer", "where", "encoding", "decimal", "crs", "swap_xy", "points")


def kept_for_another_file(name: str, table: dict[str, Any]) -> dict[str, Any]:
    """Its fields and rates. Stands also keep their filter, without which young ones would be cut."""
    lost = {*OF_ONE_FILE, "unit"} - ({"where"} if name == "stands" else set())
    return {key: value for key, value in table.items() if key not in lost}


def write_package(path: Path, like: QgsFeatureSource, features: Iterable[QgsFeature]) -> Path:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    # A copied or edited layer may repeat the values of its own fid field.
    options.layerOptions = ["FID=lesovoz_fid", "GEOMETRY_NAME=lesovoz_geom"]
    fields = QgsFields()
    for field in like.fields():
        if field.name() != "lesovoz_fid":
            fields.append(field)
    path.parent.mkdir(parents=True, exist_ok=True)
    context = QgsProject.instance().transformContext()
    writer = QgsVectorFileWriter.create(str(path), fields, like.wkbType(), like.sourceCrs(), context, options)
    columns = [like.fields().indexOf(name) for name in fields.names()]

    def add(feature: QgsFeature) -> bool:
        copy, values = QgsFeature(fields), feature.attributes()
        copy.setGeometry(feature.geometry())
        copy.setAttributes([values[column] for column in columns])
        return bool(writer.addFeature(copy))

    if writer.hasError() or not all(map(add, features)):
        raise ProgramError(f"{path}: {writer.errorMessage()}")
    return path


def unused(folder: Path, stem: str, suffix: str = "") -> Path:
    """`stem-1`, or the first number that is free."""
    number = 1
    while (folder / f"{stem}-{number}{suffix}").exists():
        number += 1
    return folder / f"{stem}-{number}{suffix}"
