//! The QGIS project, and the styles that the GeoPackage carries. Both are written as QGIS 3.22 reads them.

mod road_styles;
mod styles;
mod symbols;
mod tree;

use serde_json::json;

use super::frame::{map_extent, round_number};
use super::layers::Layer;

use super::templates;
use super::words::heading;
use crate::accounts::Plan;
use crate::geometry::{Bounds, xy};
use crate::gis::crs::Crs;
use crate::model::Lease;
use crate::text::label;
use styles::{style, style_of_shares};
use symbols::inert;
use tree::Tree;

/// The map frame on the A3 sheet.
const FRAME_MM: [f64; 2] = [312.0, 259.0];

pub fn qml(layer: &Layer, lease: &Lease, plan: &Plan) -> Result<String, minijinja::Error> {
    templates::render(
        "qml.xml",
        lease.language,
        &json!({ "style": style(layer, lease, plan) }),
    )
}

pub fn qml_of_shares(
    layer: &Layer,
    lease: &Lease,
    plan: &Plan,
) -> Result<String, minijinja::Error> {
    templates::render(
        "qml.xml",
        lease.language,
        &json!({ "style": style_of_shares(layer, lease, plan) }),
    )
}

pub fn project(
    lease: &Lease,
    plan: &Plan,
    layers: &[Layer],
    backdrop: &[Layer],
) -> Result<String, minijinja::Error> {
    let (language, ground) = (lease.language, lease.ground());
    let tree = Tree::new(lease, plan, layers, backdrop);
    let crs = ground.and_then(Crs::of_lease);
    let extent = ground.map(|_| map_extent(lease, plan));
    let context = json!({
        "title": lease.name,
        "crs": {
            "wkt": crs.as_ref().map(|crs| crs.wkt()).unwrap_or_default(),
            "code": crs.as_ref().and_then(|crs| crs.code()).unwrap_or_default(),
            "label": crs.as_ref().map(|crs| crs.label()).unwrap_or_default(),
        },
        "groups": tree.groups,
        "themes": tree.themes(lease),
        "extent": extent.map(corners),
        "sheet": extent.map(|extent| sheet(lease, plan, extent)),
    });
    templates::render("project.xml", language, &context)
}

fn corners(bounds: Bounds) -> [f64; 4] {
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]
}

/// The print layout, at the largest round scale that shows the whole plan.
fn sheet(lease: &Lease, plan: &Plan, extent: Bounds) -> serde_json::Value {
    let (language, totals) = (lease.language, &plan.summary.totals);
    let least_scale = 1000.0 * (extent.size().x / FRAME_MM[0]).max(extent.size().y / FRAME_MM[1]);
    let step = round_number(least_scale / 8.0);
    let scale = (least_scale / step).ceil() * step;
    let half = xy(FRAME_MM[0], FRAME_MM[1]) * (scale / 2000.0);
    let figure = |key: &str, value: f64, decimals: usize| {
        format!(
            "{}: {}",
            heading(key, lease, lease.language),
            language.number(value, decimals)
        )
    };
    let figures = [
        figure("timber_cut", totals.volume_m3, 0),
        figure("new_road_km", totals.new_road_km, 1),
        figure("build_cost", totals.build_cost, 0),
        figure("profit", totals.profit, 0),
    ];
    let crs = lease.ground().map_or("", |ground| &ground.crs.label);
    json!({
        "width": FRAME_MM[0],
        "height": FRAME_MM[1],
        "extent": corners(Bounds { min: extent.centre() - half, max: extent.centre() + half }),
        "title": inert(&lease.name),
        "subtitle": label("subtitle", language),
        "figures": inert(&figures.join("\n")),
        "crs": inert(&format!("1 : {} (A3)\n{}: {crs}", language.number(scale, 0), label("crs", language))),
        "km": label("km", language),
        "segment_m": round_number(scale * 0.03),
    })
}
