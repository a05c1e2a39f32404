//! The sheets of the workbook.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::layers::{Kind, Layer};
use super::plan_layers::{LOADING, OF_SEASONS};
use super::record;
use super::terminal::{cost_of_summer_demand, is_seasonal};
use super::words::{class_name, heading, stage_name};
use super::worksheet::{Column, column, number_format, put, table, write_headings};
use crate::accounts::{Figures, Plan, SpeciesFigures, StageFigures, Works, season_figures, works};
use crate::model::{Cell, Lease, Season, Species};
use crate::text::label;

fn summary(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let (language, summary) = (lease.language, &plan.summary);
    let sheet = book.add_worksheet().set_name(label("summary", language))?;
    let stages = (0..summary.stages.len()).map(|stage| stage_name(stage, lease, lease.language));
    let headings = [label("figure", language), label("total", language)]
        .into_iter()
        .chain(stages);
    let columns: Vec<_> = headings
        .enumerate()
        .map(|(col, heading)| Column {
            heading,
            width: if col == 0 { 46.0 } else { 18.0 },
            decimals: None,
            is_summed: false,
        })
        .collect();
    write_headings(sheet, 0, &columns)?;
    for ((key, of), row) in Figures::shown(lease).zip(1..) {
        let format = number_format(if key.ends_with("_km") { 2 } else { 0 });
        sheet.write_string(row, 0, heading(key, lease, lease.language))?;
        for (figures, col) in std::iter::once(&summary.totals)
            .chain(summary.stages.iter().map(|stage| &stage.figures))
            .zip(1..)
        {
            sheet.write_number_with_format(row, col, of(figures), &format)?;
        }
    }
    let counts = summary.stands.iter().map(|(status, &count)| {
        (
            format!("{}: {}", label("stands", language), label(status, language)),
            count.into(),
        )
    });
    let notes = [String::new(), lease.name.clone(), label("caveat", language)]
        .into_iter()
        .chain(cost_of_summer_demand(lease, plan, language))
        .chain(summary.warnings.iter().cloned());
    for ((text, value), row) in counts
        .chain(notes.map(|text| (text, Cell::Null)))
        .zip(Figures::shown(lease).count() + 2..)
    {
        put(sheet, row, 0, &text.as_str().into())?;
        put(sheet, row, 1, &value)?;
    }
    Ok(())
}

/// The program's own fields of a layer, with codes in the plan's language.
fn layer_table(book: &mut Workbook, lease: &Lease, layer: &Layer) -> Result<(), XlsxError> {
    let fields: Vec<_> = layer.fields[..layer.own_fields].to_vec();
    let is_shown = |name: &str| {
        name != LOADING
            && (name != "fixed" || lease.has_fixed_roads())
            && (lease.rates.seasons.are_named
                || !OF_SEASONS.contains(&name)
                || (name == "years_used" && lease.rates.has_upkeep()))
    };
    let columns: Vec<_> = fields
        .iter()
        .filter(|(name, _)| is_shown(name))
        .map(|(name, _)| {
            column(
                if layer.name == "stands" && name == "id" {
                    "stand"
                } else {
                    name
                },
                lease,
            )
        })
        .collect();
    let translated =
        |(cell, (name, kind)): (&Cell, &(String, Kind))| match (cell, name.as_str(), kind) {
            (Cell::Text(code), "status" | "kind" | "season", Kind::Text)
                if lease.language != Default::default() =>
            {
                label(code, lease.language).into()
            }
            _ => cell.clone(),
        };
    table(
        book,
        lease,
        [layer.name; 2],
        &columns,
        layer.rows.iter().map(|row| {
            row.cells()
                .zip(&fields)
                .filter(|own| is_shown(&own.1.0))
                .map(translated)
                .collect()
        }),
    )
}

/// A row for each season, in a project that has any.
fn seasons(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    if !lease.rates.seasons.are_named {
        return Ok(());
    }
    let seasons = season_figures(&plan.roads, &plan.hauls, lease);
    let figures = Vec::from_iter(Figures::shown(lease).filter(|own| is_seasonal(own.0)));
    let keys = std::iter::once("season").chain(figures.iter().map(|own| own.0));
    let row = |(season, id): (Season, &str)| {
        let values = figures.iter().map(|(_, of)| of(&seasons[season]).into());
        std::iter::once(label(id, lease.language).into())
            .chain(values)
            .collect()
    };
    let rows = Season::ALL
        .into_iter()
        .zip(["in_summer", "in_winter"])
        .map(row);
    table(
        book,
        lease,
        ["by_season"; 2],
        &Vec::from_iter(keys.map(|key| column(key, lease))),
        rows,
    )
}

