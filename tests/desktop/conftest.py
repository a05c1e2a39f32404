import itertools
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from osgeo import gdal

from qgis import core

ROOT = Path(__file__).parents[2]
DEMO = ROOT / "fixtures" / "demo"
ZIP = ROOT / "target" / "dist" / "lesovoz-qgis-linux.zip"
HOSTILE = ["=1+1", "<script>window.hacked=1</script>", "a'b\"&", "[% 1+1 %]"]


def plan(project, out, *options):
    command = [os.environ["LESOVOZ"], "plan", project, "--out", out, "--effort", "quick", "--quiet", *options]
    subprocess.run(command, check=True)
    return out


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def sheets(file):
    """The rows of each sheet, without the notes under its table."""
    book = [list(sheet.values) for sheet in openpyxl.load_workbook(file)]
    return [list(itertools.takewhile(lambda row: any(cell is not None for cell in row), rows)) for rows in book]


def run_algorithm(processing, name, values, feedback=None):
    """Returns the outputs of one of the plugin's algorithms, and the layers that it loads."""
    context = core.QgsProcessingContext()
    context.setProject(core.QgsProject.instance())
    outputs = processing.run(f"lesovoz:{name}", values, lambda *_: None, feedback, context)
    return outputs, [context.takeResultLayer(layer_id) for layer_id in context.layersToLoadOnCompletion()]


@pytest.fixture(scope="session")
def application(tmp_path_factory):
    """A QGIS without a screen, within the process of the tests."""
    home = tmp_path_factory.mktemp("qgis")
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(home), XDG_CONFIG_HOME=str(home))
    application = core.QgsApplication([], True)
    application.initQgis()
    yield application
    core.QgsProject.instance().clear()


@pytest.fixture(scope="session")
def unpacked_plugin(tmp_path_factory):
    plugins = tmp_path_factory.mktemp("plugins")
    zipfile.ZipFile(ZIP).extractall(plugins)
    return plugins / "lesovoz"


@pytest.fixture(scope="session")
def portable_program(unpacked_plugin):
    file = unpacked_plugin / "program" / "lesovoz"
    file.chmod(0o755)
    return file


@pytest.fixture(scope="session")
def processing(application, unpacked_plugin):
    """The module `processing` of QGIS, with the plugin loaded and set to the system's program."""
    sys.path[:0] = [str(unpacked_plugin.parent), str(Path(application.pkgDataPath()) / "python" / "plugins")]
    import lesovoz
    import processing
    from processing.core.ProcessingConfig import ProcessingConfig

    ProcessingConfig.initialize()
    plugin = lesovoz.classFactory(None)
    plugin.initGui()
    ProcessingConfig.setSettingValue("LESOVOZ_PROGRAM", os.environ["LESOVOZ"])
    yield processing
    plugin.unload()


@pytest.fixture(scope="session", params=["en", "ru"])
def demo(request, tmp_path_factory):
    """The demo's plan, in a folder that was moved after its inputs were deleted."""
    scratch = tmp_path_factory.mktemp("demo")
    shutil.copytree(DEMO, scratch / "inputs")
    more = [f"language={request.param}", "stands.carry=['TLU']", "output.crs=EPSG:28416"]
    plan(scratch / "inputs" / "project.toml", scratch / "out", *(f"--set={own}" for own in more))
    shutil.rmtree(scratch / "inputs")
    return (scratch / "out").rename(scratch / "для коллеги")


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """A plan in which stands, the project, the currency and the class all have dangerous names."""
    scratch = tmp_path_factory.mktemp("hostile")

    def stand(place, name):
        x, y = 500_000 + 600 * place, 6_500_000
        ring = [[x, y], [x + 400, y], [x + 400, y + 400], [x, y + 400], [x, y]]
        return {"type": "Feature", "properties": {"N": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    features = [stand(place, name) for place, name in enumerate(HOSTILE)]
    (scratch / "stands.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    name = json.dumps(" ".join(HOSTILE))
    (scratch / "project.toml").write_text(
        f"name = {name}\ncurrency = {name}\n[landings]\npoints = [[499500, 6500200]]\n"
        '[stands]\npath = "stands.geojson"\ncrs = "EPSG:32646"\nid = "N"\nquarter = "N"\ncarry = ["N"]\nvolume = 3200\n'
        "[skidding]\nmax_distance_m = 0\n[stages]\nfirst_year = 2030\n"
        f"[[class]]\nname = {name}\nbuild_per_km = 900000\nhaul_per_m3_km = 30\nclearing_width_m = 10\n"
    )
    return plan(scratch / "project.toml", scratch / "out")


@pytest.fixture(scope="session")
def wide(tmp_path_factory):
    """A plan that is too large for one sheet: ten stands in a row of 20 km, one in each quarter."""
    scratch = tmp_path_factory.mktemp("wide")

    def stand(place):
        x, y = 500_000 + 2200 * place, 6_500_000
        shape = {"type": "Polygon", "coordinates": [[[x, y], [x + 400, y], [x + 400, y + 400], [x, y + 400], [x, y]]]}
        return {"type": "Feature", "properties": {"KV": 101 + place, "N": 71 + place}, "geometry": shape}

    stands = {"type": "FeatureCollection", "features": [stand(place) for place in range(10)]}
    (scratch / "stands.geojson").write_text(json.dumps(stands))
    (scratch / "project.toml").write_text(
        '[landings]\npoints = [[499500, 6500200]]\n[stands]\npath = "stands.geojson"\ncrs = "EPSG:32646"\n'
        'id = ["KV", "N"]\nquarter = "KV"\nvolume = 6000\nprice = 4000\n'
    )
    return plan(scratch / "project.toml", scratch / "out")


@pytest.fixture(scope="session")
def steep(tmp_path_factory):
    """A plan with a skidder on the flat beside a road, and a yarder with a dangerous name on the slope above."""
    scratch = tmp_path_factory.mktemp("steep")
    x, y = 500_000, 6_500_000
    dem = gdal.GetDriverByName("GTiff").Create(str(scratch / "dem.tif"), 90, 40, 1, gdal.GDT_Float32)
    dem.SetGeoTransform([x - 300, 30, 0, y + 900, 0, -30])
    dem.SetProjection("EPSG:32646")
    dem.WriteArray(np.tile(0.6 * np.maximum(0, 735 - 30 * np.arange(40))[:, None], 90))
    dem = None
    ring = [[x, y], [x + 2000, y], [x + 2000, y + 400], [x, y + 400], [x, y]]
    (scratch / "stands.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    (scratch / "roads.geojson").write_text(json.dumps({"type": "LineString", "coordinates": ring[:2]}))
    (scratch / "project.toml").write_text(
        '[stands]\npath = "stands.geojson"\ncrs = "EPSG:32646"\nvolume = 16000\nprice = 4000\n'
        '[roads]\npath = "roads.geojson"\ncrs = "EPSG:32646"\n[dem]\npath = "dem.tif"\n'
        '[[machine]]\nname = "skidder"\nmax_slope_pct = 35\n'
        f"[[machine]]\nname = {json.dumps(HOSTILE[2])}\ncable = true\nmax_distance_m = 500\n"
    )
    return plan(scratch / "project.toml", scratch / "out")
