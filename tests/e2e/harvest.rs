//! Which stands are cut, and when.

use serde_json::json;

use crate::lab::*;

/// Stands along the x axis: place, volume and stage.
fn staged(stands: &[(f64, f64, usize)], more: &str) -> Lab {
    let lab = Lab::new();
    lab.layer(
        "stands",
        stands.iter().map(|(x, volume, stage)| {
            (format!("POINT({x} 0)"), json!({ "V": volume, "S": stage }))
        }),
    );
    lab.write(
        "project.toml",
        format!(
            "{}{ONE_CLASS}{more}",
            PROJECT.replace("price", "stage = 'S'\nprice")
        ),
    );
    lab
}

#[test]
fn a_distant_poor_stand_is_left_and_told_the_price_it_needs() {
    let lab = staged(&[(3000.0, 1000.0, 1), (500.0, 0.0, 1)], "");
    assert_eq!(lab.npv(&[]), 0.0);
    assert_eq!(
        lab.column("stands", "status"),
        json!(["unprofitable", "no_timber"])
    );
    let stand = &lab.rows("stands")[0];
    assert_near(
        stand.number("break_even_price"),
        1000.0 + 3e6 / 1000.0,
        0.02,
    );
    assert!(
        stand.fields["reason"]
            .as_str()
            .unwrap()
            .contains("km of new road")
    );
}

#[test]
fn a_poor_stand_is_cut_later_once_a_neighbours_road_is_near() {
    let lab = staged(
        &[(3000.0, 1000.0, 1), (2700.0, 9000.0, 2)],
        "[stages]\ndiscount_pct = 5",
    );
    assert_near(lab.npv(&[]), (10e6 - 3e6) / 1.05f64.powi(5), 1e-6);
    assert_eq!(lab.column("stands", "stage"), json!([2, 2]));
}

#[test]
fn a_stand_that_pays_in_its_own_stage_does_not_wait_to_save_a_restoration() {
    let lab = staged(&[(1000.0, 5000.0, 1), (1200.0, 5000.0, 2)], "");
    assert_near(lab.npv(&[]), 10e6 - 1.2e6 - 0.3e6, 1e-6);
    assert_eq!(lab.column("stands", "stage"), json!([1, 2]));
}

#[test]
fn a_group_pays_for_a_road_that_none_pays_for_alone() {
    let group: Vec<_> = (0..4)
        .map(|place| (3000.0 + 100.0 * place as f64, 1000.0, 1))
        .collect();
    for effort in ["quick", "normal"] {
        assert_near(
            staged(&group, "").npv(&["--effort", effort]),
            4e6 - 3.3e6,
            1e-4,
        );
    }
}

#[test]
fn an_early_road_bends_toward_later_timber() {
    let lab = Lab::new();
    lab.layer(
        "stands",
        [
            ("POINT(2000 0)", json!({ "V": 9000, "S": 1 })),
            ("POINT(1000 1000)", json!({ "V": 9000, "S": 3 })),
        ],
    );
    lab.write(
        "project.toml",
        format!("{PROJECT}{}", ONE_CLASS.replace("300000", "0")),
    );
    // Steiner's tree is 1 + √3 km long, against 3 km for a straight first road.
    assert_near(
        18e6 - lab.npv(&["stands.stage=S"]),
        1e6 * (1.0 + 3f64.sqrt()),
        0.002,
    );
}

#[test]
fn the_allowable_cut_takes_the_nearest_stands_first() {
    let stands: Vec<_> = (1..=5)
        .map(|place| (400.0 * place as f64, 5000.0, 1))
        .collect();
    let lab = staged(
        &stands,
        "[stages]\ncount = 2\ndiscount_pct = 5\nallowable_cut_m3 = 2000",
    );
    lab.plan(&[]).ok();
    assert_eq!(lab.column("stands", "stage"), json!([1, 1, 2, 2, null]));
    assert_eq!(lab.column("stands", "status")[4], "over_allowable_cut");
    lab.plan(&["stands.required=true"])
        .refuses(&["allowable_cut_m3", "25000 m³", "20000 m³"]);
    lab.plan(&["stands.required=true", "stages.allowable_cut_m3=2500"])
        .refuses(&["5000 m³", "12500 m³"]);
}

#[test]
fn a_required_stand_is_cut_at_a_loss() {
    assert_near(
        staged(&[(3000.0, 1000.0, 1)], "").npv(&["stands.required=true"]),
        1e6 - 3e6,
        1e-6,
    );
}

#[test]
fn the_users_fields_give_way_to_the_plans() {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    lab.layer(
        "stands",
        [(
            "POINT(100 0)",
            json!({ "V": 9000, "status": "mine", "FID": 7 }),
        )],
    );
    lab.quick(&[]);
    assert_eq!(
        [
            lab.column("stands", "src_status"),
            lab.column("stands", "src_FID")
        ],
        [json!(["mine"]), json!([7])]
    );
}
