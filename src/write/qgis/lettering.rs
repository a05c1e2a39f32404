//! Decides how the features of each layer are labelled on the map.

use serde::Serialize;

use super::symbols::{SHRINKING, quoted};
use crate::accounts::{Plan, main_roads};
use crate::model::{Lease, Stand};
use crate::text::label;
use crate::write::atlas::readable_scale;
use crate::write::frame::MAIN_ROADS;

#[derive(Debug, Clone, Default, Serialize)]
pub struct LabelStyle {
    expression: String,
    size: f64,
    size_expression: Option<String>,
    is_bold: bool,
    colour: &'static str,
    halo_mm: f64,
    priority: u8,
    /// The labels are hidden at scales with a larger denominator than this. 0 shows them at every scale.
    up_to_scale: u32,
    /// A feature that is smaller than this on the map has no label.
    least_mm: f64,
    is_on_each_part: bool,
    /// A centred label is always shown. Any other goes wherever in the area there is room, which may be a
    /// corner.
    is_centred: bool,
    /// Tells whether the label lies on its line, and not beside it.
    is_on_line: bool,
    /// Tells whether other labels keep off the features.
    is_obstacle: bool,
}

/// Tells whether the landings are few enough to be named and drawn large. A project that gives no landings
/// delivers to many points of the existing roads.
pub fn has_few_landings(plan: &Plan) -> bool {
    plan.deliveries.len() <= 10
}

/// Returns the expression for a road's label: its name, and its stage if there are several. Beyond the
/// `readable` scale only the main roads are named.
fn road_expression(lease: &Lease, plan: &Plan, readable: f64) -> String {
    let main = main_roads(&plan.roads, MAIN_ROADS, |_| true);
    // The empty name keeps the list valid in a plan without roads.
    let main = Vec::from_iter(main.iter().map(|road| road.name).chain([""]).map(quoted)).join(", ");
    let staged = match lease.rates.stage_count() {
        1 => "\"name\"",
        _ => "\"name\" || if(\"status\" = 'existing', '', ' (' || \"stage\" || ')')",
    };
    format!(
        "CASE WHEN @map_scale <= {readable:.0} THEN {staged} WHEN \"name\" IN ({main}) THEN \"name\" END"
    )
}

/// Returns the expression for a stand's label. If the map shows the quarters, it leaves the quarter out of
/// the id, as the tables do.
fn stand_expression(lease: &Lease) -> &'static str {
    let is_after_quarter = |stand: &Stand| {
        stand
            .id
            .split_once('-')
            .is_none_or(|(_, number)| number == stand.number_in_quarter())
    };
    if lease.has_quarters() && lease.stands.iter().all(is_after_quarter) {
        "regexp_replace(\"id\", '^[^-]*-', '')"
    } else {
        "\"id\""
    }
}

/// Returns the expression for a cutting area's label: its name over its year or, in a plan without dates, beside
/// its stage.
fn cutting_area_expression(lease: &Lease) -> &'static str {
    match (lease.stages.first_year, lease.rates.stage_count()) {
        (Some(_), _) => "\"name\" || char(10) || \"year\"",
        (None, 1) => "\"name\"",
        (None, _) => "\"name\" || ' (' || \"stage\" || ')'",
    }
}

/// Returns the style of the named layer's labels, or `None` if it has none.
pub fn lettering(layer: &str, lease: &Lease, plan: &Plan) -> Option<LabelStyle> {
    let text = |expression: &str, size, colour, priority| LabelStyle {
        expression: expression.into(),
        size,
        colour,
        priority,
        halo_mm: 0.5,
        ..LabelStyle::default()
    };
    // A layout's scale comes out a hair above the one that it was given.
    let readable = || 1.01 * readable_scale(lease);
    Some(match layer {
        "roads" => LabelStyle {
            is_bold: true,
            is_obstacle: true,
            least_mm: 2.0,
            ..text(
                &road_expression(lease, plan, readable()),
                6.5,
                "90,10,20,255",
                7,
            )
        },
        "stands" => LabelStyle {
            up_to_scale: readable() as u32,
            halo_mm: 0.3,
            ..text(stand_expression(lease), 6.0, "25,45,30,255", 5)
        },
        "cutting_areas" => LabelStyle {
            is_bold: true,
            // They are larger than stands, so they can be named on a map of half the scale.
            up_to_scale: 2 * readable() as u32,
            least_mm: 3.0,
            halo_mm: 0.4,
            ..text(cutting_area_expression(lease), 6.0, "0,0,0,255", 8)
        },
        "recent_cuts" => LabelStyle {
            up_to_scale: readable() as u32,
            ..text("\"year\"", 6.5, "100,60,20,255", 6)
        },
        "quarters" => LabelStyle {
            is_bold: true,
            is_on_each_part: true,
            is_centred: true,
            least_mm: 6.0,
            size_expression: Some(format!("16 * {SHRINKING}")),
            halo_mm: 0.6,
            ..text("\"quarter\"", 16.0, "31,61,36,255", 10)
        },
        "sheets" => LabelStyle {
            is_centred: true,
            is_bold: true,
            size_expression: Some("if(@map_id = 'key', 7, 22)".into()),
            ..text("\"sheet\"", 22.0, "11,79,208,255", 10)
        },
        "contours" => LabelStyle {
            is_on_line: true,
            up_to_scale: 60_000,
            least_mm: 25.0,
            halo_mm: 0.3,
            ..text(
                "if(\"is_index\", \"height_m\", NULL)",
                5.5,
                "140,85,35,255",
                1,
            )
        },
        "landings" if has_few_landings(plan) => text(
            &format!(
                "{} || ' ' || \"id\"",
                quoted(&label("landing", lease.language))
            ),
            9.0,
            "27,31,39,255",
            10,
        ),
        _ => return None,
    })
}
