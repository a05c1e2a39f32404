//! Turns the cutting areas, the recent cuts that they keep away from, and the loading points into layers.

use super::layers::FieldType::{Int, Real, Text};
use super::layers::{Geometry, GeometryKind, OutputLayer};
use crate::accounts::{LoadingSite, Plan, loading_places};
use crate::geometry::Shape;
use crate::model::{Cell, Lease, RecentCut};

/// Tells whether the maps show cutting areas. These then have the colours of the stages, and the stands do
/// not, since the parts of one stand may be cut years apart.
pub fn maps_cutting_areas(lease: &Lease) -> bool {
    lease.felling.is_some() && lease.ground().is_some()
}

pub fn recent_cuts_of(lease: &Lease) -> &[RecentCut] {
    lease.ground().map_or(&[], |ground| &ground.recent_cuts)
}

/// Returns the layer of the cutting areas. A link table has no `outlines`, and so no geometry.
pub fn cutting_areas<'a>(lease: &Lease, plan: &'a Plan, outlines: &'a [Shape]) -> OutputLayer<'a> {
    let geometry = if maps_cutting_areas(lease) {
        GeometryKind::MultiPolygon
    } else {
        GeometryKind::None
    };
    let mut layer = OutputLayer::builder("cutting_areas", geometry, &plan.cutting_areas, |_| {
        Geometry::None
    })
    .field("id", Int, |_, row| row + 1)
    .field("name", Text, |area, _| area.name())
    .field("quarter", Text, |area, _| area.quarter.as_deref())
    .field("section", Text, |area, _| area.section_name(lease))
    .field("stage", Int, |area, _| area.stage + 1)
    .field("year", Int, |area, _| Cell::Int(area.year))
    .field("season", Text, |area, _| {
        lease.rates.seasons.are_named.then_some(area.season.code())
    })
    .field("area_ha", Real, |area, _| area.area_ha)
    .field("stock_m3", Real, |area, _| area.stock_m3)
    .field("volume_m3", Real, |area, _| area.volume_m3)
    .layer;
    for (row, outline) in layer.rows.iter_mut().zip(outlines) {
        row.geometry = Geometry::of(outline);
    }
    layer
}

pub fn recent_cuts(lease: &Lease) -> OutputLayer<'_> {
    let cuts = recent_cuts_of(lease);
    OutputLayer::builder("recent_cuts", GeometryKind::MultiPolygon, cuts, |cut| {
        Geometry::of(&cut.shape)
    })
    .field("year", Int, |cut, _| Cell::Int(cut.year))
    .field("greened_up_year", Int, |cut, _| {
        let rules = lease.felling?;
        Some(Cell::Int(rules.years_counted(cut.year).end))
    })
    .field("area_ha", Real, |cut, _| cut.shape.area_m2() / 1e4)
    .layer
}

/// Returns the layer of the loading points. Only the first at each place has an area, so the areas add up to
/// the land that is taken.
pub fn loading_points<'a>(lease: &'a Lease, plan: &'a Plan) -> OutputLayer<'a> {
    let places = loading_places(&plan.loading_points, &plan.roads, &lease.skidding);
    let mut place_of = vec![None; plan.loading_points.len()];
    for place in &places {
        place_of[place.points.clone()].fill(Some(place));
    }
    let place = |point: &LoadingSite| Geometry::Point(point.at);
    OutputLayer::builder(
        "loading_points",
        GeometryKind::Point,
        &plan.loading_points,
        place,
    )
    .field("id", Int, |_, row| row + 1)
    .field("road_id", Int, |point, _| point.road.map(|road| road + 1))
    .field("stage", Int, |point, _| point.stage + 1)
    .field("machine", Text, |point, _| {
        lease.skidding.name_of(point.machine)
    })
    .field("volume_m3", Real, |point, _| point.volume_m3)
    .field("setup_cost", Real, |point, _| point.setup_cost)
    .field("year", Int, |point, _| Cell::Int(point.year))
    .field("area_ha", Real, |_, row| {
        let opened = place_of[row].filter(|place| place.first_point == row);
        opened.map_or(0.0, |place| place.area_ha)
    })
    .field("name", Text, |_, row| {
        place_of[row].map(|place| place.name.as_str())
    })
    .layer
}
