//! Messages that name the very mistake, and reasons that are right.

use serde_json::json;

use crate::lab::*;

fn lab() -> Lab {
    Lab::with_stands(&[(900.0, 0.0, 9000.0)], "")
}

#[test]
fn a_new_users_slips_are_named() {
    for (old, new, words) in [
        (
            "price = 2000",
            "price = 2 400,50",
            &["line 4", "Write 2400.5"][..],
        ),
        (
            "price = 2000",
            "price = { field = 'V', default = 2400,5 }",
            &["Write 2400.5"],
        ),
        (
            "price = 2000",
            "price = '2400,5'",
            &["stands.price", "Write 2400.5"],
        ),
        (
            "max_distance_m = 0",
            "max_distance_m = '1 200'",
            &["skidding.max_distance_m", "Write 1200"],
        ),
        (
            "max_distance_m = 0",
            "language = 'en'",
            &["skidding.language", "top of the file"],
        ),
        (
            "max_distance_m = 0",
            "max_grade_pct = 8",
            &["under [terrain]"],
        ),
        (
            "500000, 6500000",
            "58.64, 93.0",
            &["latitude and longitude", "[[93, 58.64]]", "EPSG:4326"],
        ),
    ] {
        let lab = lab();
        lab.edit(old, new);
        lab.plan(&[]).refuses(words);
    }
    lab()
        .quick(&["terrain.max_grade_pct=80"])
        .says(&["80 ‰, write 8"]);
}

#[test]
fn check_goes_on_past_what_is_still_to_be_filled_in() {
    let lab = lab();
    lab.edit("'V'", "'?'");
    lab.edit(
        "[[500000, 6500000]]",
        "'?'\n[dem]\npath = 'no.tif'\n[bogs]\npath = '?'",
    );
    let run = lab.run(["check", "project.toml", "--set", "stands.id=NOM"]);
    assert_eq!(run.stderr.matches("error:").count(), 5, "{}", run.stderr);
    run.refuses(&[
        "stands.volume",
        "landings.points",
        "bogs.path",
        "no.tif",
        "`NOM`",
    ]);
}

#[test]
fn points_and_a_file_of_landings_replace_each_other() {
    let lab = lab();
    lab.shapes("landing", &["POINT(400 0)"]);
    lab.quick(&["landings.path=landing.geojson"]);
    assert_near(lab.figure("new_road_km"), 0.5, 0.001);
    lab.edit(
        "points = [[500000, 6500000]]",
        "path = 'landing.geojson'\nlayer = 'landing'",
    );
    lab.quick(&["landings.points=[[500600, 6500000]]"]);
    assert_near(lab.figure("new_road_km"), 0.3, 0.001);
}

#[test]
fn a_placeholder_is_named_until_it_is_set() {
    let run = lab().quick(&["class.spur.build_per_km=8e5"]);
    run.says(&[
        "placeholders",
        "class.spur.haul_per_m3_km = 30",
        "class.main.build_per_km = 5000000",
    ])
    .never_says("class.spur.build_per_km");
}

#[test]
fn russian_classes_have_their_widths_and_a_default_width_is_named() {
    for (name, width) in [
        ("ус", 12),
        ("Лесовозная ветка", 20),
        ("МАГИСТРАЛЬ", 30),
        ("бонус", 20),
    ] {
        let lab = Lab::with_stands(&[(900.0, 0.0, 9000.0)], &ONE_CLASS.replace("road", name));
        lab.quick(&[])
            .says(&[&format!("class.{name}.clearing_width_m = {width}")]);
        lab.quick(&["class.clearing_width_m=9"])
            .never_says("clearing_width_m");
    }
}

#[test]
fn the_break_even_price_is_that_of_a_straight_road_in_any_direction() {
    for (x, y) in [(3000.0, 1200.0), (-700.0, 2900.0), (2000.0, -2600.0)] {
        let lab = Lab::with_stands(
            &[(x, y, 500.0)],
            &ONE_CLASS.replace("m3_km = 0", "m3_km = 10"),
        );
        lab.quick(&[]);
        let km = f64::hypot(x, y) / 1000.0;
        assert_near(
            lab.rows("stands")[0].number("break_even_price"),
            1000.0 + km * (1e6 / 500.0 + 10.0),
            1e-4,
        );
    }
}

#[test]
fn a_load_that_no_stage_can_hold_is_told_so() {
    let lab = lab();
    lab.quick(&["stages.allowable_cut_m3=1000", "stages.count=3"]);
    let reason = lab.column("stands", "reason")[0].to_string();
    assert!(
        reason.contains("9,000 m³ is more than") && reason.contains("5,000 m³"),
        "{reason}"
    );
}

#[test]
fn init_knows_foreign_stand_numbers() {
    let lab = lab();
    for field in ["standid", "standnumber", "adr_for"] {
        lab.layer(
            "stands",
            [("POINT(0 0)", json!({ field: "7", "VOLUME": 100 }))],
        );
        lab.run(["init", "--stands", "stands.geojson", "--out", field])
            .ok()
            .says(&[&format!("{field} is the stand number")]);
    }
}

#[test]
fn a_name_too_long_for_a_cell_is_cut() {
    let lab = lab();
    lab.layer(
        "stands",
        [(
            "POINT(100 0)",
            json!({ "V": 900, "N": "🌲".repeat(20_000) }),
        )],
    );
    lab.quick(&["stands.id=N", "--only", "tables"]);
    assert!(lab.path("out/tables.xlsx").exists());
}
