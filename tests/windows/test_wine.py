"""The portable zip for Windows, unpacked into a Cyrillic folder and run under Wine."""

import contextlib
import http.server
import json
import os
import pty
import re
import shutil
import subprocess
import threading
import zipfile
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
DEMO = ROOT / "fixtures" / "demo"
SHARE_READ, SHARE_ALL = 1, 7


def on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


class Wine:
    def __init__(self, home):
        self.home, self.folder = home, home / "Мои программы"
        zipfile.ZipFile(ROOT / "target" / "dist" / "lesovoz-windows.zip").extractall(self.folder)
        # As in a QGIS, these name the data of some other PROJ and GDAL.
        foreign = home / "QGIS"
        foreign.mkdir()
        (foreign / "proj.db").write_text("another version")
        self.environment = dict.fromkeys(
            ["PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH"], on_windows(foreign)
        )
        self.environment |= {
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "LANG": "C.UTF-8",
            "WINEPREFIX": str(home / "wine"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=;vcruntime140,vcruntime140_1=n",
            "GDAL_FILENAME_IS_UTF8": "NO",
        }
        (home / "wine").mkdir()
        subprocess.run(["wineserver", "--persistent"], env=self.environment, check=True)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(["wine", "wineboot", "--init"], env=self.environment, check=True, **quiet)
        library = home / "wine" / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
        if not library.exists():
            subprocess.run(["x86_64-w64-mingw32-gcc", "-shared", "-o", library, HERE / "prng.c"], check=True)
        subprocess.run(["x86_64-w64-mingw32-gcc", "-municode", "-o", home / "hold.exe", HERE / "hold.c"], check=True)

    def command(self, *arguments):
        words = (on_windows(own) if isinstance(own, Path) else own for own in arguments)
        return ["wine", self.folder / "lesovoz" / "lesovoz.exe", *words]

    def run(self, *arguments, status=0, given="", **more):
        done = subprocess.run(
            self.command(*arguments), env=self.environment | more, input=given, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    @contextlib.contextmanager
    def holding(self, file, sharing):
        command = ["wine", self.home / "hold.exe", on_windows(file), str(sharing)]
        with subprocess.Popen(command, env=self.environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
            assert holder.stdout.readline().strip() == b"held"
            yield


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    own = Wine(tmp_path_factory.mktemp("wine"))
    yield own
    subprocess.run(["wineserver", "--kill"], env=own.environment)


@pytest.fixture
def lease(wine, tmp_path):
    """Two quarters of the demo as a cp1251 shapefile in degrees, with the project that `init` writes."""
    folder = tmp_path / "Аренда на Кедровке"
    folder.mkdir()
    stands = folder / "выделы 2026.shp"
    fields = 'SELECT geom, KV, VYD, ZAPGA, SOSTAV AS "Состав" FROM stands WHERE KV IN (49, 50)'
    copy = ["ogr2ogr", "-lco", "ENCODING=CP1251", "-t_srs", "EPSG:4284", stands, DEMO / "lease.gpkg", "-sql", fields]
    subprocess.run(copy, check=True)
    stands.with_suffix(".cpg").unlink()
    shutil.make_archive(folder / "рельеф", "zip", DEMO, "dem.tif")
    layers = ["--stands", stands, "--dem", folder / "рельеф.zip", "--landings", "519450,6441700"]
    assert "Состав" in wine.run("init", *layers, "--out", folder / "проект.toml", "--lang", "ru")
    return folder


def npv(folder):
    return json.loads((folder / "summary.json").read_text())["npv"]


def assert_as_on_linux(wine, project):
    here, there = project.parent / "на Linux", project.parent / "на Windows"
    subprocess.run([os.environ["LESOVOZ"], "plan", project, "--out", here, "--quiet"], check=True)
    said = wine.run("plan", project, "--out", there)
    assert npv(there) == pytest.approx(npv(here), rel=0.001)
    assert sorted(own.name for own in there.iterdir()) == sorted(own.name for own in here.iterdir())
    return said


def test_the_demo_plans_as_on_linux(wine, tmp_path):
    wine.run("example", tmp_path / "учебный пример")
    assert_as_on_linux(wine, tmp_path / "учебный пример" / "project.toml")


def test_a_cyrillic_shapefile_plans_as_on_linux_and_says_so_in_russian_through_a_pipe(wine, lease):
    assert "Чистый дисконтированный доход" in assert_as_on_linux(wine, lease / "проект.toml")


@pytest.mark.parametrize("packing", ["ZSTD", "LERC", "LERC_ZSTD"])
def test_a_packed_geotiff_is_read(wine, lease, packing):
    dem = lease / "сжатый.tif"
    subprocess.run(["gdal_translate", "-q", "-co", f"COMPRESS={packing}", DEMO / "dem.tif", dem], check=True)
    wine.run("check", lease / "проект.toml", "--set", f"dem.path={dem.name}")


def test_the_console_shows_russian(wine, lease):
    terminal, console = pty.openpty()
    command = wine.command("check", lease / "проект.toml")
    process = subprocess.Popen(command, env=wine.environment, stdin=console, stdout=console, stderr=console)
    os.close(console)
    shown = b""
    with contextlib.suppress(OSError):
        while more := os.read(terminal, 65536):
            shown += more
    text = re.sub(r"\x1b\[[?\d;]*\w|\s", "", shown.decode())
    assert process.wait() == 0 and "выделы2026.shp" in text and "сосна" in text


def test_a_folder_is_planned_again_also_while_a_file_in_it_is_open(wine, lease):
    out = lease / "схема дорог"

    def plan(cost, status=0):
        options = ["--effort", "quick", "--set", f"stands.harvest_cost={cost}"]
        return wine.run("plan", lease / "проект.toml", "--out", out, *options, status=status)

    plan(1000)
    first = npv(out)
    plan(900)
    before = {own.name: own.read_bytes() for own in out.iterdir() if own.is_file()}
    assert npv(out) > first
    # Excel holds its file so.
    with wine.holding(out / "tables.xlsx", SHARE_READ):
        assert "tables.xlsx: файл открыт в другой программе" in plan(1000, status=1)
    assert {own.name: own.read_bytes() for own in out.iterdir() if own.is_file()} == before
    (out / "заметки.txt").write_text("mine")
    with wine.holding(out / "report.html", SHARE_ALL), wine.holding(out / "заметки.txt", SHARE_READ):
        plan(1000)
    assert npv(out) == first and (out / "report.html").read_bytes() != before["report.html"]


def test_the_commands_of_the_panel_answer(wine, lease):
    patch = json.dumps({"name": "Кедровка"}, ensure_ascii=False)
    assert json.loads(wine.run("edit", lease / "проект.toml", "--patch", given=patch))["values"]["name"] == "Кедровка"
    assert json.loads(wine.run("fields", lease / "выделы 2026.shp"))["fields"][3]["name"] == "Состав"
    wine.run("check", lease / "проект.toml", "--set", "stands.where=KV = 49")


def test_no_request_reaches_a_server(wine, lease):
    requests = []

    class Server(http.server.ThreadingHTTPServer):
        def verify_request(self, request, address):
            requests.append(address)
            return False

    with Server(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        subprocess.run(["gdalinfo", f"/vsicurl/{url}/a.tif"], capture_output=True, env={"PATH": os.environ["PATH"]})
        assert requests, "a GDAL that is not held back does reach it"
        requests.clear()
        subprocess.run(["gdalbuildvrt", "-q", lease / "whole.vrt", DEMO / "dem.tif"], check=True)
        for source in (
            f"/vsicurl/{url}/a.tif",
            f"{url}/a.tif",
            f"/vsicurl?url={url}/a.tif",
            f"/vsizip//vsicurl/{url}/a.zip/a.tif",
        ):
            remote = re.sub(
                "<SourceFilename.*", f"<SourceFilename>{source}</SourceFilename>", (lease / "whole.vrt").read_text()
            )
            (lease / "remote.vrt").write_text(remote)
            for path in ("remote.vrt", source):
                wine.run("check", lease / "проект.toml", "--set", f"dem.path={path}", status=1)
        grid = "+proj=utm +zone=46 +ellps=krass +nadgrids=absent.tif"
        network = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": url}
        wine.run("check", lease / "проект.toml", "--set", f"output.crs={grid}", status=1, **network)
        server.shutdown()
    assert requests == []


def test_the_zips_hold_all_that_the_program_needs_and_its_licences(wine):
    folder = wine.folder / "lesovoz"
    binaries = [folder / "lesovoz.exe", *folder.glob("*.dll")]
    headers = subprocess.run(
        ["x86_64-w64-mingw32-objdump", "-p", *binaries], check=True, capture_output=True, text=True
    )
    needed = {own.lower() for own in re.findall(r"DLL Name: (.*)", headers.stdout) if not own.startswith("api-ms-win-")}
    of_windows = "advapi32 bcrypt bcryptprimitives crypt32 iphlpapi kernel32 msvcrt ntdll ole32 secur32 shell32"
    of_windows += " user32 userenv ws2_32"
    assert needed - {own.name.lower() for own in binaries} <= {f"{name}.dll" for name in of_windows.split()}
    assert {"gdal.txt", "proj.txt", "geos.txt", "LGPL-2.1.txt", "rust-crates.txt"} <= set(
        os.listdir(folder / "licences")
    )
    carried = zipfile.ZipFile(ROOT / "target" / "dist" / "lesovoz-qgis-windows.zip")
    assert all(carried.read(f"lesovoz/program/{own.name}") == own.read_bytes() for own in binaries)
    assert "lesovoz/metadata.txt" in carried.namelist()
