//! Coordinate systems and rasters, against the clean lease.

use serde_json::{Value, json};

use crate::file_forms::Lease;
use crate::lab::*;

const SHAPEFILE: &str = "stands.path=s.shp";
const LOCAL: &str = "+proj=tmerc +lon_0=93.1 +lat_0=58 +x_0=250000 +ellps=WGS84";

fn reproject(lease: &Lease, options: &str) {
    lease.lab.tool(&format!(
        "ogr2ogr s.shp stands.geojson -lco ENCODING=UTF-8 {options}"
    ));
}

#[test]
fn stands_in_any_system_are_measured_on_the_ground() {
    let lease = Lease::new("[rivers]\npath = 'rivers.geojson'");
    lease.lab.write(
        "project.toml",
        lease
            .lab
            .text("project.toml")
            .replace("crs = 'EPSG:32646'", ""),
    );
    for system in [
        "EPSG:4326",
        "EPSG:3857",
        "'+proj=utm +zone=46 +datum=WGS84 +units=us-ft'",
    ] {
        reproject(&lease, &format!("-t_srs {system}"));
        lease
            .assert_same(&[SHAPEFILE])
            .says(&["EPSG:32646", "not in true metres"]);
    }
    reproject(&lease, &format!("-t_srs '{LOCAL}'"));
    lease
        .assert_close(&[SHAPEFILE, "landings.crs=EPSG:32646"], 0.003)
        .says(&["that of the stands"]);
    lease
        .lab
        .plan(&[SHAPEFILE, "crs=EPSG:3857"])
        .refuses(&["true to scale", "EPSG:32646"]);
}

#[test]
fn a_missing_prj_is_inferred_or_asked_for() {
    let lease = Lease::new("[rivers]\npath = 'rivers.geojson'");
    for options in ["", "-t_srs EPSG:4326"] {
        reproject(&lease, &format!("{options}; rm s.prj"));
        lease
            .assert_same(&[SHAPEFILE])
            .says(&["s.shp has no coordinate system"]);
    }
    reproject(&lease, &format!("-t_srs '{LOCAL}'; rm s.prj"));
    lease
        .lab
        .plan(&[SHAPEFILE])
        .refuses(&["s.shp", "stands.crs"]);
    lease.assert_same(&[SHAPEFILE, &format!("stands.crs={LOCAL}")]);
}

#[test]
fn a_lease_with_no_system_at_all_is_planned_in_metres() {
    let lease = Lease::new("");
    lease.lab.write(
        "project.toml",
        lease
            .lab
            .text("project.toml")
            .replace("crs = 'EPSG:32646'", ""),
    );
    reproject(&lease, "; rm s.prj");
    lease
        .assert_same(&[SHAPEFILE, "--only", "geojson,qgis,report"])
        .says(&["taken for metres"]);
}

#[test]
fn swapped_axes_and_a_wrong_zone() {
    let lease = Lease::new("[rivers]\npath = 'rivers.geojson'");
    let swap = "-a_srs EPSG:4326 -dialect sqlite -sql 'select SwapCoords(geometry), PORODA, V from stands'";
    lease.lab.tool(&format!("ogr2ogr degrees.gpkg stands.geojson -t_srs EPSG:4326 -lco GEOMETRY_NAME=geometry; ogr2ogr s.shp degrees.gpkg -lco ENCODING=UTF-8 {swap}"));
    lease.assert_same(&[SHAPEFILE]).says(&["swapped"]);
    lease
        .lab
        .tool("ogr2ogr r.shp rivers.geojson -a_srs EPSG:32647");
    lease
        .lab
        .plan(&["rivers.path=r.shp"])
        .refuses(&["r.shp", "does not overlap", "rivers.crs"]);
    lease.assert_same(&["rivers.path=r.shp", "rivers.crs=EPSG:32646"]);
    lease.lab.tool(
        "ogr2ogr r.shp rivers.geojson -a_srs EPSG:32646 -dialect sqlite -sql 'select SwapCoords(geometry) from rivers'",
    );
    lease
        .lab
        .plan(&["rivers.path=r.shp"])
        .refuses(&["rivers.swap_xy"]);
    lease.assert_same(&["rivers.path=r.shp", "rivers.swap_xy=true"]);
}

#[test]
fn forms_of_dem() {
    let lease = Lease::new("[dem]\npath = 'dem.tif'");
    lease.lab.tool(
        "gdalwarp -q -r bilinear -dstnodata nan -t_srs EPSG:4326 dem.tif degrees.tif
        gdalwarp -q -r bilinear -tr 10 10 dem.tif fine.tif
        gdal_translate -q -ot Int16 -scale 200 400 0 20000 -a_scale 0.01 -a_offset 200 dem.tif scaled.tif
        gdal_translate -q -ot Int32 dem.tif whole.tif
        gdal_translate -q -scale 0 0.3048 0 1 dem.tif feet.tif; gdal_translate -q -of VRT feet.tif feet.vrt
        sed -i 's|<ColorInterp>|<UnitType>ft</UnitType>&|' feet.vrt
        gdal_translate -q -of VRT -srcwin -30000 -30000 60000 60000 -a_nodata -9999 dem.tif vast.vrt
        mkdir tiles; gdal_translate -q -srcwin 0 0 40 90 dem.tif tiles/a.tif; gdal_translate -q -srcwin 40 0 50 90 dem.tif tiles/b.tif",
    );
    for path in [
        "scaled.tif",
        "feet.vrt",
        "vast.vrt",
        "tiles",
        "tiles/*.tif",
        "['tiles/a.tif', 'tiles/b.tif']",
    ] {
        lease.assert_close(&[&format!("dem.path={path}")], 1e-4);
    }
    lease.assert_close(&["dem.path=feet.tif", "dem.unit=ft"], 1e-4);
    for path in ["degrees.tif", "fine.tif", "whole.tif"] {
        lease.assert_close(&[&format!("dem.path={path}")], 0.005);
    }
    lease
        .lab
        .tool("gdalwarp -q -t_srs '+proj=utm +zone=46 +datum=WGS84 +units=ft' dem.tif unclear.tif");
    lease
        .lab
        .plan(&["dem.path=unclear.tif"])
        .refuses(&["unclear.tif", "dem.unit"]);
}

