//! The plan as layers, from which every file format is written.

use rustc_hash::FxHashMap;

use super::layers::Kind::{Int, Real, Text};
use super::layers::{Geometry, GeometryKind, Layer, kind_of};
use super::quarters::Quarter;
use super::words::crossing_kind;
use crate::accounts::{Haul, Plan, Violation, Works};
use crate::model::{Cell, Lease, Season, Site, Stand};
use crate::terrain::Part;
use crate::text::label;

/// This field is for `evaluate` and `plan --from`, so the workbook leaves it out.
pub const LOADING: &str = "loading";

/// It leaves these out too, in a project without seasons.
pub const OF_SEASONS: [&str; 4] = ["season", "summer_m3", "ice_cost", "years_used"];

/// Ids, rows and stages count from 1 in every output.
fn from_one(place: Option<usize>) -> Option<usize> {
    place.map(|place| place + 1)
}

pub fn plan_layers<'a>(
    lease: &'a Lease,
    plan: &'a Plan,
    works: &'a [Works],
    quarters: &'a [Quarter],
) -> Vec<Layer<'a>> {
    let on_map = |kind| lease.ground().map_or(GeometryKind::None, |_| kind);
    let mut layers = vec![
        roads(lease, plan),
        loads(lease, plan, on_map(GeometryKind::Line)),
        stands(lease, plan),
        crossings(lease, plan, on_map(GeometryKind::Point)),
        landings(lease, plan, on_map(GeometryKind::Point)),
    ];
    layers.extend(
        lease
            .ground()
            .map(|_| [parts(plan), hairpins(plan), right_of_way(lease, works)])
            .into_iter()
            .flatten(),
    );
    layers.extend(lease.has_quarters().then(|| of_quarters(quarters)));
    layers.extend(plan.violations.as_ref().map(|all| violations(lease, all)));
    layers
}

fn loads<'a>(lease: &Lease, plan: &'a Plan, geometry: GeometryKind) -> Layer<'a> {
    let trail = |haul: &Haul| Geometry::Line(vec![haul.trail.0, haul.trail.1]);
    Layer::of("loads", geometry, &plan.hauls, trail)
        .field("stand", Int, |haul, _| haul.stand + 1)
        .field("road_id", Int, |haul, _| from_one(haul.road))
        .field("stage", Int, |haul, _| haul.stage + 1)
        .field("volume_m3", Real, |haul, _| haul.volume_m3)
        .field("skid_m", Real, |haul, _| haul.skid_m)
        .field("id", Int, |_, place| place + 1)
        .field("max_skid_m", Real, |haul, _| haul.farthest_m)
        .field("season", Text, |haul, _| {
            lease.rates.seasons.are_named.then_some(haul.season.code())
        })
        .field("year", Int, |haul, _| Cell::Int(haul.year))
        .layer
}

fn parts(plan: &Plan) -> Layer<'_> {
    let haul_of = |part: &Part| {
        plan.hauls
            .binary_search_by_key(&part.load?, |haul| haul.load)
            .ok()
    };
    let status = |part: &Part| {
        part.load
            .map_or("sliver", |load| plan.load_statuses[load].code())
    };
    Layer::of(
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
    .layer
}

/// A feature for each row of the felling table.
fn right_of_way<'a>(lease: &Lease, works: &'a [Works]) -> Layer<'a> {
    let stand = |own: &Works| own.stand.map(|stand| &lease.stands[stand]);
    let felled = works.iter().filter(|own| own.felled_ha > 0.0);
    Layer::of("right_of_way", GeometryKind::MultiPolygon, felled, |own| {
        Geometry::of(&own.felled)
    })
    .field("road", Text, |own, _| own.name)
    .field("class", Text, |own, _| {
        lease.rates.classes[own.class].name.as_str()
    })
    .field("measure", Text, |own, _| own.measure.code())
    .field("stand", Int, |own, _| from_one(own.stand))
    .field("quarter", Text, |own, _| {
        stand(own).and_then(|stand| stand.quarter.as_deref())
    })
    .field("number", Text, |own, _| stand(own).map(Stand::number))
    .field("stage", Int, |own, _| own.stage + 1)
    .field("year", Int, |own, _| Cell::Int(own.year))
    .field("area_ha", Real, |own, _| own.felled_ha)
    .field("stock_m3", Real, |own, _| {
        stand(own).map(|stand| stand.stock_m3 * stand.share_on(own.felled_ha))
    })
    .field("volume_m3", Real, |own, _| {
        stand(own).map(|stand| stand.volume_m3 * stand.share_on(own.felled_ha))
    })
    .layer
}

fn of_quarters(quarters: &[Quarter]) -> Layer<'_> {
    Layer::of("quarters", GeometryKind::MultiPolygon, quarters, |own| {
        Geometry::of(&own.shape)
    })
    .field("quarter", Text, |own, _| own.name.as_str())
    .field("stand_count", Int, |own, _| own.stands)
    .field("area_ha", Real, |own, _| own.shape.area_m2() / 1e4)
    .layer
}

