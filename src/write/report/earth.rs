//! Makes the report's table of earth, and its drawings of cross sections.

use serde_json::{Value, json};

use super::profiles::{MOST_PROFILES, PICKET_M};
use crate::accounts::{NamedRoad, Plan, Road, main_roads};
use crate::geometry::{Bounds, Raster, Xy, xy};
use crate::model::Lease;
use crate::terrain::{CrossSection, CutAndFill, DeepestPlace, Ordinate};
use crate::text::{Language, label};
use crate::write::frame::round_number;
use crate::write::relief::{dem, ground_height_m};
use crate::write::terminal::named_row;
use crate::write::words::class_name;

/// This is the size of a drawing's frame, in the units of its SVG.
const FRAME: Xy = xy(300.0, 150.0);
/// A drawing shows at least this much ground around the cross section.
const MARGIN_M: f64 = 3.0;
/// The ground on each side of the cross section is drawn in so many straight pieces.
const GROUND_STEPS: usize = 16;

/// Returns the table and the drawings, or `None` if no new road has earth.
pub fn earth(lease: &Lease, plan: &Plan) -> Option<Value> {
    let heights = dem(lease)?;
    if !plan.roads.iter().any(has_earth) {
        return None;
    }
    let main = main_roads(&plan.roads, MOST_PROFILES, has_earth);
    let drawings = main
        .iter()
        .filter_map(|named| drawing(named, lease, plan, heights));
    Some(json!({ "table": class_table(lease, plan), "sections": Vec::from_iter(drawings) }))
}

fn has_earth(road: &Road) -> bool {
    road.earth.is_some_and(|earth| earth.deepest.is_some())
}

/// Returns a row for each class that has earth, and one for all of them.
fn class_table(lease: &Lease, plan: &Plan) -> Vec<Vec<String>> {
    let language = lease.language;
    let row = |name: String, bed: String, counts: &dyn Fn(&Road) -> bool| {
        let (mut km, mut volumes_m3) = (0.0, CutAndFill::default());
        for road in plan.roads.iter().filter(|road| counts(road)) {
            if let Some(earth) = road.earth {
                km += road.piece.length_m / 1e3;
                volumes_m3 += earth.volumes_m3;
            }
        }
        let CutAndFill { cut, fill } = volumes_m3;
        let figures = [(km, 1), (cut, 0), (fill, 0), ((cut + fill) / km, 0)];
        let cells = figures.map(|(value, decimals)| language.number(value, decimals));
        (km > 0.0).then(|| named_row(name, [bed].into_iter().chain(cells)))
    };
    let ids = [
        "class",
        "bed_width_m",
        "new_road_km",
        "earth_cut_m3",
        "earth_fill_m3",
        "earth_per_km",
    ];
    let mut rows = vec![ids.map(|id| label(id, language)).into()];
    let classes = &lease.rates.classes;
    for (number, class) in classes.iter().enumerate() {
        if let Some(width_m) = class.bed_width_m {
            let name = class_name(number, lease, language);
            rows.extend(row(name, language.number(width_m, 1), &|road| {
                road.class == number
            }));
        }
    }
    let has_bed = |road: &Road| classes[road.class].bed_width_m.is_some();
    rows.extend(row(label("total", language), String::new(), &has_bed));
    rows
}

/// Finds the deepest place of a road's main line. It returns the segment, and the place with its station counted
/// as in the longitudinal profile.
fn deepest_place<'a>(named: &NamedRoad, plan: &'a Plan) -> Option<(&'a Road, DeepestPlace)> {
    let mut found = None::<(&Road, DeepestPlace)>;
    let mut start_m = 0.0;
    for &segment in &named.chains()[0].0 {
        let road = &plan.roads[segment];
        if let Some(mut place) = road.earth.and_then(|earth| earth.deepest)
            && found.is_none_or(|(_, deepest)| place.is_deeper_than(&deepest))
        {
            place.station_m += start_m;
            found = Some((road, place));
        }
        start_m += road.piece.length_m;
    }
    found
}

/// Writes a station as its picket and the metres beyond it, as in `PK 12+05`.
fn picket_text(station_m: f64, language: Language) -> String {
    let whole_m = station_m.round();
    let picket = (whole_m / PICKET_M).floor();
    format!(
        "{} {picket}+{:02}",
        label("picket", language),
        whole_m % PICKET_M
    )
}

/// Fits offsets and heights into the frame of a drawing, at one scale for both.
struct SectionFrame {
    /// The offsets and the heights above the sea that the frame covers.
    shown: Bounds,
    units_per_m: f64,
}

