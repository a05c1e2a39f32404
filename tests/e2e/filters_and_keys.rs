//! `where`, and the keys of joins and links.

use serde_json::json;

use crate::lab::*;

#[test]
fn a_filter_means_the_same_in_every_format() {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    let rows = [
        ("9", "1.1", "2019-03-01"),
        ("90", "1.10", "2020-02-01"),
        ("120", "2.1", "2020-11-01"),
    ];
    let stand = |(place, (age, number, day)): (usize, (&str, &str, &str))| {
        let west = 200.0 * place as f64;
        let fields = json!({ "K": place + 1, "V": 1000, "AGE": age, "NOM": number, "DAY": day, "NOTE": null, "Тип": if place == 1 { "се\u{308}мга" } else { "лог" } });
        (rectangle(west, 0.0, west + 100.0, 100.0 + west), fields)
    };
    lab.layer("stands", rows.into_iter().enumerate().map(stand));
    lab.write("t.csv", "K,CLASS\n1,5\n2,1\n3,4\n");
    lab.edit("volume =", "join = { path = 't.csv', on = 'K' }\nvolume =");
    lab.tool("for kind in gpkg fgb; do ogr2ogr s.$kind stands.geojson -lco SPATIAL_INDEX=NO; done; ogr2ogr s.shp stands.geojson -lco ENCODING=UTF-8");
    for path in
        ["stands.geojson", "s.gpkg", "s.shp", "s.fgb"].map(|file| format!("stands.path={file}"))
    {
        for (condition, kept) in [
            ("AGE >= 80", json!([2, 3])),
            ("AGE >= '80' AND \"CLASS\" >= 4", json!([3])),
            ("NOM = '1.10'", json!([2])),
            ("AGE LIKE '9%' AND class > 1", json!([1])),
            ("тип = 'сёмга' OR NOTE = 'x' OR \"ТИП\" IS NULL", json!([2])),
            ("DAY > '2020-06-01'", json!([3])),
            ("OGR_GEOM_AREA < 20000", json!([1])),
        ] {
            lab.quick(&[&path, &format!("stands.where={condition}")]);
            assert_eq!(lab.column("stands", "K"), kept, "{path}: {condition}");
        }
        lab.plan(&[&path, "stands.where=\"KLASS\" >= 4"])
            .refuses(&["KLASS", "stands.where"]);
    }
    lab.quick(&["stands.path=s.gpkg", "stands.where=fid > 2"]);
    assert_eq!(lab.column("stands", "K"), json!([3]));
}

#[test]
fn a_filter_leaves_a_share_of_a_joined_volume_as_it_is() {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    lab.layer(
        "stands",
        [
            (
                rectangle(0.0, 0.0, 300.0, 100.0),
                json!({ "K": 1, "SIDE": "a" }),
            ),
            (
                rectangle(0.0, 200.0, 100.0, 300.0),
                json!({ "K": 1, "SIDE": "b" }),
            ),
            (
                rectangle(0.0, 400.0, 100.0, 500.0),
                json!({ "K": 2, "SIDE": "c" }),
            ),
        ],
    );
    lab.write("t.csv", "K,V\n1,1000\n2,5\n2,n/a\n");
    for (side, volume_m3) in [("a", 750.0), ("b", 250.0)] {
        lab.quick(&[
            "stands.join={ path = 't.csv', on = 'K' }",
            &format!("stands.where=SIDE = '{side}'"),
        ])
        .never_says("unmatched");
        assert_eq!(lab.column("stands", "volume_m3"), json!([volume_m3]));
    }
}

#[test]
fn the_tenth_stand_of_a_quarter_is_not_the_first() {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    let joined = |keys: [serde_json::Value; 2], table: &str| {
        lab.layer(
            "stands",
            keys.map(|key| ("POINT(100 0)", json!({ "K": key }))),
        );
        lab.write("t.csv", table);
        lab.quick(&["stands.join={ path = 't.csv', on = 'K' }"]);
        lab.column("stands", "volume_m3")
    };
    let both = json!([100.0, 200.0]);
    assert_eq!(
        joined([json!("1.1"), json!("1.10")], "K,V\n1.10,200\n01.1,100\n"),
        both
    );
    assert_eq!(
        joined([json!(1.5), json!(7)], "K,V\n1.50,100\n007,200\n"),
        both
    );

    lab.write(
        "links.csv",
        "from,to,length_m,build_cost\n0,1.1,1000,1000\n0.0,1.10,5000,5000\n",
    );
    lab.write("s.csv", "id,V\n1.1,100\n1.10,200\n");
    lab.write("project.toml", format!("[stands]\npath = 's.csv'\nid = 'id'\nvolume = 'V'\n[links]\npath = 'links.csv'\nlandings = ['00']\n{ONE_CLASS}"));
    lab.quick(&[]);
    assert_eq!(lab.figure("build_cost"), 6000.0);
}

#[test]
fn too_many_links_are_refused_by_their_count() {
    let lab = Lab::new();
    lab.write(
        "links.csv",
        format!(
            "Links\nfrom,to,length_m,build_cost\n{}\n,,,\n",
            "0,1,1,1\n".repeat(5_000_001)
        ),
    );
    lab.write("s.csv", "id,V\n1,100\n");
    lab.write("project.toml", "[stands]\npath = 's.csv'\nid = 'id'\nvolume = 'V'\n[links]\npath = 'links.csv'\nlandings = ['0']");
    lab.plan(&[]).refuses(&["links.csv", "5000001 rows"]);
}
