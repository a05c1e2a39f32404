"""Reads layers and rasters, and looks shapes up."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr
from scipy.ndimage import map_coordinates
from shapely import wkb
from shapely.geometry.base import BaseGeometry
from shapely.vectorized import contains

gdal.UseExceptions()

# A feature's fields by name, with its geometry, or None, under "shape".
Row = dict[str, Any]


def read_layer(
    path: Path, layer: str | None = None, where: str | None = None, crs: osr.SpatialReference | None = None
) -> list[Row]:
    """Read a layer, by default the file's first. With `crs`, shapes are moved to it, flattened and made valid."""
    source = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    features = source.GetLayerByName(layer) if layer else source.GetLayer(0)
    features.SetAttributeFilter(where)
    rows = []
    for feature in features:
        row = {"id": feature.GetFID(), **feature.items(), "shape": None}
        if (geometry := feature.geometry()) is not None:
            if crs:
                geometry.TransformTo(crs)
                geometry.FlattenTo2D()
                geometry = geometry.MakeValid()
            row["shape"] = wkb.loads(bytes(geometry.ExportToWkb()))
        rows.append(row)
    return rows


class Raster:
    """A raster at the plan's cell size and in its CRS, with NaN for nodata.

    `is_native` says that the file is so already. Otherwise it is resampled here, not quite as the program does it, and
    the checks allow more slack.
    """

    def __init__(self, path: Path, cell_m: float, crs: osr.SpatialReference) -> None:
        dataset = gdal.Open(str(path))
        scale = dataset.GetRasterBand(1).GetScale() or 1
        offset = dataset.GetRasterBand(1).GetOffset() or 0
        self.is_native = dataset.GetGeoTransform()[1] == cell_m and dataset.GetSpatialRef().IsSame(crs)
        if not self.is_native:
            dataset = gdal.Warp(
                "",
                str(path),
                format="MEM",
                dstSRS=crs,
                xRes=cell_m,
                yRes=cell_m,
                resampleAlg="average",
                outputType=gdal.GDT_Float32,
                dstNodata=np.nan,
            )
        stored = dataset.ReadAsArray().astype(float)
        stored[stored == dataset.GetRasterBand(1).GetNoDataValue()] = np.nan
        self.values = stored * scale + offset
        self.west, self.cell_m, _, self.north, _, _ = dataset.GetGeoTransform()

    def interpolated(self, xy: np.ndarray) -> np.ndarray:
        """Interpolate bilinearly between cell centres. The last axis of `xy` holds x and y."""
        return map_coordinates(self.values, self.rows_and_columns(xy), order=1, mode="nearest")

    def nearest(self, xy: np.ndarray) -> np.ndarray:
        """Give the value of the cell in which each point lies."""
        return map_coordinates(self.values, self.rows_and_columns(xy), order=0, mode="nearest")

    def rows_and_columns(self, xy: np.ndarray) -> list[np.ndarray]:
        return [(self.north - xy[..., 1]) / self.cell_m - 0.5, (xy[..., 0] - self.west) / self.cell_m - 0.5]


class ShapeIndex:
    """Finds the shapes that meet another, sifting them first by their bounding boxes."""

    def __init__(self, shapes: Iterable[BaseGeometry]) -> None:
        self.shapes = list(shapes)
        # No box meets a box of NaN.
        boxes = [[np.nan] * 4 if shape.is_empty else shape.bounds for shape in self.shapes]
        self.boxes = np.array(boxes).reshape(-1, 4)

    def indices_meeting(self, shape: BaseGeometry) -> list[int]:
        box = np.array(shape.bounds)
        overlaps = (self.boxes[:, :2] <= box[2:]).all(1) & (self.boxes[:, 2:] >= box[:2]).all(1)
        return [index for index in np.flatnonzero(overlaps) if self.shapes[index].intersects(shape)]

    def meeting(self, shape: BaseGeometry) -> list[BaseGeometry]:
        return [self.shapes[index] for index in self.indices_meeting(shape)]


def members(shape: BaseGeometry) -> list[BaseGeometry]:
    """List the members of a collection, or else the shape itself."""
    return list(getattr(shape, "geoms", [shape]))


def sample_points(area: BaseGeometry) -> np.ndarray:
    """Spread about 150 points evenly over an area. One that is too thin for any gets a single point."""
    west, south, east, north = area.bounds
    step = max(np.sqrt(area.area / 150), max(east - west, north - south) / 300)
    x, y = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
    is_inside = contains(area, x, y) if x.size else np.zeros(x.shape, bool)
    if is_inside.any():
        return np.c_[x[is_inside], y[is_inside]]
    return np.array(area.representative_point().coords)[:, :2]
