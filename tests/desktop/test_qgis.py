import os
import re
import subprocess

import pytest
from conftest import DEMO, HOSTILE, ROOT, run_algorithm, sheets, summary_of

from qgis import core

pytestmark = pytest.mark.usefixtures("application")


def is_styled(layer):
    """Whether the layer has our rules, and they draw every feature."""
    renderer, context = layer.renderer().clone(), core.QgsRenderContext()
    context.expressionContext().appendScope(core.QgsExpressionContextUtils.layerScope(layer))
    renderer.startRender(context, layer.fields())
    drawn = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        drawn.append(renderer.willRenderFeature(feature, context))
    renderer.stopRender(context)
    return renderer.type() == "RuleRenderer" and all(drawn)


def open_project(folder):
    project = core.QgsProject.instance()
    project.clear()
    assert project.read(str(folder / "plan.qgs"))
    return project


def test_a_moved_project_opens_styled_and_prints(demo, tmp_path):
    project = open_project(demo)
    layers = list(project.mapLayers().values())
    names = ("roads", "quarters", "right_of_way", "cutting_areas", "recent_cuts")
    assert {f"lesovoz_plan_{name}" for name in names} <= set(project.mapLayers())
    assert all(layer.isValid() and str(demo) in layer.source() and layer.crs() == project.crs() for layer in layers)
    assert all(is_styled(layer) for layer in layers if isinstance(layer, core.QgsVectorLayer))
    assert project.crs().authid() == "EPSG:32646"

    themes = project.mapThemeCollection()
    visible = [themes.mapThemeVisibleLayers(name) for name in themes.mapThemes()]
    roads = sorted(layer.featureCount() for shown in visible for layer in shown if "layername=roads" in layer.source())
    assert len(roads) == 4 and 0 < roads[0] < roads[1] < roads[2] == roads[3]

    layout = project.layoutManager().layoutByName("A3")
    assert all(layout.itemById(name) for name in ("map", "title", "legend", "scale", "north", "crs"))
    exporter = core.QgsLayoutExporter(layout)
    assert exporter.exportToPdf(str(tmp_path / "map.pdf"), exporter.PdfExportSettings()) == exporter.Success
    assert (tmp_path / "map.pdf").stat().st_size > 100_000


def printed_words(layout, file):
    exporter = core.QgsLayoutExporter(layout)
    settings = exporter.PdfExportSettings()
    settings.textRenderFormat = core.QgsRenderContext.TextFormatAlwaysText
    assert exporter.exportToPdf(str(file), settings) == exporter.Success
    return subprocess.run(["pdftotext", "-raw", file, "-"], check=True, capture_output=True, text=True).stdout


def test_a_row_of_the_table_is_found_on_a_page_of_the_atlas(wide, tmp_path):
    layouts = open_project(wide).layoutManager()
    pages = layouts.layoutByName("Atlas")
    assert pages.atlas().beginRender() and pages.atlas().count() == 3 and pages.atlas().seekTo(1)
    assert pages.itemById("map").scale() == pytest.approx(25_000, rel=0.001) and pages.itemById("key")
    page, overview = (
        printed_words(pages, tmp_path / "page.pdf"),
        printed_words(layouts.layoutByName("A3"), tmp_path / "all.pdf"),
    )
    felling = next(rows for rows in sheets(wide / "tables.xlsx") if "Gross conifer stock, m³" in rows[0])
    road, quarter, stand = next(row[:3] for row in felling if str(row[1]) == "105")
    assert all(str(word) in page for word in (road.split()[0], quarter, stand, "Sheet 2 of 3", "510000"))
    # The landing is on the first page, and the overview is too small for the numbers of stands.
    assert "Landings" not in page and overview.count("Landings") == 1 and str(stand) not in overview.split()


def test_the_geopackage_carries_styles_and_aliases(demo):
    for name in ("roads", "loads", "parts", "stands", "crossings", "landings", "cutting_areas", "recent_cuts"):
        layer = core.QgsVectorLayer(f"{demo / 'plan.gpkg'}|layername={name}", name, "ogr")
        assert is_styled(layer) and layer.fields()[1].alias()


