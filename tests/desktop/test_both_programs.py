"""The zip's program has a newer GDAL than the system's, and must give the same answers."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from conftest import summary_of

from checks import CHECKS
from checks.run_cases import failure, read_cases
from qgis import core

# Each stand has twice the stock of the one before, so a sum names its stands.
STANDS = {
    1: {"OZU": "ОЗУ", "AGE": 90},
    2: {"OZU": "озу берег", "AGE": 120},
    3: {"OZU": "нет", "AGE": None},
    4: {"OZU": None, "AGE": 40},
    5: {"OZU": "Reserve", "AGE": 100},
    6: {"OZU": "reserve strip", "AGE": 90},
}
# A blank passes no comparison, nor its negation. LIKE tells the letter case, and ILIKE does not, in any alphabet.
FILTERS = {
    "OZU NOT IN ('ОЗУ', 'нет')": {2, 5, 6},
    "AGE NOT IN (90, 100)": {2, 4},
    "NOT (AGE IN (90, 100))": {2, 4},
    "OZU <> 'нет'": {1, 2, 5, 6},
    "AGE <> 90": {2, 4, 5},
    "NOT (AGE = 90)": {2, 4, 5},
    "OZU LIKE 'res%'": {6},
    "OZU LIKE 'н_т'": {3},
    "OZU NOT LIKE 'ОЗУ%'": {2, 3, 5, 6},
    "OZU ILIKE 'res%'": {5, 6},
    "OZU ILIKE 'Озу%'": {1, 2},
    "OZU NOT ILIKE 'озу%'": {3, 5, 6},
    "OZU IS NULL OR OZU NOT IN ('ОЗУ', 'нет')": {2, 4, 5, 6},
    "OZU <> 'нет' OR AGE < 50": {1, 2, 4, 5, 6},
    "NOT (OZU = 'нет' AND AGE > 100)": {1, 2, 4, 5, 6},
    "NOT (OZU = 'ОЗУ' OR AGE > 100)": {5, 6},
}


def stock_of(number):
    return 1000 * 2**number


def passes_in_qgis(condition, feature):
    """Evaluates the condition in QGIS itself. In a request for features, QGIS would pass it on to GDAL."""
    context = core.QgsExpressionContextUtils.createFeatureBasedContext(feature, feature.fields())
    return bool(core.QgsExpression(condition).evaluate(context))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filters")
    features = [
        {
            "type": "Feature",
            "properties": {"N": number, "V": stock_of(number), **fields},
            "geometry": {"type": "Point", "coordinates": [500_000 + 300 * number, 6_000_000]},
        }
        for number, fields in STANDS.items()
    ]
    (folder / "stands.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    (folder / "project.toml").write_text(
        '[stands]\npath = "stands.geojson"\ncrs = "EPSG:32646"\nid = "N"\nvolume = "V"\nprice = 9000\n'
        "[landings]\npoints = [[500000, 6000000]]\n[skidding]\nmax_distance_m = 0\n"
    )
    return folder / "project.toml"


@pytest.mark.parametrize("condition", FILTERS)
def test_a_filter_picks_the_stands_that_qgis_picks(application, portable_program, project, condition, tmp_path):
    layer = core.QgsVectorLayer(str(project.with_name("stands.geojson")))
    assert {stand["N"] for stand in layer.getFeatures() if passes_in_qgis(condition, stand)} == FILTERS[condition]
    for name, program in [("system", os.environ["LESOVOZ"]), ("portable", portable_program)]:
        options = ["--effort=quick", "--only=summary", f"--set=stands.where={json.dumps(condition)}"]
        command = [program, "plan", project, "--out", tmp_path / name, *options]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert round(summary_of(tmp_path / name)["volume_m3"]) == sum(map(stock_of, FILTERS[condition])), name


@pytest.mark.parametrize("name", ["inputs", "accounts"])
def test_the_portable_program_passes_a_set_of_cases(portable_program, name):
    cases = read_cases(CHECKS / "cases" / name)
    assert {case.name: failure(Path(portable_program), case) for case in cases} == {case.name: None for case in cases}
