//! The lines and the places of a plan, as one would look for them on the ground.

use std::collections::BTreeMap;

use crate::accounts::{Haul, NamedRoad, Plan, Road, RoadStatus, named_roads};
use crate::geometry::Xy;
use crate::model::Lease;
use crate::text::{Amount, Message, Phrase, label};
use crate::write::words::{class_name, crossing_kind, heading};

/// Some of a named road.
pub struct Way<'a> {
    pub first: &'a Road,
    pub about: String,
    /// From the landing outward, with their heights.
    pub lines: Vec<(Vec<Xy>, Vec<f64>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Landing,
    Crossing,
    Loading,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Landing, Self::Crossing, Self::Loading];

    /// The id of its label.
    pub fn code(self) -> &'static str {
        ["landings", "crossings", "loading_points"][self as usize]
    }
}

pub struct Place {
    pub kind: Kind,
    pub at: Xy,
    /// No two have the same, since a handheld would keep only one.
    pub name: String,
    pub about: String,
}

/// Each named road, divided where its status or the key changes.
pub fn ways<'a, K: Ord>(lease: &Lease, plan: &'a Plan, key: impl Fn(&Road) -> K) -> Vec<Way<'a>> {
    let language = lease.language;
    let way = |own: NamedRoad<'a>| {
        let classes = own.divided(|road| road.class);
        let classes = Vec::from_iter(
            classes
                .iter()
                .map(|own| class_name(own.first().class, lease, language)),
        )
        .join(", ");
        let km = language.number(own.sum(|road| road.piece.length_m) / 1e3, 2);
        let first = own.first();
        let mut about = format!(
            "{classes}; {}; {km} {}",
            label(first.status().code(), language),
            label("km", language)
        );
        if first.status() != RoadStatus::Existing {
            about += &format!(
                "; {} {}",
                label("year", language).to_lowercase(),
                first.year()
            );
        }
        Way {
            first,
            about,
            lines: own
                .chains()
                .iter()
                .map(|chain| chain.line(&plan.roads, &plan.network))
                .collect(),
        }
    };
    let named = named_roads(&plan.roads);
    named
        .iter()
        .flat_map(|own| own.divided(|road| (road.status(), key(road))))
        .map(way)
        .collect()
}

pub fn places(lease: &Lease, plan: &Plan) -> Vec<Place> {
    let language = lease.language;
    let figure = |key: &str, value: f64| {
        format!(
            "{}: {}",
            heading(key, lease, language),
            language.number(value, 0)
        )
    };
    let landings = plan.deliveries.iter().zip(1..).map(|(own, number)| Place {
        kind: Kind::Landing,
        at: own.at,
        name: format!("{} {number}", label("landing", language)),
        about: figure("volume_m3", own.volume_m3),
    });
    let mut places = Vec::from_iter(landings);
    // They are numbered along each road, and the segments run outward.
    let mut counts = BTreeMap::<_, usize>::new();
    let mut add = |kind: Kind, title: String, road: usize, at: Xy, about: String| {
        let road = plan.roads[road].name.as_str();
        let count = counts.entry((kind as usize, road)).or_default();
        *count += 1;
        places.push(Place {
            kind,
            at,
            name: format!("{road}/{count} {title}"),
            about,
        });
    };
    for own in plan
        .crossings
        .chunk_by(|a, b| a.road == b.road)
        .flat_map(|own| own.iter().rev())
    {
        let span = (own.span_m > 0.0).then(|| figure("span_m", own.span_m) + "; ");
        let about = span.unwrap_or_default() + &figure("cost", own.cost);
        add(
            Kind::Crossing,
            label(crossing_kind(own, lease, plan), language),
            own.road,
            own.at,
            about,
        );
    }
    let mut loading = BTreeMap::<_, Vec<&Haul>>::new();
    for haul in &plan.hauls {
        haul.road
            .into_iter()
            .for_each(|road| loading.entry(road).or_default().push(haul));
    }
    for (road, hauls) in loading {
        let mut stands = Vec::from_iter(
            hauls
                .iter()
                .map(|haul| lease.stands[haul.stand].id.as_str()),
        );
        stands.dedup();
        let about = Phrase::LoadedHere {
            stands: stands.join(", "),
            volume_m3: Amount(hauls.iter().map(|haul| haul.volume_m3).sum(), 0),
            year: hauls
                .iter()
                .fold(i64::MAX, |first, haul| first.min(haul.year))
                .to_string(),
        };
        add(
            Kind::Loading,
            label("loading_point", language),
            road,
            hauls[0].trail.1,
            about.say(language),
        );
    }
    places
}
