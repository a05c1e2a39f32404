"""A real QGIS with an empty profile installs the zip, and panel_walk.py drives the panel in it."""

import os
import subprocess
from pathlib import Path

import pytest
from conftest import DEMO

HERE = Path(__file__).parent
OFFLINE = "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[app]\nplugin_installer\\checkOnStart=false\n"


def write_raw_layers(folder):
    """Two quarters as a forestry would send them: cp1251, no .cpg, stock in tens of m³, and one slip."""
    folder.mkdir()
    stock = "CASE WHEN KV = 50 AND VYD = 7 THEN -1 ELSE ZAPGA * ST_Area(geom) / 100000.0 END"
    stands = f"SELECT geom, KV, VYD, {stock} AS ZAPVYD, SOSTAV, TLU FROM stands WHERE KV IN (49, 50)"
    for name, source in [("выделы", ["-sql", stands]), ("дороги", ["roads"]), ("болота", ["bogs"])]:
        file = folder / f"{name}.shp"
        subprocess.run(["ogr2ogr", "-lco", "ENCODING=CP1251", file, DEMO / "lease.gpkg", *source], check=True)
        file.with_suffix(".cpg").unlink()
    (folder / "рельеф.tif").write_bytes((DEMO / "dem.tif").read_bytes())


@pytest.mark.parametrize("language", ["en", "ru"])
def test_from_raw_layers_to_a_plan_an_edit_and_a_second_plan(language, tmp_path):
    write_raw_layers(tmp_path / "Мой участок")
    (tmp_path / "offline.ini").write_text(OFFLINE)
    (tmp_path / "bin").mkdir()
    (tmp_path / "run").mkdir(0o700)
    environment = {
        "HOME": str(tmp_path),
        "XDG_RUNTIME_DIR": str(tmp_path / "run"),
        "LANG": "C.UTF-8",
        "PATH": str(tmp_path / "bin"),
        "PYTHONDONTWRITEBYTECODE": "1",
        # The program must not use the data of this QGIS, which are of another version.
        "PROJ_LIB": "/usr/share/proj",
        "GDAL_DATA": "/usr/share/gdal",
        "PLUGIN_ZIP": str(HERE.parents[1] / "target" / "dist" / "lesovoz-qgis-linux.zip"),
        "SPOKEN": language,
        "PICTURES": os.environ.get("LESOVOZ_PICTURES", str(tmp_path)),
    }
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24"]
    qgis = ["/usr/bin/qgis.bin", "--nologo", "--noversioncheck", "--lang", language, "--profiles-path", tmp_path]
    settings = ["--globalsettingsfile", tmp_path / "offline.ini", "--code", HERE / "panel_walk.py"]
    variables = [f"{name}={value}" for name, value in environment.items()]
    # The QGIS of the other tests has set these.
    unset = [f"--unset={name}" for name in ("QT_QPA_PLATFORM", "QGIS_CUSTOM_CONFIG_PATH", "XDG_CONFIG_HOME")]
    command = [*screen, "env", *unset, *variables, *qgis, *settings]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    outcome = tmp_path / "outcome.txt"
    assert outcome.exists(), done.stderr
    if outcome.read_text() != "passed":
        pytest.fail(outcome.read_text(), pytrace=False)