def test_names_stay_text(hostile):
    project = open_project(hostile)
    assert project.title() == " ".join(HOSTILE)
    assert "1+1 %]" in project.layoutManager().layoutByName("A3").itemById("title").currentText()
    assert is_styled(project.mapLayer("lesovoz_plan_roads"))


def test_the_sheet_shows_the_ground_of_each_machine(steep, tmp_path):
    project = open_project(steep)
    for name in ("machine_ground", "cable_lines", "loading_points"):
        layer = project.mapLayer(f"lesovoz_plan_{name}")
        assert layer.featureCount() > 0 and is_styled(layer)
        assert project.layerTreeRoot().findLayer(layer).isVisible()
    words = printed_words(project.layoutManager().layoutByName("A3"), tmp_path / "sheet.pdf")
    assert all(text in words for text in ("skidder (not hatched)", "a'b\"&", "Cable lines", "Loading points"))


def test_loading_points_are_hidden_without_machines(wide):
    assert not open_project(wide).layerTreeRoot().findLayer("lesovoz_plan_loading_points").isVisible()


def demo_layer(name):
    return core.QgsVectorLayer(f"{DEMO / 'lease.gpkg'}|layername={name}", name, "ogr")


def test_design_from_a_selection_then_evaluate_a_memory_layer(processing, tmp_path):
    stands = core.QgsProject.instance().addMapLayer(demo_layer("stands"))
    stands.selectByExpression("KV = 49")
    form = {
        "STANDS": core.QgsProcessingFeatureSourceDefinition(stands.id(), True),
        "LANDINGS": demo_layer("landings").materialize(core.QgsFeatureRequest()),
        "ROADS": demo_layer("roads"),
        "DEM": str(DEMO / "dem.tif"),
        "VOLUME_FIELD": "ZAPGA",
        "PER_HA": True,
        "PRICE": 2500,
        "SPUR_BUILD": 800_000,
    }
    feedback, steps = core.QgsProcessingFeedback(), []
    feedback.progressChanged.connect(steps.append)
    outputs, layers = run_algorithm(
        processing, "design", form | {"EFFORT": 0, "OUTPUT": str(tmp_path / "plan")}, feedback
    )
    planned = summary_of(tmp_path / "plan")
    assert sum(planned["stands"].values()) == stands.selectedFeatureCount()
    assert planned["revenue"] == pytest.approx(2500 * planned["volume_m3"]) and planned["new_road_km"] > 0
    assert len(layers) == 4 and all(map(is_styled, layers)) and steps[-1] == 100

    edited = core.QgsVectorLayer(outputs["PLAN_ROADS"], "roads", "ogr").materialize(core.QgsFeatureRequest())
    more = {"NETWORK": edited, "AGAINST": str(tmp_path / "plan"), "OUTPUT": str(tmp_path / "priced")}
    _, layers = run_algorithm(processing, "evaluate", form | more)
    assert summary_of(tmp_path / "priced")["npv"] == pytest.approx(planned["npv"], rel=0.001)
    assert len(layers) == 5 and all(map(is_styled, layers))


def test_a_layer_beside_a_project_overrides_it(processing, tmp_path):
    stands = demo_layer("stands").materialize(core.QgsFeatureRequest().setFilterExpression("KV = 49"))
    values = {"PROJECT": str(DEMO / "project.toml"), "STANDS": stands, "EFFORT": 0, "OUTPUT": str(tmp_path / "plan")}
    run_algorithm(processing, "design", values)
    planned = summary_of(tmp_path / "plan")
    assert sum(planned["stands"].values()) == stands.featureCount()
    assert planned["species"] and len(planned["stages"]) == 3


