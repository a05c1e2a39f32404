"""This module hands a raster to the program: its own file where the program reads that, and otherwise a GeoTIFF."""

from __future__ import annotations

import os
from pathlib import Path
from xml.etree import ElementTree

from osgeo import gdal
from qgis.core import QgsRasterLayer

from .language import tr
from .plain_files import assigned_crs, source_parts
from .program import ProgramError

# The program reads the files of these drivers of GDAL, and a virtual raster (VRT) that is made of them.
# JPEG 2000 is not among them, because the program of the zips lacks it.
RASTER_DRIVERS = {
    "AAIGrid",
    "AIG",
    "BT",
    "DTED",
    "EHdr",
    "ENVI",
    "ERS",
    "GPKG",
    "GRASSASCIIGrid",
    "GS7BG",
    "GSAG",
    "GSBG",
    "GTiff",
    "GXF",
    "HF2",
    "HFA",
    "ILWIS",
    "JPEG",
    "PCIDSK",
    "PCRaster",
    "PNG",
    "RMF",
    "RRASTER",
    "RST",
    "SAGA",
    "SIGDEM",
    "SRTMHGT",
    "USGSDEM",
    "XYZ",
    "ZMap",
}
# A copy of more cells would take many minutes and gigabytes.
MOST_COPIED_CELLS = 1_000_000_000


def open_raster(address: str) -> gdal.Dataset | None:
    """Opens a raster with the GDAL of QGIS, or returns `None` if that cannot."""
    # Another plugin may have switched GDAL's exceptions on.
    try:
        return gdal.OpenEx(address, gdal.OF_RASTER)
    except RuntimeError:
        return None


def _is_plain_file(address: str) -> bool:
    """Tells whether the address is a file on the disk in one of the program's formats."""
    dataset = open_raster(address) if os.path.exists(address) else None
    # A GeoPackage of several rasters has no band of its own.
    return dataset is not None and dataset.RasterCount > 0 and dataset.GetDriver().ShortName in RASTER_DRIVERS


def _is_mosaic_of_plain_files(address: str, dataset: gdal.Dataset) -> bool:
    if dataset.GetDriver().ShortName != "VRT" or not os.path.isfile(address):
        return False
    description = ElementTree.fromstring(dataset.GetMetadata("xml:VRT")[0])
    names = [node.text or "" for node in description.iter() if node.tag in ("SourceFilename", "SourceDataset")]
    return all(_is_plain_file(os.path.join(os.path.dirname(address), name)) for name in names)


def _advice_to_export(name: str) -> ProgramError:
    advice = tr(
        "lesovoz cannot read or copy this raster. Save the part that covers the lease as a GeoTIFF "
        "(Export > Save As), and choose that.",
        "lesovoz не может ни прочитать, ни скопировать этот растр. Сохраните его часть, покрывающую участок, в GeoTIFF "
        "(Экспорт > Сохранить как) и выберите её.",
    )
    return ProgramError(f"{name}: {advice}")


def _write_geotiff(dataset: gdal.Dataset, copy: Path, name: str) -> None:
    """Copies a raster with its values, nodata, scale, unit and system as they are."""
    if not dataset.RasterCount or dataset.RasterXSize * dataset.RasterYSize > MOST_COPIED_CELLS:
        raise _advice_to_export(name)
    copy.parent.mkdir(parents=True, exist_ok=True)
    options = ["COMPRESS=DEFLATE", "TILED=YES", "BIGTIFF=IF_SAFER"]
    # The mask must be within the file, which may be moved alone.
    setting = "GDAL_TIFF_INTERNAL_MASK"
    gdal.SetThreadLocalConfigOption(setting, "YES")
    try:
        is_written = gdal.Translate(str(copy), dataset, format="GTiff", creationOptions=options) is not None
    except RuntimeError:
        is_written = False
    finally:
        gdal.SetThreadLocalConfigOption(setting, None)
    if not is_written:
        reason = gdal.GetLastErrorMsg()
        if copy.exists():
            copy.unlink()
        raise ProgramError(f"{name}: {tr('it could not be copied', 'не удалось скопировать')}: {reason}")


def readable_file(address: str, dataset: gdal.Dataset, copy: Path) -> Path:
    """Returns the file at GDAL's `address` if the program reads it. Otherwise it writes `copy`, and returns that."""
    if _is_plain_file(address) or _is_mosaic_of_plain_files(address, dataset):
        return Path(address).absolute()
    _write_geotiff(dataset, copy, address)
    return copy


def raster_source(layer: QgsRasterLayer, copy: Path) -> dict[str, str]:
    """Returns the keys that name a raster layer in a project. The file `copy` is written if one is needed."""
    dataset = open_raster(layer.source()) if layer.providerType() == "gdal" else None
    if dataset is None:
        raise _advice_to_export(layer.name())
    parts = source_parts(layer)
    # The program takes every raster of an archive for a tile, so a member that has to be named is copied.
    is_whole_archive = parts.get("vsiPrefix") in ("/vsizip/", "/vsigzip/") and "vsiSuffix" not in parts
    if is_whole_archive and dataset.GetDriver().ShortName == "GTiff" and os.path.isfile(parts["path"]):
        file = Path(parts["path"]).absolute()
    else:
        file = readable_file(layer.source(), dataset, copy)
    keys = {"path": file.as_posix(), "crs": assigned_crs(layer)}
    return {key: value for key, value in keys.items() if value}
