//! Each form in which inventories come gives the plan of the clean file.

use encoding_rs::{IBM866, WINDOWS_1251};
use serde_json::{Value, json};

use crate::lab::*;

const STANDS: [(f64, f64, &str, f64); 3] = [
    (600.0, 100.0, "сосна", 2234.5),
    (1100.0, -500.0, "ель", 3000.0),
    (1500.0, 300.0, "берёза", 2800.0),
];
const QUICK: [&str; 2] = ["--effort", "quick"];

fn properties(place: usize) -> Value {
    json!({ "KV": 7, "NOM": place + 1, "PORODA": STANDS[place].2, "V": STANDS[place].3 })
}

fn outline(place: usize) -> String {
    rectangle(
        STANDS[place].0,
        STANDS[place].1,
        STANDS[place].0 + 400.0,
        STANDS[place].1 + 300.0,
    )
}

/// The clean lease, whose price depends on Cyrillic text.
pub struct Lease {
    pub lab: Lab,
    npv: f64,
}

impl Lease {
    pub fn new(more: &str) -> Self {
        let lab = Lab::new();
        lab.layer(
            "stands",
            (0..3).map(|place| (outline(place), properties(place))),
        );
        lab.shapes(
            "roads",
            &["LINESTRING(0 0,500 0)", "LINESTRING(500 0,500 -900)"],
        );
        lab.shapes("rivers", &["LINESTRING(1050 -3000,1050 3000)"]);
        lab.dem(30.0, 90, |x, y| 300.0 + 0.04 * x + 0.02 * y);
        let price =
            "price = { field = 'PORODA', map = { 'сосна' = 2600, 'ель' = 2400, 'берёза' = 2000 } }";
        lab.write(
            "project.toml",
            format!(
                "crs = 'EPSG:32646'\n{}{more}",
                PROJECT.replace("price = 2000", price)
            ),
        );
        Self {
            npv: lab.npv(&QUICK),
            lab,
        }
    }

    #[track_caller]
    pub fn assert_close(&self, sets: &[&str], share: f64) -> Run {
        let run = self.lab.plan(&[&QUICK, sets].concat()).ok();
        assert_near(self.lab.figure("npv"), self.npv, share);
        run
    }

    #[track_caller]
    pub fn assert_same(&self, sets: &[&str]) -> Run {
        self.assert_close(sets, 1e-5)
    }
}

#[test]
fn vector_formats() {
    let lease = Lease::new("");
    lease.lab.tool(
        "ogr2ogr s.gpkg stands.geojson; ogr2ogr s.shp stands.geojson -lco ENCODING=UTF-8; ogr2ogr -f LIBKML s.kml stands.geojson
        for kind in tab mif; do ogr2ogr -f 'MapInfo File' s.$kind stands.geojson -lco ENCODING=CP1251; done
        sed 's/WindowsCyrillic/WindowsLatin1/' s.mif > latin.mif; cp s.mid latin.mid
        mkdir 'мои данные'; for part in shp shx dbf prj; do cp s.$part \"мои данные/Выделы.$(echo $part | tr a-z A-Z)\"; done
        mkdir in; cp s.shp s.shx s.dbf s.prj in; zip -qr s.zip in",
    );
    for path in [
        "s.gpkg",
        "s.shp",
        "s.kml",
        "s.tab",
        "s.mif",
        "latin.mif",
        "s.zip",
        "мои данные/Выделы.SHP",
        "мои данные/выделы.shp",
    ] {
        lease.assert_close(&[&format!("stands.path={path}")], 1e-4);
        assert_eq!(
            lease.lab.column("stands", "PORODA"),
            json!(["сосна", "ель", "берёза"]),
            "{path}"
        );
    }
}

