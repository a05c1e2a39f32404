//! Writes the QGIS project, and the styles that the GeoPackages carry, as QGIS 3.22 reads them.

mod lettering;
mod machine_styles;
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
use sheets::{corners, layouts};
use styles::{style, style_of_shares};
use tree::LayerTree;

/// Returns the default style of a layer as a QML document.
pub fn qml(layer: &OutputLayer, lease: &Lease, plan: &Plan) -> Result<String, minijinja::Error> {
    templates::render(
        "qml.xml",
        lease.language,
        &json!({ "style": style(layer, lease, plan) }),
    )
}

/// Returns the QML that colours a layer of roads by its field `share`.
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

/// Returns the text of `plan.qgs`, with its layer tree, its map themes and its print layouts.
pub fn project(
    lease: &Lease,
    plan: &Plan,
    layers: &[OutputLayer],
    backdrop: &Backdrop,
) -> Result<String, minijinja::Error> {
    let ground = lease.ground();
    let has_atlas = backdrop.atlas.as_ref().is_some_and(|atlas| atlas.is_needed);
    let tree = LayerTree::new(lease, plan, layers, &backdrop.layers(lease), has_atlas);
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
        "sheets": layouts(lease, plan, backdrop, &tree),
    });
    templates::render("project.xml", lease.language, &context)
}
