//! The QGIS project, and the styles that the GeoPackage carries. Both are written as QGIS 3.22 reads them.

mod styles;

use serde::Serialize;
use serde_json::json;

use super::layers::Layer;
use super::words::{heading, stage_name, word};
use super::{BACKDROP, HILLSHADE, PLAN, map_extent, round_number, templates};
use crate::accounts::Plan;
use crate::geometry::{Bounds, xy};
use crate::gis::crs::Crs;
use crate::model::Lease;
use styles::{Style, inert, style};

/// The map frame on the A3 sheet.
const FRAME_MM: [f64; 2] = [312.0, 259.0];

#[derive(Clone, Serialize)]
struct Entry {
    id: String,
    name: String,
    source: String,
    provider: &'static str,
    is_shown: bool,
    /// None for the hillshade.
    style: Option<Style>,
}

/// Layers without a group have one without a name.
#[derive(Serialize)]
struct Group {
    name: String,
    is_shown: bool,
    layers: Vec<Entry>,
}

#[derive(Serialize)]
struct Theme {
    name: String,
    layers: Vec<String>,
    groups: Vec<String>,
}

pub fn qml(layer: &Layer, lease: &Lease, plan: &Plan) -> Result<String, minijinja::Error> {
    templates::render(
        "qml.xml",
        lease.language,
        &json!({ "style": style(layer, lease, plan) }),
    )
}

pub fn project(
    lease: &Lease,
    plan: &Plan,
    layers: &[Layer],
    backdrop: &[Layer],
) -> Result<String, minijinja::Error> {
    let (language, ground) = (lease.language, lease.ground());
    let entry = |layer: &Layer, file: &str| Entry {
        // QGIS replaces an id of ten characters or fewer.
        id: format!("lesovoz_plan_{}", layer.name),
        name: word(layer.name, language).into(),
        source: format!("./{file}|layername={}", layer.name),
        provider: "ogr",
        is_shown: layer.name != "loads",
        style: Some(style(layer, lease, plan)),
    };
    let own = |names: &[&str]| {
        names
            .iter()
            .filter_map(|name| layers.iter().find(|layer| layer.name == *name))
            .map(|layer| entry(layer, PLAN))
            .collect::<Vec<_>>()
    };
    let shown = |name: &str, layers| Group {
        name: name.into(),
        is_shown: true,
        layers,
    };
    let of_stage = |names: &[&str], stage: usize, suffix: &str| {
        let so_far = |entry: Entry| Entry {
            id: format!("{}_{}", entry.id, stage + 1),
            source: format!("{}|subset=\"stage\" <= {}", entry.source, stage + 1),
            ..entry
        };
        Group {
            name: format!("{}{suffix}", stage_name(stage, lease)),
            is_shown: false,
            layers: own(names).into_iter().map(so_far).collect(),
        }
    };
    let stages = 0..if ground.is_some() {
        lease.rates.stages()
    } else {
        0
    };
    let hillshade = ground
        .filter(|ground| ground.heights.is_some())
        .map(|_| Entry {
            id: "lesovoz_plan_hillshade".into(),
            name: word("hillshade", language).into(),
            source: format!("./{HILLSHADE}"),
            provider: "gdal",
            is_shown: true,
            style: None,
        });
    // Each group, and the theme that alone shows it: 0 is the whole plan, and none means all.
    let mut groups = vec![
        (None, shown("", own(&["violations", "landings"]))),
        (Some(0), shown("", own(&["crossings", "roads", "loads"]))),
    ];
    groups.extend(stages.clone().map(|stage| {
        (
            Some(stage + 1),
            of_stage(
                &["crossings", "roads"],
                stage,
                &format!(": {}", word("roads", language).to_lowercase()),
            ),
        )
    }));
    groups.push((
        None,
        shown(
            word("inputs", language),
            backdrop
                .iter()
                .map(|layer| entry(layer, BACKDROP))
                .collect(),
        ),
    ));
    groups.push((Some(0), shown("", own(&["stands"]))));
    groups.extend(stages.clone().map(|stage| {
        (
            Some(stage + 1),
            of_stage(
                &["stands"],
                stage,
                &format!(": {}", word("stands", language).to_lowercase()),
            ),
        )
    }));
    groups.push((None, shown("", hillshade.into_iter().collect())));
    groups.retain(|(_, group)| !group.layers.is_empty());
    let theme = |(number, name): (usize, String)| {
        let members = || {
            groups
                .iter()
                .filter(|(only, _)| only.is_none_or(|only| only == number))
                .map(|(_, group)| group)
        };
        let layers = members()
            .flat_map(|group| &group.layers)
            .filter(|entry| entry.is_shown)
            .map(|entry| entry.id.clone())
            .collect();
        Theme {
            name,
            layers,
            groups: members()
                .map(|group| group.name.clone())
                .filter(|name| !name.is_empty())
                .collect(),
        }
    };
    let themes: Vec<_> = std::iter::once(word("all_stages", language).into())
        .chain(stages.map(|stage| stage_name(stage, lease)))
        .enumerate()
        .map(theme)
        .collect();
    let crs = ground.and_then(Crs::of_lease);
    let extent = ground.map(|_| map_extent(lease, plan));
    let context = json!({
        "title": lease.name,
        "crs": {
            "wkt": crs.as_ref().map(|crs| crs.wkt()).unwrap_or_default(),
            "code": crs.as_ref().and_then(|crs| crs.code()).unwrap_or_default(),
            "label": crs.as_ref().map(|crs| crs.label()).unwrap_or_default(),
        },
        "groups": groups.iter().map(|(_, group)| group).collect::<Vec<_>>(),
        "themes": themes,
        "extent": extent.map(corners),
        "sheet": extent.map(|extent| sheet(lease, plan, extent)),
    });
    templates::render("project.xml", language, &context)
}

fn corners(bounds: Bounds) -> [f64; 4] {
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]
}

/// The print layout, at the largest round scale that shows the whole plan.
fn sheet(lease: &Lease, plan: &Plan, extent: Bounds) -> serde_json::Value {
    let (language, totals) = (lease.language, &plan.summary.totals);
    let least_scale = 1000.0 * (extent.size().x / FRAME_MM[0]).max(extent.size().y / FRAME_MM[1]);
    let step = round_number(least_scale / 8.0);
    let scale = (least_scale / step).ceil() * step;
    let half = xy(FRAME_MM[0], FRAME_MM[1]) * (scale / 2000.0);
    let figure = |key: &str, value: f64, decimals: usize| {
        format!(
            "{}: {}",
            heading(key, lease),
            language.number(value, decimals)
        )
    };
    let figures = [
        figure("timber_cut", totals.volume_m3, 0),
        figure("new_road_km", totals.new_road_km, 1),
        figure("build_cost", totals.build_cost, 0),
        figure("profit", totals.profit, 0),
    ];
    let crs = lease.ground().map_or("", |ground| &ground.crs.label);
    json!({
        "width": FRAME_MM[0],
        "height": FRAME_MM[1],
        "extent": corners(Bounds { min: extent.centre() - half, max: extent.centre() + half }),
        "title": inert(&lease.name),
        "subtitle": word("subtitle", language),
        "figures": inert(&figures.join("\n")),
        "crs": inert(&format!("1 : {} (A3)\n{}: {crs}", language.number(scale, 0), word("crs", language))),
        "km": word("km", language),
        "segment_m": round_number(scale * 0.03),
    })
}
