//! Turns the plan into layers, from which the GIS files and some sheets of the workbook are written.

use rustc_hash::FxHashMap;

use super::backdrop::Backdrop;
use super::harvest_layers::{cutting_areas, loading_points, recent_cuts, recent_cuts_of};
use super::layers::FieldType::{Int, Real, Text};
use super::layers::{Geometry, GeometryKind, OutputLayer, common_geometry_kind};
use super::quarters::Quarter;
use super::words::crossing_kind;
use crate::accounts::{Haul, Plan, StandStatus, Violation, Works};
use crate::model::{Cell, Lease, Season, Site, Stand};
use crate::terrain::Part;
use crate::text::label;

/// This field is for `evaluate` and `plan --from`, so the workbook leaves it out.
pub const LOADING: &str = "loading";

/// The workbook leaves these fields out in a project without seasons.
pub const SEASON_FIELDS: [&str; 4] = ["season", "summer_m3", "ice_cost", "years_used"];

/// Ids, rows and stages count from 1 in every output.
fn from_one(index: Option<usize>) -> Option<usize> {
    index.map(|index| index + 1)
}

/// Returns the layers of `plan.gpkg`. On a link table only the stands can have geometry.
pub fn plan_layers<'a>(
    lease: &'a Lease,
    plan: &'a Plan,
    works: &'a [Works],
    backdrop: &'a Backdrop,
) -> Vec<OutputLayer<'a>> {
    let mut layers = vec![
        roads(lease, plan),
        loads(lease, plan, kind_if_on_map(lease, GeometryKind::Line)),
        stands(lease, plan),
        crossings(lease, plan, kind_if_on_map(lease, GeometryKind::Point)),
        landings(lease, plan, kind_if_on_map(lease, GeometryKind::Point)),
    ];
    if lease.ground().is_some() {
        layers.extend([
            parts(lease, plan),
            loading_points(lease, plan),
            hairpins(plan),
            right_of_way(lease, works),
        ]);
    }
    if lease.has_quarters() {
        layers.push(quarter_outlines(&backdrop.quarters));
    }
    if lease.felling.is_some() {
        layers.push(cutting_areas(lease, plan, &backdrop.cutting_outlines));
    }
    if !recent_cuts_of(lease).is_empty() {
        layers.push(recent_cuts(lease));
    }
    if let Some(found) = &plan.violations {
        layers.push(violations(lease, found));
    }
    layers
}

/// Returns `kind` for a lease with a map, and no geometry for a link table.
fn kind_if_on_map(lease: &Lease, kind: GeometryKind) -> GeometryKind {
    if lease.ground().is_some() {
        kind
    } else {
        GeometryKind::None
    }
}

/// Returns a layer with the skid trail of each load that is cut.
fn loads<'a>(lease: &'a Lease, plan: &'a Plan, geometry: GeometryKind) -> OutputLayer<'a> {
    let trail = |haul: &Haul| Geometry::Line(vec![haul.trail.0, haul.trail.1]);
    OutputLayer::builder("loads", geometry, &plan.hauls, trail)
        .field("stand", Int, |haul, _| haul.stand + 1)
        .field("road_id", Int, |haul, _| from_one(haul.road))
        .field("stage", Int, |haul, _| haul.stage + 1)
        .field("volume_m3", Real, |haul, _| haul.volume_m3)
        .field("skid_m", Real, |haul, _| haul.skid_m)
        .field("id", Int, |_, row| row + 1)
        .field("max_skid_m", Real, |haul, _| haul.farthest_m)
        .field("season", Text, |haul, _| {
            lease.rates.seasons.are_named.then_some(haul.season.code())
        })
        .field("year", Int, |haul, _| Cell::Int(haul.year))
        .field("cutting_area", Int, |haul, _| from_one(haul.cutting_area))
        .field("machine", Text, |haul, _| {
            lease.skidding.name_of(haul.machine)
        })
        .layer
}