#[test]
fn encodings_with_a_right_missing_or_wrong_cpg() {
    let (lease, shape) = (Lease::new(""), "stands.path=s.shp");
    for (encoding, label) in [("UTF-8", "UTF-8"), ("CP1251", "cp1251"), ("CP866", "cp866")] {
        lease.lab.tool(&format!(
            "ogr2ogr s.shp stands.geojson -lco ENCODING={encoding}"
        ));
        for cpg in [
            "true",
            "rm s.cpg",
            "echo UTF-8 > s.cpg",
            "echo 1251 > s.cpg",
            "echo 866 > s.cpg",
        ] {
            lease.lab.tool(cpg);
            lease.assert_same(&[shape, "stands.where=poroda <> 'осина'"]);
        }
        lease
            .lab
            .run(["check", "project.toml", "--set", shape])
            .ok()
            .says(&[&format!("encoding: {label}")]);
    }
    lease
        .lab
        .plan(&[shape, "stands.encoding=cp1251"])
        .refuses(&["is not in the map"]);
    lease.lab.plan(&[shape, "stands.where=PORODA = 'ель'"]).ok();
    assert_eq!(lease.lab.column("stands", "NOM"), json!([2]));
}

#[test]
fn joined_tables() {
    let (lease, table) = (
        Lease::new(""),
        "Квартал,Выдел,Запас\n7,1,2234.5\n7,2,3000\n7,3,2800\n",
    );
    let sets = |path: &str| {
        [
            "stands.volume=запас".to_string(),
            format!("stands.join={{ path = '{path}', on = {{ kv = 'Квартал', NOM = 'Выдел' }} }}"),
        ]
    };
    let by_hand = "Ведомость выделов;;\r\n;;\r\nКВАРТАЛ;Выдел;Запас\r\n007;1,0;2\u{a0}234,5\r\n\r\n7.0;2;\"3 000\"\r\n7;03;2800\r\n7;03;2800\r\n8;1;5\r\n";
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(table.replace(',', "\t").encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms = [
        table.as_bytes(),
        &[b"\xef\xbb\xbf", table.as_bytes()].concat(),
        &utf16,
        &utf16[2..],
        &IBM866.encode(table).0,
        &WINDOWS_1251.encode(by_hand).0,
    ]
    .map(<[u8]>::to_vec);
    lease.lab.write("t.csv", table);
    lease
        .lab
        .tool("ogr2ogr t.xlsx t.csv; ogr2ogr t.dbf t.csv -lco ENCODING=CP866; rm t.cpg");
    for path in ["t.xlsx", "t.dbf"] {
        lease.assert_same(&sets(path).each_ref().map(String::as_str));
    }
    let sets = sets("t.csv");
    let sets = sets.each_ref().map(String::as_str);
    for bytes in forms {
        lease.lab.write("t.csv", bytes);
        lease.assert_same(&sets);
    }
    lease.assert_same(&sets).says(&["rows unmatched", "8 / 1"]);

    lease
        .lab
        .write("t.csv", table.replace("7,3,2800", "7,3,2000\n7,3,800"));
    lease
        .lab
        .plan(&sets)
        .refuses(&["7 / 3", "stands.join.repeated"]);
    lease.assert_same(&[sets[0], sets[1], "stands.join.repeated=sum"]);
    lease.lab.write("t.csv", table.replace("7,3,2800\n", ""));
    lease
        .lab
        .plan(&sets)
        .ok()
        .says(&["features unmatched", "7 / 3"]);

    // A stand that is drawn as two features shares its one row by area.
    lease.lab.layer(
        "stands",
        [
            (rectangle(0.0, 0.0, 300.0, 100.0), properties(1)),
            (rectangle(0.0, 200.0, 100.0, 300.0), properties(1)),
        ],
    );
    lease.lab.plan(&sets).ok();
    assert_eq!(
        lease.lab.column("stands", "volume_m3"),
        json!([2250.0, 750.0])
    );
}

#[test]
fn a_project_file_from_notepad() {
    let lease = Lease::new("");
    lease
        .lab
        .tool("mkdir new; mv stands.geojson new/table.geojson");
    let text = lease
        .lab
        .text("project.toml")
        .replace("'stands.geojson'", r#"".\new\table.geojson""#)
        .replace('\n', "\r\n");
    let utf16 = "\u{feff}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16,
        WINDOWS_1251.encode(&text).0.into_owned(),
    ] {
        lease.lab.write("project.toml", bytes);
        lease.assert_same(&[]);
    }
}

#[test]
fn volumes_as_text_or_in_tens() {
    let lease = Lease::new("");
    let with = |volumes: [Value; 3]| {
        lease.lab.layer(
            "stands",
            volumes.into_iter().enumerate().map(|(place, volume)| {
                (
                    outline(place),
                    json!({ "poroda": STANDS[place].2, "v": volume }),
                )
            }),
        )
    };
    with([json!("2 234,5"), json!(" 3000"), json!("2 800")]);
    lease.assert_same(&[]);
    with([json!(223.45), json!(300), json!(280)]);
    lease
        .lab
        .plan(&QUICK)
        .ok()
        .says(&["implausible", "scale = 10 "]);
    assert!(
        !lease
            .assert_same(&["stands.volume.scale=10"])
            .stderr
            .contains("implausible")
    );
}

#[test]
fn kinds_of_stand_geometry() {
    let lease = Lease::new("");
    lease.lab.tool("for dim in XYZ XYM XYZM; do ogr2ogr $dim.shp stands.geojson -dim $dim -lco ENCODING=UTF-8; done; ogr2ogr curves.gpkg stands.geojson -nlt CONVERT_TO_CURVE");
    for path in ["XYZ.shp", "XYM.shp", "XYZM.shp", "curves.gpkg"] {
        lease.assert_same(&[&format!("stands.path={path}")]);
    }
    let spiked = "POLYGON((1500 300,1900 300,1900 600,2000 700,1900 600,1500 600,1500 300))";
    let shapes = [
        format!("MULTI{})", outline(0).replace("((", "(((")),
        format!("GEOMETRYCOLLECTION({},POINT(0 0))", outline(1)),
        spiked.into(),
        String::new(),
        "MULTIPOLYGON EMPTY".into(),
    ];
    lease.lab.layer(
        "stands",
        shapes
            .into_iter()
            .enumerate()
            .map(|(place, shape)| (shape, properties(place % 3))),
    );
    lease
        .assert_same(&[])
        .says(&["invalid shapes repaired: 1", "null or empty shape: 2"]);
    lease
        .assert_same(&["stands.id=NOM"])
        .says(&["repeated stand numbers: 2"]);
    assert_eq!(
        lease.lab.column("stands", "reason")[4],
        "The stand has no shape on the map."
    );
}

#[test]
fn a_circle_and_a_horseshoe() {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    lab.write("s.csv", "WKT,V\n\"CURVEPOLYGON(CIRCULARSTRING(500900 6500000,501100 6500000,500900 6500000))\",1000\n");
    lab.tool("ogr2ogr s.gpkg s.csv -a_srs EPSG:32646");
    lab.write(
        "project.toml",
        lab.text("project.toml")
            .replace("volume =", "volume_per_ha ="),
    );
    assert_near(
        lab.npv(&["stands.path=s.gpkg"]),
        std::f64::consts::PI * 1e6 - 1e6,
        0.001,
    );
    lab.layer(
        "stands",
        [(
            "POLYGON((0 500,900 500,900 1400,800 1400,800 600,100 600,100 1400,0 1400,0 500))",
            json!({ "V": 1000 }),
        )],
    );
    lab.plan(&[]).ok();
    let [x, y, _] = lab.rows("loads")[0].line[0];
    assert!(!(100.0..800.0).contains(&x) || y < 600.0);
}

#[test]
fn landings_roads_and_rivers_as_people_draw_them() {
    let lease = Lease::new("[roads]\npath = 'roads.geojson'\n[rivers]\npath = 'rivers.geojson'");
    for landing in [
        "MULTIPOINT(0 0)".to_string(),
        rectangle(-20.0, -20.0, 20.0, 20.0),
    ] {
        lease.lab.shapes("landing", &[&landing]);
        lease.assert_same(&["landings={ path = 'landing.geojson' }"]);
    }
    for first in ["LINESTRING(0 0,497 0)", "LINESTRING(0 0,510 0)"] {
        lease
            .lab
            .shapes("roads", &[first, "LINESTRING(500 10,500 -900)"]);
        lease.assert_close(&[], 0.003);
    }
    lease.lab.shapes(
        "rivers",
        &[
            "LINESTRING(1050 -3000,1050 3000)",
            "LINESTRING(1050 3000,1050 -3000)",
        ],
    );
    lease.assert_close(&[], 0.003).says(&["drawn twice"]);
}