#[test]
fn every_spelling_of_nodata_is_the_same_hole() {
    let lab = Lab::with_stands(
        &[(800.0, 0.0, 9000.0)],
        &format!("{ONE_CLASS}[dem]\npath = 'dem.tif'"),
    );
    let holed = |nodata: f64| {
        lab.dem(30.0, 60, move |x, y| {
            if (380.0..430.0).contains(&x) && y < 290.0 {
                nodata
            } else {
                300.0
            }
        })
    };
    holed(-9999.0);
    lab.tool("gdalwarp -q -srcnodata -9999 -dstnodata nan dem.tif nan.tif; gdal_translate -q -a_nodata -9999 dem.tif declared.tif");
    holed(-32768.0);
    for cell in ["terrain.cell_m=30", "terrain.cell_m=40"] {
        let npvs = ["nan.tif", "declared.tif", "dem.tif"]
            .map(|path| lab.npv(&[&format!("dem.path={path}"), cell]));
        assert!(npvs[0] == npvs[1] && npvs[1] == npvs[2]);
        // Round the end of the hole, by about 500 m each way.
        assert_near(lab.figure("new_road_km"), 1.0, 0.06);
    }
}

#[test]
fn a_system_without_a_datum_is_named_with_the_text_that_mends_it() {
    let lease = Lease::new("");
    let local = "+proj=tmerc +lon_0=93 +x_0=250000 +ellps=krass";
    let shift = "+towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22";
    reproject(
        &lease,
        &format!(
            "-t_srs '{local} {shift}'; gdalsrsinfo -o wkt_esri --single-line '{local}' > s.prj"
        ),
    );
    let said = lease
        .lab
        .quick(&[SHAPEFILE])
        .says(&["s.shp", "no datum shift", "120 m"])
        .stderr;
    let mend = said
        .split("stands.crs = \"")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    lease
        .assert_close(&[SHAPEFILE, &format!("stands.crs={mend}")], 1e-4)
        .never_says("datum");
    for known in ["EPSG:28416".to_string(), format!("'{LOCAL}'")] {
        reproject(&lease, &format!("-t_srs {known}"));
        lease.assert_close(&[SHAPEFILE], 1e-4).never_says("datum");
    }
}

#[test]
fn a_lease_across_180_degrees_is_planned_and_its_geojson_is_cut_there() {
    let lab = Lab::new();
    let stand = |west: f64, east: f64| {
        let ring = [
            [west, 66.0],
            [east, 66.0],
            [east, 66.002],
            [west, 66.002],
            [west, 66.0],
        ];
        json!({ "type": "Feature", "properties": { "V": 9000 }, "geometry": { "type": "Polygon", "coordinates": [ring] } })
    };
    let stands = [stand(179.998, -179.997), stand(-179.982, -179.978)];
    lab.write(
        "stands.geojson",
        json!({ "type": "FeatureCollection", "features": stands }).to_string(),
    );
    lab.write(
        "project.toml",
        format!("{PROJECT}{ONE_CLASS}[dem]\npath = 'tiles'"),
    );
    lab.edit("[[500000, 6500000]]", "[[179.98, 66.001]]\ncrs = 4326");
    lab.tool(
        "mkdir tiles; tile() { gdal_create -q -outsize 200 200 -burn 90 -a_srs EPSG:4326 -a_ullr $1 66.1 $2 65.9 tiles/$1.tif; }
        tile 179.8 180; tile -180 -179.8",
    );
    lab.quick(&["--only", "geojson"]).never_says("nodata");
    // A degree of longitude is 45.40 km there.
    assert_near(lab.figure("new_road_km"), 0.04 * 45.40, 0.005);
    let parts = |layer: &str| -> Vec<Value> {
        let all: Value =
            serde_json::from_slice(&lab.read(&format!("out/{layer}.geojson"))).unwrap();
        let shapes = all["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(|own| &own["geometry"]);
        shapes
            .flat_map(|shape| match shape["type"].as_str().unwrap() {
                "LineString" => vec![shape["coordinates"].clone()],
                "MultiLineString" => shape["coordinates"].as_array().unwrap().clone(),
                _ => shape["coordinates"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|rings| rings[0].clone())
                    .collect(),
            })
            .collect()
    };
    assert_eq!([parts("stands").len(), parts("roads").len()], [3, 3]);
    for part in [parts("stands"), parts("roads")].concat() {
        let longitudes = part.as_array().unwrap().iter().map(|at| number(&at[0]));
        assert!(
            longitudes
                .into_iter()
                .all(|x| x.abs() <= 180.0 && (x - number(&part[0][0])).abs() < 1.0),
            "{part}"
        );
    }
}

#[test]
fn a_missing_database_of_systems_is_named() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 9000.0)], "");
    for arguments in [
        "check project.toml",
        "init --stands stands.geojson --out new.toml",
    ] {
        let mut command = lab.command();
        command
            .args(arguments.split(' '))
            .env("PROJ_DATA", ".")
            .env("PROJ_LIB", ".");
        Run::of(command).refuses(&["proj.db", "PROJ_LIB"]);
    }
}
