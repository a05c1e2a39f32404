//! Reads the stands that `where` leaves out, for the tables of the right of way.
//!
//! A filter is also how a planner gets round broken rows, so no fault here stops a run. A shape beyond
//! repair is dropped, and timber that cannot be read is marked as unread.

use super::composition::{self, SpeciesRegister};
use super::summed_rows::SummedRows;
use super::{overlaps, pairs, plausibility, set_identifiers, volumes};
use crate::error::Result;
use crate::geometry::{Bounds, Shape, xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::{Cell, Ground, LeftOut, Notes, Species, Stand};
use crate::read::project::{self, Composition};
use crate::read::shapes::repair;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::numbers::is_code;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;

/// No right of way reaches farther than this from its road.
const WIDEST_CLEARING_M: f64 = 100.0;

/// Makes stands of the rows that lie where the ground may have a road. The layer is still in its own CRS.
/// `species` are those of the lease.
pub fn read(
    mut layer: InputLayer,
    ground: &Ground,
    spec: &project::Stands,
    species: &[Species],
) -> LeftOut {
    place(&mut layer, ground);
    if layer.shapes.is_empty() {
        return LeftOut::default();
    }
    let of_shape = |shape| Stand {
        shape,
        ..Stand::default()
    };
    let mut stands = Vec::from_iter(layer.shapes.drain(..).map(of_shape));
    let is_ambiguous = settle_join(&mut layer.table, spec);
    let table = &layer.table;
    // What is odd about these stands is of no concern to the plan.
    let notes = &mut Notes::default();
    let by_feature = |row: usize| format!("#{}", table.row_numbers[row]);
    _ = set_identifiers(&mut stands, table, spec, by_feature, notes);

    let mut stocks_m3 = stocks_m3(&stands, &layer, spec).unwrap_or(vec![None; stands.len()]);
    let faulty_rows = match &spec.composition {
        Some(Composition::Pairs(fields)) => pairs::faulty_rows(table, fields),
        _ => Vec::new(),
    };
    for row in (0..stands.len())
        .filter(|&row| is_ambiguous[row])
        .chain(faulty_rows)
    {
        stocks_m3[row] = None;
    }
    let mut register = SpeciesRegister::new(species).accepting_any();
    for (stand, stock_m3) in stands.iter_mut().zip(&stocks_m3) {
        stand.stock_m3 = stock_m3.unwrap_or(0.0);
        stand.volume_m3 = stand.stock_m3;
    }
    if let Some(composition) = &spec.composition {
        let rows = Vec::from_iter((0..stands.len()).filter(|&row| stands[row].stock_m3 > 0.0));
        let summed = SummedRows::of(&layer, spec);
        let mixed =
            composition::shares(table, composition, summed.as_ref(), &register, &rows, notes)
                .and_then(|shares| register.set_mixes(&mut stands, &rows, shares, table));
        if mixed.is_err() {
            for row in rows {
                stocks_m3[row] = None;
                (stands[row].stock_m3, stands[row].volume_m3) = (0.0, 0.0);
            }
        }
    }
    let shared_volumes = volumes::matches_to_share(&layer, spec);
    overlaps::count_timber_once(&mut stands, shared_volumes, &table.file, notes);

    let columns = Vec::from_iter(spec.carry.iter().map(|field| table.find(field)));
    let carried = |cells: &Vec<Cell>| {
        let cell =
            |column: &Option<usize>| column.map_or(Cell::Null, |column| cells[column].clone());
        columns.iter().map(cell).collect()
    };
    LeftOut {
        unread: (0..stands.len())
            .filter(|&row| stocks_m3[row].is_none())
            .collect(),
        stands,
        species: register.species,
        carried: table.rows.iter().map(carried).collect(),
    }
}

/// Keeps the rows with an area near the grid or the existing roads, and puts those into the working CRS. A
/// layer may cover a whole region, so the rest are dropped before any work is done on them.
fn place(layer: &mut InputLayer, ground: &Ground) {
    let roads = ground.roads.iter().flat_map(|road| &road.line.0);
    let reach = Bounds::of(roads.copied())
        .union(ground.grid.bounds())
        .grown(WIDEST_CLEARING_M);
    let (source_crs, working_crs) = (layer.crs.as_ref(), Crs::of_lease(ground));
    let there = Transform::between(working_crs.as_ref(), source_crs);
    let back = Transform::between(source_crs, working_crs.as_ref());
    let mut keep = vec![false; layer.shapes.len()];
    if let Some((there, back)) = there.zip(back) {
        let reach = if there.is_identity() {
            reach
        } else {
            there.bounds(reach)
        };
        let shifts = Crs::longitude_shifts(source_crs);
        let is_near = |shape: &Shape| {
            let bounds = shape.bounds();
            shifts
                .iter()
                .any(|&turn| reach.shifted(xy(turn, 0.0)).overlaps(bounds))
        };
        for (shape, is_kept) in layer.shapes.iter_mut().zip(&mut keep) {
            if is_near(shape) && repair::make_valid(shape, true).is_ok() {
                if !back.is_identity() {
                    back.apply_to_shape(shape);
                }
                *is_kept = shape.area_m2() > 0.0 && shape.area_m2().is_finite();
            }
        }
    }
    layer.retain(&keep);
}

/// Lets each row take the first of its joined rows, where those disagree. It returns, for each row, whether
/// they disagree about its timber.
fn settle_join(table: &mut AttributeTable, spec: &project::Stands) -> Vec<bool> {
    let composition = spec.composition.iter().flat_map(Composition::fields);
    let timber_fields = spec.volume.field().into_iter().chain(composition);
    let timber_columns = Vec::from_iter(timber_fields.filter_map(|field| table.find(field)));
    let mut is_ambiguous = vec![false; table.rows.len()];
    for (column, field) in table.fields.iter_mut().enumerate() {
        let conflicts = field
            .joined
            .iter_mut()
            .flat_map(|origin| origin.conflicts.drain(..));
        for (row, conflict) in conflicts.enumerate() {
            is_ambiguous[row] |= conflict.is_some() && timber_columns.contains(&column);
        }
    }
    is_ambiguous
}

/// Returns the gross stock of each stand, or `None` where its cell holds a word or a code.
fn stocks_m3(
    stands: &[Stand],
    layer: &InputLayer,
    spec: &project::Stands,
) -> Result<Vec<Option<f64>>> {
    let values = RowValues::new(&layer.table, &spec.volume)?;
    let sums = match SummedRows::of(layer, spec) {
        Some(summed) => summed.mapped_volumes()?,
        None => vec![None; stands.len()],
    };
    let shared_volumes = volumes::matches_to_share(layer, spec);
    let stock_m3 = |(row, stand): (usize, &Stand)| {
        let amount = match sums[row] {
            Some(sum) => sum,
            None => values.amount(row).ok()?.unwrap_or(0.0),
        };
        let stock_m3 = if spec.volume_is_per_ha {
            amount * stand.area_ha()
        } else {
            amount * shared_volumes.map_or(1.0, |matches| matches[row].share)
        };
        let is_too_dense = stock_m3 / stand.area_ha() > plausibility::PLAUSIBLE_M3_PER_HA.end;
        (!(is_too_dense && values.unmapped_number(row).is_some_and(is_code))).then_some(stock_m3)
    };
    Ok(stands.iter().enumerate().map(stock_m3).collect())
}
