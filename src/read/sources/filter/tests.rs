//! These tests hold the meaning of each form of condition on one small table.

use proptest::prelude::*;

use super::*;
use crate::read::tables::table::TableField;

const FIELDS: [&str; 7] = ["AGE", "SP", "NOM", "DAY", "a b", "TAGS", "AMOUNT"];
const ROWS: [[&str; 7]; 5] = [
    [
        "9",
        "Pine",
        "12",
        "2020/01/05",
        "1",
        "\"bridge\"=>\"yes\"",
        "1,234",
    ],
    ["90", "сосна", "12а", "01.03.2021", "0", "", "5"],
    ["120", "Сосна", "7", "2020-01-05T12:00:00Z", "-", "", "5"],
    ["н/д", "it's 5%", "007", "давно", "2", "", "5"],
    ["", "", "", "", "", "", ""],
];

/// Returns the numbers, from 1, of the rows that pass, and the warnings.
fn run(condition: &str) -> Result<(String, Vec<Warning>)> {
    let field = |name: &str| TableField {
        name: name.into(),
        ..TableField::default()
    };
    let table = AttributeTable {
        fields: FIELDS.map(field).into(),
        rows: ROWS.map(|row| row.map(Cell::of_text).into()).into(),
        row_numbers: (1..=ROWS.len()).collect(),
        ..AttributeTable::default()
    };
    let mut keep = [true; ROWS.len()];
    let mut notes = Notes::default();
    apply(&table, condition, &|_| Ok(None), &mut keep, &mut notes)?;
    let kept = (1..).zip(keep).filter(|(_, is_kept)| *is_kept);
    Ok((
        kept.map(|(number, _)| format!("{number}")).collect(),
        notes.warnings,
    ))
}

#[test]
fn each_form_picks_its_rows() {
    for (condition, kept) in [
        ("AGE >= 80", "23"),
        ("age >= '80'", "23"),
        ("AGE => 90 AND AGE =< 90", "2"),
        ("AGE BETWEEN '10' AND 100", "2"),
        ("AGE NOT BETWEEN 10 AND 100", "13"),
        ("NOT AGE > 10", "1"),
        ("AGE = 'н/д'", "4"),
        ("AGE IS NULL", "45"),
        ("AGE IN (9, '90', NULL)", "12"),
        ("AGE NOT IN (9, NULL)", ""),
        ("AGE LIKE '9%'", "12"),
        ("COALESCE(AGE, 0) < 10", "145"),
        ("AGE / 2 = 4.5 OR CAST(AGE AS integer) / 100 = 1", "13"),
        ("-AGE + 2 * 5 > 0 AND AGE % 2 = 1", "1"),
        ("AGE / 0 > 1", ""),
        ("SP = 'PINE' OR SP = 'сосна'", "12"),
        ("SP < > 'сосна'", "134"),
        ("SP NOT IN ('сосна', 'pine')", "34"),
        ("SP != 'сосна' OR SP = ''", "1345"),
        ("SP <> ''", "1234"),
        ("SP LIKE '_осна'", "23"),
        ("SP NOT LIKE 'с%'", "134"),
        ("SP ILIKE 'СОС%'", "23"),
        ("SP NOT ILIKE '%с%а'", "14"),
        ("SP LIKE 'it''s _!%' ESCAPE '!' AND SP = 'it\\'s 5%'", "4"),
        ("LOWER(SP) = 'сосна' AND LENGTH(SP) = 5", "23"),
        ("SUBSTR(SP, 2, 2) = 'ос' AND SUBSTR(SP, -2) = 'на'", "23"),
        (
            "SP + '-' + NOM = 'Pine-12' OR CONCAT(NOM, SP) || '!' = '7Сосна!'",
            "13",
        ),
        ("NOM = 12", "1"),
        ("NOM <> 12", "234"),
        ("NOM IN ('12а', '7')", "234"),
        ("CAST(NOM AS integer) = 12", "12"),
        ("CAST(AGE AS character(1)) = '9'", "12"),
        ("DAY > '2020-01-05'", "23"),
        ("CAST(DAY AS date) = '05.01.2020'", "13"),
        ("\"a b\" AND [a b] = TRUE", "1"),
        ("`A B` IS NOT NULL", "124"),
        ("AGE > \"a b\" * 50", "2"),
        ("hstore_get_value(TAGS, 'bridge') = 'yes'", "1"),
        ("AGE = 9 OR AGE = 90 AND SP = 'x'", "1"),
        ("1 = 1", "12345"),
    ] {
        assert_eq!(run(condition).unwrap().0, kept, "{condition}");
    }
}

#[test]
fn only_rows_that_drop_out_unexpectedly_are_warned_of() {
    let warnings = |condition| run(condition).unwrap().1;
    for condition in [
        "SP = 'x'",
        "\"a b\" > 0",
        "SP <> 'x' OR SP IS NULL",
        "SP <> 'x' AND NOM = 7",
    ] {
        assert_eq!(warnings(condition), [], "{condition}");
    }
    assert!(matches!(
        warnings("SP NOT LIKE 'x'")[..],
        [Warning::BlanksFiltered { count: 1, .. }]
    ));
    for (condition, word) in [
        ("AGE > 1", "н/д"),
        ("NOM + 1 > 5", "12а"),
        ("DAY < '2030-01-01'", "давно"),
    ] {
        assert!(
            matches!(&warnings(condition)[..], [Warning::StrayWordsFiltered { few, .. }] if few == word)
        );
    }
}

#[test]
fn nonsense_is_refused() {
    let endless = format!("{}1", "NOT ".repeat(100_000));
    for condition in [
        "",
        "AGE >",
        "AGE > 1 2",
        "(AGE > 1",
        "SP = 'x",
        "SP = Pine",
        "SP > 5",
        "SP",
        "AGE > '80 лет'",
        "AGE NOT 5",
        "AGE >< 5",
        "f(AGE)",
        "SUBSTR(SP)",
        "CAST(AGE AS x)",
        "AMOUNT > 2",
        "AGE > 1.2.3",
        "AGE > '2020-01-01'",
        &endless,
    ] {
        assert!(run(condition).is_err(), "{condition}");
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn no_condition_panics(text in r"(AGE|SP|DAY|NOT|IN|LIKE|SUBSTR|CAST|AS|[-+*/%|(),=<>' 19.eж]| ){0,14}") {
        _ = run(&text);
    }
}
