//! How each layer is drawn in QGIS.

use serde::Serialize;

use super::road_styles::road_rules;
use super::symbols::{Rule, Stroke, fill, line, marker, quoted, rule};
use crate::accounts::{Broken, Plan, StandStatus};
use crate::model::Lease;
use crate::text::label;
use crate::write::layers::{GeometryKind, Layer};
use crate::write::palette::{self, stage_colour, status_colour};
use crate::write::words::heading;

#[derive(Debug, Clone, Serialize)]
pub struct Style {
    /// QGIS's `line`, `fill` or `marker`.
    shape: &'static str,
    opacity: f64,
    rules: Vec<Rule>,
    label: Option<Label>,
    aliases: Vec<(String, String)>,
}

#[derive(Debug, Clone, Serialize)]
struct Label {
    expression: String,
    size: f64,
    colour: &'static str,
    priority: u8,
    /// Hidden at smaller scales; 0 shows it at all.
    up_to_scale: u32,
}

pub fn style(layer: &Layer, lease: &Lease, plan: &Plan) -> Style {
    let shape = match layer.geometry {
        GeometryKind::Point | GeometryKind::MultiPoint => "marker",
        GeometryKind::MultiPolygon | GeometryKind::Mixed => "fill",
        _ => "line",
    };
    let is_drawn = layer.geometry != GeometryKind::None;
    let alias = |(name, _): &(String, _)| (name.clone(), heading(name, lease, lease.language));
    Style {
        shape,
        opacity: if ["stands", "parts"].contains(&layer.name) && shape == "fill" {
            0.72
        } else {
            1.0
        },
        rules: if is_drawn {
            rules(layer.name, shape, lease, plan)
        } else {
            Vec::new()
        },
        label: lettering(layer.name, lease, plan).filter(|_| is_drawn),
        aliases: layer.fields[..layer.own_fields].iter().map(alias).collect(),
    }
}

/// For roads with a field `share`.
pub fn style_of_shares(layer: &Layer, lease: &Lease, plan: &Plan) -> Style {
    let mut above = 2.0;
    let of_share = |(least, id, colour): (f64, &str, &str)| {
        let filter = format!(
            "\"share\" > {least} AND \"share\" <= {}",
            std::mem::replace(&mut above, least)
        );
        rule(
            filter,
            label(id, lease.language),
            vec![line(colour, 0.6, "solid")],
        )
    };
    let own = style(layer, lease, plan);
    Style {
        rules: palette::SHARES
            .map(of_share)
            .into_iter()
            .filter(|_| !own.rules.is_empty())
            .collect(),
        ..own
    }
}

/// Without landings of its own a project delivers to many points of the existing roads.
fn has_few_landings(plan: &Plan) -> bool {
    plan.deliveries.len() <= 10
}

fn rules(layer: &str, shape: &str, lease: &Lease, plan: &Plan) -> Vec<Rule> {
    let language = lease.language;
    let plain = |stroke: Stroke| vec![rule("", label(layer, language), vec![stroke])];
    let by_kind = |kind: &str, stroke: Stroke| {
        rule(
            format!("\"kind\" = '{kind}'"),
            label(kind, language),
            vec![stroke],
        )
    };
    let violation = |kind: Broken| {
        let pattern = if kind.is_idle() { "dot" } else { "solid" };
        by_kind(kind.code(), line(palette::VIOLATION, 1.2, pattern))
    };
    match layer {
        "roads" => road_rules(lease, plan),
        "stands" => stand_rules(shape, lease, plan),
        "parts" => part_rules(lease),
        "crossings" => [
            by_kind("stream", marker("circle", palette::CROSSING, 1.9)),
            by_kind("bridge", marker("diamond", palette::CROSSING, 3.2)),
        ]
        .into_iter()
        .chain(
            lease
                .rates
                .has_winter_roads()
                .then(|| by_kind("ice", marker("triangle", palette::ICE, 2.8))),
        )
        .collect(),
        "hairpins" => plain(marker("pentagon", palette::HAIRPIN, 1.8)),
        "violations" => Broken::ALL.map(violation).to_vec(),
        "landings" if has_few_landings(plan) => plain(marker("square", palette::LANDING, 3.8)),
        "landings" => plain(marker("square", palette::LANDING, 1.6)),
        "loads" => plain(line("#5c6b52", 0.15, "dot")),
        "existing_roads" => plain(line("#7b818c", 0.3, "dash")),
        "rivers" => plain(line(palette::WATER, 0.35, "solid")),
        "water" => plain(fill("#a9cfe8", "solid", palette::WATER)),
        "bogs" => plain(fill(palette::BOG, "horizontal", palette::BOG)),
        "zones" => plain(fill(palette::ZONE, "f_diagonal", palette::ZONE)),
        "no_cut" => plain(fill(palette::NO_CUT, "dense5", palette::NO_CUT)),
        "no_go_lines" => plain(line(palette::NO_GO, 0.5, "dash dot")),
        _ => plain(fill(palette::NO_GO, "diagonal_x", palette::NO_GO)),
    }
}

