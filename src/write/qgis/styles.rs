//! Decides how each layer is drawn in QGIS.

use serde::Serialize;

use super::lettering::{LabelStyle, has_few_landings, lettering};
use super::machine_styles::{ground_rules, loading_point_rule};
use super::road_styles::road_rules;
use super::symbols::{StyleRule, SymbolLayer, fill, line, marker, quoted, rule};
use crate::accounts::{Broken, Plan, StandStatus};
use crate::model::Lease;
use crate::text::label;
use crate::write::atlas::ATLAS_SCALE;
use crate::write::contours::Contours;
use crate::write::harvest_layers::maps_cutting_areas;
use crate::write::layers::{GeometryKind, OutputLayer};
use crate::write::palette::{self, stage_colour, status_colour, violation_colour};
use crate::write::words::{crossing_kind, cut_in, heading, stage_name};

#[derive(Debug, Clone, Serialize)]
pub struct LayerStyle {
    /// This is QGIS's type of symbol: `line`, `fill` or `marker`.
    shape: &'static str,
    opacity: f64,
    rules: Vec<StyleRule>,
    label: Option<LabelStyle>,
    /// Pairs the name of each field with its heading.
    aliases: Vec<(String, String)>,
}

impl LayerStyle {
    /// Returns the number of the style's rules, each of which has a line in a legend.
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }
}

/// Returns the style of a layer. One without geometry gets only the headings of its fields.
pub fn style(layer: &OutputLayer, lease: &Lease, plan: &Plan) -> LayerStyle {
    let shape = match layer.geometry {
        GeometryKind::Point | GeometryKind::MultiPoint => "marker",
        GeometryKind::MultiPolygon | GeometryKind::Mixed => "fill",
        _ => "line",
    };
    let is_drawn = layer.geometry != GeometryKind::None;
    let mut rules = if is_drawn {
        rules(layer.name, shape, lease, plan)
    } else {
        Vec::new()
    };
    if is_drawn && rules.is_empty() {
        // The plan has no such features, but the planner may draw some.
        let symbol_layer = if shape == "line" {
            line(palette::LANDING, 0.5, "solid")
        } else {
            marker("circle", palette::CROSSING, 1.9)
        };
        rules.push(rule(
            "",
            label(layer.name, lease.language),
            vec![symbol_layer],
        ));
    }
    let alias = |(name, _): &(String, _)| (name.clone(), heading(name, lease, lease.language));
    LayerStyle {
        shape,
        opacity: match (layer.name, shape) {
            ("stands" | "parts", "fill") => 0.62,
            ("cutting_areas", _) => 0.8,
            _ => 1.0,
        },
        rules,
        label: if is_drawn {
            lettering(layer.name, lease, plan)
        } else {
            None
        },
        aliases: layer.fields[..layer.program_field_count]
            .iter()
            .map(alias)
            .collect(),
    }
}

/// Returns the style for roads with a field `share`, which has a rule for each band of shares.
pub fn style_of_shares(layer: &OutputLayer, lease: &Lease, plan: &Plan) -> LayerStyle {
    let mut shares_style = style(layer, lease, plan);
    // A layer without geometry has no rules, and gets none.
    if !shares_style.rules.is_empty() {
        shares_style.rules.clear();
        // No share is as large as this, so the first band has no upper limit.
        let mut up_to = 2.0;
        for band in palette::SHARE_BANDS {
            shares_style.rules.push(rule(
                format!("\"share\" > {} AND \"share\" <= {up_to}", band.above),
                label(band.label_id, lease.language),
                vec![line(band.colour, 0.6, "solid")],
            ));
            up_to = band.above;
        }
    }
    shares_style
}

