//! No timber counts twice, and no code counts as timber, without a word.

use serde_json::{Value, json};

use crate::lab::*;

const PER_HA: &str = "stands.volume_per_ha=V";

/// Each stand is a square of 4 ha, from so many metres east.
fn lab(stands: &[(f64, Value)]) -> Lab {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    let square = |(west, fields): &(f64, Value)| {
        (rectangle(*west, 0.0, west + 200.0, 200.0), fields.clone())
    };
    lab.layer("stands", stands.iter().map(square));
    lab
}

#[test]
fn a_near_copy_counts_once_and_other_overlaps_are_named() {
    let second =
        |west: f64, volume: f64| lab(&[(0.0, json!({ "V": 200 })), (west, json!({ "V": volume }))]);
    for west in [0.001, 3.0] {
        second(west, 200.0)
            .check(&[PER_HA])
            .finds_stock("800")
            .says(&["drawn twice", "area: 4 ha"]);
    }
    second(3.0, 50.0)
        .check(&[PER_HA])
        .finds_stock("1,000")
        .says(&["two storeys", "area: 4 ha"])
        .never_says("overlap");
    second(100.0, 200.0)
        .check(&[PER_HA])
        .finds_stock("1,600")
        .says(&["overlap: 1 (1 + 2), by 2.00 ha"]);
    for west in [199.0, 200.0] {
        second(west, 200.0)
            .check(&[PER_HA])
            .finds_stock("1,600")
            .never_says("warning");
    }
}

#[test]
fn a_point_counts_once_only_under_one_number() {
    let lab = lab(&[]);
    lab.layer(
        "stands",
        [1, 1, 2].map(|number| ("POINT(100 0)", json!({ "N": number, "V": 100 }))),
    );
    lab.check(&["stands.id=N"])
        .finds_stock("200")
        .says(&["drawn twice"]);
}

#[test]
fn a_copy_counts_once_under_one_join_value_or_two() {
    let join = "stands.join={ path = 't.csv', on = 'K' }";
    for keys in [[1, 2, 1], [1, 1, 1], [1, 1, 2]] {
        let copies = keys.map(|key| (0.0, json!({ "K": key })));
        let lab = lab(&[&copies[..], &[(300.0, json!({ "K": 3 }))]].concat());
        lab.write("t.csv", "K,V\n1,900\n2,900\n3,700\n");
        lab.check(&[join])
            .finds_stock("1,600")
            .says(&["whose timber counts once: 2"]);
    }
}

#[test]
fn a_code_is_no_stock_and_a_slip_is_named() {
    let last = |volume: f64| {
        lab(&[
            (0.0, json!({ "V": 180 })),
            (200.0, json!({ "V": 220 })),
            (400.0, json!({ "V": volume })),
        ])
    };
    let coded = last(9999.0);
    for sets in [&[PER_HA][..], &[]] {
        coded.check(sets).refuses(&[
            "feature 3",
            "9999 seems to be a code",
            "map = { \"9999\" = 0 }",
        ]);
    }
    coded
        .check(&["stands.volume_per_ha={ field = 'V', map = { '9999' = 0 } }"])
        .finds_stock("1,600");
    for volume in [999.0, 2000.0] {
        last(volume)
            .check(&[PER_HA])
            .ok()
            .says(&["far above the others: 1 (3)"]);
    }
    last(600.0).check(&[PER_HA]).ok().never_says("warning");
}

#[test]
fn pairs_of_a_second_storey_take_no_share() {
    let pairs = "stands.composition=[['MR1', 'KF1'], ['MR2', 'KF2'], ['MR3', 'KF3']]";
    for (shares, storeys, cells) in [
        (
            [7, 3, 10],
            json!([null, null, null]),
            "Б 700 700 С 300 300 Total",
        ),
        (
            [70, 30, 60],
            json!([null, null, null]),
            "Б 700 700 С 300 300 Total",
        ),
        ([6, 2, 2], json!([1, 1, 2]), "Б 750 750 С 250 250 Total"),
        ([10, 6, 4], json!([2, 1, null]), "Е 400 400 Total"),
    ] {
        let mut fields = json!({ "V": 1000 });
        for (index, species) in ["Б", "С", "Е"].into_iter().enumerate() {
            fields[format!("MR{}", index + 1)] = json!(species);
            fields[format!("KF{}", index + 1)] = json!(shares[index]);
            fields[format!("ARD{}", index + 1)] = storeys[index].clone();
        }
        let lab = lab(&[(0.0, fields)]);
        lab.edit("price = 2000\n", "");
        lab.check(&[pairs, "species.other.price=1000"])
            .says(&["second storey: 1"])
            .shows(cells);
    }
}
