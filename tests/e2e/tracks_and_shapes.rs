//! Lines and shapes as receivers, CAD programs and people make them.

use serde_json::json;

use crate::lab::*;

/// The stand is 1.5 km east of the landing.
fn lab() -> Lab {
    Lab::with_stands(&[(1500.0, 0.0, 10e3)], "")
}

#[test]
fn a_gps_track_is_a_road_of_its_true_length() {
    let (lab, mut random) = (lab(), fastrand::Rng::with_seed(1));
    let places = std::iter::repeat_n(0, 3000).chain(0..=1000);
    let mut off = || 6.0 * random.f64() - 3.0;
    let fixes: Vec<_> = places
        .map(|x| format!("{} {}", x as f64 + off(), off()))
        .collect();
    lab.shapes("track", &[&format!("LINESTRING({})", fixes.join(","))]);
    lab.tool("ogr2ogr track.gpx track.geojson -t_srs EPSG:4326 -nlt MULTILINESTRING");
    lab.quick(&["roads.path=track.gpx"]);
    let existing = lab
        .rows("roads")
        .into_iter()
        .filter(|road| road.fields["status"] == "existing");
    assert_near(
        existing.map(|road| road.number("length_m")).sum(),
        1000.0,
        0.02,
    );
    assert_near(lab.figure("new_road_km"), 0.5, 0.02);
}

#[test]
fn of_openstreetmap_only_highways_are_roads() {
    let lab = lab();
    lab.shapes(
        "nodes",
        &[
            "POINT(0 0)",
            "POINT(1000 0)",
            "POINT(1400 0)",
            "POINT(1200 -5000)",
            "POINT(1200 5000)",
        ],
    );
    lab.tool("ogr2ogr nodes.csv nodes.geojson -t_srs EPSG:4326 -lco GEOMETRY=AS_XY");
    let node = |(line, id): (&str, usize)| {
        let degrees: Vec<_> = line.split(',').collect();
        format!(
            "<node id='-{id}' lon='{}' lat='{}'/>",
            degrees[0], degrees[1]
        )
    };
    let way = |id, [from, to]: [usize; 2], key| {
        format!(
            "<way id='-{id}'><nd ref='-{from}'/><nd ref='-{to}'/><tag k='{key}' v='any'/></way>"
        )
    };
    let nodes = String::from_iter(lab.text("nodes.csv").lines().skip(1).zip(1..).map(node));
    let ways = [
        way(1, [1, 2], "highway"),
        way(2, [2, 3], "power"),
        way(3, [4, 5], "waterway"),
    ]
    .concat();
    lab.write(
        "map.osm",
        format!("<?xml version='1.0'?>\n<osm version='0.6'>{nodes}{ways}</osm>"),
    );
    lab.quick(&["roads.path=map.osm", "rivers.path=map.osm"]);
    assert_near(lab.figure("build_cost"), 0.5 * 9e5 + 4e5, 0.001);
}

#[test]
fn the_one_fitting_layer_needs_no_name_in_any_container() {
    let lab = lab();
    lab.layer(
        "stands",
        [(
            rectangle(1400.0, -100.0, 1600.0, 100.0),
            json!({ "V": 1000 }),
        )],
    );
    lab.shapes("ways", &["LINESTRING(0 0,1000 0)"]);
    lab.shapes("marsh", &[&rectangle(0.0, 500.0, 100.0, 600.0)]);
    lab.tool(
        "mkdir folder.shp; for layer in marsh stands ways; do ogr2ogr folder.shp/$layer.shp $layer.geojson
        ogr2ogr -append -f GPKG all.gpkg $layer.geojson; ogr2ogr -append -f OpenFileGDB all.gdb $layer.geojson; done
        zip -qr gdb.zip all.gdb; zip -qr shapes.zip folder.shp; zip -q gpkg.zip all.gpkg; cd all.gdb; zip -q ../flat.gdb.zip *",
    );
    for file in [
        "all.gpkg",
        "all.gdb",
        "folder.shp",
        "gdb.zip",
        "flat.gdb.zip",
        "shapes.zip",
        "gpkg.zip",
    ] {
        let [stands, roads, bogs] =
            ["stands", "roads", "bogs"].map(|key| format!("{key}.path={file}"));
        lab.quick(&[&stands, &roads]);
        assert_near(lab.figure("new_road_km"), 0.5, 0.001);
        lab.plan(&[&bogs])
            .refuses(&["2 layers", "bogs.layer", "marsh, stands"]);
    }
    let init = "init --stands all.gpkg --roads all.gpkg --bogs all.gpkg --landings 500000,6500000 --out new.toml";
    lab.run(init.split(' ')).ok().says(&[
        "stands is the layer",
        "TO FILL IN: bogs.layer, one of: marsh, stands",
    ]);
    lab.write(
        "new.toml",
        lab.text("new.toml")
            .replace("layer = \"?\"", "layer = 'marsh'")
            .replace("\"?\"", "'V'"),
    );
    lab.run(["check", "new.toml"])
        .ok()
        .says(&["the one layer that fits: ways"]);
}

