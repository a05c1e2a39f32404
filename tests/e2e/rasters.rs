//! Walls that must hold, and files that are not what they are given for.

use serde_json::json;

use crate::lab::*;

/// The stand is 900 m east of the landing, and pays for 9 km of road.
fn lab() -> Lab {
    Lab::with_stands(&[(900.0, 0.0, 9000.0)], ONE_CLASS)
}

/// `NAME.tif` over 1.2 km by 0.9 km, with a pixel corner `shift_m` from that of the DEM's cells.
fn raster(lab: &Lab, name: &str, pixel_m: f64, shift_m: f64, value: impl Fn(f64, f64) -> f64) {
    let (west, south) = (-135.0 + shift_m, -465.0 + shift_m);
    let [cols, rows] = [1200.0, 900.0].map(|side_m| (side_m / pixel_m) as usize);
    let at = |start: f64, index: usize| start + (index as f64 + 0.5) * pixel_m;
    let row = |row| {
        String::from_iter((0..cols).map(|col| format!("{} ", value(at(west, col), at(south, row)))))
            + "\n"
    };
    let [x, y] = [ORIGIN[0] + west, ORIGIN[1] + south];
    let values = String::from_iter((0..rows).rev().map(row));
    lab.write("r.asc", format!("ncols {cols}\nnrows {rows}\nxllcorner {x}\nyllcorner {y}\ncellsize {pixel_m}\nNODATA_value -9999\n{values}"));
    lab.tool(&format!(
        "gdal_translate -q -ot Float32 -a_srs EPSG:32646 r.asc {name}.tif"
    ));
}

/// A wall one pixel thick, by its pixel size, its shift, and its slope in pixels east for each one north.
const WALLS: [(f64, f64, f64); 8] = [
    (30.0, 0.0, 1.0),
    (30.0, 0.0, -0.5),
    (30.0, 15.0, 0.0),
    (30.0, 11.0, -1.0),
    (5.0, 0.0, 0.0),
    (5.0, 2.0, 1.0),
    (10.0, 0.0, -0.7),
    (45.0, 7.0, 0.6),
];

fn walled(lab: &Lab, (pixel_m, shift_m, slope): (f64, f64, f64), wall: f64, open: f64) {
    let is_wall = |x: f64, y: f64| (0.0..pixel_m).contains(&(x - slope * y - 440.1));
    raster(lab, "wall", pixel_m, shift_m, |x, y| {
        if is_wall(x, y) { wall } else { open }
    });
}

#[test]
fn a_thin_wall_of_nodata_holds_however_it_lies() {
    let lab = lab();
    raster(&lab, "flat", 30.0, 0.0, |_, _| 1.0);
    for wall in WALLS {
        walled(&lab, wall, -9999.0, 1.0);
        for sets in [
            ["dem.path=flat.tif", "cost_raster.path=wall.tif"],
            ["dem.path=wall.tif", "cost_raster.path=flat.tif"],
        ] {
            lab.quick(&sets);
            assert_eq!(
                lab.column("stands", "status"),
                json!(["unreachable"]),
                "{wall:?} {sets:?}"
            );
        }
    }
    // Specks of nodata in a fine raster are no walls.
    raster(&lab, "specks", 5.0, 0.0, |x, y| {
        if (x * 7.0 + y * 3.0).rem_euclid(85.0) < 5.0 {
            -9999.0
        } else {
            1.0
        }
    });
    lab.quick(&["dem.path=specks.tif"]);
    assert_near(lab.figure("new_road_km"), 0.9, 0.001);
}

#[test]
fn a_thin_wall_of_high_cost_is_paid_for_however_it_lies() {
    let lab = lab();
    raster(&lab, "flat", 30.0, 0.0, |_, _| 1.0);
    for wall @ (pixel_m, _, slope) in WALLS {
        // Crossing it from west to east takes as much work as 3 km of road.
        walled(&lab, wall, 1.0 + 3000.0 / pixel_m, 1.0);
        lab.quick(&["dem.path=flat.tif", "cost_raster.path=wall.tif"]);
        let (paid_m, square_on_m) = (
            lab.figure("build_cost") / 1000.0 - 900.0,
            3000.0 / slope.hypot(1.0),
        );
        assert!(
            (0.6 * square_on_m..1.5 * 3000.0).contains(&paid_m),
            "{wall:?}: {paid_m}"
        );
    }
}

