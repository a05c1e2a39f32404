//! Writes `catalogue.xlsx`, with the numbered turning points of each road, the corners of its right of way, and
//! those of each cutting area.

use geo::{Bearing, Geodesic, LineString, SimplifyIdx};
use rust_xlsxwriter::{Workbook, XlsxError};

use super::coordinates::{to_degrees, transformed};
use super::corners::{THINNING_M, corners_of};
use super::marked_areas::MarkedArea;
use crate::accounts::{Chain, Plan, RightOfWay, RoadStatus, named_roads, without_slivers};
use crate::geometry::{Segment, Vector, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::relief::dem;
use crate::write::words::{crs_name, stated_class_name};
use crate::write::worksheet::{SheetColumn, SheetTable, column};

/// These labels stand under every table.
const NOTES: &[&str] = &["catalogue_note", "not_a_form"];

/// Returns a cell with the rounded value, or an empty one if the value is not finite.
fn rounded(value: f64, decimals: i32) -> Cell {
    let steps = 10f64.powi(decimals);
    let rounded = (value * steps).round() / steps;
    if rounded.is_finite() {
        rounded.into()
    } else {
        Cell::Null
    }
}

/// Writes an angle as in `58°07′12.34″ N`, with one of two names for its hemisphere.
fn in_seconds(degrees: f64, [positive, negative]: [&str; 2]) -> String {
    let hundredths = (degrees.abs() * 360_000.0).round() as u64;
    let whole = hundredths / 360_000;
    let minutes = hundredths / 6000 % 60;
    let seconds = (hundredths % 6000) as f64 / 100.0;
    let hemisphere = if degrees < 0.0 { negative } else { positive };
    format!("{whole}°{minutes:02}′{seconds:05.2}″ {hemisphere}")
}

/// Makes the columns that locate a point, which every sheet has.
struct CoordinateColumns {
    /// This is `None` for local coordinates, which have no columns in degrees.
    to_degrees: Option<Transform>,
    to_output: Option<Transform>,
    output: Option<Crs>,
    /// Holds the short names of north, south, east and west.
    hemispheres: Vec<String>,
}

impl CoordinateColumns {
    fn new(lease: &Lease) -> Self {
        let working = lease.ground().and_then(Crs::of_lease);
        let output = lease.ground().and_then(Crs::of_output);
        Self {
            to_degrees: to_degrees(lease),
            to_output: Transform::between(working.as_ref(), output.as_ref()),
            output,
            hemispheres: label("hemispheres", lease.language)
                .split('|')
                .map(String::from)
                .collect(),
        }
    }

    fn columns(&self, lease: &Lease) -> Vec<SheetColumn> {
        let plain = |id, width| SheetColumn::plain(label(id, lease.language), width);
        let system = match &self.output {
            Some(crs) => crs_name(&crs.label(), lease.language),
            None => label("m", lease.language),
        };
        let in_system =
            |id| SheetColumn::plain(format!("{}, {system}", label(id, lease.language)), 26.0);
        let mut columns = vec![
            plain("point", 8.0),
            in_system("northing"),
            in_system("easting"),
            plain("to_next_m", 13.0),
        ];
        if self.to_degrees.is_some() {
            columns.extend([
                plain("azimuth", 15.0),
                plain("latitude", 13.0),
                plain("longitude", 13.0),
                plain("latitude_dms", 20.0),
                plain("longitude_dms", 20.0),
            ]);
        }
        columns
    }

    /// Returns the cells of the point `at`, with the distance and the geodesic azimuth to the next if there
    /// is one.
    fn cells(&self, number: usize, at: Xy, next: Option<Xy>) -> Vec<Cell> {
        let in_output = transformed(at, self.to_output.as_ref());
        let decimals = if self.output.as_ref().is_some_and(Crs::is_degrees) {
            7
        } else {
            2
        };
        let mut cells = vec![
            number.into(),
            rounded(in_output.y, decimals),
            rounded(in_output.x, decimals),
            next.map(|next| rounded(next.distance(at), 2)).into(),
        ];
        if let Some(transform) = &self.to_degrees {
            let mut ends = [at, next.unwrap_or(at)];
            transform.apply(&mut ends);
            let [from, to] = ends;
            let [north, south, east, west] =
                std::array::from_fn(|index| self.hemispheres[index].as_str());
            let azimuth = match next {
                Some(_) => rounded(Geodesic.bearing(from.into(), to.into()), 2),
                None => Cell::Null,
            };
            cells.extend([
                azimuth,
                rounded(from.y, 7),
                rounded(from.x, 7),
                in_seconds(from.y, [north, south]).into(),
                in_seconds(from.x, [east, west]).into(),
            ]);
        }
        cells
    }
}

struct TurningPoint {
    at: Xy,
    /// This is the distance along the unthinned line from the start of the chain.
    station_m: f64,
    height_m: f64,
    /// This segment has the class and the status of the road that leads on from the point. At the end of
    /// the chain it has those of the road that leads to it.
    segment: usize,
}

/// Thins a chain to its turning points by the Douglas–Peucker algorithm. A point stays wherever the class or
/// the status changes.
fn turning_points(chain: &Chain, plan: &Plan) -> Vec<TurningPoint> {
    let class_and_status = |segment: usize| {
        (
            plan.roads[segment].stated_class(),
            plan.roads[segment].status(),
        )
    };
    let mut points = Vec::new();
    let mut station_m = 0.0;
    for alike in chain
        .0
        .chunk_by(|&a, &b| class_and_status(a) == class_and_status(b))
    {
        let (line, heights_m) = Chain(alike.into()).line(&plan.roads, &plan.network);
        let mut stations_m = vec![station_m];
        for piece in Segment::along(&line) {
            station_m += piece.length();
            stations_m.push(station_m);
        }
        // The last point so far is the first of this line too.
        points.pop();
        let line = LineString(line);
        for vertex in line.simplify_idx(THINNING_M) {
            points.push(TurningPoint {
                at: line[vertex],
                station_m: stations_m[vertex],
                height_m: heights_m[vertex],
                segment: alike[0],
            });
        }
    }
    points
}

/// Adds the sheet of the turning points of every named road that has any works. They are numbered through
/// all the lines of a road.
fn add_turning_points(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    coordinates: &CoordinateColumns,
) -> Result<(), XlsxError> {
    let language = lease.language;
    let has_dem = dem(lease).is_some();
    let mut rows = Vec::new();
    for named in named_roads(&plan.roads) {
        if named
            .roads()
            .all(|road| road.status() == RoadStatus::Existing)
        {
            continue;
        }
        let first_row = rows.len();
        for (chain, line_number) in named.chains().iter().zip(1..) {
            let points = turning_points(chain, plan);
            for (index, point) in points.iter().enumerate() {
                let segment = &plan.roads[point.segment];
                let next = points.get(index + 1).map(|next| next.at);
                let mut cells = vec![named.name.into(), Cell::Int(line_number)];
                cells.extend(coordinates.cells(rows.len() - first_row + 1, point.at, next));
                cells.extend([
                    rounded(point.station_m, 1),
                    if has_dem {
                        rounded(point.height_m, 1)
                    } else {
                        Cell::Null
                    },
                    stated_class_name(segment.stated_class(), lease, language).into(),
                    label(segment.status().code(), language).into(),
                ]);
                rows.push(cells);
            }
        }
    }
    let columns = ["road", "line"]
        .map(|id| column(id, lease))
        .into_iter()
        .chain(coordinates.columns(lease))
        .chain(["station_m", "height_m", "class", "status"].map(|id| column(id, lease)));
    let table = SheetTable {
        title: Some("turning_points_title"),
        notes: NOTES,
        ..SheetTable::new("turning_points", columns)
    };
    table.write(book, lease, rows.into_iter())
}

/// Names a ring of the outline of that number. Ring 0 is the outline itself, and the others are its holes.
fn ring_title(outline: i64, ring: usize, lease: &Lease) -> Cell {
    match ring {
        0 => Cell::Int(outline),
        hole => format!("{outline}, {} {hole}", label("hole", lease.language)).into(),
    }
}

/// Adds the sheet of the corners of each road's right of way. They are numbered through all the outlines
/// and holes of a road.
fn add_corners(
    book: &mut Workbook,
    lease: &Lease,
    right_of_way: &RightOfWay,
    coordinates: &CoordinateColumns,
) -> Result<(), XlsxError> {
    let mut rows = Vec::new();
    for (name, pieces) in right_of_way.outlines() {
        let first_row = rows.len();
        for (piece, outline) in without_slivers(pieces).into_iter().zip(1..) {
            for (hole, ring) in piece.0.into_iter().map(corners_of).enumerate() {
                let title = ring_title(outline, hole, lease);
                for (index, &at) in ring.iter().enumerate() {
                    let next = ring[(index + 1) % ring.len()];
                    let mut cells = vec![name.into(), title.clone()];
                    cells.extend(coordinates.cells(rows.len() - first_row + 1, at, Some(next)));
                    rows.push(cells);
                }
            }
        }
    }
    let columns = ["road", "outline"]
        .map(|id| column(id, lease))
        .into_iter()
        .chain(coordinates.columns(lease));
    let table = SheetTable {
        title: Some("corners_title"),
        notes: NOTES,
        ..SheetTable::new("corners", columns)
    };
    table.write(book, lease, rows.into_iter())
}

/// Adds the sheet of the corners of each cutting area.
fn add_cutting_areas(
    book: &mut Workbook,
    lease: &Lease,
    areas: &[MarkedArea],
    coordinates: &CoordinateColumns,
) -> Result<(), XlsxError> {
    let mut rows = Vec::new();
    for marked in areas {
        for (piece, outline) in marked.pieces.iter().zip(1..) {
            for (hole, ring) in piece.iter().enumerate() {
                let title = ring_title(outline, hole, lease);
                let onward = ring.corners.iter().cycle().skip(1);
                for ((number, at), &next) in ring.numbered().zip(onward) {
                    let mut cells = vec![marked.name.as_str().into(), title.clone()];
                    cells.extend(coordinates.cells(number, at, Some(next)));
                    cells.push(Cell::Int(marked.area.year));
                    rows.push(cells);
                }
            }
        }
    }
    let columns = ["cutting_area", "outline"]
        .map(|id| column(id, lease))
        .into_iter()
        .chain(coordinates.columns(lease))
        .chain([column("year", lease)]);
    let table = SheetTable {
        title: Some("cutting_corners_title"),
        notes: NOTES,
        ..SheetTable::new("cutting_corners", columns)
    };
    table.write(book, lease, rows.into_iter())
}

/// Returns the bytes of the workbook.
pub fn catalogue(
    lease: &Lease,
    plan: &Plan,
    right_of_way: &RightOfWay,
    areas: &[MarkedArea],
) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    let coordinates = CoordinateColumns::new(lease);
    add_turning_points(&mut book, lease, plan, &coordinates)?;
    add_corners(&mut book, lease, right_of_way, &coordinates)?;
    if lease.felling.is_some() {
        add_cutting_areas(&mut book, lease, areas, &coordinates)?;
    }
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
