//! Nothing of the user's is lost, and no project reaches the network.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Command, Stdio};

use crate::lab::*;

fn planned() -> Lab {
    let lab = Lab::with_stands(&[(600.0, 0.0, 5000.0)], "");
    lab.run("plan project.toml --out out".split(' ')).ok();
    lab
}

fn snapshot(lab: &Lab) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let paths = std::fs::read_dir(lab.path("out"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths
        .filter_map(|path| Some((path.clone(), std::fs::read(path).ok()?)))
        .collect();
    files.sort();
    files
}

#[test]
fn only_files_that_lesovoz_wrote_are_replaced_or_removed() {
    let lab = planned();
    lab.write("out/notes.txt", "mine");
    lab.plan(&[]).ok();
    assert_eq!(snapshot(&lab).len(), 3);
    assert_eq!(lab.text("out/notes.txt"), "mine");
    lab.write("out/report.html", "mine");
    lab.run("plan project.toml --out out".split(' '))
        .refuses(&["report.html", "did not write"]);
    lab.run("plan project.toml --out .".split(' '))
        .refuses(&["stands.geojson", "an input"]);
    lab.run("evaluate project.toml --network out/plan.gpkg --out out --only gpkg".split(' '))
        .refuses(&["plan.gpkg", "an input"]);
    lab.run("plan project.toml --out project.toml".split(' '))
        .refuses(&["needs a folder"]);
}

#[test]
fn a_plan_that_qgis_holds_open_stays() {
    let lab = planned();
    lab.write("out/plan.gpkg-wal", "");
    let before = snapshot(&lab);
    lab.plan(&["stands.price=3000"])
        .refuses(&["plan.gpkg", "open in QGIS"]);
    assert!(snapshot(&lab) == before);
}

#[test]
fn a_full_disk_leaves_the_earlier_plan() {
    let lab = planned();
    let before = snapshot(&lab);
    for only in ["gpkg", "qgis", "geojson,report", "tables"] {
        let script = format!(
            "trap '' XFSZ; ulimit -f 8; exec \"$0\" plan project.toml --out out --set stands.price=3000 --only {only} --threads 1 \"$@\""
        );
        let mut command = Command::new("sh");
        command
            .args(["-c", &script, env!("CARGO_BIN_EXE_lesovoz")])
            .current_dir(lab.path(""));
        command.env_remove("LANGUAGE").env("LC_ALL", "C");
        Run::of(command).refuses(&["cannot be written: the disk is full"]);
        assert!(snapshot(&lab) == before);
    }
}

#[test]
fn ctrl_c_and_a_kill_leave_the_earlier_plan() {
    let lab = planned();
    lab.run(["example", "demo"]).ok();
    let before = snapshot(&lab);
    for (signal, status) in [("INT", Some(130)), ("KILL", None)] {
        let mut child = lab
            .command()
            .args("plan demo/project.toml --out out --effort thorough --progress-lines".split(' '))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        lines.find(|line| line.as_ref().unwrap().contains("sketching"));
        lab.tool(&format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().code(), status);
        assert!(snapshot(&lab) == before);
    }
    lab.plan(&[]).ok();
}

#[test]
fn a_plan_that_a_kill_left_half_swapped_is_still_a_start() {
    let lab = planned();
    let npv = lab.figure("npv");
    for command in [
        "plan project.toml --from out --out out --effort quick --only gpkg",
        "evaluate project.toml --network out/plan.gpkg --out priced --only summary",
    ] {
        // This is how the folder is once the old files have gone out, and before any new one is in.
        lab.tool("cd out/.lesovoz; mkdir old new; cp files.json pending.json; cp ../*.* new; mv ../summary.json ../plan.gpkg old");
        lab.run(command.split(' ')).ok();
        assert_near(lab.figure("npv"), npv, 1e-6);
    }
}

#[test]
fn a_project_cannot_reach_the_network_or_run_a_program() {
    let (lab, server) = (planned(), TcpListener::bind("127.0.0.1:0").unwrap());
    let url = format!("http://{}/dem.tif", server.local_addr().unwrap());
    let (heard, calls) = std::sync::mpsc::channel();
    std::thread::spawn(move || server.incoming().try_for_each(|_| heard.send(())));
    let vrt = |band: String| {
        let place = "<SRS>EPSG:32646</SRS><GeoTransform>499000,30,0,6501000,0,-30</GeoTransform>";
        lab.write("dem.vrt", format!("<VRTDataset rasterXSize='90' rasterYSize='90'>{place}<VRTRasterBand dataType='Float32' band='1' {band}</VRTRasterBand></VRTDataset>"));
        lab.plan(&["dem.path=dem.vrt"]).refuses(&["dem.vrt"]);
    };
    for prefix in [
        "",
        "/vsicurl/",
        "/vsicurl_streaming/",
        "/vsicurl?url=",
        "/vsizip//vsicurl/",
        "/vsigzip//vsicurl/",
        "WMS:",
        "vrt:///vsicurl/",
    ] {
        lab.plan(&[&format!("dem.path={prefix}{url}")])
            .refuses(&["dem.tif"]);
        vrt(format!(
            "><SimpleSource><SourceFilename>{prefix}{url}</SourceFilename></SimpleSource>"
        ));
    }
    let code = "<PixelFunctionCode>def f(*all, **named): open('ran', 'w')</PixelFunctionCode>";
    vrt(format!(
        "subClass='VRTDerivedRasterBand'><PixelFunctionType>f</PixelFunctionType><PixelFunctionLanguage>Python</PixelFunctionLanguage>{code}"
    ));
    lab.write("remote.vrt", format!("<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>{url}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"));
    lab.plan(&["stands.path=remote.vrt"])
        .refuses(&["remote.vrt"]);
    lab.plan(&[&format!("crs={url}")]).refuses(&["crs"]);
    lab.write(
        "stands.geojson",
        lab.text("stands.geojson").replace(
            r#"{"type":"name","properties":{"name""#,
            &format!(r#"{{"type":"link","properties":{{"href":"{url}","name""#),
        ),
    );
    lab.plan(&[]).ok();
    let mut with_grid = lab.command();
    with_grid.args([
        "check",
        "project.toml",
        "--set",
        "output.crs=+proj=utm +zone=46 +ellps=krass +nadgrids=absent.tif",
    ]);
    with_grid
        .args(["--set", "stands.crs=EPSG:32646"])
        .env("PROJ_NETWORK", "ON")
        .env("PROJ_NETWORK_ENDPOINT", &url);
    Run::of(with_grid).says(&["+nadgrids=absent.tif"]);
    assert!(calls.try_recv().is_err() && !lab.path("ran").exists());
}
