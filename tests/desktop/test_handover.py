"""The panel and the algorithms give the program what the map shows, whatever its format, filter or system."""

import itertools
import json
import subprocess
import tomllib
import zipfile
from pathlib import Path
from types import ModuleType
from unittest.mock import MagicMock

import numpy
import pytest
from conftest import run_algorithm, summary_of
from osgeo import gdal
from qgis.PyQt.QtWidgets import QDialog, QFileDialog, QMainWindow, QMessageBox, QWidget

from qgis import core, gui

UTM = "EPSG:32646"
LANDING = [500_000, 6_000_200]
# Each stand has twice the stock of the one before, so a sum names its stands. The age is text.
STANDS = [
    {"N": 1, "V": 1000, "KIND": "pine", "AGE": "90", "TLU": "Б2"},
    {"N": 2, "V": 2000, "KIND": "Pine", "AGE": "120", "TLU": "В4"},
    {"N": 3, "V": 4000, "KIND": "birch", "AGE": "100", "TLU": "В4"},
    {"N": 4, "V": 8000, "KIND": None, "AGE": "40", "TLU": "Б2"},
]


def convert(source, target, *options):
    subprocess.run(["ogr2ogr", target, source, *options], check=True, capture_output=True)
    return target


def write_stands(file, *options):
    """Writes four squares of 400 m in a row, east of the landing."""

    def feature(stand):
        x, y = 499_700 + 400 * stand["N"], 6_000_000
        ring = [[x, y], [x + 400, y], [x + 400, y + 400], [x, y + 400], [x, y]]
        return {"type": "Feature", "properties": stand, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    draft = file.with_name("draft.json")
    crs = {"type": "name", "properties": {"name": UTM}}
    draft.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": list(map(feature, STANDS))}))
    return convert(draft, file, "-nln", "stands", *options)


def write_dem(file, driver="GTiff", crs=UTM):
    """Writes a plane under the stands that is 100 m high at the landing, and rises by 2 % to the east."""
    plane = gdal.GetDriverByName("MEM").Create("", 100, 60, 1, gdal.GDT_Float32)
    plane.SetGeoTransform([499_500, 30, 0, 6_001_100, 0, -30])
    plane.GetRasterBand(1).WriteArray(numpy.tile(90.3 + 0.6 * numpy.arange(100), (60, 1)))
    gdal.Translate(str(file), plane, format=driver, outputSRS=crs)
    return file


def write_project(folder, stands, more=""):
    file = folder / "project.toml"
    file.write_text(
        f'[landings]\npoints = [{LANDING}]\ncrs = "{UTM}"\n[stands]\npath = "{stands.name}"\nid = "N"\nvolume = "V"\n'
        f"price = 9000\n{more}\n[terrain]\ncell_m = 60\n"
    )
    return file


def on_map(address, condition=""):
    layer = core.QgsVectorLayer(str(address), "on the map", "ogr")
    assert layer.isValid() and (not condition or layer.setSubsetString(condition))
    return core.QgsProject.instance().addMapLayer(layer)


def features_of(plan, name):
    return list(core.QgsVectorLayer(f"{plan / 'plan.gpkg'}|layername={name}").getFeatures())


def assert_lies_on_the_plane(plan):
    points = [point for road in features_of(plan, "roads") for point in road.geometry().vertices()]
    misses = [point.z() - (100 + 0.02 * (point.x() - 500_000)) for point in points]
    assert len(misses) > 1 and numpy.median(numpy.abs(misses)) < 0.1


class Planner:
    """Uses a panel whose window is not shown. `refusals` gathers the texts of its message boxes."""

    def __init__(self, monkeypatch):
        from lesovoz.panel.dock import Panel

        self.monkeypatch = monkeypatch
        self.refusals = []
        monkeypatch.setattr(QMessageBox, "warning", lambda _parent, _title, text: self.refusals.append(text))
        monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Save)
        self.window = QMainWindow()
        canvas = gui.QgsMapCanvas(self.window)
        self.panel = Panel(MagicMock(mainWindow=lambda: self.window, mapCanvas=lambda: canvas))
        self.panel.effort.setCurrentIndex(0)
        self.document = self.panel.document

    def _pick(self, table, entry):
        editor = self.panel.findChild(QWidget, f"{table}.path")
        editor.offer_layers()
        assert editor.findData(entry) >= 0
        editor.setCurrentIndex(editor.findData(entry))
        editor.activated.emit(editor.currentIndex())

    def choose(self, table, layer):
        self._pick(table, layer.id())

    def choose_file(self, table, file):
        self.monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(file), ""))
        self.monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(file)], ""))
        self._pick(table, "from disk")

    def press(self, name):
        """Runs a command to its end, and returns the messages that the panel then lists."""
        self.panel.findChild(QWidget, name).click()
        assert not self.refusals
        self.panel.job.process.waitForFinished(120_000)
        messages = self.panel.messages
        assert not self.refusals and not messages.problems
        return "\n".join(messages.item(row).text() for row in range(messages.count()))

    def plan(self):
        self.press("plan")
        return self.panel.results.run().plan

    def planned_stock(self):
        return round(summary_of(self.plan())["volume_m3"])


