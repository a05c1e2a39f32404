//! Names and describes the roads and the points of a plan, as one would look for them on the ground.

use std::collections::BTreeMap;

use crate::accounts::{Haul, NamedRoad, Plan, Road, RoadStatus, named_roads};
use crate::geometry::{Segment, Xy};
use crate::model::Lease;
use crate::text::{Amount, Message, Phrase, label};
use crate::write::machines::machine_titles;
use crate::write::words::{crossing_kind, heading, stated_class_name};

/// Holds a part of a named road that is drawn as one feature.
pub struct FieldRoad<'a> {
    /// This is the segment that is nearest to the landing.
    pub first_segment: &'a Road,
    pub description: String,
    /// Holds the vertices and the heights of each line, from the landing outward.
    pub lines: Vec<(Vec<Xy>, Vec<f64>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LandmarkKind {
    Landing,
    Crossing,
    LoadingPoint,
}

impl LandmarkKind {
    pub const ALL: [Self; 3] = [Self::Landing, Self::Crossing, Self::LoadingPoint];

    /// Returns the id of the kind's label.
    pub fn code(self) -> &'static str {
        ["landings", "crossings", "loading_points"][self as usize]
    }
}

pub struct Landmark {
    pub kind: LandmarkKind,
    pub at: Xy,
    /// No two landmarks have the same name, since a handheld would keep only one of them.
    pub name: String,
    pub description: String,
}

/// Returns the named roads, each divided by its status and by what `group_of` gives for its segments.
pub fn field_roads<'a, G: Ord>(
    lease: &Lease,
    plan: &'a Plan,
    group_of: impl Fn(&Road) -> G,
) -> Vec<FieldRoad<'a>> {
    let field_road = |part: NamedRoad<'a>| FieldRoad {
        first_segment: part.first(),
        description: describe_road(&part, lease),
        lines: part
            .chains()
            .iter()
            .map(|chain| chain.line(&plan.roads, &plan.network))
            .collect(),
    };
    named_roads(&plan.roads)
        .iter()
        .flat_map(|named| named.divided(|road| (road.status(), group_of(road))))
        .map(field_road)
        .collect()
}

/// Gives a road's classes, status and length, and the year of its works if it has any.
fn describe_road(named: &NamedRoad, lease: &Lease) -> String {
    let language = lease.language;
    let by_class = named.divided(Road::stated_class);
    let classes = by_class
        .iter()
        .map(|part| stated_class_name(part.first().stated_class(), lease, language));
    let classes = Vec::from_iter(classes).join(", ");
    let km = language.number(named.sum(|road| road.piece.length_m) / 1e3, 2);
    let first = named.first();
    let mut description = format!(
        "{classes}; {}; {km} {}",
        label(first.status().code(), language),
        label("km", language)
    );
    if first.status() != RoadStatus::Existing {
        description += &format!(
            "; {} {}",
            label("year", language).to_lowercase(),
            first.year()
        );
    }
    description
}

/// Returns the landings, the crossings and the loading points, in that order. The last two kinds are named
/// after their road, and numbered along it from the landing outward.
pub fn landmarks(lease: &Lease, plan: &Plan) -> Vec<Landmark> {
    let language = lease.language;
    let figure = |id: &str, value: f64| {
        format!(
            "{}: {}",
            heading(id, lease, language),
            language.number(value, 0)
        )
    };
    let landings = plan
        .deliveries
        .iter()
        .zip(1..)
        .map(|(delivery, number)| Landmark {
            kind: LandmarkKind::Landing,
            at: delivery.at,
            name: format!("{} {number}", label("landing", language)),
            description: figure("volume_m3", delivery.volume_m3),
        });
    let mut landmarks = Vec::from_iter(landings);

    let mut counts = BTreeMap::<_, usize>::new();
    let mut add_on_road =
        |kind: LandmarkKind, title: String, road: usize, at: Xy, description: String| {
            let road_name = plan.roads[road].name.as_str();
            let count = counts.entry((kind as usize, road_name)).or_default();
            *count += 1;
            landmarks.push(Landmark {
                kind,
                at,
                name: format!("{road_name}/{count} {title}"),
                description,
            });
        };
    // The segments are listed outward, but the crossings of each are listed toward the landing.
    for on_segment in plan.crossings.chunk_by(|a, b| a.road == b.road) {
        for crossing in on_segment.iter().rev() {
            let mut description = figure("cost", crossing.cost);
            if crossing.span_m > 0.0 {
                description = format!("{}; {description}", figure("span_m", crossing.span_m));
            }
            let title = label(crossing_kind(crossing, lease, plan), language);
            add_on_road(
                LandmarkKind::Crossing,
                title,
                crossing.road,
                crossing.at,
                description,
            );
        }
    }
    let mut hauls_by_road = BTreeMap::<_, Vec<&Haul>>::new();
    for haul in &plan.hauls {
        if let Some(road) = haul.road {
            hauls_by_road.entry(road).or_default().push(haul);
        }
    }
    for (road, hauls) in hauls_by_road {
        let Segment(_, loading_point) = hauls[0].trail;
        let title = label("loading_point", language);
        let description = describe_loading(&hauls, lease);
        add_on_road(
            LandmarkKind::LoadingPoint,
            title,
            road,
            loading_point,
            description,
        );
    }
    landmarks
}

/// Tells which stands are loaded at one point, with their volume, the first year and, if there is a choice, the
/// machines.
fn describe_loading(hauls: &[&Haul], lease: &Lease) -> String {
    let mut stands = Vec::from_iter(
        hauls
            .iter()
            .map(|haul| lease.stands[haul.stand].id.as_str()),
    );
    stands.dedup();
    let first_year = hauls
        .iter()
        .fold(i64::MAX, |first, haul| first.min(haul.year));
    let loaded = Phrase::LoadedHere {
        stands: stands.join(", "),
        volume_m3: Amount(hauls.iter().map(|haul| haul.volume_m3).sum(), 0),
        year: first_year.to_string(),
    }
    .say(lease.language);
    match machine_titles(hauls.iter().copied(), lease) {
        Some(machines) => format!("{loaded}; {machines}"),
        None => loaded,
    }
}
