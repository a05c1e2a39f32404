"""Shapefiles and square rasters on the lease's grid. Places are (column, row) from its north-west corner."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
CELL_M = 30.0
WEST = 480_000.0
NORTH = 6_520_000.0
CRS = osr.SpatialReference()
CRS.ImportFromEPSG(32646)


def geometry(kind: str, places: Iterable[Sequence[float]]) -> ogr.Geometry:
    """Make a POINT, LINESTRING or POLYGON in the lease's CRS, rounded to a centimetre."""
    text = ",".join(f"{WEST + column * CELL_M:.2f} {NORTH - row * CELL_M:.2f}" for column, row in places)
    return ogr.CreateGeometryFromWkt(f"POLYGON(({text}))" if kind == "POLYGON" else f"{kind}({text})")


def write_shapefile(path: Path, field_types: dict[str, int], rows: Iterable[Sequence[Any]]) -> None:
    """Write rows that each hold a geometry, and then a value for every field."""
    source = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(path))
    layer = source.CreateLayer(path.stem, CRS)
    for name, field_type in field_types.items():
        layer.CreateField(ogr.FieldDefn(name, field_type))
    for shape, *values in rows:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(shape)
        for name, value in zip(field_types, values, strict=True):
            feature.SetField(name, value)
        layer.CreateFeature(feature)


def create_raster(driver: str, path: Path | str, values: np.ndarray) -> gdal.Dataset:
    """Put the values into a new raster. A file is complete once the returned dataset is dropped."""
    dataset = gdal.GetDriverByName(driver).Create(str(path), len(values), len(values), 1, gdal.GDT_Float32)
    dataset.SetGeoTransform((WEST, CELL_M, 0, NORTH, 0, -CELL_M))
    dataset.SetSpatialRef(CRS)
    dataset.GetRasterBand(1).WriteArray(values)
    return dataset


def rasterize(path: Path, size: int, **options: object) -> np.ndarray:
    """Burn a shapefile into a grid of zeros, with the options of `gdal.Rasterize`."""
    dataset = create_raster("MEM", "", np.zeros((size, size), np.float32))
    gdal.Rasterize(dataset, str(path), **options)
    return dataset.ReadAsArray()
