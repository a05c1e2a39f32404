//! OpenStreetMap, GPS tracks and KML, as they come.

use serde_json::json;

use crate::lab::*;

/// The stand is 1.5 km east of the landing.
fn lab() -> Lab {
    Lab::with_stands(&[(1500.0, 0.0, 50e3)], ONE_CLASS)
}

/// Returns the longitude and the latitude of a place near the origin, to about a thousandth.
fn degrees([x, y]: [f64; 2]) -> [f64; 2] {
    [93.0 + x / 58_053.0, 58.640_297_1 + y / 111_345.0]
}

/// A way is its places, and its tags as `key=value` with spaces between them.
fn write_osm(lab: &Lab, ways: &[(&[[f64; 2]], &str)]) {
    let mut places = Vec::new();
    let mut way_text = String::new();
    for ((line, tags), id) in ways.iter().zip(1..) {
        way_text += &format!("<way id='{id}'>");
        for place in *line {
            if !places.contains(place) {
                places.push(*place);
            }
            way_text += &format!(
                "<nd ref='{}'/>",
                1 + places.iter().position(|known| known == place).unwrap()
            );
        }
        for (key, value) in tags.split(' ').filter_map(|tag| tag.split_once('=')) {
            way_text += &format!("<tag k='{key}' v='{value}'/>");
        }
        way_text += "</way>";
    }
    let node = |([lon, lat], id): ([f64; 2], u32)| {
        format!("<node id='{id}' lon='{lon:.7}' lat='{lat:.7}'/>")
    };
    let nodes = String::from_iter(places.into_iter().map(degrees).zip(1..).map(node));
    lab.write(
        "map.osm",
        format!("<?xml version='1.0'?>\n<osm version='0.6'>{nodes}{way_text}</osm>"),
    );
}

#[test]
fn proposed_ways_paths_and_footbridges_are_no_roads() {
    let lab = lab();
    write_osm(
        &lab,
        &[
            (&[[0.0, 0.0], [500.0, 0.0]], "highway=track"),
            (&[[500.0, 0.0], [700.0, 0.0]], "highway=footway bridge=yes"),
            (&[[700.0, 0.0], [1000.0, 0.0]], "highway=proposed"),
            (&[[1000.0, 0.0], [1500.0, 0.0]], "highway=path"),
        ],
    );
    lab.tool("ogr2ogr copy.gpkg map.osm lines");
    for (set, new_km) in [
        ("roads.path=map.osm", 1.0),
        ("roads.path=copy.gpkg", 1.0),
        (
            "roads={ path = 'map.osm', where = \"highway <> 'path'\" }",
            0.5,
        ),
    ] {
        lab.quick(&[set]);
        assert_near(lab.figure("new_road_km"), new_km, 0.01);
    }
    lab.check(&["bogs.path=map.osm"])
        .refuses(&["map.osm", "[bogs]"]);
    lab.check(&["rivers.path=map.osm"])
        .refuses(&["map.osm", "nothing that fits [rivers]"]);
}

#[test]
fn water_areas_are_bridged_beside_the_streams() {
    let lab = lab();
    let outline = |west: f64| {
        [
            [west, -4000.0],
            [west + 20.0, -4000.0],
            [west + 20.0, 4000.0],
            [west, 4000.0],
            [west, -4000.0],
        ]
    };
    for tags in [
        "waterway=riverbank",
        "natural=water water=lake",
        "landuse=reservoir",
    ] {
        write_osm(
            &lab,
            &[
                (&outline(700.0), tags),
                (&outline(900.0), "landuse=forest"),
                (&[[300.0, -4000.0], [300.0, 4000.0]], "waterway=stream"),
                (&[[400.0, -4000.0], [400.0, 4000.0]], "waterway=dam"),
            ],
        );
        lab.quick(&["rivers.path=map.osm"]);
        assert_near(lab.figure("build_cost"), 1.5e6 + 4e5 + 20.0 * 3e5, 0.01);
    }
    lab.quick(&["rivers={ path = 'map.osm', where = 'waterway IS NULL' }"]);
    assert_near(lab.figure("build_cost"), 1.5e6 + 20.0 * 3e5, 0.01);
}

#[test]
fn a_copy_in_another_format_is_sifted_by_its_tags() {
    let lab = lab();
    let line = |x: u32| format!("LINESTRING({x} -900,{x} 900)");
    let area = |x: f64| rectangle(x, 0.0, x + 50.0, 50.0);
    // Overpass names its features by `@id`, and Geofabrik gives their kinds in `fclass`.
    lab.layer(
        "overpass",
        [
            (line(100), json!({ "@id": "way/1", "highway": "track" })),
            (line(200), json!({ "@id": "way/2", "highway": "proposed" })),
            (line(300), json!({ "@id": "way/3", "waterway": "stream" })),
            (line(400), json!({ "@id": "way/4", "power": "line" })),
            (line(500), json!({})),
        ],
    );
    lab.layer(
        "geofabrik",
        [(100.0, "wetland"), (200.0, "water"), (300.0, "reservoir")]
            .map(|(x, class)| (area(x), json!({ "osm_id": x, "fclass": class }))),
    );
    for (key, file, count) in [
        ("roads", "overpass", 3),
        ("rivers", "overpass", 3),
        ("rivers", "geofabrik", 1),
        ("bogs", "geofabrik", 2),
    ] {
        let path = format!("{key}.path={file}.geojson");
        let words = format!("[{key}] by their OpenStreetMap tags, left out: {count};");
        lab.check(&[&path]).ok().says(&[&words]);
        lab.check(&[&path, &format!("{key}.where=FID >= 0")])
            .ok()
            .never_says("OpenStreetMap");
    }
}

