//! The rarer forms of file in the table of the manual.

use encoding_rs::{IBM866, KOI8_R, WINDOWS_1251, WINDOWS_1252};
use serde_json::json;

use crate::lab::*;

/// The stands 1 and 2 take their volumes from `t.csv`.
fn lab() -> Lab {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    let stand = |number: u32| (format!("POINT({number}00 0)"), json!({ "N": number }));
    lab.layer("stands", [1, 2].map(stand));
    lab.edit("volume =", "join = { path = 't.csv', on = 'N' }\nvolume =");
    lab
}

#[test]
fn stands_may_be_a_table_of_points_or_a_kmz_in_a_folder() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 1020.0)], ONE_CLASS);
    lab.write("p.csv", "x;y;V\n500900;6500000;1000\n500600,5;6500100;20\n");
    lab.tool("mkdir maps; ogr2ogr -f LIBKML maps/s.kmz stands.geojson; zip -qr maps.zip maps");
    for sets in [
        &["stands.path=p.csv", "stands.crs=32646"][..],
        &["stands.path=maps"],
        &["stands.path=maps.zip"],
    ] {
        lab.check(sets).finds_stock("1,020");
    }
}

#[test]
fn the_binary_workbooks_of_excel_are_read_with_their_sheets_and_merged_cells() {
    let lab = lab();
    for file in ["stock.xls", "stock.xlsb"] {
        let path = format!(
            "stands.join.path={}/fixtures/workbooks/{file}",
            env!("CARGO_MANIFEST_DIR")
        );
        lab.check(&[&path, "stands.join.repeated=sum"])
            .finds_stock("1,500")
            .never_says("empty key");
    }
}

#[test]
fn a_code_page_is_judged_from_the_text_and_in_a_dbf_for_each_column() {
    let lab = lab();
    for (encoding, name) in [(KOI8_R, "сосна обыкновенная"), (WINDOWS_1252, "épicéa")]
    {
        lab.write(
            "t.csv",
            encoding.encode(&format!("N;V;S\n1;800;{name}\n2;700;\n")).0,
        );
        lab.check(&[&format!("stands.where=S = '{name}'")])
            .finds_stock("800");
    }
    lab.write(
        "t.csv",
        "N,V,S,USE\n1,800,сосна обыкновенная,эксплуатационные\n2,700,ель,\n",
    );
    lab.tool("ogr2ogr t.dbf t.csv -lco ENCODING=CP1251");
    let [old, new] = [WINDOWS_1251, IBM866].map(|encoding| encoding.encode("эксплуатационные").0);
    let mut bytes = lab.read("t.dbf");
    let start = bytes
        .windows(old.len())
        .position(|part| *part == *old)
        .unwrap();
    bytes[start..start + new.len()].copy_from_slice(&new);
    lab.write("t.dbf", bytes);
    let condition = "stands.where=S = 'сосна обыкновенная' AND USE = 'эксплуатационные'";
    lab.check(&["stands.join.path=t.dbf", condition])
        .finds_stock("800");
}

#[test]
fn an_ambiguous_number_is_refused_until_its_mark_is_named() {
    let lab = lab();
    for (table, mark) in [
        ("N\tV\n1\t1,234\n2\t1,100\n", '.'),
        ("N;V\n1;1.234\n2;1.100\n", ','),
    ] {
        lab.write("t.csv", table);
        lab.check(&[]).refuses(&["t.csv", "stands.join.decimal"]);
        lab.check(&[&format!("stands.join.decimal='{mark}'")])
            .finds_stock("2,334");
    }
}

#[test]
fn a_closed_line_is_the_outline_of_a_landing() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 9000.0)], ONE_CLASS).hurried();
    lab.shapes(
        "landing",
        &["LINESTRING(280 -20,320 -20,320 20,280 20,280 -20)"],
    );
    lab.quick(&["landings={ path = 'landing.geojson' }"]);
    assert_near(lab.figure("new_road_km"), 0.6, 1e-3);
}

#[test]
fn a_mask_and_an_impossible_height_are_nodata() {
    let lab = Lab::with_stands(&[(600.0, 0.0, 9000.0)], ONE_CLASS);
    let words = "stands outside it or on nodata";
    for height in [-501.0, 9001.0] {
        lab.dem(30.0, 40, |x, _| if x > 500.0 { height } else { 300.0 });
        lab.check(&["dem.path=dem.tif"]).ok().says(&[words]);
    }
    lab.dem(30.0, 40, |x, _| if x > 500.0 { 301.0 } else { 300.0 });
    lab.check(&["dem.path=dem.tif"]).ok().never_says(words);
    lab.tool("gdal_translate -q -a_nodata 301 dem.tif declared.tif; gdal_translate -q -a_nodata none -mask mask declared.tif masked.tif");
    lab.check(&["dem.path=masked.tif"]).ok().says(&[words]);
}

#[test]
fn tiles_of_factors_must_agree_within_a_share() {
    let lab = Lab::with_stands(&[(600.0, 0.0, 9000.0)], ONE_CLASS);
    let with_second = |factor: f64| {
        lab.tool(&format!(
            "mkdir -p tiles; tile() {{ gdal_create -q -ot Float32 -outsize 40 20 -burn $2 -a_srs EPSG:32646 \
            -a_ullr 499700 6500300 500900 6499700 tiles/$1.tif; }}; tile a 2; tile b {factor}"
        ));
        lab.check(&["cost_raster.path=tiles"])
    };
    with_second(2.08).ok().never_says("same ground");
    with_second(2.2).ok().says(&["same ground", "%"]);
    with_second(9.0).refuses(&["b.tif", "same ground"]);
}