/// Returns a layer of the parts into which the stands are divided. A part without a load is a sliver, unless
/// its stand is immature.
fn parts<'a>(lease: &'a Lease, plan: &'a Plan) -> OutputLayer<'a> {
    let haul_of = |part: &Part| {
        plan.hauls
            .binary_search_by_key(&part.load?, |haul| haul.load)
            .ok()
    };
    let status = |part: &Part| match part.load {
        Some(load) => plan.load_statuses[load].code(),
        None if lease.stands[part.stand].is_immature => StandStatus::Immature.code(),
        None => "sliver",
    };
    OutputLayer::builder(
        "parts",
        GeometryKind::MultiPolygon,
        plan.parts.iter(),
        |part| Geometry::of(&part.shape),
    )
    .field("stand", Int, |part, _| part.stand + 1)
    .field("load", Int, |part, _| from_one(haul_of(part)))
    .field("status", Text, |part, _| status(part))
    .field("stage", Int, |part, _| {
        from_one(haul_of(part).map(|haul| plan.hauls[haul].stage))
    })
    .field("area_ha", Real, |part, _| part.shape.area_m2() / 1e4)
    .field("volume_m3", Real, |part, _| part.volume_m3)
    .field("machine", Text, |part, _| {
        lease.skidding.name_of(plan.load_machines[part.load?]?)
    })
    .layer
}

/// Returns a layer with a feature for each row of the felling table.
fn right_of_way<'a>(lease: &Lease, works: &'a [Works]) -> OutputLayer<'a> {
    let stand = |job: &Works| job.stand.map(|stand| lease.any_stand(stand));
    let felled_m3 = |job: &Works, volume_of: fn(&Stand) -> f64| {
        let on_plot = |(stand, area_ha)| {
            let stand = lease.any_stand(stand);
            volume_of(stand) * stand.share_on(area_ha)
        };
        job.felled_plots().map(on_plot).reduce(|a, b| a + b)
    };
    let felled = works.iter().filter(|job| job.felled_ha > 0.0);
    OutputLayer::builder("right_of_way", GeometryKind::MultiPolygon, felled, |job| {
        Geometry::of(&job.felled)
    })
    .field("road", Text, |job, _| job.name)
    .field("class", Text, |job, _| {
        job.class
            .map(|class| lease.rates.classes[class].name.as_str())
    })
    .field("measure", Text, |job, _| job.measure.code())
    .field("stand", Int, |job, _| {
        // A stand that `where` leaves out has no row in the layer of stands.
        from_one(job.stand.filter(|&stand| stand < lease.stands.len()))
    })
    .field("quarter", Text, |job, _| {
        stand(job).and_then(|stand| stand.quarter.as_deref())
    })
    .field("number", Text, |job, _| {
        stand(job).map(Stand::number_in_quarter)
    })
    .field("stage", Int, |job, _| job.stage + 1)
    .field("year", Int, |job, _| Cell::Int(job.year))
    .field("area_ha", Real, |job, _| job.felled_ha)
    .field("stock_m3", Real, |job, _| {
        felled_m3(job, |stand| stand.stock_m3)
    })
    .field("volume_m3", Real, |job, _| {
        felled_m3(job, |stand| stand.volume_m3)
    })
    .layer
}

fn quarter_outlines(quarters: &[Quarter]) -> OutputLayer<'_> {
    OutputLayer::builder(
        "quarters",
        GeometryKind::MultiPolygon,
        quarters,
        |quarter| Geometry::of(&quarter.shape),
    )
    .field("quarter", Text, |quarter, _| quarter.name.as_str())
    .field("stand_count", Int, |quarter, _| quarter.stand_count)
    .field("area_ha", Real, |quarter, _| quarter.shape.area_m2() / 1e4)
    .layer
}

fn crossings<'a>(lease: &Lease, plan: &'a Plan, geometry: GeometryKind) -> OutputLayer<'a> {
    OutputLayer::builder("crossings", geometry, &plan.crossings, |crossing| {
        Geometry::Point(crossing.at)
    })
    .field("road_id", Int, |crossing, _| crossing.road + 1)
    .field("kind", Text, |crossing, _| {
        match crossing_kind(crossing, lease, plan) {
            // In this field, `stream` stands for any water that is drawn as a line.
            "river" => "stream",
            kind => kind,
        }
    })
    .field("span_m", Real, |crossing, _| crossing.span_m)
    .field("stage", Int, |crossing, _| {
        plan.roads[crossing.road].first_stage() + 1
    })
    .field("cost", Real, |crossing, _| crossing.cost)
    .field("title", Text, |crossing, _| {
        label(crossing_kind(crossing, lease, plan), lease.language)
    })
    .layer
}