#[test]
fn a_jump_in_a_track_is_no_road() {
    let lab = lab();
    let plan = |fixes: &[([f64; 2], Option<u32>)]| {
        let fix = |&(place, minute): &([f64; 2], Option<u32>)| {
            let [lon, lat] = degrees(place);
            let time = minute.map(|minute| {
                format!(
                    "<time>2024-06-10T{:02}:{:02}:00Z</time>",
                    minute / 60,
                    minute % 60
                )
            });
            format!(
                "<trkpt lat='{lat}' lon='{lon}'>{}</trkpt>",
                time.unwrap_or_default()
            )
        };
        let fixes = String::from_iter(fixes.iter().map(fix));
        lab.write("t.gpx", format!("<?xml version='1.0'?>\n<gpx version='1.1' creator='a'><trk><trkseg>{fixes}</trkseg></trk></gpx>"));
        let run = lab.quick(&["roads.path=t.gpx"]);
        (lab.figure("new_road_km"), run)
    };
    // Fixes lie 20 m apart, or 100 m with a pause; both leave out 600 m.
    for (step_m, has_times) in [(20, false), (100, true)] {
        let eastings = (0..=1500)
            .step_by(step_m)
            .filter(|x| !(501..1100).contains(x));
        let fix = |x: u32| {
            (
                [f64::from(x), 0.0],
                has_times.then_some(x / 100 + if x > 500 { 600 } else { 0 }),
            )
        };
        let (new_km, run) = plan(&Vec::from_iter(eastings.map(fix)));
        assert_near(new_km, 0.6, 0.02);
        run.says(&["jumps in a GPS track"]);
    }
    // One wild fix does not break the road.
    let wild = (0..=75).map(|step| {
        (
            [20.0 * f64::from(step), if step == 30 { 900.0 } else { 0.0 }],
            None,
        )
    });
    assert!(plan(&Vec::from_iter(wild)).0 < 0.01);
}

#[test]
fn a_jump_is_no_road_in_a_timed_line_of_a_kml_but_is_one_in_a_drawn_line() {
    let lab = lab();
    // Fixes lie 20 m apart, and leave out 600 m.
    let eastings = (0..=1500).step_by(20).filter(|x| !(501..1100).contains(x));
    let fixes = Vec::from_iter(eastings.map(|x| degrees([f64::from(x), 0.0])));
    let places = String::from_iter(fixes.iter().map(|[lon, lat]| format!("{lon},{lat} ")));
    let line = format!("<LineString><coordinates>{places}</coordinates></LineString>");
    let span =
        "<TimeSpan><begin>2024-06-10T08:00:00Z</begin><end>2024-06-10T09:00:00Z</end></TimeSpan>";
    let times =
        (0..fixes.len()).map(|minute| format!("<when>2024-06-10T08:{minute:02}:00Z</when>"));
    let coordinates = fixes
        .iter()
        .map(|[lon, lat]| format!("<gx:coord>{lon} {lat} 0</gx:coord>"));
    let track = format!(
        "<gx:Track>{}</gx:Track>",
        String::from_iter(times.chain(coordinates))
    );
    for (placemark, new_km) in [(track, 0.6), (format!("{span}{line}"), 0.6), (line, 0.0)] {
        let spaces =
            "xmlns='http://www.opengis.net/kml/2.2' xmlns:gx='http://www.google.com/kml/ext/2.2'";
        lab.write(
            "t.kml",
            format!("<?xml version='1.0'?>\n<kml {spaces}><Document><Placemark>{placemark}</Placemark></Document></kml>"),
        );
        let run = lab.quick(&["roads.path=t.kml"]);
        assert!(
            (lab.figure("new_road_km") - new_km).abs() < 0.02,
            "{placemark}"
        );
        assert_eq!(run.stderr.contains("jumps in a GPS track"), new_km > 0.0);
    }
}

/// Each folder has its name, and the description of a stand of 4 ha.
fn write_kml(lab: &Lab, folders: &[(&str, &str)]) {
    let folder = |((name, description), number): (&(&str, &str), u32)| {
        let west = 300.0 * f64::from(number);
        let corners = [
            [0.0, 0.0],
            [200.0, 0.0],
            [200.0, 200.0],
            [0.0, 200.0],
            [0.0, 0.0],
        ];
        let ring = corners
            .map(|[x, y]| degrees([west + x, y]))
            .map(|[lon, lat]| format!("{lon},{lat}"))
            .join(" ");
        format!(
            "<Folder><name>{name}</name><Placemark><description><![CDATA[{description}]]></description><Polygon><outerBoundaryIs>\
            <LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>"
        )
    };
    let folders = String::from_iter(folders.iter().zip(0..).map(folder));
    lab.write("s.kml", format!("<?xml version='1.0'?>\n<kml xmlns='http://www.opengis.net/kml/2.2'><Document>{folders}</Document></kml>"));
}

#[test]
fn the_folders_of_a_kml_are_taken_together_with_the_fields_in_their_balloons() {
    let lab = lab();
    lab.edit("stands.geojson", "s.kml");
    let folders = [
        (
            "Квартал 1",
            "<table><tr><td>V</td><td>800</td></tr></table>",
        ),
        ("Квартал 2", "V = 700<br>"),
    ];
    write_kml(&lab, &folders);
    lab.check(&[])
        .finds_stock("1,500")
        .says(&["taken together: Квартал 1, Квартал 2", "area: 8 ha"]);
    lab.check(&["stands.layer=Квартал 2"]).finds_stock("700");
    write_kml(&lab, &[folders[0], ("Болота", "V = 5")]);
    lab.check(&[]).refuses(&["stands.layer", "Болота", "\"*\""]);
    lab.check(&["stands.layer=*"])
        .finds_stock("805")
        .never_says("together");
}