def test_a_rate_of_skidding_goes_to_the_first_machine(processing, tmp_path):
    project = tmp_path / "project.toml"
    project.write_text(
        f"[stands]\npath = '{DEMO / 'lease.gpkg'}'\nlayer = 'stands'\nwhere = 'KV = 49 AND VYD < 4'\n"
        "volume_per_ha = 'ZAPGA'\n[landings]\npoints = [[519450, 6441700]]\n[[machine]]\nname = 'skidder'\n"
    )
    values = {"PROJECT": str(project), "SKID_DISTANCE": 250, "EFFORT": 0, "OUTPUT": str(tmp_path / "plan")}
    run_algorithm(processing, "design", values)
    assert summary_of(tmp_path / "plan")["inputs"]["keys"]["machine.skidder.max_distance_m"] == 250


def test_cancel_stops_the_program(processing, tmp_path):
    feedback = core.QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    values = {"PROJECT": str(DEMO / "project.toml"), "EFFORT": 2, "OUTPUT": str(tmp_path / "plan")}
    assert run_algorithm(processing, "design", values, feedback)[1] == []
    assert not (tmp_path / "plan" / "summary.json").exists()


def test_the_panel_prints_an_atlas_as_one_file(processing, wide, monkeypatch):
    from unittest.mock import MagicMock

    from lesovoz.panel import sheets

    monkeypatch.setattr(sheets, "QProgressDialog", MagicMock())
    files = sheets.print_sheets(wide, None)
    texts = [subprocess.run(["pdfinfo", file], check=True, capture_output=True, text=True).stdout for file in files]
    assert [re.search(r"Pages: +(\d+)", text)[1] for text in texts] == ["1", "3"]


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("number", "2 400 000", 2_400_000),
        ("number", "0.002", 0.002),
        # In English that is no number, and Check says so.
        ("number", "2,5", "2,5"),
        ("value", "0; -60", [0, -60]),
        ("value", "ZAP", "ZAP"),
        ("text", "2026", "2026"),
        ("composition", "MR1 : KF1; MR2 : KF2", [["MR1", "KF1"], ["MR2", "KF2"]]),
        ("join_fields", "KV = Квартал; NOM", [["KV", "Квартал"], "NOM"]),
        ("points", "519450.5  6441700; 1  2", [[519450.5, 6441700], [1, 2]]),
        ("literal", "[[1, 2]]", [[1, 2]]),
    ],
)
def test_what_is_typed_is_what_is_shown(processing, kind, text, value):
    from lesovoz.panel.notation import text_of, value_of

    assert value_of(text, kind, {}) == value and text_of(value, kind, {}) == text


def test_enums_are_written_as_qt_6_needs_them():
    from qgis.PyQt import QtCore, QtGui, QtWidgets, sip

    from qgis import gui

    classes = {name: own for module in (core, gui, QtCore, QtGui, QtWidgets) for name, own in vars(module).items()}
    enum_type, seen = type(QtCore.Qt.AlignmentFlag), 0
    for file in (ROOT / "qgis").rglob("*.py"):
        text = file.read_text()
        assert not re.search(r"(from|import) PyQt\d|\.exec_\(|QVariant", text), file
        for name, member in re.findall(r"\b(Q\w+)\.(\w+)", text):
            if isinstance(classes.get(name), sip.wrappertype):
                seen += 1
                assert not isinstance(type(getattr(classes[name], member)), enum_type), f"{file}: {name}.{member}"
    assert seen > 50


def test_errors_are_shown_as_they_are(processing, tmp_path):
    from processing.core.ProcessingConfig import ProcessingConfig

    values = {"PROJECT": str(DEMO / "project.toml"), "MAX_GRADE": -1, "OUTPUT": str(tmp_path / "plan")}
    for program, words in [(str(DEMO / "dem.tif"), "cargo install"), (os.environ["LESOVOZ"], "terrain.max_grade_pct")]:
        ProcessingConfig.setSettingValue("LESOVOZ_PROGRAM", program)
        with pytest.raises(core.QgsProcessingException, match=words):
            run_algorithm(processing, "design", values)
