import functools
import json

import openpyxl
from conftest import HOSTILE, sheets, summary_of
from osgeo import ogr
from pytest import approx

COSTS = ["build_cost", "restore_cost", "haul_cost"]
RUSSIAN = {
    "Infrastructure": "Инфраструктура",
    "Road clearing": "Разрубка трасс",
    "By year": "По годам",
    "Named roads": "Ведомость дорог",
    "Indicators": "Показатели",
    "Harvest": "Ведомость рубок",
    "Cutting areas": "Лесосеки",
    "Bill of quantities": "Ведомость объёмов работ",
}


def sheets_named(folder, *names):
    """The rows of the sheets with these English names, in either language."""
    file = folder / "tables.xlsx"
    by_name = dict(zip(openpyxl.load_workbook(file, read_only=True).sheetnames, sheets(file), strict=True))
    return [by_name.get(name) or by_name[RUSSIAN[name]] for name in names]


def test_totals_agree_with_the_summary(demo):
    summary = summary_of(demo)
    figures, roads, stands, _, species, seasons, infrastructure, *_ = sheets(demo / "tables.xlsx")
    keys = "volume_m3 summer_m3 winter_m3 new_road_km winter_road_km revenue harvest_cost edge_cost skid_cost"
    keys = [*keys.split(), "build_cost", "restore_cost", "upkeep_cost", "haul_cost", "profit", "npv"]
    assert [row[1] for row in figures[1:16]] == approx([summary[key] for key in keys])
    assert [sum(row[column] for row in roads[1:-1]) for column in (16, 17, 18)] == approx(list(roads[-1][16:19]))
    assert list(roads[-1][16:19]) == approx([summary[key] for key in COSTS])
    assert list(species[-1][-2:]) == approx([summary["volume_m3"], summary["revenue"]])
    assert list(seasons[2][1:3]) == approx([summary["winter_m3"], summary["winter_road_km"]])
    assert list(seasons[-1][-2:]) == approx([summary["upkeep_cost"], summary["haul_cost"]])
    assert stands[-1][6] == approx(summary["volume_m3"])
    built = [row for row in infrastructure[1:-1] if row[5] in ("build", "строительство")]
    for stage, year in zip(summary["stages"], (2027, 2032, 2037), strict=True):
        assert sum(row[4] for row in built if year <= row[6] < year + 5) == approx(stage["new_road_km"])


def layer_rows(folder, name):
    package = ogr.Open(str(folder / "plan.gpkg"))
    return [feature.items() | {"shape": feature.geometry().Clone()} for feature in package.GetLayerByName(name)]


def test_years_and_named_roads_add_up_to_the_summary(demo):
    summary, roads = summary_of(demo), layer_rows(demo, "roads")
    network_km = sum(road["length_m"] for road in roads) / 1000
    infrastructure, years, named = sheets_named(demo, "Infrastructure", "By year", "Named roads")
    assert [row[0] for row in years[1:-1]] == list(range(2027, 2042))
    for stage in summary["stages"]:
        own = [row for row in years[1:-1] if row[1] == stage["stage"]]
        assert [sum(row[column] for row in own) for column in (2, 3)] == approx(
            [stage["volume_m3"], stage["new_road_km"]]
        )
    assert years[1][3] < 0.5 * summary["stages"][0]["new_road_km"]
    assert [infrastructure[-1][4], years[-2][-6], named[-1][7]] == approx([network_km] * 3)

    assert sorted(row[0] for row in named[1:-1]) == sorted({road["name"] for road in roads})
    for column, key in zip((8, 14, 15, 16), ("new_road_km", *COSTS), strict=True):
        assert [sum(row[column] for row in named[1:-1]), named[-1][column]] == approx([summary[key]] * 2)
    assert named[-1][11] == len(layer_rows(demo, "crossings"))


def test_the_bill_of_quantities_adds_up_to_the_layers(demo):
    summary, roads, crossings = summary_of(demo), layer_rows(demo, "roads"), layer_rows(demo, "crossings")
    bill, felling = sheets_named(demo, "Bill of quantities", "Road clearing")
    lines = [row for row in bill[1:] if row[2]]
    total = next(row for row in bill[1:] if isinstance(row[0], str))
    assert [sum(row[column] or 0 for row in lines) for column in range(3, len(total))] == approx(list(total[3:]))
    assert [total[5], total[6]] == approx([felling[-1][3], felling[-1][8]])
    assert [total[7], total[8]] == approx([summary["earth_cut_m3"], summary["earth_fill_m3"]]) and total[7] > 0
    assert total[9] + total[10] + total[12] == len(crossings)
    assert total[13] == len({point["road_id"] for point in layer_rows(demo, "loading_points")} - {None})
    land_ha = sum(point["area_ha"] for point in layer_rows(demo, "loading_points"))
    assert [total[14], sheets_named(demo, "Infrastructure")[0][-2][3], land_ha] == approx([0.15 * total[13]] * 3)
    for year, name in {row[:2] for row in lines}:
        built = [road for road in roads if (road["year"], road["name"], road["status"]) == (year, name, "new")]
        listed = [sum(row[column] or 0 for row in lines if row[:2] == (year, name)) for column in (3, 7)]
        assert [1000 * listed[0], listed[1]] == approx(
            [sum(road[field] for road in built) for field in ("length_m", "earth_cut_m3")]
        )


def test_no_year_is_ahead_of_the_allowable_cut_by_more_than_a_cutting_area(demo):
    limits = [limit for limit in summary_of(demo)["limits"] if "section" in limit and limit["stage"] == 1]
    assert limits
    for limit in limits:
        areas = [area for area in layer_rows(demo, "cutting_areas") if area["section"] == limit["section"]]
        largest_m3 = max(area["volume_m3"] for area in areas)
        for years in range(1, 16):
            cut_m3 = sum(area["volume_m3"] for area in areas if area["year"] < 2027 + years)
            assert cut_m3 <= years * limit["limit"] / 5 + largest_m3


