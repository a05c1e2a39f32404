//! Tables as offices keep them, for the stands and for links.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use serde_json::json;

use crate::lab::*;

/// Quarters 1 and 2 have the stands 1 and 2 each, whose volumes come from `t.csv`.
fn lab() -> Lab {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    let stand = |(quarter, number): (u32, u32)| {
        (
            format!("POINT({quarter}00 {number}00)"),
            json!({ "KV": quarter, "VYD": number }),
        )
    };
    lab.layer("stands", [(1, 1), (1, 2), (2, 1), (2, 2)].map(stand));
    lab.edit(
        "volume =",
        "join = { path = 't.csv', on = ['KV', 'VYD'] }\nvolume =",
    );
    lab
}

const ROWS: &str = "1;1;800\n1;2;700\n2;1;900\n2;2;600\n";
const WORKBOOK: &str = "stands.join.path=t.xlsx";
const SUM: &str = "stands.join.repeated=sum";

/// Writes `t.xlsx` from a text with semicolons. Its second sheet holds notes.
fn workbook(lab: &Lab, text: &str, change: impl Fn(&mut Worksheet)) {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    change(sheet);
    for (line, row) in text.lines().zip(0..) {
        for (cell, column) in line
            .split(';')
            .zip(0..)
            .filter(|(cell, _)| !cell.is_empty())
        {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                _ if cell.starts_with('=') => sheet.write(row, column, Formula::new(cell)),
                _ => sheet.write(row, column, cell.replace('|', "\n")),
            }
            .unwrap();
        }
    }
    book.add_worksheet().write(0, 0, "Примечания").unwrap();
    book.save(lab.path("t.xlsx")).unwrap();
}

fn merge(sheet: &mut Worksheet, ranges: &[(u32, u16, u32, u16)]) {
    for &(top, left, bottom, right) in ranges {
        sheet
            .merge_range(top, left, bottom, right, "", &Format::new())
            .unwrap();
    }
}

#[test]
fn a_header_may_have_a_title_several_rows_units_and_column_numbers() {
    let lab = lab();
    let wide_rows = "1;1;200;800\n1;2;175;700\n2;1;225;900\n2;2;150;600\n";
    let two_rows = "Ведомость;;;\nKV;VYD;Запас;\n;;на 1 га;на выделе\n;;м3;м3\n1;2;3;4\n";
    for (header, rows, field) in [
        ("KV;VYD;V\n1;2;3\n", ROWS, "V"),
        ("KV;VYD;V\nА;Б;1\n", ROWS, "V"),
        ("KV;VYD;V\n№;№;м³\n", ROWS, "V"),
        ("KV;VYD;Запас\n;;м3\n", ROWS, "Запас, м³"),
        ("Адрес;;V\nKV;VYD;\n", ROWS, "V"),
        (two_rows, wide_rows, "на выделе"),
        (two_rows, wide_rows, "Запас на выделе"),
    ] {
        let text = format!(
            "{header}{}",
            rows.replacen(
                "2;1;",
                &format!("{header}2;1;").replace("Ведомость;;;\n", ""),
                1
            )
        );
        let volume = format!("stands.volume={field}");
        lab.write("t.csv", &text);
        workbook(&lab, &text, |_| ());
        for sets in [&[volume.as_str()][..], &[&volume, WORKBOOK]] {
            lab.check(sets)
                .finds_stock("3,000")
                .never_says("unmatched")
                .never_says("per hectare");
        }
    }
    lab.check(&["stands.volume=Запас"])
        .refuses(&["t.csv", "`Запас на 1 га м3`, `Запас на выделе м3`"]);
    lab.check(&["stands.volume=Запас на выделе м3"])
        .finds_stock("3,000");

    workbook(&lab, &format!("KV;VYD;Общий за-|пас,|м3\n{ROWS}"), |_| ());
    lab.check(&[WORKBOOK, "stands.volume=Общий запас, м3"])
        .finds_stock("3,000");
    lab.write("t.csv", format!("KV;VYD;V\n;;дес. м3\n{ROWS}"));
    lab.check(&[]).says(&["V дес. м3", "scale = 10"]);
    lab.check(&["stands.volume.scale=10"])
        .finds_stock("30,000")
        .never_says("plain m³");
    for unit in ["м³/га", "на 1 га", "m3 per ha"] {
        lab.write("t.csv", format!("KV;VYD;V\n;;{unit}\n{ROWS}"));
        lab.check(&[]).says(&[unit, "stands.volume_per_ha"]);
    }
}