@pytest.fixture
def planner(processing, monkeypatch):
    core.QgsProject.instance().clear()
    planner = Planner(monkeypatch)
    yield planner
    planner.panel.landing_tool.shut_down()
    planner.document.close()
    core.QgsProject.instance().clear()


@pytest.fixture
def opened(planner, tmp_path):
    """The planner has opened a project of the four stands."""
    planner.panel.open(write_project(tmp_path, write_stands(tmp_path / "first.gpkg")))
    return planner


@pytest.fixture(params=["en", "ru"])
def in_language(request, processing, monkeypatch):
    """Sets the plugin's language, and gives a function that picks the text in it."""
    from lesovoz import language

    monkeypatch.setattr(language, "is_russian", lambda: request.param == "ru")
    return language.tr


@pytest.mark.parametrize(
    ("extension", "condition", "stock"),
    [
        # SQLite tells the letter case in `=` but not in LIKE, compares text as text, and has functions.
        ("gpkg", "KIND = 'pine'", 1000),
        ("gpkg", "KIND LIKE 'PINE'", 3000),
        ("gpkg", "AGE >= '50'", 1000),
        ("gpkg", "ifnull(KIND, 'birch') GLOB 'b*'", 12_000),
        ("gpkg", "SELECT * FROM stands WHERE N > 2", 12_000),
        ("sqlite", "length(kind) = 4", 3000),
        ("shp", "AGE < '50'", 14_000),
        ("tab", "N IN (1, 4)", 9000),
    ],
)
def test_the_stands_that_a_filter_shows_are_cut(opened, tmp_path, extension, condition, stock):
    options = {"sqlite": ["-lco", "LAUNDER=NO"], "tab": ["-lco", "ENCODING=CP1251"]}.get(extension, [])
    layer = on_map(write_stands(tmp_path / f"stands.{extension}", *options), condition)
    assert sum(stand["V"] for stand in layer.getFeatures()) == stock
    opened.choose("stands", layer)
    assert opened.planned_stock() == stock


def test_hidden_stands_stay_in_the_copy_and_the_users_filter_holds_beside_the_maps(opened, tmp_path):
    opened.document.set(("stands", "where"), "N = 1 OR N > 2")
    layer = on_map(write_stands(tmp_path / "stands.gpkg"), "N < 4")
    for _ in range(2):
        opened.choose("stands", layer)
    assert opened.document.get(("stands", "where")) == "lesovoz_shown = 1 AND (N = 1 OR N > 2)"
    copy = core.QgsVectorLayer(str(tmp_path / opened.document.get(("stands", "path"))))
    assert [stand["lesovoz_shown"] for stand in copy.getFeatures()] == [1, 1, 1, 0]
    assert opened.planned_stock() == 1000 + 4000


def test_a_copy_follows_the_filter_and_the_edits_of_its_layer(opened, tmp_path):
    layer = on_map(write_stands(tmp_path / "stands.gpkg"), "N = 1")
    opened.choose("stands", layer)
    opened.press("check")
    assert opened.document.get(("stands", "path")) == "layers/stands-1.gpkg"
    layer.setSubsetString("N = 2")
    assert opened.planned_stock() == 2000
    layer.startEditing()
    layer.changeAttributeValue(2, layer.fields().indexOf("V"), 2500)
    assert opened.planned_stock() == 2500
    layer.rollBack()
    layer.setSubsetString("")
    assert opened.planned_stock() == 15_500
    assert opened.document.get(("stands", "path")) == "stands.gpkg" and not opened.document.get(("stands", "where"))


