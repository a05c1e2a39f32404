//! Coordinate systems and rasters, against the clean lease.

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