fn hairpins(plan: &Plan) -> OutputLayer<'_> {
    OutputLayer::builder("hairpins", GeometryKind::Point, &plan.hairpins, |hairpin| {
        Geometry::Point(hairpin.at)
    })
    .field("road_id", Int, |hairpin, _| hairpin.road + 1)
    .field("slope_pct", Real, |hairpin, _| hairpin.slope_pct)
    .field("max_depth_m", Real, |hairpin, _| hairpin.max_depth_m)
    .field("stage", Int, |hairpin, _| {
        plan.roads[hairpin.road].first_stage() + 1
    })
    .layer
}

fn landings<'a>(lease: &'a Lease, plan: &'a Plan, geometry: GeometryKind) -> OutputLayer<'a> {
    let landings = OutputLayer::builder("landings", geometry, &plan.deliveries, |delivery| {
        Geometry::Point(delivery.at)
    });
    let named = match &lease.site {
        Site::Links(links) => landings.field("id", Text, |delivery, _| {
            links.nodes[delivery.node as usize].as_str()
        }),
        Site::Ground(_) => landings.field("id", Int, |_, row| row + 1),
    };
    let loading = loads_by_vertex(lease, plan);
    named
        .field("volume_m3", Real, |delivery, _| delivery.volume_m3)
        .field("premium", Real, |delivery, _| delivery.premium)
        .field(LOADING, Text, |delivery, _| {
            loading
                .get(&delivery.vertex)
                .map_or("", |loads| loads.trim_start())
        })
        .layer
}

fn violations<'a>(lease: &Lease, violations: &'a [Violation]) -> OutputLayer<'a> {
    let line = |violation: &Violation| Geometry::Line(violation.line.clone());
    let geometry = kind_if_on_map(lease, GeometryKind::Line);
    OutputLayer::builder("violations", geometry, violations, line)
        .field("kind", Text, |violation, _| violation.kind.code())
        .field("feature", Int, |violation, _| violation.feature)
        .field("value", Real, |violation, _| {
            violation.measure.map(|(value, _)| value)
        })
        .field("limit", Real, |violation, _| {
            violation.measure.map(|(_, limit)| limit)
        })
        .field("message", Text, |violation, _| {
            label(violation.kind.label_id(), lease.language)
        })
        .layer
}

/// Lists the loads that are loaded at each vertex. Each is a space and `stand/part:stage`, followed by the
/// first letter of its season in a project that has seasons.
fn loads_by_vertex(lease: &Lease, plan: &Plan) -> FxHashMap<usize, String> {
    let mut loading = FxHashMap::<_, String>::default();
    for haul in &plan.hauls {
        let season = if lease.rates.seasons.are_named {
            &haul.season.code()[..1]
        } else {
            ""
        };
        *loading.entry(haul.vertex).or_default() += &format!(
            " {}/{}:{}{season}",
            haul.stand + 1,
            haul.part + 1,
            haul.stage + 1
        );
    }
    loading
}