#[test]
fn files_of_the_wrong_kind_are_named_for_what_they_are() {
    let lab = lab();
    raster(&lab, "dem", 30.0, 0.0, |x, _| 100.0 + x / 100.0);
    lab.tool("for kind in tif png jpg; do gdal_translate -q -ot Byte -b 1 -b 1 -b 1 dem.tif map.$kind; done; ogr2ogr contours.gpkg stands.geojson");
    for key in ["dem", "cost_raster"] {
        for picture in ["map.tif", "map.png", "map.jpg"] {
            lab.plan(&[&format!("{key}.path={picture}")])
                .refuses(&[picture, "colour image"]);
        }
        lab.plan(&[&format!("{key}.path=contours.gpkg")])
            .refuses(&["contours.gpkg", "vector layer"]);
    }
    lab.plan(&["rivers.path=dem.tif"])
        .refuses(&["dem.tif", "is a raster"]);
}

#[test]
fn tiles_may_be_zipped_and_may_overlap_but_must_agree() {
    let lab = lab();
    raster(&lab, "dem", 30.0, 0.0, |x, _| 400.0 + x / 20.0);
    raster(&lab, "canopy", 10.0, 0.0, |x, _| 420.0 + x / 20.0);
    raster(&lab, "slope", 30.0, 0.0, |_, _| 5.0);
    lab.tool(
        "mkdir tiles; gdal_translate -q -srcwin 0 0 22 30 dem.tif a.tif; gdal_translate -q -srcwin 18 0 22 30 dem.tif b.tif
        zip -q tiles/a.zip a.tif; gzip -c b.tif > tiles/b.tif.gz; zip -q both.zip a.tif b.tif",
    );
    for path in ["dem.path=tiles", "dem.path=both.zip"] {
        lab.quick(&[path, "terrain.max_depth_m=1"])
            .never_says("same ground");
        // The road ends 1 m into the hill, so it rises by 44 m, at 3 m of effort for each.
        assert_near(lab.figure("build_cost"), 1e3 * (900.0 + 3.0 * 44.0), 1e-4);
    }
    lab.quick(&["dem.path=['dem.tif', 'canopy.tif']"])
        .says(&["canopy.tif", "about 20 m"]);
    lab.tool("cp slope.tif tiles");
    lab.plan(&["dem.path=tiles"])
        .refuses(&["slope.tif", "same ground"]);
}

#[test]
fn a_fill_of_zeros_is_nodata_and_a_shore_is_not() {
    let lab = lab();
    for (key, pixel_m, ground) in [
        ("dem", 30.0, 150.0),
        ("dem", 20.0, 60.0),
        ("cost_raster", 30.0, 2.0),
    ] {
        raster(&lab, "r", pixel_m, 0.0, |x, y| {
            if x + y / 3.0 > 600.0 { 0.0 } else { ground }
        });
        lab.quick(&[&format!("{key}.path=r.tif")])
            .says(&["r.tif", "undeclared nodata"]);
        assert!(
            lab.column("stands", "reason")[0]
                .as_str()
                .unwrap()
                .contains("nodata")
        );
    }
    raster(&lab, "r", 30.0, 0.0, |x, _| (600.0 - x).max(0.0) / 20.0);
    lab.quick(&["dem.path=r.tif"]).never_says("nodata");
    assert_eq!(lab.column("stands", "status"), json!(["cut"]));
}

#[test]
fn a_raster_that_is_cut_short_is_refused_in_any_format() {
    let lab = lab();
    raster(&lab, "dem", 30.0, 0.0, |x, y| {
        400.0 + x / 20.0 + (x * y).sin()
    });
    for (format, file) in [
        ("ENVI", "d.dem"),
        ("EHdr", "d.bil"),
        ("SAGA", "d.sdat"),
        ("HFA", "d.img"),
        ("AAIGrid", "d.asc"),
        ("GSBG", "d.grd"),
        ("COG", "d.tif"),
    ] {
        lab.tool(&format!("rm -f d.*; gdal_translate -q -of {format} dem.tif {file}; gdalbuildvrt -q mosaic.vrt {file}"));
        let whole = lab.read(file);
        lab.quick(&[&format!("dem.path={file}")]);
        lab.write(file, &whole[..whole.len() * 7 / 10]);
        lab.tool("rm -f packed.zip; zip -q packed.zip d.*");
        for path in [file, "packed.zip", "mosaic.vrt"] {
            let run = lab.plan(&[&format!("dem.path={path}")]);
            assert_eq!(run.status, Some(1), "{format} {path}");
            run.refuses(&[]);
        }
    }
}