def test_a_scratch_layer_is_followed_after_a_new_project_is_saved(planner, tmp_path, monkeypatch):
    stands = core.QgsVectorLayer(str(write_stands(tmp_path / "stands.gpkg"))).materialize(core.QgsFeatureRequest())
    planner.choose("stands", core.QgsProject.instance().addMapLayer(stands))
    planner.document.set(("stands", "volume"), "V")
    planner.document.set(("stands", "price"), 9000)
    planner.document.set(("landings",), {"points": [LANDING], "crs": UTM})
    planner.document.save_as(tmp_path / "new.toml")
    stands.setSubsetString("N = 3")
    assert planner.planned_stock() == 4000


def test_a_filter_of_another_layer_leaves_its_hidden_features_out(opened, tmp_path):
    opened.choose("no_cut.1", on_map(write_stands(tmp_path / "strips.gpkg"), "KIND = 'pine'"))
    assert opened.planned_stock() == 14_000


def test_a_filter_that_is_set_after_the_choice_gets_a_warning(opened, in_language):
    words = in_language("choose the layer again", "выберите слой заново")
    assert words not in opened.press("check")
    (layer,) = core.QgsProject.instance().mapLayers().values()
    layer.setSubsetString("N = 1")
    assert words in opened.press("check") and words in opened.press("plan")
    opened.choose("stands", layer)
    assert words not in opened.press("plan") and opened.planned_stock() == 1000


@pytest.mark.parametrize("encoding", ["CP1251", "CP866"])
@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_copy_has_the_right_letters_where_qgis_has_not(opened, tmp_path, encoding, is_zipped):
    sql = "SELECT N, V, CONCAT('Сосняк брусничный ', TLU) AS TLU FROM draft"
    address = write_stands(tmp_path / "stands.shp", "-lco", f"ENCODING={encoding}", "-sql", sql)
    address.with_suffix(".cpg").unlink()
    if is_zipped:
        with zipfile.ZipFile(tmp_path / "sent.zip", "w") as archive:
            for file in tmp_path.glob("stands.*"):
                archive.write(file, f"lease/{file.name}")
        address = f"/vsizip/{tmp_path}/sent.zip/lease/stands.shp"
    opened.document.set(("stands", "where"), "TLU = 'Сосняк брусничный В4'")
    opened.choose("stands", on_map(address, "N > 2"))
    assert opened.planned_stock() == 4000


@pytest.mark.parametrize(
    ("extension", "is_on_map"), [*itertools.product(["gml", "sqlite", "geojson.gz"], [True, False]), ("csv", True)]
)
def test_a_layer_that_only_qgis_reads_is_copied(opened, tmp_path, extension, is_on_map):
    options = {"sqlite": ["-lco", "LAUNDER=NO"], "csv": ["-lco", "GEOMETRY=AS_WKT"]}.get(extension, [])
    file = write_stands(tmp_path / f"stands.{extension.removesuffix('.gz')}", *options, "-where", "N < 3")
    if extension.endswith(".gz"):
        subprocess.run(["gzip", file], check=True)
        file = tmp_path / f"stands.{extension}"
    if is_on_map:
        opened.choose("stands", on_map(file))
    else:
        opened.choose_file("stands", file)
    assert opened.document.get(("stands", "path")) == "layers/stands-1.gpkg"
    assert opened.planned_stock() == 3000


@pytest.mark.parametrize("extension", ["shp", "tab", "kml", "fgb", "geojson", "gdb", "gpkg"])
def test_a_layer_that_the_program_reads_is_not_copied(opened, tmp_path, extension):
    opened.choose("stands", on_map(write_stands(tmp_path / f"stands.{extension}")))
    assert opened.document.get(("stands", "path")) == f"stands.{extension}" and not opened.refusals
    opened.press("check")


def test_what_cannot_be_copied_is_refused_with_a_remedy(opened, tmp_path, in_language, monkeypatch):
    from lesovoz import raster_files

    several = write_stands(tmp_path / "several.sqlite")
    convert(tmp_path / "first.gpkg", several, "-update", "-nln", "more")
    opened.choose_file("stands", several)
    edited = on_map(write_stands(tmp_path / "stands.gpkg"), "N = 1")
    edited.startEditing()
    edited.deleteFeature(1)
    opened.choose("stands", edited)
    edited.rollBack()
    monkeypatch.setattr(raster_files, "MOST_COPIED_CELLS", 5999)
    opened.choose_file("dem", write_dem(tmp_path / "dem.nc", "netCDF"))
    remedies = [("Add the right one", "Добавьте нужный"), ("save the edits", "сохраните правки"), ("GeoTIFF",) * 2]
    assert all(in_language(*words) in text for words, text in zip(remedies, opened.refusals, strict=True))
    assert opened.document.get(("stands", "path")) == "first.gpkg" and "dem" not in opened.document.values


