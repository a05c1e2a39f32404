//! The QGIS project, and the styles that the GeoPackage carries. Both are written as QGIS 3.22 reads them.

mod lettering;
mod road_styles;
mod sheets;
mod styles;
mod symbols;
mod tree;

use serde_json::json;

use super::backdrop::Backdrop;
use super::frame::map_extent;
use super::layers::OutputLayer;
use super::templates;
use crate::accounts::Plan;
use crate::gis::crs::Crs;
use crate::model::Lease;
use sheets::{corners, sheets};
use styles::{style, style_of_shares};
use tree::Tree;

pub fn qml(layer: &OutputLayer, lease: &Lease, plan: &Plan) -> Result<String, minijinja::Error> {
    templates::render(
        "qml.xml",
        lease.language,
        &json!({ "style": style(layer, lease, plan) }),
    )
}

pub fn qml_of_shares(
    layer: &OutputLayer,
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
    layers: &[OutputLayer],
    backdrop: &Backdrop,
) -> Result<String, minijinja::Error> {
    let (language, ground) = (lease.language, lease.ground());
    let has_atlas = backdrop.atlas.as_ref().is_some_and(|own| own.is_needed);
    let tree = Tree::new(lease, plan, layers, &backdrop.layers(), has_atlas);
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
        "sheets": sheets(lease, plan, backdrop, &tree),
    });
    templates::render("project.xml", language, &context)
}
