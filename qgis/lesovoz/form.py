"""The dialog's layers, fields and rates, and the project file that they come to."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsFields,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsVectorFileWriter,
)

from .language import is_russian, tr

POINT, LINE, POLYGON = QgsProcessing.TypeVectorPoint, QgsProcessing.TypeVectorLine, QgsProcessing.TypeVectorPolygon

# Each parameter is named for its table of the project file, or is listed with its key.
LAYERS = [
    ("STANDS", tr("Stands", "Выделы"), [POLYGON, POINT]),
    ("LANDINGS", tr("Landings", "Нижние склады"), [POINT, POLYGON]),
    ("ROADS", tr("Existing roads", "Существующие дороги"), [LINE]),
    ("RIVERS", tr("Rivers", "Реки"), [LINE, POLYGON]),
    ("BOGS", tr("Bogs", "Болота"), [POLYGON]),
    ("NO_GO", tr("No-go areas", "Запретные зоны"), [POLYGON, LINE]),
    ("NO_CUT", tr("Areas whose timber stays", "Зоны запрета рубки"), [POLYGON]),
]
FIELDS = [
    ("VOLUME_FIELD", "stands.volume", tr("Stock field, m³", "Поле запаса, м³")),
    ("ID_FIELD", "stands.id", tr("Stand number field", "Поле номера выдела")),
    ("QUARTER_FIELD", "stands.quarter", tr("Quarter field", "Поле квартала")),
    ("PRICE_FIELD", "stands.price", tr("Price field, per m³", "Поле цены за м³")),
    ("STAGE_FIELD", "stands.stage", tr("Stage field", "Поле очереди")),
]
RATES = [
    ("PRICE", "stands.price", tr("Price per m³", "Цена за м³")),
    ("HARVEST_COST", "stands.harvest_cost", tr("Harvest cost per m³", "Затраты на заготовку за м³")),
    ("MAX_GRADE", "terrain.max_grade_pct", tr("Grade limit, %", "Предельный уклон, %")),
    ("SKID_DISTANCE", "skidding.max_distance_m", tr("Skidding limit, m", "Предел трелёвки, м")),
    ("DISCOUNT", "stages.discount_pct", tr("Discount, % a year", "Ставка дисконта, % в год")),
]
ADVANCED_RATES = [
    ("CELL", "terrain.cell_m", tr("Grid cell, m", "Ячейка сетки, м")),
    ("MIN_RADIUS", "terrain.min_radius_m", tr("Least radius, m", "Наименьший радиус, м")),
    ("SKID_COST", "skidding.cost_per_m3_km", tr("Skidding per m³·km", "Трелёвка за м³·км")),
    ("ALLOWABLE_CUT", "stages.allowable_cut_m3", tr("Allowable cut, m³ a year", "Расчётная лесосека, м³ в год")),
    ("CROSSING_COST", "rivers.crossing_cost", tr("Cost of a river crossing", "Стоимость перехода через реку")),
    ("BOG_FACTOR", "bogs.factor", tr("Cost factor on bogs", "Коэффициент удорожания на болотах")),
] + [
    (f"{name}_{rate}".upper(), f"class.{number}.{key}", f"{title}: {label}")
    for number, name, title in [
        (1, "spur", tr("Spur", "Ус")),
        (2, "branch", tr("Branch", "Ветка")),
        (3, "main", tr("Main road", "Магистраль")),
    ]
    for rate, key, label in [
        ("build", "build_per_km", tr("construction per km", "строительство за км")),
        ("haul", "haul_per_m3_km", tr("haul per m³·km", "вывозка за м³·км")),
    ]
]


def advanced(parameter: QgsProcessingParameterDefinition) -> QgsProcessingParameterDefinition:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.FlagAdvanced)
    return parameter


def add_parameters(algorithm: QgsProcessingAlgorithm) -> None:
    add = algorithm.addParameter
    label = tr("Project file, in place of the layers below", "Файл проекта вместо слоёв ниже")
    add(QgsProcessingParameterFile("PROJECT", label, extension="toml", optional=True))
    for name, label, kinds in LAYERS:
        add(QgsProcessingParameterFeatureSource(name, label, kinds, optional=True))
    add(QgsProcessingParameterRasterLayer("DEM", tr("DEM", "ЦМР"), optional=True))
    for name, _, label in FIELDS:
        add(QgsProcessingParameterField(name, label, parentLayerParameterName="STANDS", optional=True))
    add(QgsProcessingParameterBoolean("PER_HA", tr("The stock is per hectare", "Запас указан на гектар"), False))
    for rate in RATES + ADVANCED_RATES:
        number = QgsProcessingParameterNumber(rate[0], rate[2], QgsProcessingParameterNumber.Double, optional=True)
        add(number if rate in RATES else advanced(number))


class Form:
    """The filled-in dialog. Layers are copied into `folder`, so selections and memory layers work."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, values: dict[str, Any], context: QgsProcessingContext):
        self.algorithm, self.values, self.context = algorithm, values, context

    def text(self, name: str) -> str:
        return str(self.algorithm.parameterAsString(self.values, name, self.context))

    def export(self, name: str, folder: Path) -> Path | None:
        source = self.algorithm.parameterAsSource(self.values, name, self.context)
        if source is None:
            return None
        path = folder / f"{name.lower()}.gpkg"
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = "GPKG"
        # A copied or edited layer may repeat the values of its own fid field.
        options.layerOptions = ["FID=lesovoz_fid", "GEOMETRY_NAME=lesovoz_geom", "SPATIAL_INDEX=NO"]
        writer = QgsVectorFileWriter.create(
            str(path),
            QgsFields(source.fields()),
            source.wkbType(),
            source.sourceCrs(),
            self.context.transformContext(),
            options,
        )
        # The program repairs invalid shapes, so QGIS need not stop at them.
        features = source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks)
        if writer.hasError() or not all(writer.addFeature(feature) for feature in features):
            raise QgsProcessingException(f"{source.sourceName()}: {writer.errorMessage()}")
        return path

    def arguments(self, folder: Path) -> list[str]:
        """The project file, and a --set for each rate that was filled in."""
        project = self.algorithm.parameterAsFile(self.values, "PROJECT", self.context)
        arguments = [project or str(self._write_project(folder))]
        for name, key, _ in RATES + ADVANCED_RATES:
            table = key.split(".")[0].upper()
            lacks_layer = not project and table in ("RIVERS", "BOGS") and not self.values.get(table)
            is_overruled = name == "PRICE" and not project and self.text("PRICE_FIELD")
            if self.text(name) and not lacks_layer and not is_overruled:
                arguments += ["--set", f"{key}={self.algorithm.parameterAsDouble(self.values, name, self.context)!r}"]
        return arguments

    def _write_project(self, folder: Path) -> Path:
        if not self.values.get("STANDS") or not self.text("VOLUME_FIELD"):
            raise QgsProcessingException(
                tr(
                    "Choose a project file, or the stands and their stock field.",
                    "Выберите файл проекта либо слой выделов и поле запаса.",
                )
            )
        stands = self.algorithm.parameterAsSource(self.values, "STANDS", self.context)
        keys: dict[str, object] = {"name": stands.sourceName(), "language": "ru" if is_russian() else "en"}
        for name, _, _ in LAYERS:
            path = self.export(name, folder)
            keys.update({f"{name.lower()}.path": path.name} if path else {})
        dem = self.algorithm.parameterAsRasterLayer(self.values, "DEM", self.context)
        keys.update({"dem.path": dem.source().replace("\\", "/")} if dem else {})
        keys.update({key: self.text(name) for name, key, _ in FIELDS if self.text(name)})
        if "stands.id" in keys and "stands.quarter" in keys:
            keys["stands.id"] = [keys["stands.quarter"], keys["stands.id"]]
        if self.algorithm.parameterAsBoolean(self.values, "PER_HA", self.context):
            keys["stands.volume_per_ha"] = keys.pop("stands.volume")
        # JSON's strings and lists are TOML's too.
        lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in keys.items()]
        project = folder / "project.toml"
        project.write_text("".join(lines), encoding="utf-8")
        return project
