import os
import sys
import zipfile
from pathlib import Path

import pytest
from conftest import DEMO, HOSTILE, summary_of

from qgis import core

ZIP = Path(__file__).parents[2] / "target" / "dist" / "lesovoz-qgis.zip"


@pytest.fixture(scope="module", autouse=True)
def application(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis")
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(home), XDG_CONFIG_HOME=str(home))
    application = core.QgsApplication([], False)
    application.initQgis()
    yield application
    core.QgsProject.instance().clear()


@pytest.fixture(scope="module")
def processing(application, tmp_path_factory):
    plugins = tmp_path_factory.mktemp("plugins")
    zipfile.ZipFile(ZIP).extractall(plugins)
    sys.path[:0] = [str(plugins), str(Path(application.pkgDataPath()) / "python" / "plugins")]
    import lesovoz
    import processing
    from processing.core.ProcessingConfig import ProcessingConfig

    ProcessingConfig.initialize()
    plugin = lesovoz.classFactory(None)
    plugin.initGui()
    ProcessingConfig.setSettingValue("LESOVOZ_PROGRAM", os.environ["LESOVOZ"])
    yield processing
    plugin.unload()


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
    assert len(layers) == 6 + 3 * 3 + 6 + 1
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


def test_the_geopackage_carries_styles_and_aliases(demo):
    for name in ("roads", "loads", "parts", "stands", "crossings", "landings"):
        layer = core.QgsVectorLayer(f"{demo / 'plan.gpkg'}|layername={name}", name, "ogr")
        assert is_styled(layer) and layer.fields()[1].alias()


def test_names_stay_text(hostile):
    project = open_project(hostile)
    assert project.title() == " ".join(HOSTILE)
    assert "1+1 %]" in project.layoutManager().layoutByName("A3").itemById("title").currentText()
    assert is_styled(project.mapLayer("lesovoz_plan_roads"))


def demo_layer(name):
    return core.QgsVectorLayer(f"{DEMO / 'lease.gpkg'}|layername={name}", name, "ogr")


def run(processing, name, values, feedback=None):
    context = core.QgsProcessingContext()
    context.setProject(core.QgsProject.instance())
    outputs = processing.run(f"lesovoz:{name}", values, lambda *_: None, feedback, context)
    return outputs, [context.takeResultLayer(own) for own in context.layersToLoadOnCompletion()]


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
    outputs, layers = run(processing, "design", form | {"EFFORT": 0, "OUTPUT": str(tmp_path / "plan")}, feedback)
    planned = summary_of(tmp_path / "plan")
    assert sum(planned["stands"].values()) == stands.selectedFeatureCount()
    assert planned["revenue"] == pytest.approx(2500 * planned["volume_m3"]) and planned["new_road_km"] > 0
    assert len(layers) == 4 and all(map(is_styled, layers)) and steps[-1] == 100

    edited = core.QgsVectorLayer(outputs["PLAN_ROADS"], "roads", "ogr").materialize(core.QgsFeatureRequest())
    more = {"NETWORK": edited, "AGAINST": str(tmp_path / "plan"), "OUTPUT": str(tmp_path / "priced")}
    _, layers = run(processing, "evaluate", form | more)
    assert summary_of(tmp_path / "priced")["npv"] == pytest.approx(planned["npv"], rel=0.001)
    assert len(layers) == 5 and all(map(is_styled, layers))


def test_cancel_stops_the_program(processing, tmp_path):
    feedback = core.QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    values = {"PROJECT": str(DEMO / "project.toml"), "EFFORT": 2, "OUTPUT": str(tmp_path / "plan")}
    assert run(processing, "design", values, feedback)[1] == []
    assert not (tmp_path / "plan" / "summary.json").exists()


def test_errors_are_shown_as_they_are(processing, tmp_path):
    from processing.core.ProcessingConfig import ProcessingConfig

    values = {"PROJECT": str(DEMO / "project.toml"), "MAX_GRADE": -1, "OUTPUT": str(tmp_path / "plan")}
    for program, words in [(str(DEMO / "dem.tif"), "cargo install"), (os.environ["LESOVOZ"], "terrain.max_grade_pct")]:
        ProcessingConfig.setSettingValue("LESOVOZ_PROGRAM", program)
        with pytest.raises(core.QgsProcessingException, match=words):
            run(processing, "design", values)