#[test]
fn closed_lines_of_a_drawing_are_outlines_and_its_labels_are_nothing() {
    let lab = lab();
    let label = json!({ "OGR_STYLE": "LABEL(t:\"12\")" });
    lab.layer(
        "s",
        [
            (
                "LINESTRING(1300 -200,1700 -200,1700 200,1300 200,1300 -199)",
                json!({}),
            ),
            ("POINT(1500 50)", label),
        ],
    );
    lab.shapes(
        "b",
        &["LINESTRING(500 -9000,600 -9000,600 9000,500 9000,500 -9000)"],
    );
    lab.tool("ogr2ogr s.dxf s.geojson; ogr2ogr b.dxf b.geojson");
    lab.quick(&[
        "stands.path=s.dxf",
        "stands.crs=32646",
        "stands.volume_per_ha=500",
        "bogs.path=b.dxf",
    ]);
    assert_near(lab.figure("volume_m3"), 16.0 * 500.0, 1e-9);
    assert_near(lab.figure("build_cost"), (1.5 + 0.1 * 2.0) * 9e5, 0.001);
}

#[test]
fn repair_keeps_what_is_covered_twice() {
    let lab = lab();
    for (shape, area_ha) in [
        (
            "MULTIPOLYGON(((0 0,200 0,200 200,0 200,0 0)),((100 100,300 100,300 300,100 300,100 100)))",
            7.0,
        ),
        (
            "MULTIPOLYGON(((0 0,300 0,300 300,0 300,0 0)),((100 100,200 100,200 200,100 200,100 100)))",
            9.0,
        ),
        ("POLYGON((0 0,200 200,200 0,0 200,0 0))", 2.0),
    ] {
        lab.layer("stands", [(shape, json!({ "V": 200 }))]);
        lab.quick(&["stands.volume_per_ha=V"])
            .says(&["repaired: 1"]);
        assert_near(
            number(&lab.column("stands", "volume_m3")[0]),
            200.0 * area_ha,
            1e-9,
        );
    }
}

#[test]
fn what_is_drawn_twice_counts_once_in_either_order() {
    let lab = lab();
    let mut stands = [
        rectangle(1400.0, -100.0, 1600.0, 100.0),
        "POLYGON((1600 100,1600 -100,1400 -100,1400 100,1600 100))".into(),
    ];
    let mut roads = [
        ("LINESTRING(0 0,1000 0)", "spur"),
        ("LINESTRING(1000 0,400 0,0 0)", "main"),
    ];
    let mut rivers = [
        rectangle(1200.0, -9000.0, 1210.0, 9000.0),
        "LINESTRING(1205 -9000,1205 9000)".into(),
    ];
    for _ in 0..2 {
        lab.layer(
            "stands",
            stands.iter().map(|shape| (shape, json!({ "V": 4500 }))),
        );
        lab.layer(
            "roads",
            roads.map(|(line, class)| (line, json!({ "C": class }))),
        );
        lab.layer("rivers", rivers.iter().map(|shape| (shape, json!({}))));
        lab.quick(&[
            "roads.path=roads.geojson",
            "roads.class=C",
            "rivers.path=rivers.geojson",
        ])
        .says(&["stands drawn twice"]);
        assert_near(lab.figure("build_cost"), 0.5 * 9e5 + 10.0 * 3e5, 0.001);
        assert_near(lab.figure("haul_cost"), 4500.0 * (9.0 + 0.5 * 30.0), 0.001);
        stands.reverse();
        roads.reverse();
        rivers.reverse();
    }
}