/// A row for each stage and species, in a project that has any.
fn species(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let of_stage = |stage: &StageFigures| {
        let cut = lease
            .species
            .iter()
            .filter_map(|own| Some((own, stage.species.get(&own.code)?)));
        let row = |(species, cut): (&Species, &SpeciesFigures)| {
            let group = label(
                if species.is_conifer {
                    "conifer"
                } else {
                    "broadleaf"
                },
                lease.language,
            );
            let names = [species.title().into(), group.into(), stage.stage.into()];
            [
                names,
                [cut.stock_m3, cut.volume_m3, cut.revenue].map(Cell::Real),
            ]
            .concat()
        };
        cut.map(row).collect::<Vec<_>>()
    };
    let keys = [
        "species",
        "group",
        "stage",
        "stock_m3",
        "merchantable_m3",
        "revenue",
    ];
    let (columns, rows) = (
        keys.map(|key| column(key, lease)),
        plan.summary.stages.iter().flat_map(of_stage),
    );
    if lease.species.is_empty() {
        Ok(())
    } else {
        table(book, lease, ["by_species"; 2], &columns, rows)
    }
}

/// The road and the stand, then `middle`, then the year.
fn works_row(works: &Works, middle: &[Cell], lease: &Lease) -> Vec<Cell> {
    let stand = works.stand.map(|stand| &lease.stands[stand]);
    let class = class_name(works.class, lease, lease.language);
    let outside = || label("outside_stands", lease.language);
    let place = [
        format!("{} ({class})", works.name).into(),
        stand.and_then(|stand| stand.quarter.as_deref()).into(),
        stand
            .map_or_else(outside, |stand| stand.number().into())
            .into(),
    ];
    [
        &place,
        middle,
        &[Cell::Int(lease.stages.year_of(works.stage))],
    ]
    .concat()
}

fn infrastructure(book: &mut Workbook, lease: &Lease, works: &[Works]) -> Result<(), XlsxError> {
    let row = |works: &Works| {
        let measure = ["build", "upgrade", "keep", "restore", "upkeep"][works.measure as usize];
        let (length_km, measure) = (works.length_m / 1e3, label(measure, lease.language));
        works_row(
            works,
            &[works.area_ha.into(), length_km.into(), measure.into()],
            lease,
        )
    };
    let keys = [
        "object",
        "quarter",
        "stand",
        "area_ha",
        "length_km",
        "measure",
        "year",
    ];
    let (names, columns) = (
        ["infrastructure", "infrastructure_title"],
        keys.map(|key| column(key, lease)),
    );
    table(book, lease, names, &columns, works.iter().map(row))
}

fn felling(book: &mut Workbook, lease: &Lease, works: &[Works]) -> Result<(), XlsxError> {
    let row = |works: &Works| {
        let stand = works.stand.map(|stand| &lease.stands[stand]);
        let volume_m3 = stand.map(|stand| works.felled_ha * stand.volume_m3 / stand.area_ha());
        works_row(works, &[works.felled_ha.into(), volume_m3.into()], lease)
    };
    let keys = ["object", "quarter", "stand", "area_ha", "volume_m3", "year"];
    let (names, columns) = (
        ["felling", "felling_title"],
        keys.map(|key| column(key, lease)),
    );
    let felled = works.iter().filter(|works| works.felled_ha > 0.0);
    table(book, lease, names, &columns, felled.map(row))
}

fn inputs(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let sheet = book
        .add_worksheet()
        .set_name(label("inputs", lease.language))?;
    write_headings(
        sheet,
        0,
        &["setting", "value"].map(|key| Column {
            width: 60.0,
            ..column(key, lease)
        }),
    )?;
    let defaults = plan
        .summary
        .inputs
        .defaults
        .iter()
        .map(|(key, value)| [key.clone(), value.clone()]);
    let rows = record::of_run(lease, plan)
        .into_iter()
        .chain(record::keys(plan))
        .chain(defaults)
        .chain(record::files(lease, plan));
    for (cells, row) in rows.zip(1..) {
        cells
            .iter()
            .zip(0..)
            .try_for_each(|(text, col)| put(sheet, row, col, &text.as_str().into()))?;
    }
    Ok(())
}

/// It is made in memory, since the zip writer does not report a full disk cleanly.
pub fn workbook(lease: &Lease, plan: &Plan, layers: &[Layer]) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    summary(&mut book, lease, plan)?;
    for layer in layers.iter().filter(|layer| {
        ["roads", "stands", "crossings", "violations"].contains(&layer.name)
            || (layer.name == "hairpins" && !layer.rows.is_empty())
            || (layer.name == "landings" && lease.has_premiums())
    }) {
        layer_table(&mut book, lease, layer)?;
    }
    species(&mut book, lease, plan)?;
    seasons(&mut book, lease, plan)?;
    let works = works(
        &plan.roads,
        &plan.network,
        &lease.stands,
        &lease.rates.classes,
    );
    infrastructure(&mut book, lease, &works)?;
    felling(&mut book, lease, &works)?;
    inputs(&mut book, lease, plan)?;
    book.save_to_buffer()
}
