"""This module declares the layers, fields and rates of the Processing dialog, and turns them into a project."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)

from . import program
from .language import tr
from .layer_files import kept_for_another_file, write_package
from .plain_files import plain_source
from .raster_files import raster_source

POINT = QgsProcessing.SourceType.TypeVectorPoint
LINE = QgsProcessing.SourceType.TypeVectorLine
POLYGON = QgsProcessing.SourceType.TypeVectorPolygon


class Rate(NamedTuple):
    """A rate is a numeric parameter of the dialog, which sets one key of the project."""

    parameter: str
    key: str
    label: str


# Each layer's parameter is named for its table of the project file.
LAYERS = [
    ("STANDS", tr("Stands", "Выделы"), [POLYGON, POINT]),
    ("LANDINGS", tr("Landings", "Нижние склады"), [POINT, POLYGON]),
    ("ROADS", tr("Existing roads", "Существующие дороги"), [LINE]),
    ("RIVERS", tr("Rivers", "Реки"), [LINE, POLYGON]),
    ("BOGS", tr("Bogs", "Болота"), [POLYGON]),
    ("NO_GO", tr("No-go areas", "Запретные зоны"), [POLYGON, LINE]),
    ("NO_CUT", tr("Areas whose timber stays", "Зоны запрета рубки"), [POLYGON]),
]
# Each parameter that chooses a field of the stands is listed with the key that it sets.
FIELDS = [
    ("VOLUME_FIELD", "stands.volume", tr("Stock field, m³", "Поле запаса, м³")),
    ("ID_FIELD", "stands.id", tr("Stand number field", "Поле номера выдела")),
    ("QUARTER_FIELD", "stands.quarter", tr("Quarter field", "Поле квартала")),
    ("PRICE_FIELD", "stands.price", tr("Price field, per m³", "Поле цены за м³")),
    ("STAGE_FIELD", "stands.stage", tr("Stage field", "Поле очереди")),
    ("AGE_FIELD", "stands.age", tr("Age field, years", "Поле возраста, лет")),
    ("SECTION_FIELD", "stands.section", tr("Section field", "Поле хозяйства")),
]
RATES = [
    Rate("PRICE", "stands.price", tr("Price per m³", "Цена за м³")),
    Rate("HARVEST_COST", "stands.harvest_cost", tr("Harvest cost per m³", "Затраты на заготовку за м³")),
    Rate("MAX_GRADE", "terrain.max_grade_pct", tr("Grade limit, %", "Предельный уклон, %")),
    Rate("SKID_DISTANCE", "skidding.max_distance_m", tr("Skidding limit, m", "Предел трелёвки, м")),
    Rate("DISCOUNT", "stages.discount_pct", tr("Discount, % a year", "Ставка дисконта, % в год")),
]
ADVANCED_RATES = [
    Rate("CELL", "terrain.cell_m", tr("Grid cell, m", "Ячейка сетки, м")),
    Rate("MIN_RADIUS", "terrain.min_radius_m", tr("Least radius, m", "Наименьший радиус, м")),
    Rate("SKID_COST", "skidding.cost_per_m3_km", tr("Skidding per m³·km", "Трелёвка за м³·км")),
    Rate("ALLOWABLE_CUT", "stages.allowable_cut_m3", tr("Allowable cut, m³ a year", "Расчётная лесосека, м³ в год")),
    Rate("STAGE_COUNT", "stages.count", tr("Number of stages", "Число очередей")),
    Rate("MIN_AGE", "stands.min_age", tr("Least age for cutting, years", "Возраст рубки, лет")),
    Rate("MAX_OPENING", "felling.max_area_ha", tr("Largest opening, ha", "Предельная площадь лесосеки, га")),
    Rate("MAX_WIDTH", "felling.max_width_m", tr("Widest opening, m", "Предельная ширина лесосеки, м")),
    Rate("GREEN_UP", "felling.green_up_years", tr("Green-up, years", "Срок примыкания, лет")),
    Rate("BUILD_BUDGET", "stages.build_budget", tr("Budget for construction, a year", "Бюджет строительства на год")),
    Rate("MAX_WINTER", "seasons.max_winter_m3", tr("Most winter haul, m³ a year", "Предел зимней вывозки, м³ в год")),
    Rate("CROSSING_COST", "rivers.crossing_cost", tr("Cost of a river crossing", "Стоимость перехода через реку")),
    Rate("BOG_FACTOR", "bogs.factor", tr("Cost factor on bogs", "Коэффициент удорожания на болотах")),
] + [
    Rate(f"{name}_{rate}".upper(), f"class.{number}.{key}", f"{title}: {label}")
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


def key_in_force(key: str, tables: dict[str, object]) -> str:
    """Returns the key that a rate must set. Where machines replace `[skidding]`, the first of them takes its rates."""
    table, _, name = key.partition(".")
    machines = tables.get("machine")
    if table != "skidding" or not machines:
        return key
    return f"machine.1.{name}" if isinstance(machines, list) else f"machine.{name}"


def advanced(parameter: QgsProcessingParameterDefinition) -> QgsProcessingParameterDefinition:
    """Moves a parameter into the dialog's advanced section, and returns it."""
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def add_parameters(algorithm: QgsProcessingAlgorithm) -> None:
    """Adds the parameters that both algorithms share: the project file, layers, fields and rates."""
    add = algorithm.addParameter
    label = tr("Project file; what is chosen below overrides it", "Файл проекта; выбранное ниже имеет приоритет")
    add(QgsProcessingParameterFile("PROJECT", label, extension="toml", optional=True))
    for name, label, kinds in LAYERS:
        add(QgsProcessingParameterFeatureSource(name, label, kinds, optional=True))
    add(QgsProcessingParameterRasterLayer("DEM", tr("DEM", "ЦМР"), optional=True))
    for name, _, label in FIELDS:
        add(QgsProcessingParameterField(name, label, parentLayerParameterName="STANDS", optional=True))
    add(QgsProcessingParameterBoolean("PER_HA", tr("The stock is per hectare", "Запас указан на гектар"), False))
    for rate in RATES + ADVANCED_RATES:
        number = QgsProcessingParameterNumber(
            rate.parameter, rate.label, QgsProcessingParameterNumber.Type.Double, optional=True
        )
        add(number if rate in RATES else advanced(number))


