"""The part that plans a lease of ten times the size, as generated and with the detail of real layers."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
from osgeo import ogr

from checks.bench.harness import Bench, row, table
from checks.leases import FULL, LARGE


def scale(bench: Bench) -> None:
    cases = {"large": bench.project(LARGE), "large, detailed": detailed(bench.project(LARGE))}
    full = bench.plan(bench.project(FULL), audit=False)
    table("case", "s", "times the lease", "MB", "report, MB", "13 times, 4 GB")
    for name, project in cases.items():
        run = bench.plan(project, audit=False)
        times_full = run.seconds / full.seconds
        report_mb = (bench.last_plan / "report.html").stat().st_size / 1e6
        verdict = bench.floor(f"scale: {name}", times_full <= 13, run.megabytes <= 4000)
        row(name, f"{run.seconds:.0f}", f"{times_full:.1f}", f"{run.megabytes:.0f}", f"{report_mb:.0f}", verdict)


def detailed(project: Path) -> Path:
    """Write a copy of a project whose stands have a vertex every 70 m, and whose rivers are 16 times as many lines."""
    random = np.random.default_rng(1)

    def with_more_vertices(stand: ogr.Geometry) -> list[ogr.Geometry]:
        shape = stand.Clone()
        shape.Segmentize(70)
        return [shape]

    def meanders(river: ogr.Geometry) -> list[ogr.Geometry]:
        points = np.linspace(*np.array(river.GetPoints()), 17)
        points[1:-1] += random.normal(0, 6, points[1:-1].shape)
        texts = (f"LINESTRING({x1} {y1},{x2} {y2})" for (x1, y1), (x2, y2) in pairwise(points))
        return [ogr.CreateGeometryFromWkt(text) for text in texts]

    copy = project.with_name("detailed.toml")
    stands_file = project.with_name("many_vertices.shp")
    rivers_file = project.with_name("many_lines.shp")
    if not copy.exists():
        rewrite(project.with_name("stands.shp"), stands_file, with_more_vertices)
        rewrite(project.with_name("rivers.shp"), rivers_file, meanders)
        text = project.read_text()
        copy.write_text(text.replace("stands.shp", stands_file.name).replace("rivers.shp", rivers_file.name))
    stands = ogr.Open(str(stands_file))
    rivers = ogr.Open(str(rivers_file))
    vertices = sum(stand.geometry().GetGeometryRef(0).GetPointCount() for stand in stands.GetLayer())
    print(f"\nThe detailed lease has {vertices:,} stand vertices and {len(rivers.GetLayer()):,} river lines.")
    return copy


def rewrite(source: Path, target: Path, new_shapes: Callable[[ogr.Geometry], list[ogr.Geometry]]) -> None:
    """Copy a shapefile, with each feature once for every shape that `new_shapes` makes of its geometry."""
    original = ogr.Open(str(source))
    layer = original.GetLayer()
    copy = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(target))
    written = copy.CreateLayer(target.stem, layer.GetSpatialRef(), layer.GetGeomType())
    written.CreateFields(layer.schema)
    for feature in layer:
        for shape in new_shapes(feature.geometry()):
            twin = feature.Clone()
            twin.SetGeometry(shape)
            written.CreateFeature(twin)
