"""The project file, with the manual's defaults, and the inputs that it names."""

import tomllib
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import osr
from shapely.geometry.base import BaseGeometry

from checks.audit.gis import Raster, Row, read_layer

# A table of the project file.
Table = dict[str, Any]

TERRAIN: Table = {
    "cell_m": 30,
    "max_grade_pct": 10,
    "grade_cost": 0.03,
    "side_slope_cost": 0.01,
    "min_radius_m": 20,
    "max_depth_m": 10,
    "depth_cost": 0.3,
    "bench_cost": 0,
}
STAGES: Table = {"years": 5, "discount_pct": 0, "yearly_lot_m3": 10_000}
SEASONS: Table = {"winter_cost_per_m3": 0, "summer_m3": 0}
CLASS: Table = {"season": "all", "upkeep_per_km": 0}
RIVERS: Table = {"winter_crossing_cost": 30_000, "winter_bridge_per_m": 3_000}
FELLING: Table = {"max_area_ha": 50, "gap_m": 100, "green_up_years": 5, "edge_cost_per_km": 50_000}
MACHINE: Table = {
    "max_distance_m": 300,
    "cost_per_m3_km": 400,
    "cost_per_m3": 0,
    "setup_cost": 0,
    "loading_point_ha": 0.15,
    "cable": False,
    "max_hump_m": 10,
    "max_slope_pct": inf,
    "max_climb_pct": inf,
}


def value_for(setting: Any, row: Row) -> Any:
    """Work out a value of the project file for one feature: a constant, a field, or a field with a map or a scale."""
    if setting in ("any", "summer", "winter"):
        return setting
    if isinstance(setting, str):
        setting = {"field": setting}
    if not isinstance(setting, dict):
        return setting
    content = row[setting["field"]]
    if "map" in setting:
        content = setting["map"].get(f"{content:g}" if isinstance(content, float) else str(content))
    if content is None:
        return setting.get("default", 0)
    try:
        return float(content) * setting.get("scale", 1)
    except ValueError:
        return content


@dataclass(frozen=True)
class Feature:
    """A shape of an input layer, widened by its `buffer_m`, with the table that names the layer and its fields."""

    shape: BaseGeometry
    table: Table
    row: Row


class Project(dict[str, Any]):
    """The project file as it is written. The attributes hold some of its tables with their defaults filled in."""

    def __init__(self, path: Path, crs: osr.SpatialReference) -> None:
        super().__init__(tomllib.loads(path.read_text()))
        self.folder = path.parent
        self.crs = crs
        self.terrain: Table = TERRAIN | self.get("terrain", {})
        self.stages: Table = STAGES | self.get("stages", {})
        self.seasons: Table = SEASONS | self.get("seasons", {})
        self.felling: Table = FELLING | self.get("felling", {})
        self.classes: dict[str, Table] = {rates["name"]: CLASS | rates for rates in self["class"]}
        # Without [[machine]], [skidding] is the one machine, and has no name.
        self.machines: dict[str | None, Table] = {table["name"]: MACHINE | table for table in self.get("machine", [])}
        if not self.machines:
            self.machines[None] = MACHINE | self.get("skidding", {})

    def machine_of(self, load: Row) -> Table:
        return self.machines[load.get("machine") if "machine" in self else None]

    def is_winter(self, road: Row) -> bool:
        return bool(self.classes[road["class"]]["season"] == "winter")

    def allows_grades(self, rates: Table, road: Row) -> bool:
        """Tell whether a class's limits of grade and loaded climb hold on the heights of a road's line."""
        if road["status"] != "new" or "dem" not in self:
            return True
        steps = np.diff(np.array(road["shape"].coords), axis=0)
        climb_pct = 100 * steps[:, 2] / np.hypot(steps[:, 0], steps[:, 1]).clip(1e-9)
        limits = self.terrain | rates
        return bool(
            abs(climb_pct).max() <= limits["max_grade_pct"] + 0.01
            and climb_pct.max() <= limits.get("max_climb_pct", inf) + 0.01
        )

    def discount(self, stage: int) -> float:
        """Give the present worth of one unit of money in a stage. Stages count from 1."""
        return float((1 + self.stages["discount_pct"] / 100) ** -((stage - 1) * self.stages["years"]))

    def stand_value(self, key: str, stand: Row, default: object = None) -> Any:
        """Work out a key of [stands] for one stand."""
        return value_for(self["stands"].get(key, default), stand)

    def stand_volume_m3(self, stand: Row) -> float:
        if "volume" in self["stands"]:
            return float(self.stand_value("volume", stand))
        return float(self.stand_value("volume_per_ha", stand) * stand["shape"].area / 1e4)

    def raster(self, key: str) -> Raster:
        return Raster(self.folder / self[key]["path"], self.terrain["cell_m"], self.crs)

    def rows(self, table: Table) -> list[Row]:
        """Read the layer that a table names."""
        return read_layer(self.folder / table["path"], table.get("layer"), table.get("where"), self.crs)

    def features(self, *keys: str) -> list[Feature]:
        """Read every feature that has a shape. A key may be absent, or hold one table or several."""
        features = []
        for key in keys:
            tables = self.get(key, [])
            for table in tables if isinstance(tables, list) else [tables]:
                for row in self.rows(table):
                    if row["shape"] is not None:
                        buffer_m = value_for(table.get("buffer_m", 0), row)
                        shape = row["shape"].buffer(buffer_m) if buffer_m else row["shape"]
                        features.append(Feature(shape, table, row))
        return features

    def shapes(self, *keys: str) -> list[BaseGeometry]:
        return [feature.shape for feature in self.features(*keys)]