def as_toml(value: object) -> str:
    """Writes a value as TOML on one line, for `--set`."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_toml(key)} = {as_toml(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    # JSON's strings, numbers and flags are TOML's too.
    return json.dumps(value, ensure_ascii=False)


class Form:
    """A form holds what the user filled into the dialog."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, values: dict[str, Any], context: QgsProcessingContext):
        self.algorithm = algorithm
        self.values = values
        self.context = context

    def text(self, name: str) -> str:
        return str(self.algorithm.parameterAsString(self.values, name, self.context))

    def export(self, name: str, folder: Path) -> Path | None:
        """Copies a parameter's layer into `folder`, and returns the file, or `None` if no layer was chosen.

        The program reads only files, so the copy lets selections and memory layers work.
        """
        source = self.algorithm.parameterAsSource(self.values, name, self.context)
        if source is None:
            return None
        # The program repairs invalid shapes, so QGIS need not stop at them.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = source.getFeatures(QgsFeatureRequest(), unchecked)
        return write_package(folder / f"{name.lower()}.gpkg", source, features)

    def arguments(self, folder: Path) -> list[str]:
        """Returns the project file, and a `--set` for each layer, field and rate that was filled in."""
        project = self.algorithm.parameterAsFile(self.values, "PROJECT", self.context) or self._new_project(folder)
        tables = program.ask("edit", "--", project)["values"]
        arguments = [project]
        for name, source in self._chosen_sources(folder).items():
            stated = tables.get(name) or {}
            tables[name] = {
                **kept_for_another_file(name, stated[0] if isinstance(stated, list) else stated),
                **source,
            }
            arguments += ["--set", f"{name}={as_toml(tables[name])}"]
        keys = self._chosen_fields()
        for name, key, _ in RATES + ADVANCED_RATES:
            table = key.split(".")[0]
            # A rate of rivers or bogs would make a table that has no layer.
            if self.text(name) and (table in tables or table not in ("rivers", "bogs")):
                number = self.algorithm.parameterAsDouble(self.values, name, self.context)
                # A key that counts stages or years refuses a number with a decimal point.
                keys.setdefault(
                    key_in_force(key, tables), int(number) if number.is_integer() and abs(number) < 1e15 else number
                )
        for key, value in keys.items():
            arguments += ["--set", f"{key}={as_toml(value)}"]
        return arguments

    def _new_project(self, folder: Path) -> str:
        """Writes a project that has only a name and a language, for a user who chose no project file."""
        if not self.values.get("STANDS") or not self.text("VOLUME_FIELD"):
            raise QgsProcessingException(
                tr(
                    "Choose a project file, or the stands and their stock field.",
                    "Выберите файл проекта либо слой выделов и поле запаса.",
                )
            )
        name = self.algorithm.parameterAsSource(self.values, "STANDS", self.context).sourceName()
        project = folder / "project.toml"
        project.write_text(f"name = {as_toml(name)}\nlanguage = {as_toml(tr('en', 'ru'))}\n", encoding="utf-8")
        return str(project)

    def _chosen_sources(self, folder: Path) -> dict[str, dict[str, str]]:
        """Returns the keys that name each layer that was chosen, by the name of its table."""
        sources = {name.lower(): self._vector_source(name, folder) for name, _, _ in LAYERS}
        dem = self.algorithm.parameterAsRasterLayer(self.values, "DEM", self.context)
        sources["dem"] = raster_source(dem, folder / "dem.tif") if dem else None
        return {name: source for name, source in sources.items() if source}

    def _vector_source(self, name: str, folder: Path) -> dict[str, str] | None:
        """Names a layer's own file where that will do, because only there the program knows a GPS track or a way.

        Stands are always copied, since the dialog names their fields as QGIS reads them.
        """
        is_whole = name != "STANDS" and not isinstance(self.values.get(name), QgsProcessingFeatureSourceDefinition)
        layer = self.algorithm.parameterAsVectorLayer(self.values, name, self.context) if is_whole else None
        source = plain_source(layer) if layer is not None and not layer.isModified() else None
        copy = None if source else self.export(name, folder)
        return {"path": copy.as_posix()} if copy else source

    def _chosen_fields(self) -> dict[str, object]:
        """Returns the keys of `[stands]` that the chosen fields set, with their values."""
        keys: dict[str, object] = {key: self.text(name) for name, key, _ in FIELDS if self.text(name)}
        if "stands.id" in keys and "stands.quarter" in keys:
            keys["stands.id"] = [keys["stands.quarter"], keys["stands.id"]]
        if "stands.volume" in keys and self.algorithm.parameterAsBoolean(self.values, "PER_HA", self.context):
            keys["stands.volume_per_ha"] = keys.pop("stands.volume")
        return keys