fn crossings<'a>(lease: &Lease, plan: &'a Plan, geometry: GeometryKind) -> Layer<'a> {
    Layer::of("crossings", geometry, &plan.crossings, |own| {
        Geometry::Point(own.at)
    })
    .field("road_id", Int, |own, _| own.road + 1)
    .field("kind", Text, |own, _| {
        match crossing_kind(own, lease, plan) {
            // This code stands for any line.
            "river" => "stream",
            kind => kind,
        }
    })
    .field("span_m", Real, |own, _| own.span_m)
    .field("stage", Int, |own, _| {
        plan.roads[own.road].first_stage() + 1
    })
    .field("cost", Real, |own, _| own.cost)
    .field("title", Text, |own, _| {
        label(crossing_kind(own, lease, plan), lease.language)
    })
    .layer
}

fn hairpins(plan: &Plan) -> Layer<'_> {
    Layer::of("hairpins", GeometryKind::Point, &plan.hairpins, |own| {
        Geometry::Point(own.at)
    })
    .field("road_id", Int, |own, _| own.road + 1)
    .field("slope_pct", Real, |own, _| own.slope_pct)
    .field("max_depth_m", Real, |own, _| own.max_depth_m)
    .field("stage", Int, |own, _| {
        plan.roads[own.road].first_stage() + 1
    })
    .layer
}

fn landings<'a>(lease: &'a Lease, plan: &'a Plan, geometry: GeometryKind) -> Layer<'a> {
    let landings = Layer::of("landings", geometry, &plan.deliveries, |own| {
        Geometry::Point(own.at)
    });
    let named = match &lease.site {
        Site::Links(links) => {
            landings.field("id", Text, |own, _| links.nodes[own.node as usize].as_str())
        }
        Site::Ground(_) => landings.field("id", Int, |_, place| place + 1),
    };
    let loading = loading(lease, plan);
    named
        .field("volume_m3", Real, |own, _| own.volume_m3)
        .field("premium", Real, |own, _| own.premium)
        .field(LOADING, Text, |own, _| {
            loading.get(&own.vertex).map_or("", |own| own.trim_start())
        })
        .layer
}

fn violations<'a>(lease: &Lease, violations: &'a [Violation]) -> Layer<'a> {
    let line = |own: &Violation| Geometry::Line(own.line.clone());
    Layer::of("violations", GeometryKind::Line, violations, line)
        .field("kind", Text, |own, _| own.kind.code())
        .field("feature", Int, |own, _| own.feature)
        .field("value", Real, |own, _| own.measure.map(|(value, _)| value))
        .field("limit", Real, |own, _| own.measure.map(|(_, limit)| limit))
        .field("message", Text, |own, _| {
            label(own.kind.code(), lease.language)
        })
        .layer
}

/// By vertex: the loads there, each after a space.
fn loading(lease: &Lease, plan: &Plan) -> FxHashMap<usize, String> {
    let mut loading = FxHashMap::<_, String>::default();
    for haul in &plan.hauls {
        let season = &haul.season.code()[..usize::from(lease.rates.seasons.are_named)];
        *loading.entry(haul.vertex).or_default() += &format!(
            " {}/{}:{}{season}",
            haul.stand + 1,
            haul.part + 1,
            haul.stage + 1
        );
    }
    loading
}

pub fn roads<'a>(lease: &'a Lease, plan: &'a Plan) -> Layer<'a> {
    let geometry = lease
        .ground()
        .map_or(GeometryKind::None, |_| GeometryKind::LineZ);
    let (classes, are_named) = (&lease.rates.classes, lease.rates.seasons.are_named);
    let loading = loading(lease, plan);
    let mut roads = Layer::of("roads", geometry, &plan.roads, |road| {
        Geometry::LineZ(plan.line(road).collect(), &road.heights_m)
    })
    .field("id", Int, |_, place| place + 1)
    .field("next_id", Int, |road, _| from_one(road.next));
    for (name, end) in [("from", 0), ("to", 1)]
        .into_iter()
        .filter(|_| lease.ground().is_none())
    {
        roads = roads.field(name, Text, |road, _| {
            plan.ends_of(road, lease).map(|ends| ends[end])
        });
    }
    roads = roads
        .field("name", Text, |road, _| road.name.as_str())
        .field("status", Text, |road, _| road.status().code())
        .field("class", Text, |road, _| classes[road.class].name.as_str())
        .field("surface", Text, |road, _| {
            classes[road.class].surface.as_str()
        })
        .field("stage", Int, |road, _| road.first_stage() + 1)
        .field("last_stage", Int, |road, _| road.last_stage() + 1)
        .field("length_m", Real, |road, _| road.piece.length_m)
        .field("effort_m", Real, |road, _| road.piece.effort_m[road.season])
        .field("max_grade_pct", Real, |road, _| road.max_grade_pct)
        .field("flow_m3", Real, |road, _| road.flow_m3());
    for stage in 0..lease.rates.stages() {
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
                .map_or("", |own| own.trim_start())
        })
        .field("season", Text, |road, _| road.season.road_code())
        .field("summer_m3", Real, |road, _| {
            are_named.then_some(road.summer_m3)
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
        .layer
}

fn stands<'a>(lease: &'a Lease, plan: &'a Plan) -> Layer<'a> {
    let (stands, results) = (&lease.stands, &plan.stands);
    Layer::of(
        "stands",
        kind_of(stands.iter().map(|stand| &stand.shape)),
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
    .field("protected_m3", Real, |_, row| results[row].protected_m3)
    .layer
    .with_source(&lease.attributes)
}
