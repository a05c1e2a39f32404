//! Where a DEM has no heights, whether it says so or not, and DEMs in other guises.

use serde_json::json;

use crate::lab::*;

const DEM: &str = "dem.path=dem.tif";

/// The stand is 600 m east of the landing.
fn lab() -> Lab {
    Lab::with_stands(&[(600.0, 0.0, 50e3)], ONE_CLASS)
}

/// Writes `dem.tif` of 840 by 420 m with the origin at the centre of a cell of 30 m. -9999 is nodata.
fn write_dem(lab: &Lab, pixel_m: f64, mut height: impl FnMut(f64, f64) -> f64) {
    let [west, south] = [-105.0, -195.0];
    let [cols, rows] = [840.0, 420.0].map(|side_m| (side_m / pixel_m) as usize);
    let at = |start: f64, index: usize| start + (index as f64 + 0.5) * pixel_m;
    let [x, y] = [ORIGIN[0] + west, ORIGIN[1] + south];
    let mut text = format!(
        "ncols {cols}\nnrows {rows}\nxllcorner {x}\nyllcorner {y}\ncellsize {pixel_m}\nNODATA_value -9999\n"
    );
    for row in (0..rows).rev() {
        text.extend((0..cols).map(|col| format!("{:.2} ", height(at(west, col), at(south, row)))));
        text.push('\n');
    }
    lab.write("r.asc", text);
    lab.tool("gdal_translate -q -ot Float32 -a_srs EPSG:32646 r.asc dem.tif");
}

fn slope(x: f64, _: f64) -> f64 {
    300.0 + x / 100.0
}

#[track_caller]
fn assert_straight(lab: &Lab, sets: &[&str]) -> Run {
    let run = lab.quick(sets);
    assert_near(lab.figure("new_road_km"), 0.6, 0.01);
    run
}

#[track_caller]
fn assert_cut_off(lab: &Lab, sets: &[&str]) -> Run {
    let run = lab.quick(sets);
    assert!(
        lab.column("stands", "reason")[0]
            .to_string()
            .contains("nodata")
    );
    run
}

#[test]
fn an_alpha_band_of_any_type_hides_heights() {
    let lab = lab();
    write_dem(&lab, 30.0, |x, y| {
        if (280.0..340.0).contains(&x) {
            -9999.0
        } else {
            slope(x, y)
        }
    });
    for kind in ["Float32", "Int16"] {
        lab.tool(&format!("gdalwarp -q -overwrite -ot {kind} -dstalpha -dstnodata None -wo INIT_DEST=303 dem.tif alpha.tif"));
        assert_cut_off(&lab, &["dem.path=alpha.tif"]);
    }
}

#[test]
fn scattered_voids_are_no_obstacle_whether_declared_or_not() {
    let lab = lab();
    let mut random = fastrand::Rng::with_seed(1);
    for (pixel_m, share, void) in [
        (2.0, 0.6, -9999.0),
        (10.0, 0.3, -9999.0),
        (30.0, 0.3, -9999.0),
        (5.0, 0.2, -99.0),
        (5.0, 0.05, 0.0),
    ] {
        write_dem(&lab, pixel_m, |x, y| {
            if random.f64() < share {
                void
            } else {
                slope(x, y)
            }
        });
        assert_straight(&lab, &[DEM]);
        // The road rises by 6 m, at 3 m of effort for each.
        assert_near(lab.figure("build_cost"), 618e3, 0.01);
    }
}

#[test]
fn an_undeclared_fill_of_any_value_is_nodata() {
    let lab = lab();
    for (pixel_m, fill) in [(30.0, -99.0), (20.0, -1.0), (10.0, 999.0), (30.0, -333.0)] {
        write_dem(
            &lab,
            pixel_m,
            |x, y| if x > 400.0 { fill } else { slope(x, y) },
        );
        assert_cut_off(&lab, &[DEM])
            .says(&[&format!("exactly {fill} that are likely undeclared nodata")]);
    }
    // A lake and a plateau are level too, but the ground leaves them without a step.
    write_dem(&lab, 30.0, |x, y| slope(x.clamp(100.0, 400.0), y));
    assert_straight(&lab, &[DEM]).never_says("nodata");
}