#[test]
fn a_merged_key_counts_for_all_its_rows_and_a_merged_volume_once() {
    let lab = lab();
    let text = "KV;VYD;S;V\n1;1;С;800\n;;Б;\n;2;С;700\n2;1;Е;500\n;;Б;400\n;2;С;600\n";
    let ranges = [
        (1, 0, 3, 0),
        (4, 0, 6, 0),
        (1, 1, 2, 1),
        (4, 1, 5, 1),
        (1, 3, 2, 3),
    ];
    workbook(&lab, text, |sheet| merge(sheet, &ranges));
    lab.check(&[WORKBOOK, SUM])
        .finds_stock("3,000")
        .never_says("unmatched")
        .never_says("empty key");
    lab.write("t.csv", text);
    lab.check(&[SUM])
        .finds_stock("3,000")
        .says(&["empty key cell"]);
    // A row without any key is not taken for more of the last stand.
    lab.write("t.csv", format!("KV;VYD;V\n{ROWS};;3000\n"));
    lab.check(&[SUM])
        .finds_stock("3,000")
        .says(&["rows unmatched"]);
}

#[test]
fn a_merged_cell_of_an_open_document_counts_for_all_its_rows() {
    let lab = lab();
    // `^` is covered by the cell above, and `*` follows a cell that is merged over two rows.
    let cell = |text: &str| match (text, text.strip_suffix('*')) {
        ("^", _) => "<table:covered-table-cell/>".to_string(),
        (_, merged) => format!(
            "<table:table-cell office:value-type='string' table:number-rows-spanned='{}'><text:p>{}</text:p></table:table-cell>",
            1 + usize::from(merged.is_some()),
            merged.unwrap_or(text)
        ),
    };
    let row = |line: &str| {
        let cells = String::from_iter(line.split(';').map(cell));
        format!(
            "<table:table-row><table:table-cell table:number-columns-repeated='2'/>{cells}</table:table-row>"
        )
    };
    let rows = [
        "KV;VYD;V;AGE",
        "1*;1;800;120*",
        "^;2;700;^",
        "2*;1;900;40*",
        "^;2;600;^",
    ]
    .map(row);
    let gap =
        "<table:table-row table:number-rows-repeated='3'><table:table-cell/></table:table-row>";
    let spaces = ["office", "table", "text"]
        .map(|space| format!("xmlns:{space}='urn:oasis:names:tc:opendocument:xmlns:{space}:1.0'"));
    let content = format!(
        "<?xml version='1.0'?>\n<office:document-content {}><office:body><office:spreadsheet><table:table table:name='A &amp; B'>\
        {gap}{}{gap}{}</table:table></office:spreadsheet></office:body></office:document-content>",
        spaces.join(" "),
        rows[..3].concat(),
        rows[3..].concat()
    );
    lab.write("content.xml", content.replace('\'', "\""));
    lab.tool("zip -q t.ods content.xml");
    lab.check(&["stands.join.path=t.ods", "stands.where=AGE > 100"])
        .finds_stock("1,500")
        .never_says("empty key");
}

#[test]
fn two_columns_of_one_name_are_refused_if_they_differ() {
    let lab = lab();
    lab.write("t.csv", "KV;VYD;V;V\n1;1;400;800\n");
    lab.check(&[])
        .refuses(&["t.csv", "two fields are named `V`"]);
    lab.write("t.csv", "KV;VYD;V;V;N;N\n1;1;800;800;a;b\n");
    lab.check(&[]).finds_stock("800");
    lab.run("plan project.toml --out out --effort quick".split(' '))
        .ok();
}

