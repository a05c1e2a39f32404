//! `catalogue.xlsx`: the numbered turning points of each road, and the corners of its right of way.

use geo::{Bearing, Geodesic, LineString, Simplify, SimplifyIdx};
use rust_xlsxwriter::{Workbook, XlsxError};

use crate::accounts::{Chain, Plan, RightOfWay, RoadStatus, named_roads, without_slivers};
use crate::geometry::{Segment, Vector, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::words::{class_name, crs_name};
use crate::write::worksheet::{SheetColumn, SheetTable, column};

/// A metre, less the rounding of the coordinates.
const THINNING_M: f64 = 0.98;

fn rounded(value: f64, decimals: i32) -> Cell {
    let steps = 10f64.powi(decimals);
    Some((value * steps).round() / steps)
        .filter(|own| own.is_finite())
        .into()
}

/// `58°07′12.34″ N`.
fn in_seconds(degrees: f64, [positive, negative]: [&str; 2]) -> String {
    let hundredths = (degrees.abs() * 360_000.0).round() as u64;
    let (whole, minutes, seconds) = (
        hundredths / 360_000,
        hundredths / 6000 % 60,
        (hundredths % 6000) as f64 / 100.0,
    );
    format!(
        "{whole}°{minutes:02}′{seconds:05.2}″ {}",
        if degrees < 0.0 { negative } else { positive }
    )
}

/// Gives the cells that both sheets have.
struct Locator {
    /// `None` for local coordinates.
    to_degrees: Option<Transform>,
    to_output: Option<Transform>,
    output: Option<Crs>,
    hemispheres: Vec<String>,
}

impl Locator {
    fn new(lease: &Lease) -> Self {
        let [own, output] = [Crs::of_lease, Crs::of_output].map(|of| lease.ground().and_then(of));
        Self {
            to_degrees: own
                .as_ref()
                .and_then(|own| Transform::new(own, &Crs::wgs84())),
            to_output: Transform::between(own.as_ref(), output.as_ref()),
            output,
            hemispheres: label("hemispheres", lease.language)
                .split('|')
                .map(String::from)
                .collect(),
        }
    }

    fn columns(&self, lease: &Lease) -> Vec<SheetColumn> {
        let plain = |id, width| SheetColumn::plain(label(id, lease.language), width);
        let system = self
            .output
            .as_ref()
            .map_or(label("m", lease.language), |crs| {
                crs_name(&crs.label(), lease.language)
            });
        let of_grid =
            |id| SheetColumn::plain(format!("{}, {system}", label(id, lease.language)), 26.0);
        let mut columns = vec![
            plain("point", 8.0),
            of_grid("northing"),
            of_grid("easting"),
            plain("to_next_m", 13.0),
        ];
        let of_degrees = [
            ("azimuth", 15.0),
            ("latitude", 13.0),
            ("longitude", 13.0),
            ("latitude_dms", 20.0),
            ("longitude_dms", 20.0),
        ];
        columns.extend(
            self.to_degrees
                .iter()
                .flat_map(|_| of_degrees)
                .map(|(id, width)| plain(id, width)),
        );
        columns
    }

    fn cells(&self, number: usize, at: Xy, next: Option<Xy>) -> Vec<Cell> {
        let mut on_grid = [at];
        self.to_output
            .iter()
            .for_each(|transform| transform.apply(&mut on_grid));
        let decimals = if self.output.as_ref().is_some_and(Crs::is_degrees) {
            7
        } else {
            2
        };
        let mut cells = vec![
            number.into(),
            rounded(on_grid[0].y, decimals),
            rounded(on_grid[0].x, decimals),
            next.map(|own| rounded(own.distance(at), 2)).into(),
        ];
        if let Some(transform) = &self.to_degrees {
            let mut ends = [at, next.unwrap_or(at)];
            transform.apply(&mut ends);
            let ([own, other], side) = (ends, |place: usize| self.hemispheres[place].as_str());
            cells.extend([
                next.map(|_| rounded(Geodesic.bearing(own.into(), other.into()), 2))
                    .into(),
                rounded(own.y, 7),
                rounded(own.x, 7),
                in_seconds(own.y, [side(0), side(1)]).into(),
                in_seconds(own.x, [side(2), side(3)]).into(),
            ]);
        }
        cells
    }
}

struct Turn {
    at: Xy,
    station_m: f64,
    height_m: f64,
    /// That leads on from it; at the end, the last.
    segment: usize,
}

/// A point stays wherever the class or the status changes.
fn turns(chain: &Chain, plan: &Plan) -> Vec<Turn> {
    let kind = |segment: usize| (plan.roads[segment].class, plan.roads[segment].status());
    let (mut turns, mut stations_m) = (Vec::new(), vec![0.0]);
    for own in chain.0.chunk_by(|&a, &b| kind(a) == kind(b)) {
        let (line, heights_m) = Chain(own.into()).line(&plan.roads, &plan.network);
        stations_m.drain(..stations_m.len() - 1);
        for piece in Segment::along(&line) {
            stations_m.push(stations_m[stations_m.len() - 1] + piece.length());
        }
        let (line, turn) = (LineString(line), |(place, at)| Turn {
            at,
            station_m: stations_m[place],
            height_m: heights_m[place],
            segment: own[0],
        });
        turns.pop();
        turns.extend(
            line.simplify_idx(THINNING_M)
                .into_iter()
                .map(|place: usize| turn((place, line[place]))),
        );
    }
    turns
}

fn turning_points(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    locator: &Locator,
) -> Result<(), XlsxError> {
    let (language, has_dem) = (
        lease.language,
        lease.ground().is_some_and(|own| own.heights.is_some()),
    );
    let mut rows = Vec::new();
    for road in named_roads(&plan.roads).iter().filter(|own| {
        own.roads()
            .any(|road| road.status() != RoadStatus::Existing)
    }) {
        let first_row = rows.len();
        for (chain, line) in road.chains().iter().zip(1..) {
            let turns = turns(chain, plan);
            for (place, turn) in turns.iter().enumerate() {
                let (segment, mut cells) = (
                    &plan.roads[turn.segment],
                    vec![road.name.into(), Cell::Int(line)],
                );
                cells.extend(locator.cells(
                    rows.len() - first_row + 1,
                    turn.at,
                    turns.get(place + 1).map(|next| next.at),
                ));
                cells.extend([
                    rounded(turn.station_m, 1),
                    has_dem.then(|| rounded(turn.height_m, 1)).into(),
                    class_name(segment.class, lease, language).into(),
                    label(segment.status().code(), language).into(),
                ]);
                rows.push(cells);
            }
        }
    }
    let own = |keys: &[&str]| Vec::from_iter(keys.iter().map(|key| column(key, lease)));
    let columns = [
        own(&["road", "line"]),
        locator.columns(lease),
        own(&["station_m", "height_m", "class", "status"]),
    ];
    let table = SheetTable {
        title: Some("turning_points_title"),
        notes: NOTES,
        ..SheetTable::new("turning_points", columns.into_iter().flatten())
    };
    table.write(book, lease, rows.into_iter())
}

const NOTES: &[&str] = &["catalogue_note", "not_a_form"];

/// Clockwise from the northernmost, for an outline that runs anticlockwise.
fn corners_of(mut ring: Vec<Xy>) -> Vec<Xy> {
    ring.reverse();
    let northernmost = (0..ring.len()).max_by(|&a, &b| {
        ring[a]
            .y
            .total_cmp(&ring[b].y)
            .then(ring[b].x.total_cmp(&ring[a].x))
    });
    ring.rotate_left(northernmost.unwrap_or(0));
    let mut closed = LineString(ring);
    closed.close();
    // A sliver would be thinned to a line.
    let mut corners = Some(closed.simplify(THINNING_M))
        .filter(|own| own.0.len() > 3)
        .unwrap_or(closed)
        .0;
    corners.pop();
    corners
}

fn corners(
    book: &mut Workbook,
    lease: &Lease,
    right_of_way: &RightOfWay,
    locator: &Locator,
) -> Result<(), XlsxError> {
    let mut rows = Vec::new();
    for (name, pieces) in right_of_way.outlines() {
        let first_row = rows.len();
        for (piece, outline) in without_slivers(pieces).into_iter().zip(1..) {
            for (hole, ring) in piece.0.into_iter().map(corners_of).enumerate() {
                let title = match hole {
                    0 => Cell::Int(outline),
                    _ => format!("{outline}, {} {hole}", label("hole", lease.language)).into(),
                };
                for (place, &at) in ring.iter().enumerate() {
                    let located = locator.cells(
                        rows.len() - first_row + 1,
                        at,
                        Some(ring[(place + 1) % ring.len()]),
                    );
                    rows.push([vec![name.into(), title.clone()], located].concat());
                }
            }
        }
    }
    let columns = ["road", "outline"]
        .map(|key| column(key, lease))
        .into_iter()
        .chain(locator.columns(lease));
    let table = SheetTable {
        title: Some("corners_title"),
        notes: NOTES,
        ..SheetTable::new("corners", columns)
    };
    table.write(book, lease, rows.into_iter())
}

pub fn catalogue(
    lease: &Lease,
    plan: &Plan,
    right_of_way: &RightOfWay,
) -> Result<Vec<u8>, XlsxError> {
    let (mut book, locator) = (Workbook::new(), Locator::new(lease));
    turning_points(&mut book, lease, plan, &locator)?;
    corners(&mut book, lease, right_of_way, &locator)?;
    book.save_to_buffer()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seconds_carry_into_minutes_and_degrees() {
        assert_eq!(in_seconds(58.12345, ["N", "S"]), "58°07′24.42″ N");
        assert_eq!(in_seconds(-3.999_999_9, ["N", "S"]), "4°00′00.00″ S");
    }
}
