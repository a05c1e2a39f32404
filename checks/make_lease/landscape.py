"""Invents the ground and the forest. Lengths are in cells, and `size` is the side of the square lease."""

import heapq
from pathlib import Path

import numpy as np
from numpy.random import Generator
from osgeo import ogr
from scipy import ndimage, spatial

from checks.make_lease.files import CELL_M, create_raster, geometry, rasterize, write_shapefile

# A row and a column.
Cell = tuple[int, int]


def write_layers(folder: Path, size: int, stand_count: int, relief_m: float, seed: int) -> None:
    """Write every layer of a lease. Rivers drain the hills, and the valleys are then carved along the rivers."""
    random = np.random.default_rng(seed)
    hills = noise(random, size, 130) + 0.3 * noise(random, size, 45)
    write_rivers(folder, random, hills)
    on_river = rasterize(folder / "rivers.shp", size, burnValues=[1], allTouched=True) > 0
    # This is near 0 at a river, and nears 1 far from any.
    upland = 1 - np.exp(-ndimage.gaussian_filter(ndimage.distance_transform_edt(~on_river), 3) / 25)
    dem = 400 + relief_m * (0.35 * hills + upland * (0.6 + 0.05 * noise(random, size, 14)))
    create_raster("GTiff", folder / "dem.tif", dem)

    write_bogs(folder, random, upland)
    write_shapefile(folder / "reserve.shp", {}, [(blob(random, 0.6 * size, 0.4 * size, 0.06 * size),)])
    write_road_and_landing(folder, size)
    write_stands(folder, random, stand_count, is_wet=upland < np.quantile(upland, 0.45))

    slope_pct = 100 * np.hypot(*np.gradient(dem, CELL_M))
    bog_factor = np.maximum(1, rasterize(folder / "bogs.shp", size, attribute="FACTOR"))
    create_raster("GTiff", folder / "cost.tif", (1 + 0.04 * slope_pct) * bog_factor + 10 * on_river)


def noise(random: Generator, size: int, wavelength: int) -> np.ndarray:
    """Draw smooth noise of unit spread, with features about `wavelength` cells across."""
    knots = int(size / wavelength) + 4
    field = ndimage.zoom(random.standard_normal((knots, knots)), size / knots, order=3, output=np.float32)
    return field / field.std()


def blob(random: Generator, x: float, y: float, radius: float) -> ogr.Geometry:
    """Draw a polygon with a wavy outline around a centre."""
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    two_lobes = 0.3 * np.sin(2 * angles + random.uniform(0, 6))
    three_lobes = 0.15 * np.sin(3 * angles + random.uniform(0, 6))
    reach = radius * (1 + two_lobes + three_lobes)
    ring = list(zip(x + reach * np.cos(angles), y + reach * np.sin(angles), strict=True))
    return geometry("POLYGON", ring + ring[:1])


def drainage(height: np.ndarray) -> tuple[dict[Cell, Cell | None], dict[Cell, int]]:
    """Find the cell into which each cell drains, and how many cells drain through it, by a priority flood.

    Cells of the rim drain off the map, and so have no outflow.
    """
    size = len(height)
    edges = (0, size - 1)
    rim = [(row, column) for row in range(size) for column in range(size) if row in edges or column in edges]
    outflow: dict[Cell, Cell | None] = dict.fromkeys(rim)
    queue = sorted((height[cell], cell) for cell in rim)
    flooded = []
    while queue:
        level, (row, column) = heapq.heappop(queue)
        flooded.append((row, column))
        for near in ((row + 1, column), (row - 1, column), (row, column + 1), (row, column - 1)):
            if min(near) >= 0 and max(near) < size and near not in outflow:
                outflow[near] = (row, column)
                heapq.heappush(queue, (max(level, height[near]) + 1e-6, near))
    catchment = dict.fromkeys(flooded, 1)
    for cell in reversed(flooded):
        if downstream := outflow[cell]:
            catchment[downstream] += catchment[cell]
    return outflow, catchment