#[test]
fn a_formula_without_a_result_is_refused_where_it_is_used() {
    let lab = lab();
    workbook(&lab, "KV;VYD;V;HA\n1;1;800;4\n1;2;=D3*175;4\n", |_| ());
    lab.check(&[WORKBOOK])
        .refuses(&["t.xlsx", "formula =D3*175", "recalculate"]);
    workbook(
        &lab,
        &format!("KV;VYD;V\n{ROWS}Итого;;=SUM(C2:C5)\n"),
        |_| (),
    );
    lab.check(&[WORKBOOK]).finds_stock("3,000");
    workbook(&lab, "KV;VYD;V\n1;1;\n", |sheet| {
        sheet
            .write(1, 2, Formula::new("=4*200").set_result("800"))
            .unwrap();
    });
    lab.check(&[WORKBOOK]).finds_stock("800");
}

#[test]
fn words_among_numbers_are_no_value_or_are_refused_with_a_map_that_keeps_the_rest() {
    let lab = lab();
    let write = |word: &str| lab.write("t.csv", format!("KV;VYD;V\n{}", ROWS.replace("600", word)));
    for word in ["NA", "н/д", "#N/A", "нет данных"] {
        write(word);
        lab.check(&[]).finds_stock("2,400").says(&[word]);
        lab.check(&["stands.volume={ field = 'V', default = 100 }"])
            .finds_stock("2,500");
    }
    write("много");
    lab.check(&[]).refuses(&["map = { \"много\" = … }"]);
    for (rest, m3) in [
        ("0 }", "2,400"),
        ("1000 }", "3,400"),
        ("1000 }, default = 0", "3,400"),
    ] {
        lab.check(&[&format!(
            "stands.volume={{ field = 'V', map = {{ 'много' = {rest} }}"
        )])
        .finds_stock(m3);
    }
    lab.write("t.csv", "KV;VYD;V\n1;1;800\n1;2;800\n2;1;много\n");
    lab.check(&["stands.volume={ field = 'V', map = { 'много' = 900 } }"])
        .finds_stock("2,500");
    write("500\n2;2;много");
    lab.check(&[SUM, "stands.volume={ field = 'V', map = { 'много' = 0 } }"])
        .finds_stock("2,900");
    // Classes are no amounts, so one that the map lacks has the default, or is refused.
    lab.write("t.csv", "KV;VYD;V\n1;1;1\n1;2;2\n2;1;3\n2;2;5а\n");
    lab.check(&["stands.volume={ field = 'V', map = { '5а' = 500 }, default = 100 }"])
        .finds_stock("800");
    lab.check(&["stands.volume={ field = 'V', map = { 1 = 500 } }"])
        .refuses(&["not in the map"]);
}