def dem_address(form, folder):
    """Writes the plane in one of the forms that QGIS opens, and returns the address of its layer."""
    if form in ("netCDF", "GPKG", "subdataset", "mosaic"):
        file = write_dem(folder / "dem.gpkg", "GPKG") if form == "GPKG" else write_dem(folder / "dem.nc", "netCDF")
        if form == "mosaic":
            gdal.BuildVRT(str(folder / "dem.vrt"), [str(file)])
        return {"subdataset": f'NETCDF:"{file}":Band1', "mosaic": str(folder / "dem.vrt")}.get(form, str(file))
    file = write_dem(folder / "dem.tif")
    if form == "gzip":
        subprocess.run(["gzip", file], check=True)
        return f"{file}.gz"
    with zipfile.ZipFile(folder / "рельеф.zip", "w") as archive:
        archive.write(file, "dem.tif")
        if form == "member":
            gdal.DEMProcessing(str(folder / "aspect.tif"), str(file), "aspect")
            archive.write(folder / "aspect.tif", "aspect.tif")
    return f"/vsizip/{folder}/рельеф.zip" + ("/dem.tif" if form == "member" else "")


DEM_FORMS = ["zip", "member", "gzip", "netCDF", "subdataset", "GPKG", "mosaic"]


@pytest.mark.parametrize("form", DEM_FORMS)
def test_the_panel_takes_any_dem_that_qgis_opens(opened, tmp_path, form):
    layer = core.QgsProject.instance().addMapLayer(core.QgsRasterLayer(dem_address(form, tmp_path), "dem"))
    opened.choose("dem", layer)
    assert_lies_on_the_plane(opened.plan())


def test_each_raster_format_that_is_not_copied_is_read(opened, tmp_path):
    from lesovoz.raster_files import RASTER_DRIVERS

    # GDAL cannot write the first three, and writes the others only on grids or with numbers of their own.
    unwritable = {"AIG", "GRASSASCIIGrid", "GXF", "DTED", "RMF", "SRTMHGT", "USGSDEM"}
    for driver in sorted(RASTER_DRIVERS - unwritable):
        usual_extension = gdal.GetDriverByName(driver).GetMetadataItem("DMD_EXTENSION")
        extension = "mpr" if driver == "ILWIS" else usual_extension or "sdat"
        file = write_dem(tmp_path / f"{driver}.{extension}", driver)
        opened.choose_file("dem", file)
        assert opened.document.get(("dem", "path")) == file.name
        opened.press("check")
    gdal.BuildVRT(str(tmp_path / "mosaic.vrt"), [str(tmp_path / "GTiff.tif")])
    opened.choose_file("dem", tmp_path / "mosaic.vrt")
    assert opened.document.get(("dem", "path")) == "mosaic.vrt"


def design(processing, folder, **values):
    project = write_project(folder, write_stands(folder / "first.gpkg"))
    run_algorithm(processing, "design", {"PROJECT": str(project), "EFFORT": 0, "OUTPUT": str(folder / "plan")} | values)
    return folder / "plan"


@pytest.mark.parametrize("form", DEM_FORMS)
def test_the_algorithms_take_any_dem_that_qgis_opens(processing, tmp_path, form):
    dem = core.QgsRasterLayer(dem_address(form, tmp_path), "dem")
    assert_lies_on_the_plane(design(processing, tmp_path, DEM=dem))


# This local system is UTM zone 46 with its origin 1 km further west, on a datum that is shifted by 200 m along the
# earth's axis. At 54° north that moves a point by 200 m × cos 54° = 117 m to the north.
LOCAL = "+proj=tmerc +lon_0=93 +k=0.9996 +x_0=499000 +ellps=WGS84 +towgs84=0,0,200 +units=m"


def misplaced_dem(folder):
    layer = core.QgsRasterLayer(str(write_dem(folder / "dem.tif", crs="EPSG:32645")), "dem")
    layer.setCrs(core.QgsCoordinateReferenceSystem(UTM))
    return core.QgsProject.instance().addMapLayer(layer)