def write_rivers(folder: Path, random: Generator, hills: np.ndarray) -> None:
    """Drain the hills on a coarser grid. A stream with a large catchment is a river, and is dearer to cross."""
    step = 20
    outflow, catchment = drainage(hills[step // 2 :: step, step // 2 :: step])
    place = {cell: (np.array(cell[::-1]) + 0.5 + random.uniform(-0.3, 0.3, 2)) * step for cell in outflow}
    reaches = [
        (geometry("LINESTRING", [place[cell], place[downstream]]), 6e6 if catchment[cell] > 150 else 4e5)
        for cell, downstream in outflow.items()
        if downstream and catchment[cell] >= 12
    ]
    write_shapefile(folder / "rivers.shp", {"CROSSING": ogr.OFTReal}, reaches)


def write_bogs(folder: Path, random: Generator, upland: np.ndarray) -> None:
    """Scatter bogs over the low ground. The dearest come last, so that they prevail in the cost raster."""
    size = len(upland)
    candidates = random.uniform(0, size, (size * size // 2500, 2))
    centres = [(x, y) for x, y in candidates if upland[int(y), int(x)] < 0.3]
    bogs = [(blob(random, x, y, random.uniform(5, 20)), float(random.choice([2, 3.5, 6]))) for x, y in centres]
    write_shapefile(folder / "bogs.shp", {"FACTOR": ogr.OFTReal}, sorted(bogs, key=lambda bog: bog[1]))


def write_road_and_landing(folder: Path, size: int) -> None:
    """Wind a road through the south, from cell centre to cell centre. The landing is at its west end."""
    along = np.linspace(0.02, 0.7, 60)
    road = np.floor(size * np.c_[along, 0.9 - 0.2 * along + 0.03 * np.sin(14 * along)]) + 0.5
    write_shapefile(folder / "roads.shp", {}, [(geometry("LINESTRING", road),)])
    write_shapefile(folder / "landing.shp", {}, [(geometry("POINT", road[:1]),)])


def write_stands(folder: Path, random: Generator, count: int, is_wet: np.ndarray) -> None:
    """Write the most mature cells of a Voronoi diagram as stands, and a point in each for the raster projects.

    Stands are about 15 ha each, and the mature ones come in clusters.
    """
    size = len(is_wet)
    centres = random.uniform(0, size, (max(size * size // 170, 2 * count), 2))
    diagram = spatial.Voronoi(centres)
    columns, rows = centres.astype(int).T
    maturity = noise(random, size, 70)[rows, columns] + random.normal(0, 0.6, len(centres))
    lateness = noise(random, size, 200)[rows, columns] + random.normal(0, 0.4, len(centres))
    stands: list[tuple[object, ...]] = []
    points = []
    for index in np.argsort(-maturity):
        corners = diagram.regions[diagram.point_region[index]]
        ring = diagram.vertices[corners + corners[:1]]
        is_unbounded = -1 in corners
        if is_unbounded or ring.min() < 2 or ring.max() > size - 2:
            continue
        shape = geometry("POLYGON", ring)
        number = len(stands) + 1
        volume_m3 = round(shape.Area() / 1e4 * random.uniform(60, 260))
        price = int(random.choice([1500, 2000, 2600]))
        stage = 1 + int(np.digitize(lateness[index], [-0.45, 0.45]))
        age = round(106 - 8 * lateness[index])
        stands.append((shape, number, volume_m3, price, stage, int(is_wet[rows[index], columns[index]]), age))
        points.append((geometry("POINT", [np.floor(centres[index]) + 0.5]), number, volume_m3))
        if len(stands) == count:
            break
    stand_fields = ("ID", "VOLUME", "PRICE", "STAGE", "WET", "AGE")
    write_shapefile(folder / "stands.shp", dict.fromkeys(stand_fields, ogr.OFTInteger), stands)
    write_shapefile(folder / "points.shp", dict.fromkeys(("ID", "VOLUME"), ogr.OFTInteger), points)
