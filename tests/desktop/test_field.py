"""The catalogue, GPX, KML and DXF, read back with GDAL."""

import itertools
from xml.etree import ElementTree

import pytest
from conftest import HOSTILE, sheets, summary_of
from osgeo import ogr, osr
from pytest import approx

WORKING, OUTPUT, DEGREES = 32646, 28416, 4326


def moved(shape, source):
    systems = [osr.SpatialReference() for _ in range(2)]
    for system, code in zip(systems, (source, WORKING), strict=True):
        system.ImportFromEPSG(code)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    if source not in moved.transforms:
        moved.transforms[source] = osr.CoordinateTransformation(*systems)
    copy = shape.Clone()
    copy.Transform(moved.transforms[source])
    return copy


moved.transforms = {}


def features(file, names=None):
    source = ogr.Open(str(file))
    layers = [source.GetLayerByName(name) for name in names] if names else list(source)
    return [(own.items(), own.geometry().Clone()) for layer in layers for own in layer]


def line_through(points):
    line = ogr.Geometry(ogr.wkbLineString)
    for x, y in points:
        line.AddPoint_2D(x, y)
    return line


def is_cutting_area(shape):
    """Whether the shape is a polygon or, as in DXF, a closed line."""
    is_line = ogr.GT_Flatten(shape.GetGeometryType()) == ogr.wkbLineString
    return shape.GetDimension() == 2 or (is_line and shape.GetPoint(0) == shape.GetPoint(shape.GetPointCount() - 1))


@pytest.mark.parametrize(
    ("name", "layers", "system"),
    [("roads.gpx", ["tracks", "waypoints"], DEGREES), ("roads.kml", None, DEGREES), ("roads.dxf", None, OUTPUT)],
)
def test_each_file_has_the_roads_at_their_length_and_every_place(demo, name, layers, system):
    roads, loads = features(demo / "plan.gpkg", ["roads"]), features(demo / "plan.gpkg", ["loads"])
    found = [(fields, moved(shape, system)) for fields, shape in features(demo / name, layers)]
    found = [(fields, shape) for fields, shape in found if not is_cutting_area(shape)]
    assert sum(shape.Length() for _, shape in found if shape.GetDimension()) == approx(
        sum(fields["length_m"] for fields, _ in roads), rel=1e-5
    )
    names = {str(fields.get("name") or fields.get("Name") or fields.get("Text")) for fields, _ in found}
    assert {fields["name"] for fields, _ in roads} <= {own.split(" ")[0] for own in names}
    points = ogr.Geometry(ogr.wkbMultiPoint)
    for _, shape in found:
        if not shape.GetDimension():
            points.AddGeometry(shape)
    places = [shape for _, shape in features(demo / "plan.gpkg", ["crossings", "landings"])]
    places += [ogr.CreateGeometryFromWkt("POINT ({} {})".format(*shape.GetPoint_2D(1))) for _, shape in loads]
    assert max(points.Distance(place) for place in places) < 0.05


def test_the_drawing_has_the_heights_of_the_roads(demo):
    drawn = [shape for _, shape in features(demo / "roads.dxf") if shape.GetDimension() and not is_cutting_area(shape)]
    planned = [shape for _, shape in features(demo / "plan.gpkg", ["roads"])]
    ranges = [sorted(point[2] for shape in own for point in shape.GetPoints()) for own in (drawn, planned)]
    assert [ranges[0][0], ranges[0][-1]] == approx([ranges[1][0], ranges[1][-1]], abs=0.002)


def test_the_catalogue_keeps_within_a_metre_in_both_systems(demo):
    turns, corners, _ = sheets(demo / "catalogue.xlsx")
    lines, outlines = {}, ogr.Geometry(ogr.wkbMultiLineString)
    for rows in (turns, corners):
        for (name, _), group in itertools.groupby(rows[1:], lambda row: row[:2]):
            own = list(group)
            own += own[:1] if rows is corners else []
            line = moved(line_through((row[4], row[3]) for row in own), OUTPUT)
            in_degrees = moved(line_through((row[8], row[7]) for row in own), DEGREES)
            assert sum(line.GetPoints(), ()) == approx(sum(in_degrees.GetPoints(), ()), abs=0.03)
            holder = lines.setdefault(name, ogr.Geometry(ogr.wkbMultiLineString)) if rows is turns else outlines
            holder.AddGeometry(line)
    roads = features(demo / "plan.gpkg", ["roads"])
    for fields, shape in roads:
        for point in shape.GetPoints() if fields["status"] != "existing" else []:
            assert lines[fields["name"]].Distance(ogr.CreateGeometryFromWkt(f"POINT ({point[0]} {point[1]})")) < 1.02
    assert len(turns) < sum(shape.GetPointCount() for _, shape in roads)
    enclosed_m2 = (
        abs(sum(a[0] * b[1] - a[1] * b[0] for own in outlines for a, b in itertools.pairwise(own.GetPoints()))) / 2
    )
    assert enclosed_m2 == approx(
        sum(shape.Area() for _, shape in features(demo / "plan.gpkg", ["right_of_way"])), rel=0.01
    )


def test_every_file_has_the_same_corners_within_a_metre_of_each_cutting_area(demo):
    areas = {fields["name"]: shape for fields, shape in features(demo / "plan.gpkg", ["cutting_areas"])}
    *_, rows = sheets(demo / "catalogue.xlsx")
    rings = {name: ogr.Geometry(ogr.wkbMultiLineString) for name in areas}
    for (name, _), group in itertools.groupby(rows[1:], lambda row: row[:2]):
        corners = list(group)
        assert min(row[5] for row in corners) > 0.25
        rings[name].AddGeometry(moved(line_through((row[4], row[3]) for row in corners + corners[:1]), OUTPUT))
    for name, shape in areas.items():
        assert shape.Boundary().Difference(rings[name].Buffer(1.02)).Length() < 0.01
    listed = {f"{row[0]}-{row[2]}": approx((row[8], row[7]), abs=1e-7) for row in rows[1:]}
    for file, layers, field in [("roads.gpx", ["route_points"], "name"), ("roads.kml", None, "Name")]:
        found = {fields[field]: shape for fields, shape in features(demo / file, layers)}
        assert {name: found[name].GetPoint_2D() for name in listed} == listed
    drawn = [moved(shape, OUTPUT) for _, shape in features(demo / "roads.dxf") if is_cutting_area(shape)]
    assert sum(shape.Length() for shape in drawn) == approx(sum(ring.Length() for ring in rings.values()), rel=1e-4)


def test_names_stay_text(hostile):
    for name in ("roads.gpx", "roads.kml"):
        tree = ElementTree.parse(hostile / name)
        assert " ".join(HOSTILE) in [own.text for own in tree.iter()]
        assert not [own for own in tree.iter() if own.tag.endswith("script")]
    # A viewer takes the description of a placemark for HTML.
    assert not [own for own in tree.iter() if own.tag.endswith("description") and "<" in own.text]
    drawn_m = sum(shape.Length() for _, shape in features(hostile / "roads.dxf") if shape.GetDimension())
    assert drawn_m == approx(1000 * summary_of(hostile)["new_road_km"], abs=0.01)