fn lettering(layer: &str, lease: &Lease, plan: &Plan) -> Option<Label> {
    let text = |expression: &str, size, colour, priority, up_to_scale| {
        Some(Label {
            expression: expression.into(),
            size,
            colour,
            priority,
            up_to_scale,
        })
    };
    match layer {
        "roads" => text("\"name\"", 8.0, "60,10,25,255", 8, 0),
        "stands" => text("\"id\"", 6.5, "70,80,70,255", 2, 20_000),
        "landings" if has_few_landings(plan) => {
            let word = quoted(&label("landing", lease.language));
            text(
                &format!("{word} || ' ' || \"id\""),
                9.0,
                "27,31,39,255",
                10,
                0,
            )
        }
        _ => None,
    }
}

fn stand_rules(shape: &str, lease: &Lease, plan: &Plan) -> Vec<Rule> {
    let language = lease.language;
    let paint = |colour: &str, pattern: &str| match shape {
        "fill" => vec![fill(colour, pattern, "#8a9384")],
        "marker" => vec![marker("circle", colour, 2.0)],
        _ => vec![line(colour, 0.8, "solid")],
    };
    let of_status = |status: StandStatus| {
        let strokes = if status == StandStatus::PartlyCut {
            paint("#6b5d3f", "b_diagonal")
        } else {
            paint(status_colour(status), "solid")
        };
        rule(
            format!("\"status\" = '{}'", status.code()),
            label(status.code(), language),
            strokes,
        )
    };
    let occurs = |status: &StandStatus| {
        *status != StandStatus::Cut && plan.summary.stands[status.code()] > 0
    };
    stage_rules(lease, |colour| paint(colour, "solid"))
        .chain(StandStatus::ALL.into_iter().filter(occurs).map(of_status))
        .collect()
}

/// As the stands, so that switching them on shows the same map in finer grain.
fn part_rules(lease: &Lease) -> Vec<Rule> {
    let paint = |colour: &str| vec![fill(colour, "solid", "#ffffff")];
    let of_status = |(code, colour)| {
        rule(
            format!("\"status\" = '{code}'"),
            label(code, lease.language),
            paint(colour),
        )
    };
    let left = [
        StandStatus::Unprofitable,
        StandStatus::Unreachable,
        StandStatus::OverAllowableCut,
    ];
    let left = left
        .map(|status| (status.code(), status_colour(status)))
        .into_iter();
    let all = left
        .chain([("sliver", status_colour(StandStatus::NoTimber))])
        .map(of_status);
    stage_rules(lease, paint).chain(all).collect()
}

fn stage_rules(lease: &Lease, paint: impl Fn(&str) -> Vec<Stroke>) -> impl Iterator<Item = Rule> {
    let (stages, cut) = (lease.rates.stages(), label("cut_in_stage", lease.language));
    (1..=stages).map(move |stage| {
        rule(
            format!("\"stage\" = {stage}"),
            format!("{cut} {stage}"),
            paint(&stage_colour(stage - 1, stages)),
        )
    })
}
