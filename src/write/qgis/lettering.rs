//! The labels of each layer.

use serde::Serialize;

use super::symbols::{SHRINKING, quoted};
use crate::accounts::{Plan, main_roads};
use crate::model::{Lease, Stand};
use crate::text::label;
use crate::write::atlas::readable_scale;
use crate::write::frame::MAIN_ROADS;

#[derive(Debug, Clone, Default, Serialize)]
pub struct Label {
    expression: String,
    size: f64,
    size_expression: Option<String>,
    is_bold: bool,
    colour: &'static str,
    halo_mm: f64,
    priority: u8,
    /// Hidden at smaller scales; 0 shows it at all.
    up_to_scale: u32,
    /// A feature that is smaller on the map has none.
    least_mm: f64,
    is_on_each_part: bool,
    /// And always shown. Otherwise it goes wherever in the area there is room, which may be a corner.
    is_centred: bool,
    /// And not beside it.
    is_on_line: bool,
    /// Whether other labels keep off the features.
    is_obstacle: bool,
}

/// Without landings of its own a project delivers to many points of the existing roads.
pub fn has_few_landings(plan: &Plan) -> bool {
    plan.deliveries.len() <= 10
}

/// The name, with the stage where there are several. On a small scale only the main roads have it.
fn of_roads(lease: &Lease, plan: &Plan, readable: f64) -> String {
    let main = main_roads(&plan.roads, MAIN_ROADS, |_| true);
    let main = Vec::from_iter(main.iter().map(|own| own.name).chain([""]).map(quoted)).join(", ");
    let staged = match lease.rates.stages() {
        1 => "\"name\"",
        _ => "\"name\" || if(\"status\" = 'existing', '', ' (' || \"stage\" || ')')",
    };
    format!(
        "CASE WHEN @map_scale <= {readable:.0} THEN {staged} WHEN \"name\" IN ({main}) THEN \"name\" END"
    )
}

/// As the tables have it: without the quarter, where the map shows that.
fn of_stands(lease: &Lease) -> &'static str {
    let is_after_quarter = |stand: &Stand| {
        stand
            .id
            .split_once('-')
            .is_none_or(|own| own.1 == stand.number())
    };
    match lease.has_quarters() && lease.stands.iter().all(is_after_quarter) {
        true => "regexp_replace(\"id\", '^[^-]*-', '')",
        false => "\"id\"",
    }
}

pub fn lettering(layer: &str, lease: &Lease, plan: &Plan) -> Option<Label> {
    let text = |expression: &str, size, colour, priority| Label {
        expression: expression.into(),
        size,
        colour,
        priority,
        halo_mm: 0.5,
        ..Label::default()
    };
    // A layout's scale comes out a hair above the one that it was given.
    let readable = || 1.01 * readable_scale(lease);
    Some(match layer {
        "roads" => Label {
            is_bold: true,
            is_obstacle: true,
            least_mm: 2.0,
            ..text(&of_roads(lease, plan, readable()), 6.5, "90,10,20,255", 7)
        },
        "stands" => Label {
            up_to_scale: readable() as u32,
            halo_mm: 0.3,
            ..text(of_stands(lease), 6.0, "25,45,30,255", 5)
        },
        "quarters" => Label {
            is_bold: true,
            is_on_each_part: true,
            is_centred: true,
            least_mm: 6.0,
            size_expression: Some(format!("16 * {SHRINKING}")),
            halo_mm: 0.6,
            ..text("\"quarter\"", 16.0, "31,61,36,255", 10)
        },
        "sheets" => Label {
            is_centred: true,
            is_bold: true,
            size_expression: Some("if(@map_id = 'key', 7, 22)".into()),
            ..text("\"sheet\"", 22.0, "11,79,208,255", 10)
        },
        "contours" => Label {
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