def test_indicators_follow_from_the_layers(demo):
    summary, roads, loads = summary_of(demo), layer_rows(demo, "roads"), layer_rows(demo, "loads")
    stands = [stand["shape"] for stand in layer_rows(demo, "stands")]
    lease = functools.reduce(lambda union, stand: union.Union(stand), stands)
    area_ha = sum(stand.Area() for stand in stands) / 1e4
    within_m = [(road["status"], road["shape"].Intersection(lease).Length()) for road in roads]
    _, density, new_density, haul, skid, cost, _, points_per_km = sheets_named(demo, "Indicators")[0]
    new_roads = {road["id"] for road in roads if road["status"] == "new"}
    assert points_per_km[1] == approx(len({load["road_id"] for load in loads} & new_roads) / summary["new_road_km"])
    assert density[1] == approx(sum(length_m for _, length_m in within_m) / area_ha, rel=1e-3)
    assert new_density[1] == approx(
        sum(length_m for status, length_m in within_m if status == "new") / area_ha, rel=1e-3
    )
    assert haul[1] == approx(sum(road["length_m"] * road["flow_m3"] for road in roads) / 1000 / summary["volume_m3"])
    assert skid[1] == approx(sum(load["skid_m"] * load["volume_m3"] for load in loads) / summary["volume_m3"])
    periods = [summary, *summary["stages"]]
    assert list(cost[1:]) == approx([(own["revenue"] - own["profit"]) / own["volume_m3"] for own in periods])


def test_the_right_of_way_is_the_felling_table_and_nothing_lies_twice(demo):
    strips, (felling,) = layer_rows(demo, "right_of_way"), sheets_named(demo, "Road clearing")
    assert [own["shape"].Area() / 1e4 for own in strips] == approx([row[3] for row in felling[1:-1]], abs=1e-5)
    whole = ogr.Geometry(ogr.wkbMultiPolygon)
    for own in strips:
        assert own["shape"].IsValid()
        for polygon in own["shape"]:
            whole.AddGeometry(polygon)
    assert whole.UnionCascaded().Area() / 1e4 == approx(felling[-1][3], rel=1e-5)

    stands = layer_rows(demo, "stands")
    for own, row in zip(strips, felling[1:-1], strict=True):
        if own["stand"]:
            stand = stands[own["stand"] - 1]
            share = own["shape"].Area() / stand["shape"].Area()
            assert own["shape"].Difference(stand["shape"]).Area() < 0.5
            assert [str(row[1]), str(row[2]), row[7]] == [str(stand["KV"]), str(stand["VYD"]), stand["TLU"]]
            assert [row[8], row[10]] == approx([share * stand["stock_m3"], share * stand["volume_m3"]], abs=0.01)
    # Pine, larch and spruce come first, and birch and aspen after them.
    gross, merchantable = felling[-1][12::2], felling[-1][13::2]
    assert list(felling[-1][8:12]) == approx([sum(gross), sum(gross[:3]), sum(merchantable), sum(merchantable[:3])])


def test_cutting_areas_are_the_parts_that_are_cut_and_the_harvest_adds_up(demo):
    summary, areas, loads = summary_of(demo), layer_rows(demo, "cutting_areas"), layer_rows(demo, "loads")
    for area in areas:
        assert area["shape"].IsValid() and area["shape"].Area() / 1e4 == approx(area["area_ha"], abs=0.02)
    for part in layer_rows(demo, "parts"):
        if part["load"]:
            area = areas[loads[part["load"] - 1]["cutting_area"] - 1]
            assert part["shape"].Difference(area["shape"].Buffer(0.05)).Area() < 0.5
    harvest, listed = sheets_named(demo, "Harvest", "Cutting areas")
    assert sorted(row[0] for row in listed[1:-1]) == sorted(area["name"] for area in areas)
    for area in areas:
        rows = [row for row in harvest[1:-1] if row[4] == area["name"]]
        assert {row[0] for row in rows} == {area["year"]}
        totals = [sum(row[column] for row in rows) for column in (8, 9, 11)]
        assert totals == approx([area["area_ha"], area["stock_m3"], area["volume_m3"]])
    assert harvest[-1][11] == approx(summary["volume_m3"])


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
    infrastructure, felling = sheets_named(hostile, "Infrastructure", "Road clearing")
    built = [row for row in infrastructure if row[5] == "build"]
    lengths_km = {row[2]: sum(other[4] for other in built if other[2] == row[2]) for row in built}
    assert sorted(row[2] for row in infrastructure if row[5] == "set up") == sorted(HOSTILE)
    expected = dict(zip(HOSTILE, (0.4, 0.4, 0.4, 0.2), strict=True)) | {"outside the stands": 0.5 + 3 * 0.2}
    assert lengths_km == approx(expected, abs=0.002)
    for name in HOSTILE[:3]:
        assert [sum(row[column] for row in felling if row[2] == name) for column in (3, 4)] == approx(
            [0.4, 80], rel=0.005
        )


def test_names_stay_text(hostile):
    book = openpyxl.load_workbook(hostile / "tables.xlsx")
    assert [row[1] for row in list(book["Stands"].values)[1:-1]] == HOSTILE
    assert [row[-1] for row in list(book["Stands"].values)[1:-1]] == HOSTILE
    both = [*book, *openpyxl.load_workbook(hostile / "catalogue.xlsx")]
    assert not [cell for sheet in both for row in sheet.rows for cell in row if cell.data_type == "f"]
