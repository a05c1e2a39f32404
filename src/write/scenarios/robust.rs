//! `robust.gpkg`: the roads of the base, each with the share of the scenarios that build it.

use std::path::Path;

use super::outcome::{Outcome, share};
use crate::gis::crs::Crs;
use crate::write::layers::FieldType::{Real, Text};
use crate::write::layers::LayerBuilder;
use crate::write::plan_layers::roads;
use crate::write::{geopackage, qgis};

pub fn write(
    path: &Path,
    all: &[Outcome],
    has_road: &[Vec<bool>],
) -> Result<(), Box<dyn std::error::Error>> {
    let Outcome { lease, plan, .. } = all[0];
    let names = |road: usize| {
        Vec::from_iter(
            all.iter()
                .zip(has_road)
                .filter(|own| own.1[road])
                .map(|own| own.0.name),
        )
        .join("; ")
    };
    let layer = LayerBuilder::onto(roads(lease, plan), &plan.roads)
        .field("share", Real, |_, road| share(has_road, road))
        .field("scenarios", Text, |_, road| names(road))
        .layer;
    let style = (layer.name, qgis::qml_of_shares(&layer, lease, plan)?);
    Ok(geopackage::write(
        path,
        &[layer],
        lease.ground().and_then(Crs::of_lease).as_ref(),
        &[style],
    )?)
}