#[test]
fn rows_of_totals_are_not_summed() {
    let lab = lab();
    let write = |label: &str| {
        let stands = format!(
            "1;1;С;500\n1;1;Б;300\n1;1;{label};800\n1;2;С;400\n1;2;Б;300\n1;2;{label};700\n"
        );
        lab.write(
            "t.csv",
            format!("KV;VYD;S;V\n{stands}1;Итого по кварталу;;1500\n2;1;Всего;900\nВСЕГО;;;2400\n"),
        );
    };
    for label in ["Итого", "итого по выделу:", "Total", "", "—"] {
        write(label);
        lab.check(&[SUM])
            .finds_stock("2,400")
            .says(&["rows of totals"])
            .never_says("rows unmatched");
    }
    write("вместе");
    lab.check(&[SUM])
        .says(&["the sum of their other rows: 2", "stands.join.where"]);
    lab.check(&[SUM, "stands.join.where=S <> 'вместе'"])
        .finds_stock("2,400");
    // A stand may also begin with its total, or repeat it beside each species.
    lab.write(
        "t.csv",
        "KV;VYD;S;V\n1;1;6С4Б;500\n1;1;С;300\n1;1;Б;200\n1;2;7С3Б;100\n1;2;С;70\n1;2;Б;30\n",
    );
    lab.check(&[SUM])
        .says(&["the sum of their other rows: 2 (rows 2, 5)"]);
    lab.write(
        "t.csv",
        "KV;VYD;S;V\n1;1;С;500\n1;1;Б;500\n1;2;С;100\n1;2;Б;100\n",
    );
    lab.check(&[SUM]).says(&[
        "all have the same volume",
        "stands.join.repeated = \"first\"",
    ]);
    lab.check(&["stands.join.repeated=first"])
        .finds_stock("600")
        .never_says("same volume");
    lab.write("t.csv", "KV;VYD;S;V\n1;1;С;500\n1;1;С;500\n");
    lab.check(&[SUM])
        .finds_stock("1,000")
        .says(&["repeat another exactly"]);
    lab.write("t.csv", "KV;VYD;S;V\n1;1;С;\n1;1;Б;500\n");
    lab.check(&[SUM])
        .finds_stock("500")
        .says(&["add nothing to their stands: 1 (rows 2)"]);
    // Half of a stand may be of one species, and a remark makes no total of the row without one.
    lab.write(
        "t.csv",
        "KV;VYD;S;V;NOTE\n1;1;С;500;\n1;1;Б;300;a\n1;1;Е;200;b\n1;2;С;100;total loss\n1;2;Б;100;\n",
    );
    lab.check(&[SUM]).finds_stock("1,200").never_says("totals");
}

#[test]
fn the_letter_of_a_stand_joins_in_either_alphabet() {
    let lab = lab();
    let stand = |(number, x)| (format!("POINT({x} 0)"), json!({ "KV": 1, "VYD": number }));
    lab.layer(
        "stands",
        [("12а", 100), ("12Б", 200), ("3с", 300)].map(stand),
    );
    lab.write("t.csv", "KV;VYD;V\n1;12a;100\n1;12 б;20\n1;3с;3\n");
    lab.check(&[])
        .finds_stock("123")
        .says(&["look-alikes", "1 / 12а, 1 / 12б)"]);
}

fn lab_of_links(tables: &str) -> Lab {
    let lab = Lab::new();
    lab.write("s.csv", "id;V\nB;1000\n2а;1000\nИтого;2000\n");
    let stands = "[stands]\npath = 's.csv'\nid = 'id'\nvolume = 'V'\n";
    lab.write(
        "project.toml",
        format!("{stands}[links]\n{tables}\nlandings = ['A']\n{ONE_CLASS}"),
    );
    lab
}

#[test]
fn a_list_of_links_gets_the_same_care() {
    let lab = lab_of_links("path = 't.xlsx'");
    let text = "from;to;length|m;build_cost;restore_cost\n;;m;RUB;RUB\n1;2;3;4;5\n\
        A;B;500;9000;NA\n;2a;300;7000;\nB;Bb;10;10;\nTotal;;810;16010;\n";
    let write = |text: &str| workbook(&lab, text, |sheet| merge(sheet, &[(3, 0, 4, 0)]));
    write(text);
    lab.quick(&[]).says(&["only one link names", "(Bb)"]);
    assert_eq!(lab.figure("build_cost"), 16_000.0);
    write(&text.replace(";;m;", ";;km;"));
    lab.check(&[]).refuses(&["length m", "\"km\"", "metres"]);
    write("from;to;length_m;build_cost;existing;existing\nA;B;5;9;0;1\n");
    lab.check(&[]).refuses(&["two fields are named `existing`"]);
}