def stands_in_local_system(folder, condition=""):
    layer = on_map(write_stands(folder / "stands.shp", "-a_srs", "EPSG:32645"), condition)
    layer.setCrs(core.QgsCoordinateReferenceSystem.fromProj(LOCAL))
    return layer


def assert_first_stand_is_shifted(plan):
    stands = core.QgsVectorLayer(f"{plan / 'plan.gpkg'}|layername=stands")
    to_utm = core.QgsCoordinateTransform(stands.crs(), core.QgsCoordinateReferenceSystem(UTM), core.QgsProject())
    centre = to_utm.transform(next(stands.getFeatures()).geometry().centroid().asPoint())
    assert (centre.x(), centre.y()) == pytest.approx((501_300, 6_000_317), abs=2)


@pytest.mark.parametrize("condition", ["", "N = 1"])
def test_the_panel_keeps_a_system_that_is_set_in_qgis(opened, tmp_path, condition):
    opened.document.set(("crs",), UTM)
    opened.choose("stands", stands_in_local_system(tmp_path, condition))
    opened.choose("dem", misplaced_dem(tmp_path))
    plan = opened.plan()
    assert_first_stand_is_shifted(plan)
    assert_lies_on_the_plane(plan)


def test_the_algorithms_keep_a_system_that_is_set_in_qgis(processing, tmp_path):
    stands = stands_in_local_system(tmp_path)
    strips = on_map(write_stands(tmp_path / "strips.shp", "-a_srs", "EPSG:32645", "-where", "N = 4"))
    strips.setCrs(stands.crs())
    plan = design(processing, tmp_path, STANDS=stands, NO_CUT=strips, DEM=misplaced_dem(tmp_path))
    assert_first_stand_is_shifted(plan)
    assert round(summary_of(plan)["volume_m3"]) == 7000


def test_the_algorithms_cut_the_stands_that_a_filter_shows(processing, tmp_path):
    stands = on_map(write_stands(tmp_path / "stands.gpkg"), "AGE < '50'")
    strips = on_map(write_stands(tmp_path / "strips.gpkg"), "KIND = 'Pine'")
    assert round(summary_of(design(processing, tmp_path, STANDS=stands, NO_CUT=strips))["volume_m3"]) == 12_000


@pytest.mark.parametrize("extension", ["tab", "mif", "kml", "dxf", "shp"])
def test_a_project_opens_on_a_format_with_pens_of_its_own(planner, tmp_path, extension):
    planner.panel.open(write_project(tmp_path, write_stands(tmp_path / f"stands.{extension}", "-skipfailures")))
    (layer,) = core.QgsProject.instance().mapLayers().values()
    assert layer.renderer().symbol().color().getRgb()[:3] == (90, 130, 80)


@pytest.mark.parametrize("extension", ["shp", "gpkg"])
def test_an_opened_layer_keeps_its_saved_style_and_gets_the_projects_system(planner, tmp_path, extension):
    file = write_stands(tmp_path / f"stands.{extension}")
    styled = core.QgsVectorLayer(str(file))
    pines = core.QgsRendererCategory("pine", core.QgsFillSymbol(), "Pine")
    styled.setRenderer(core.QgsCategorizedSymbolRenderer("KIND", [pines]))
    if extension == "gpkg":
        styled.saveStyleToDatabase("mine", "", True, "")
    else:
        styled.saveNamedStyle(str(file.with_suffix(".qml")))
    planner.panel.open(write_project(tmp_path, file, 'crs = "EPSG:32645"'))
    (layer,) = core.QgsProject.instance().mapLayers().values()
    assert layer.renderer().classAttribute() == "KIND" and layer.crs().authid() == "EPSG:32645"


def test_typing_refreshes_only_the_boxes_that_it_can_change(opened, monkeypatch):
    refreshed = set()
    for name, box in opened.panel.pages.boxes.items():
        monkeypatch.setattr(box, "refresh", lambda name=name: refreshed.add(name))
    opened.panel.findChild(QWidget, "terrain.max_grade_pct").insert("8")
    assert refreshed == {"terrain", "scenario"}


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("lesovoz_shown = 1", ""),
        ("lesovoz_shown = 1 and AGE > 80", "AGE > 80"),
        ("lesovoz_shown = 1 AND (A = 1) AND (B = 2)", "(A = 1) AND (B = 2)"),
        ("lesovoz_shown = 1 AND (A = ')' OR B = 2)", "A = ')' OR B = 2"),
        ("(AGE > 80)", "(AGE > 80)"),
    ],
)
def test_the_users_part_of_a_filter_is_found_again(processing, written, kept):
    from lesovoz.shown_stands import users_condition

    assert users_condition(written) == kept