/// Returns the rules of the named layer. The last arm is for `no_go_areas`.
fn rules(layer: &str, shape: &str, lease: &Lease, plan: &Plan) -> Vec<StyleRule> {
    let language = lease.language;
    let plain =
        |symbol_layer: SymbolLayer| vec![rule("", label(layer, language), vec![symbol_layer])];
    let violation = |kind: Broken| {
        let pattern = if kind.is_idle() { "dot" } else { "solid" };
        rule(
            format!("\"kind\" = '{}'", kind.code()),
            label(kind.label_id(), language),
            vec![line(violation_colour(kind), 1.2, pattern)],
        )
    };
    match layer {
        "roads" => road_rules(lease, plan),
        "stands" => stand_rules(shape, lease, plan),
        "parts" => part_rules(lease, plan),
        "cutting_areas" => cutting_area_rules(lease),
        "recent_cuts" => plain(
            fill(palette::RECENT_CUT, "diagonal_x", palette::RECENT_CUT)
                .with(&[("outline_width", "0.3")]),
        ),
        "crossings" => crossing_rules(lease, plan),
        "quarters" => plain(
            line(palette::QUARTER, 0.5, "solid")
                .shrinking(0.5)
                .with(&[("ring_filter", "1")]),
        ),
        "right_of_way" => plain(fill("#fff3c4", "solid", "#b3261e")),
        "sheets" => vec![
            rule(
                "",
                label(layer, language),
                vec![line(palette::SHEET, 0.3, "solid")],
            )
            .between_scales(1.2 * ATLAS_SCALE, 0.0),
        ],
        "contours" => vec![
            rule(
                "",
                label(layer, language),
                vec![
                    line(palette::CONTOUR, 0.12, "solid").shrinking("if(\"is_index\", 0.25, 0.1)"),
                ],
            )
            .between_scales(0.0, 1.01 * Contours::SMALLEST_SCALE),
        ],
        "hairpins" => plain(marker("pentagon", palette::HAIRPIN, 1.8)),
        "violations" => Broken::ALL.map(violation).to_vec(),
        "landings" if has_few_landings(plan) => plain(marker("square", palette::LANDING, 3.8)),
        "landings" => plain(marker("square", palette::LANDING, 1.6)),
        "loads" => plain(line("#5c6b52", 0.15, "dot")),
        "machine_ground" => ground_rules(lease),
        "cable_lines" => plain(line(palette::CABLE_LINE, 0.25, "solid").shrinking(0.25)),
        "loading_points" => vec![loading_point_rule(lease)],
        "existing_roads" => vec![rule(
            "",
            label("idle_roads", language),
            vec![line("#5b616c", 0.3, "dash")],
        )],
        "rivers" => plain(line(palette::WATER, 0.35, "solid").shrinking(0.35)),
        "water" => plain(fill("#a9cfe8", "solid", palette::WATER)),
        "bogs" => plain(fill(palette::BOG, "horizontal", palette::BOG)),
        "zones" => plain(fill(palette::ZONE, "f_diagonal", palette::ZONE)),
        "no_cut" => plain(fill(palette::NO_CUT, "dense6", palette::NO_CUT)),
        "no_go_lines" => plain(line(palette::NO_GO, 0.5, "dash dot")),
        _ => plain(fill(palette::NO_GO, "diagonal_x", palette::NO_GO)),
    }
}

/// Returns a rule for each kind of crossing that the plan has.
fn crossing_rules(lease: &Lease, plan: &Plan) -> Vec<StyleRule> {
    let kinds = [
        ("stream", "circle", palette::CROSSING, 1.9),
        ("river", "diamond", palette::CROSSING, 3.2),
        ("bridge", "square", palette::CROSSING, 2.6),
        ("ice", "triangle", palette::ICE, 2.8),
    ];
    let mut rules = Vec::new();
    for (kind, shape, colour, size_mm) in kinds {
        if plan
            .crossings
            .iter()
            .any(|crossing| crossing_kind(crossing, lease, plan) == kind)
        {
            // The field `kind` does not tell rivers from streams, but the title does.
            let title = label(kind, lease.language);
            rules.push(rule(
                format!("\"title\" = {}", quoted(&title)),
                title,
                vec![marker(shape, colour, size_mm)],
            ));
        }
    }
    rules
}

