import itertools
import json
import os
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

DEMO = Path(__file__).parents[2] / "fixtures" / "demo"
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
