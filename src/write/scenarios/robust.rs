//! Writes `robust.gpkg`, in which each road of the base has the share of the scenarios that build it.

use std::path::Path;

use super::planned::{PlannedScenario, share_with_road};
use crate::gis::crs::Crs;
use crate::write::layers::FieldType::{Real, Text};
use crate::write::layers::LayerBuilder;
use crate::write::plan_files::WriteFailure;
use crate::write::plan_layers::roads;
use crate::write::{geopackage, qgis};

/// Writes the file. `has_road` tells, for each scenario, which roads of the base it has.
pub fn write(
    path: &Path,
    scenarios: &[PlannedScenario],
    has_road: &[Vec<bool>],
) -> Result<(), WriteFailure> {
    let PlannedScenario { lease, plan, .. } = scenarios[0];
    let names_with_road = |road: usize| {
        let names = scenarios
            .iter()
            .zip(has_road)
            .filter(|(_, in_scenario)| in_scenario[road])
            .map(|(scenario, _)| scenario.name);
        Vec::from_iter(names).join("; ")
    };
    let layer = LayerBuilder::onto(roads(lease, plan), &plan.roads)
        .field("share", Real, |_, road| share_with_road(has_road, road))
        .field("scenarios", Text, |_, road| names_with_road(road))
        .layer;
    let style = (layer.name, qgis::qml_of_shares(&layer, lease, plan)?);
    Ok(geopackage::write(
        path,
        &[layer],
        lease.ground().and_then(Crs::of_lease).as_ref(),
        &[style],
    )?)
}