/// Returns a rule for the cutting areas of each stage.
fn cutting_area_rules(lease: &Lease) -> Vec<StyleRule> {
    let outline = line(palette::CUTTING_AREA, 0.3, "solid").shrinking(0.3);
    let paint = |colour: &str| vec![fill(colour, "solid", colour), outline.clone()];
    stage_rules(
        lease,
        |stage| stage_name(stage, lease, lease.language),
        paint,
    )
    .collect()
}

/// Returns a rule for each stage, and then one for each other status that a stand of the plan has. Where
/// cutting areas show the stages, the stands under them have one plain rule.
fn stand_rules(shape: &str, lease: &Lease, plan: &Plan) -> Vec<StyleRule> {
    let language = lease.language;
    let paint = |colour: &str, pattern: &str| match shape {
        "fill" => vec![fill(colour, pattern, "#4d5a48")],
        "marker" => vec![marker("circle", colour, 2.0)],
        _ => vec![line(colour, 0.8, "solid")],
    };
    let status_rule = |status: StandStatus| {
        let symbol_layers = if status == StandStatus::PartlyCut {
            paint("#8a7d62", "b_diagonal")
        } else {
            paint(status_colour(status), "solid")
        };
        rule(
            format!("\"status\" = '{}'", status.code()),
            label(status.code(), language),
            symbol_layers,
        )
    };
    let occurs = |status: &StandStatus| {
        *status != StandStatus::Cut && plan.summary.stands[status.code()] > 0
    };
    let mut statuses = Vec::from_iter(StandStatus::ALL.into_iter().filter(occurs));
    let mut rules = if maps_cutting_areas(lease) {
        statuses.retain(|&status| status != StandStatus::PartlyCut);
        vec![rule(
            "\"stage\" IS NOT NULL",
            label("with_cutting_areas", language),
            paint(palette::STAND_WITH_CUTS, "solid"),
        )]
    } else {
        stage_rules(
            lease,
            |stage| cut_in(stage, lease),
            |colour| paint(colour, "solid"),
        )
        .collect()
    };
    rules.extend(statuses.into_iter().map(status_rule));
    rules
}

/// Colours the parts as the stands are, so that switching them on shows the same map in finer grain.
fn part_rules(lease: &Lease, plan: &Plan) -> Vec<StyleRule> {
    let paint = |colour: &str| vec![fill(colour, "solid", "#ffffff")];
    let status_rule = |(code, colour)| {
        rule(
            format!("\"status\" = '{code}'"),
            label(code, lease.language),
            paint(colour),
        )
    };
    let occurs = |status: &StandStatus| match status {
        StandStatus::Cut => false,
        StandStatus::Immature => lease.stands.iter().any(|stand| stand.is_immature),
        _ => plan.load_statuses.contains(status),
    };
    let status_rules = StandStatus::ALL
        .into_iter()
        .filter(occurs)
        .map(|status| (status.code(), status_colour(status)))
        .chain([("sliver", status_colour(StandStatus::NoTimber))])
        .map(status_rule);
    stage_rules(lease, |stage| cut_in(stage, lease), paint)
        .chain(status_rules)
        .collect()
}

/// Yields a rule for what is cut in each stage. `name_of` names a stage in the legend, and `paint` makes the
/// symbol for a colour.
fn stage_rules(
    lease: &Lease,
    name_of: impl Fn(usize) -> String,
    paint: impl Fn(&str) -> Vec<SymbolLayer>,
) -> impl Iterator<Item = StyleRule> {
    let stages = lease.rates.stage_count();
    (1..=stages).map(move |stage| {
        rule(
            format!("\"stage\" = {stage}"),
            name_of(stage - 1),
            paint(&stage_colour(stage - 1, stages)),
        )
    })
}
