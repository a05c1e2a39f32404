import json

import openpyxl
from conftest import HOSTILE, summary_of
from osgeo import ogr
from pytest import approx

COSTS = ["build_cost", "restore_cost", "haul_cost"]


def sheets(folder):
    return [list(sheet.values) for sheet in openpyxl.load_workbook(folder / "tables.xlsx")]


def test_totals_agree_with_the_summary(demo):
    summary = summary_of(demo)
    figures, roads, stands, _, species, seasons, infrastructure, *_ = sheets(demo)
    keys = "volume_m3 summer_m3 winter_m3 new_road_km winter_road_km revenue harvest_cost skid_cost build_cost"
    keys = [*keys.split(), "restore_cost", "upkeep_cost", "haul_cost", "profit", "npv"]
    assert [row[1] for row in figures[1:15]] == approx([summary[key] for key in keys])
    assert [sum(row[column] for row in roads[1:-1]) for column in (16, 17, 18)] == approx(list(roads[-1][16:19]))
    assert list(roads[-1][16:19]) == approx([summary[key] for key in COSTS])
    assert list(species[-1][-2:]) == approx([summary["volume_m3"], summary["revenue"]])
    assert list(seasons[2][1:3]) == approx([summary["winter_m3"], summary["winter_road_km"]])
    assert list(seasons[-1][-2:]) == approx([summary["upkeep_cost"], summary["haul_cost"]])
    assert stands[-1][6] == approx(summary["volume_m3"])
    built = [row for row in infrastructure[1:-1] if row[5] in ("build", "строительство")]
    for stage, year in zip(summary["stages"], (2027, 2032, 2037), strict=True):
        assert sum(row[4] for row in built if row[6] == year) == approx(stage["new_road_km"])


def test_layers_agree_with_the_summary(demo):
    summary, package = summary_of(demo), ogr.Open(str(demo / "plan.gpkg"))
    totals = [("roads", key, key) for key in COSTS]
    totals += [
        ("stands", "cut_m3", "volume_m3"),
        ("stands", "margin", "profit"),
        ("landings", "volume_m3", "volume_m3"),
    ]
    for layer, field, key in totals:
        as_json = [feature["properties"] for feature in json.loads((demo / f"{layer}.geojson").read_text())["features"]]
        for rows in (as_json, [feature.items() for feature in package.GetLayerByName(layer)]):
            assert sum(row[field] for row in rows if row.get("cut_m3") != 0) == approx(summary[key])


def test_a_road_is_cut_by_the_stands_that_it_crosses(hostile):
    # The road runs through the centres of 400 m squares with 200 m³/ha, and is cleared 10 m wide.
    *_, infrastructure, felling, _ = sheets(hostile)
    lengths_km = {row[2]: row[4] for row in infrastructure[1:-1]}
    expected = dict(zip(HOSTILE, (0.4, 0.4, 0.4, 0.2), strict=True)) | {"outside the stands": 0.5 + 3 * 0.2}
    assert lengths_km == approx(expected, abs=0.002)
    assert [row[3:] for row in felling[1:3]] == [approx((0.4, 80, 2030), rel=0.005)] * 2


def test_names_stay_text(hostile):
    book = openpyxl.load_workbook(hostile / "tables.xlsx")
    assert [row[1] for row in list(book["Stands"].values)[1:-1]] == HOSTILE
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