impl SectionFrame {
    fn around(points: impl IntoIterator<Item = Xy>) -> Self {
        let needed = Bounds::of(points).grown(MARGIN_M);
        let size = needed.max - needed.min;
        let units_per_m = (FRAME.x / size.x).min(FRAME.y / size.y);
        let half = FRAME / units_per_m / 2.0;
        Self {
            shown: Bounds::of([needed.centre() - half, needed.centre() + half]),
            units_per_m,
        }
    }

    /// Returns the place of a point in the frame, from its upper left corner.
    fn place(&self, point: Xy) -> [f64; 2] {
        [point.x - self.shown.min.x, self.shown.max.y - point.y]
            .map(|distance_m| (distance_m * self.units_per_m * 10.0).round() / 10.0)
    }

    fn path(&self, points: impl IntoIterator<Item = Xy>) -> String {
        let pairs = points.into_iter().map(|point| {
            let [x, y] = self.place(point);
            format!("{x},{y}")
        });
        Vec::from_iter(pairs).join(" ")
    }

    /// Returns the place and the text of each line of a square grid: the upright ones, and then the level ones.
    fn grid(&self, language: Language) -> [Vec<(f64, String)>; 2] {
        let Bounds { min, max } = self.shown;
        let step_m = round_number((max.x - min.x) / 5.0);
        [(min.x, max.x, 0), (min.y, max.y, 1)].map(|(low, high, axis)| {
            let steps = (low / step_m).ceil() as i64..=(high / step_m).floor() as i64;
            let line = |step: i64| {
                let value = step as f64 * step_m;
                let shown = if axis == 0 { value.abs() } else { value };
                (
                    self.place(xy(value, value))[axis],
                    language.number(shown, 0),
                )
            };
            steps.map(line).collect()
        })
    }
}

/// Draws the cross section at the deepest place of a road, as seen from the landing.
fn drawing(named: &NamedRoad, lease: &Lease, plan: &Plan, heights: &Raster) -> Option<Value> {
    let language = lease.language;
    let (road, place) = deepest_place(named, plan)?;
    let width_m = lease.rates.classes[road.class].bed_width_m?;
    let centre = place.centre;
    let section = CrossSection::new(heights, centre, width_m, lease.terrain.batters)?;
    let line = |height_of: fn(&Ordinate) -> f64| {
        let point =
            |ordinate: &Ordinate| xy(ordinate.offset_m, centre.height_m + height_of(ordinate));
        Vec::from_iter(section.ordinates.iter().map(point))
    };
    let road_line = line(|ordinate| ordinate.road_m);
    let ground_line = line(|ordinate| ordinate.ground_m);
    let on_axis = xy(0.0, centre.height_m);
    let frame = SectionFrame::around(
        road_line
            .iter()
            .chain(&ground_line)
            .copied()
            .chain([on_axis]),
    );

    // The ground goes on from each toe to the edge of the frame, and is level where the DEM has no height.
    let beyond = |toe: Xy, edge_m: f64| {
        let mut height_m = toe.y;
        let point = |step: usize| {
            let offset_m = toe.x + (edge_m - toe.x) * step as f64 / GROUND_STEPS as f64;
            height_m = ground_height_m(heights, centre.beside(offset_m)).unwrap_or(height_m);
            xy(offset_m, height_m)
        };
        Vec::from_iter((1..=GROUND_STEPS).map(point))
    };
    let mut ground = beyond(ground_line[0], frame.shown.min.x);
    ground.reverse();
    ground.extend(&ground_line);
    ground.extend(beyond(
        ground_line[ground_line.len() - 1],
        frame.shown.max.x,
    ));
    let area_to =
        |far_side: Vec<Xy>| frame.path(road_line.iter().copied().chain(far_side.into_iter().rev()));
    let [columns, rows] = frame.grid(language);
    let areas_m2 = section.areas_m2();
    Some(json!({
        "name": named.name,
        "picket": picket_text(place.station_m, language),
        "class": class_name(road.class, lease, language),
        "height_m": centre.height_m,
        "depth_m": section.depth_m,
        "cut_m2": areas_m2.cut,
        "fill_m2": areas_m2.fill,
        "shift_m": ((section.edges_m[0] + section.edges_m[1]) / 2.0).abs(),
        "columns": columns,
        "rows": rows,
        "axis": frame.place(on_axis)[0],
        "ground": frame.path(ground),
        "road": frame.path(road_line.iter().copied()),
        "bed": frame.path(section.edges_m.map(|edge_m| xy(edge_m, centre.height_m))),
        "cut": area_to(line(|ordinate| ordinate.ground_m.max(ordinate.road_m))),
        "fill": area_to(line(|ordinate| ordinate.ground_m.min(ordinate.road_m))),
    }))
}