#[test]
fn a_matrix_may_have_a_margin_column_numbers_and_totals() {
    let lab = lab_of_links("length_matrix = 't.xlsx'\nbuild_matrix = 't.xlsx'");
    let text = "Матрица\n;;A;B;2а;Итого\n;1;2;3;4;5\n;A;;900;NA;900\n;B;900;;700;1600\n;2а;-;700;;700\n;Итого;900;1600;700;3200\n";
    workbook(&lab, text, |_| ());
    lab.quick(&["links.layer=Sheet1"]);
    assert_eq!(lab.figure("build_cost"), 1600.0);
    workbook(
        &lab,
        "Откуда;Куда\nузел;A;B;2а\n;м;м;м\nA;0;9;\nB;9;0;7\n2а;;7;0\n",
        |_| (),
    );
    lab.check(&["links.layer=Sheet1"]).ok().says(&["Links: 2"]);
}

#[test]
fn a_matrix_may_have_columns_of_remarks() {
    let lab = lab_of_links("length_matrix = 't.csv'\nbuild_matrix = 't.csv'");
    for (text, column) in [
        (
            ";A;B;2а;Состояние\nA;;900;;брод\nB;900;;700\n2а;;700;;гать\n",
            5,
        ),
        (
            ";Урочище;A;B;2а\nA;Склад;;900;\nB;Мост;900;;700\n2а;;;700;\n",
            2,
        ),
        (";A;B;2а\nA;;900;;брод\nB;900;;700\n2а;;700;\n", 5),
        (
            ";A;B;2а;Итого;Примечание\nA;;900;;900;\nB;900;;700;1600;\n2а;;700;;700;\n",
            6,
        ),
    ] {
        lab.write("t.csv", text);
        lab.quick(&[])
            .says(&["remarks", &format!("numbers {column}")]);
        assert_eq!(lab.figure("build_cost"), 1600.0);
    }
    lab.write("t.csv", ";A;B;2а;C\nA;;900;;5\nB;900;;700;\n2а;;700;;\n");
    lab.check(&[]).refuses(&["\"C\" is missing"]);
}

#[test]
fn a_filter_says_which_rows_it_cannot_judge() {
    let lab = lab();
    lab.write(
        "t.csv",
        "KV;VYD;V;AGE;OZU\n1;1;800;90;ОЗУ\n1;2;700;120;нет\n2;1;900;спелый;\n2;2;600;9;\n",
    );
    lab.check(&["stands.where=AGE >= '80'"])
        .finds_stock("1,500")
        .says(&["спелый"]);
    for condition in [
        "OZU NOT IN ('ОЗУ')",
        "OZU NOT LIKE 'О%'",
        "OZU NOT ILIKE 'озу'",
        "NOT OZU = 'ОЗУ'",
    ] {
        let advice = "OR \"OZU\" IS NULL";
        lab.check(&[&format!("stands.where={condition}")])
            .finds_stock("700")
            .says(&[advice]);
        lab.check(&[&format!("stands.where=({condition} {advice})")])
            .finds_stock("2,200")
            .never_says("blank");
    }
    for (condition, words) in [
        ("OZU = нет", "'single quotes'"),
        ("OZU > 5", "for a number"),
        ("OZU = 'нет", "not closed"),
    ] {
        lab.check(&[&format!("stands.where={condition}")])
            .refuses(&["stands.where", words]);
    }
}

#[test]
fn a_warning_names_a_file_from_the_folder_of_the_project() {
    let lab = lab();
    lab.write("t.csv", format!("KV;VYD;V\n{ROWS}3;1;5\n"));
    lab.edit("t.csv", "old_forest/forest/t.csv");
    lab.tool("mkdir -p forest/old_forest/forest; mv t.csv forest/old_forest/forest; mv stands.geojson project.toml forest");
    let absolute = lab.path("forest/project.toml");
    for project in ["forest/project.toml", absolute.to_str().unwrap()] {
        lab.run(["check", project])
            .says(&["warning: old_forest/forest/t.csv: rows unmatched in stands.geojson"]);
    }
}
