"""The program of the Linux zip has a GDAL of its own, which must read what the manual says."""

import json
import subprocess

import pytest
from conftest import DEMO, summary_of


def test_it_takes_only_the_c_and_c_plus_plus_runtime_and_zlib_from_the_system(portable_program):
    lines = subprocess.run(["ldd", portable_program], check=True, capture_output=True, text=True).stdout.splitlines()
    outside = {
        line.split()[0].split(".")[0] for line in lines if "=>" in line and str(portable_program.parent) not in line
    }
    assert outside <= {"libc", "libm", "libdl", "libpthread", "librt", "libgcc_s", "libstdc++", "libz"}


@pytest.mark.parametrize("extension", ["tab", "mif", "kml", "kmz", "gpx", "dxf", "fgb", "gdb", "xlsx", "ods"])
def test_it_reads_each_format(portable_program, extension, tmp_path):
    file, query = tmp_path / f"a.{extension}", "SELECT geom, 'A' AS name FROM roads"
    subprocess.run(["ogr2ogr", "-t_srs", "EPSG:4326", file, DEMO / "lease.gpkg", "-sql", query], check=True)
    layer = ["--layer", "routes"] if extension == "gpx" else []
    done = subprocess.run([portable_program, "fields", file, *layer], capture_output=True, text=True)
    assert done.returncode == 0 and json.loads(done.stdout)["fields"], done.stderr


def plan_on(program, dem):
    """Plans one stand of the demo, and returns the npv, which depends on the heights."""
    project, out = dem.with_suffix(".toml"), dem.with_suffix("")
    project.write_text(
        f'[stands]\npath = "{DEMO / "lease.gpkg"}"\nlayer = "stands"\nwhere = "KV = 50 AND VYD = 7"\nvolume = 50000\n'
        f'[landings]\npoints = [[519450, 6441700]]\n[dem]\npath = "{dem.name}"\n'
    )
    done = subprocess.run([program, "plan", project, "--out", out, "--effort=quick"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert summary_of(out)["new_road_km"] > 0
    return summary_of(out)["npv"]


@pytest.mark.parametrize(
    "packing", ["ZSTD", "ZSTD PREDICTOR=3 TILED=YES", "LERC", "LERC_DEFLATE TILED=YES", "LERC_ZSTD", "LZMA"]
)
def test_a_packed_geotiff_gives_the_plan_of_a_plain_one(portable_program, packing, tmp_path):
    options = [word for option in f"COMPRESS={packing}".split() for word in ("-co", option)]
    for name, more in [("plain.tif", []), ("packed.tif", options)]:
        subprocess.run(["gdal_translate", "-q", "-ot", "Float32", *more, DEMO / "dem.tif", tmp_path / name], check=True)
    assert plan_on(portable_program, tmp_path / "packed.tif") == plan_on(portable_program, tmp_path / "plain.tif")
