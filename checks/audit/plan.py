"""A written plan, together with its project and its input stands."""

import json
from pathlib import Path

from osgeo import ogr, osr

from checks.audit.gis import Row, read_layer
from checks.audit.project import Project


class Plan:
    """What the audit reads. `roads` is by id, and `stands` are those of the input, moved to the plan's CRS."""

    def __init__(self, project_file: Path, out: Path) -> None:
        package = out / "plan.gpkg"
        source = ogr.Open(str(package))
        crs = source.GetLayerByName("roads").GetSpatialRef()
        if crs:
            crs = crs.Clone()
            crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        self.project = Project(project_file, crs)
        self.stands = self.project.rows(self.project["stands"])
        self.written_stand_count = len(read_layer(package, "stands"))
        self.roads: dict[int, Row] = {road["id"]: road for road in read_layer(package, "roads")}
        self.loads = read_layer(package, "loads")
        self.has_parts = source.GetLayerByName("parts") is not None
        self.parts = read_layer(package, "parts") if self.has_parts else []
        has_loading_points = source.GetLayerByName("loading_points") is not None
        self.loading_points = read_layer(package, "loading_points") if has_loading_points else None
        self.summary = json.loads((out / "summary.json").read_text())

    def stand_of(self, load: Row) -> Row:
        """Find a load's stand, which it names by its row in the input, counted from 1."""
        row_number: int = load["stand"]
        return self.stands[row_number - 1]