#[test]
fn a_void_within_a_river_is_bridged_and_one_on_land_is_not() {
    let lab = lab();
    let sets = [
        DEM,
        "rivers.path=river.geojson",
        "rivers.bridge_per_m=100000",
    ];
    for (pixel_m, width_m) in [(30.0, 60.0), (5.0, 20.0), (10.0, 130.0)] {
        let is_water = |x: f64| (255.0..255.0 + width_m).contains(&x);
        lab.shapes(
            "river",
            &[&rectangle(255.0, -900.0, 255.0 + width_m, 900.0)],
        );
        write_dem(&lab, pixel_m, |x, y| {
            if is_water(x) { -9999.0 } else { slope(x, y) }
        });
        assert_straight(&lab, &sets);
        assert_near(lab.figure("build_cost"), 618e3 + width_m * 1e5, 0.01);
    }
    lab.shapes(
        "river",
        &[
            &rectangle(-900.0, 40.0, 900.0, 50.0),
            &rectangle(255.0, -900.0, 275.0, 900.0),
        ],
    );
    assert_cut_off(&lab, &sets);
}

#[test]
fn a_shaded_relief_is_no_dem() {
    let lab = lab();
    write_dem(&lab, 30.0, |x, y| {
        100.0 + 3.0 * (x / 90.0).sin() * (y / 70.0).cos()
    });
    lab.tool("gdaldem hillshade -q -compute_edges dem.tif grey.tif; gdal_translate -q -ot Byte -a_nodata none dem.tif bytes.tif");
    lab.check(&["dem.path=grey.tif"])
        .refuses(&["grey.tif", "shaded relief", "dem.unit"]);
    lab.check(&["dem.path=bytes.tif"]).ok().says(&["8-bit"]);
    for sets in [&["dem.path=grey.tif", "dem.unit=m"][..], &[DEM]] {
        lab.check(sets).ok().never_says("8-bit");
    }
}

#[test]
fn other_formats_are_read_or_named() {
    let lab = lab();
    write_dem(&lab, 30.0, slope);
    for (format, file) in [
        ("RMF -co MTW=ON -ot Float64", "d.mtw"),
        ("RST", "d.rst"),
        ("ERS", "d.ers"),
        ("BT", "d.bt"),
        ("PCIDSK", "d.pix"),
        ("GPKG", "d.gpkg"),
        ("ENVI", "d.dat"),
    ] {
        lab.tool(&format!(
            "rm -rf tiles; mkdir tiles; gdal_translate -q -of {format} dem.tif tiles/{file}"
        ));
        assert_straight(&lab, &["dem.path=tiles", "dem.crs=32646"]);
        assert_near(lab.figure("build_cost"), 618e3, 0.01);
    }
    lab.tool("gdal_translate -q -of netCDF dem.tif d.nc; ogr2ogr s.gml stands.geojson");
    lab.check(&["dem.path=d.nc"]).refuses(&["d.nc", "GeoTIFF"]);
    lab.check(&["stands.path=s.gml"])
        .refuses(&["s.gml", "GeoPackage"]);
}

#[test]
fn grids_of_text_may_start_with_nan_or_come_in_sheets() {
    let lab = lab();
    write_dem(&lab, 30.0, slope);
    lab.write("nan.asc", lab.text("r.asc").replacen("299.10", "nan", 1));
    lab.tool("gdalsrsinfo -o wkt_esri EPSG:32646 | tr -d ' \\n' > nan.prj");
    assert_straight(&lab, &["dem.path=nan.asc"]).never_says("coordinate system");
    lab.tool(
        "gdal_translate -q -srcwin 0 0 15 14 dem.tif a.xyz; gdal_translate -q -srcwin 14 0 14 14 dem.tif b.xyz
        cat b.xyz a.xyz > sheets.xyz",
    );
    assert_straight(&lab, &["dem.path=sheets.xyz", "dem.crs=32646"]);
    assert_eq!(lab.column("stands", "status"), json!(["cut"]));
    lab.write(
        "points.xyz",
        "500000 6500000 3\n500611.7 6500033.1 4\n500207.3 6499911.9 5\n500333.3 6500002.2 5\n",
    );
    lab.check(&["dem.path=points.xyz"])
        .refuses(&["points.xyz", "TIN"]);
}