#[test]
fn a_stray_vertex_is_named_in_any_layer() {
    let lab = lab();
    for (key, shape) in [
        ("rivers", "LINESTRING(500 -500,500 500,1e12 1e12)"),
        ("roads", "LINESTRING(0 0,500 0,-450000 0,900 0)"),
        ("roads", "LINESTRING(-500000 -6500000,0 0)"),
        ("bogs", "POLYGON((4500000 0,100 0,100 100,0 100,4500000 0))"),
        ("no_go", "POLYGON((0 0,100 0,1e9 0,1e9 1e9,0 100,0 0))"),
    ] {
        lab.shapes("far", &[shape]);
        lab.plan(&[&format!("{key}.path=far.geojson")])
            .refuses(&["far.geojson, feature 1", "its vertex at x = "]);
    }
    lab.shapes("far", &["LINESTRING(1000 0,900 0,-150000 0)"]);
    lab.quick(&["roads.path=far.geojson"]);
}

#[test]
fn the_grid_reaches_the_road_that_leads_to_the_landing() {
    let lab = Lab::with_stands(&[(7000.0, 20_000.0, 50e3)], ONE_CLASS);
    lab.shapes(
        "roads",
        &[
            "LINESTRING(0 0,0 30000)",
            "LINESTRING(7200 20000,7200 20500)",
        ],
    );
    lab.quick(&["roads.path=roads.geojson"]);
    assert_near(lab.figure("new_road_km"), 7.0, 0.001);
}

#[test]
fn a_layer_that_is_cut_short_is_refused_in_any_format() {
    let lab = lab();
    let lines: Vec<_> = (0..60)
        .map(|place| format!("LINESTRING(0 {place}0,700 {place}0,1000 {place}5)"))
        .collect();
    lab.layer(
        "all",
        lines.iter().map(|line| (line, json!({ "name": "a road" }))),
    );
    for (format, file, parts) in [
        ("'ESRI Shapefile'", "r.shp", "r.shp r.shx r.dbf"),
        ("'MapInfo File'", "r.tab", "r.map r.dat r.id"),
        ("'MapInfo File'", "r.mif", "r.mif r.mid"),
        (
            "OpenFileGDB",
            "r.gdb",
            "r.gdb/a00000009.gdbtable r.gdb/a00000009.gdbtablx",
        ),
        ("FlatGeobuf", "r.fgb", "r.fgb"),
        ("GPKG", "r.gpkg", "r.gpkg"),
        ("DXF", "r.dxf", "r.dxf"),
        ("KML", "r.kml", "r.kml"),
        ("GPX -t_srs EPSG:4326", "r.gpx", "r.gpx"),
    ] {
        for part in parts.split(' ') {
            lab.tool(&format!(
                "rm -rf r.*; ogr2ogr -f {format} {file} all.geojson"
            ));
            let whole = lab.read(part);
            lab.write(
                part,
                &whole[..whole.len() * if part.ends_with('x') { 1 } else { 31 } / 40],
            );
            lab.tool("rm -f packed.zip; zip -qr packed.zip r.*");
            for path in [file, "packed.zip"] {
                let run = lab.plan(&[&format!("roads.path={path}")]);
                assert_eq!(run.status, Some(1), "{part} in {path}");
                run.refuses(&["cannot be read"]);
            }
        }
    }
}

#[test]
fn a_ring_within_another_is_a_hole_in_a_shapefile_whichever_way_it_runs() {
    let lab = Lab::with_stands(&[], "");
    let rings =
        "MULTIPOLYGON(((0 0,0 300,300 300,300 0,0 0)),((100 100,100 200,200 200,200 100,100 100)))";
    lab.layer("stands", [(rings, json!({ "V": 100 }))]);
    lab.tool("ogr2ogr stands.shp stands.geojson");
    // 9 ha less 1, or all 9 where the format says that both are areas.
    for (path, volume_m3) in [
        ("stands.path=stands.shp", 800.0),
        ("stands.path=stands.geojson", 900.0),
    ] {
        lab.quick(&[path, "stands.volume_per_ha=V"]);
        assert_near(lab.figure("volume_m3"), volume_m3, 1e-6);
    }
}