def type_into(planner: Planner, key: str, text: str) -> None:
    editor = planner.panel.findChild(QWidget, key)
    editor.selectAll()
    editor.insert(text)


def saved_and_reopened(planner: Planner) -> dict:
    planner.document.save()
    planner.panel.open(planner.document.file)
    assert not planner.document.is_modified()
    return tomllib.loads(planner.document.file.read_text())


def test_an_empty_table_of_felling_rules_stays_until_it_is_switched_off(opened: Planner) -> None:
    box = opened.panel.findChild(QWidget, "table:felling")
    assert not box.isChecked()
    box.clicked.emit(True)
    type_into(opened, "felling.max_area_ha", "20")
    box.clicked.emit(False)
    assert "felling" not in opened.document.values
    box.clicked.emit(True)
    assert saved_and_reopened(opened)["felling"] == {"max_area_ha": 20}
    assert "KIND" in [
        action.text() for action in opened.panel.findChild(QWidget, "felling.max_area_ha").menu().actions()
    ]
    type_into(opened, "felling.max_area_ha", "")
    assert saved_and_reopened(opened)["felling"] == {} and box.isChecked()
    assert summary_of(opened.plan())["largest_opening_ha"] <= 50
    assert "Cutting areas" in [layer.name() for layer in core.QgsProject.instance().mapLayers().values()]
    box.clicked.emit(False)
    assert "felling" not in saved_and_reopened(opened)


def test_sections_and_their_allowable_cuts_are_typed_saved_and_reopened(opened: Planner) -> None:
    opened.panel.findChild(QWidget, "stands.section").edit_rule()
    rule = opened.panel.findChild(QDialog)
    rule.field.setCurrentText("KIND")
    rule.add_pair("pine", "хвойное")
    rule.default.setCurrentText("1.10")
    rule.accept()
    for text, cut in [
        ("5 000", 5000),
        ("хвойное = 10 000; 1.10 = 0", {"хвойное": 10_000, "1.10": 0}),
        ("900", 900),
        ("хвойное = 700; 1.10 = 0; ива = 5", {"хвойное": 700, "1.10": 0, "ива": 5}),
        ("хвойное = 700; 1.10 = 0", {"хвойное": 700, "1.10": 0}),
    ]:
        type_into(opened, "stages.allowable_cut_m3", text)
        saved = saved_and_reopened(opened)
        assert saved["stages"]["allowable_cut_m3"] == cut
    assert opened.panel.findChild(QWidget, "stages.allowable_cut_m3").text() == text
    assert saved["stands"]["section"] == {"field": "KIND", "map": {"pine": "хвойное"}, "default": "1.10"}
    assert opened.planned_stock() == 3000


def test_a_project_that_is_saved_elsewhere_keeps_its_recent_cuts_and_neighbours(opened: Planner) -> None:
    opened.document.set(("recent_cuts",), [{"path": "cuts.gpkg", "year": 2024}])
    opened.document.set(("links", "neighbours"), "next.csv")
    folder = opened.document.file.parent / "other"
    folder.mkdir()
    opened.document.save_as(folder / "moved.toml")
    saved = saved_and_reopened(opened)
    assert saved["recent_cuts"] == [{"path": "../cuts.gpkg", "year": 2024}]
    assert saved["links"] == {"neighbours": "../next.csv"}


def test_an_algorithm_takes_ages_and_felling_rules(processing: ModuleType, tmp_path: Path) -> None:
    project = write_project(tmp_path, write_stands(tmp_path / "stands.gpkg"))
    rules = {"AGE_FIELD": "AGE", "MIN_AGE": 81, "STAGE_COUNT": 2, "MAX_OPENING": 20, "GREEN_UP": 4}
    values = {"PROJECT": str(project), "STANDS": str(tmp_path / "stands.gpkg"), "EFFORT": 0, **rules}
    outputs, _ = run_algorithm(processing, "design", {**values, "OUTPUT": str(tmp_path / "plan")})
    summary = summary_of(tmp_path / "plan")
    assert summary["stands"]["immature"] == 1 and summary["largest_opening_ha"] <= 20
    assert "PLAN_CUTTING_AREAS" in outputs