/// Returns a layer with a feature for each segment of road.
pub fn roads<'a>(lease: &'a Lease, plan: &'a Plan) -> OutputLayer<'a> {
    let geometry = kind_if_on_map(lease, GeometryKind::LineZ);
    let classes = &lease.rates.classes;
    let has_seasons = lease.rates.seasons.are_named;
    let loading = loads_by_vertex(lease, plan);
    let mut roads = OutputLayer::builder("roads", geometry, &plan.roads, |road| {
        Geometry::LineZ(plan.line(road).collect(), &road.heights_m)
    })
    .field("id", Int, |_, row| row + 1)
    .field("next_id", Int, |road, _| from_one(road.next));
    // A link has no line, so the names of its nodes say where it runs.
    if lease.ground().is_none() {
        for (name, end) in [("from", 0), ("to", 1)] {
            roads = roads.field(name, Text, |road, _| {
                plan.ends_of(road, lease).map(|ends| ends[end])
            });
        }
    }
    roads = roads
        .field("name", Text, |road, _| road.name.as_str())
        .field("status", Text, |road, _| road.status().code())
        .field("class", Text, |road, _| classes[road.class].name.as_str())
        .field("surface", Text, |road, _| {
            road.stated_class()
                .map(|class| classes[class].surface.as_str())
        })
        .field("stage", Int, |road, _| road.first_stage() + 1)
        .field("last_stage", Int, |road, _| road.last_stage() + 1)
        .field("length_m", Real, |road, _| road.piece.length_m)
        .field("effort_m", Real, |road, _| road.piece.effort_m[road.season])
        .field("max_grade_pct", Real, |road, _| road.max_grade_pct)
        .field("flow_m3", Real, |road, _| road.flow_m3());
    for stage in 0..lease.rates.stage_count() {
        roads = roads.field(&format!("flow_{}", stage + 1), Real, |road, _| {
            road.flows_m3[stage]
        });
    }
    roads
        .field("crossing_cost", Real, |road, _| {
            road.crossing_cost(Season::Summer)
        })
        .field("build_cost", Real, |road, _| road.charges.build)
        .field("restore_cost", Real, |road, _| road.restore_cost())
        .field("haul_cost", Real, |road, _| road.haul_cost())
        .field(LOADING, Text, |road, _| {
            loading
                .get(&road.vertices[0])
                .map_or("", |loads| loads.trim_start())
        })
        .field("season", Text, |road, _| road.season.road_code())
        .field("summer_m3", Real, |road, _| {
            has_seasons.then_some(road.summer_m3)
        })
        .field("ice_cost", Real, |road, _| {
            road.crossing_cost(Season::Winter)
        })
        .field("years_used", Int, |road, _| road.years_used as usize)
        .field("max_climb_pct", Real, |road, _| road.max_climb_pct)
        .field("max_depth_m", Real, |road, _| road.max_depth_m)
        .field("fixed", Int, |road, _| {
            usize::from(road.piece.fixed.is_some())
        })
        .field("year", Int, |road, _| Cell::Int(road.year()))
        .field("earth_cut_m3", Real, |road, _| {
            road.earth.map(|earth| earth.volumes_m3.cut)
        })
        .field("earth_fill_m3", Real, |road, _| {
            road.earth.map(|earth| earth.volumes_m3.fill)
        })
        .layer
}

/// Returns a layer with the verdict on each stand, followed by the user's fields.
fn stands<'a>(lease: &'a Lease, plan: &'a Plan) -> OutputLayer<'a> {
    let stands = &lease.stands;
    let results = &plan.stands;
    let mut verdicts = OutputLayer::builder(
        "stands",
        common_geometry_kind(stands.iter().map(|stand| &stand.shape)),
        stands,
        |stand| Geometry::of(&stand.shape),
    )
    .field("row", Int, |_, row| row + 1)
    .field("id", Text, |stand, _| stand.id.as_str())
    .field("status", Text, |_, row| results[row].status.code())
    .field("reason", Text, |_, row| results[row].reason.as_deref())
    .field("stage", Int, |_, row| from_one(results[row].stage))
    .field("volume_m3", Real, |stand, _| stand.volume_m3)
    .field("cut_m3", Real, |_, row| results[row].cut_m3)
    .field("haul_km", Real, |_, row| results[row].haul_km)
    .field("margin", Real, |_, row| results[row].margin)
    .field("break_even_price", Real, |_, row| {
        results[row].break_even_price
    })
    .field("stock_m3", Real, |stand, _| stand.stock_m3)
    .field("protected_m3", Real, |_, row| results[row].protected_m3);
    if !lease.sections.is_empty() {
        verdicts = verdicts.field("section", Text, |stand, _| lease.section_of(stand));
    }
    if stands.iter().any(|stand| stand.age.is_some()) {
        verdicts = verdicts.field("age", Real, |stand, _| stand.age);
    }
    verdicts.layer.with_user_fields(&lease.attributes)
}
