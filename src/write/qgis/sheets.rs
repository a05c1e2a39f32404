//! Makes the print layouts: the whole plan on one sheet and, where that is too small to read, an atlas.

use serde_json::{Value, json};

use super::symbols::{fill, inert, line};
use super::tree::{LayerTree, id_of};
use crate::accounts::Plan;
use crate::geometry::{Bounds, Xy, xy};
use crate::model::Lease;
use crate::text::{Message, Phrase, label};
use crate::write::atlas::{ATLAS_SCALE, Atlas, FRAME_MM, frame_around};
use crate::write::backdrop::Backdrop;
use crate::write::contours::Contours;
use crate::write::frame::round_number;
use crate::write::limits::binding_sentence;
use crate::write::palette;
use crate::write::relief::is_flat;
use crate::write::words::{crs_name, heading};

const KEY_MAP_MM: Xy = xy(81.0, 45.0);
/// So many lines of a legend fit above the key map.
const LEGEND_LINES: usize = 40;
/// So many letters of a title fit at its usual size.
const TITLE_LETTERS: f64 = 80.0;

/// Returns the bounds in the order in which QGIS lists them.
pub fn corners(bounds: Bounds) -> [f64; 4] {
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]
}

/// Returns what the template needs for each layout. A link table has none.
pub fn layouts(lease: &Lease, plan: &Plan, backdrop: &Backdrop, tree: &LayerTree) -> Vec<Value> {
    let Some(atlas) = &backdrop.atlas else {
        return Vec::new();
    };
    let language = lease.language;
    let word = |id| label(id, language);
    let mut label_notes = Vec::new();
    if lease.rates.stage_count() > 1 {
        label_notes.push(word("road_labels"));
    }
    let area_note = lease.felling.map(|_| word("cutting_area_labels"));
    label_notes.extend(area_note.clone());
    let label_note = label_notes.join(" ");
    let with_limits = |note: &str| {
        let binding = binding_sentence(lease, plan, language).unwrap_or_default();
        inert(format!("{note} {binding}").trim())
    };
    let page = |number: &str, count| {
        Phrase::SheetOf {
            number: number.into(),
            count,
        }
        .say(language)
    };
    let mut whole = layout(lease, backdrop, tree, atlas.centre, atlas.scale);
    whole["name"] = json!("A3");
    whole["figures"] = json!(main_figures(lease, plan));
    if !atlas.is_needed {
        whole["page"] = json!(page("1", 1));
        whole["notes"] = json!(with_limits(&label_note));
        return vec![whole];
    }
    whole["page"] = json!(word("overview"));
    let overview_notes = Vec::from_iter([word("main_labels")].into_iter().chain(area_note));
    whole["notes"] = json!(with_limits(&overview_notes.join(" ")));

    let first_centre = atlas.sheets[0].bounds().centre();
    let mut pages = layout(lease, backdrop, tree, first_centre, ATLAS_SCALE);
    pages["name"] = json!(word("atlas"));
    pages["notes"] = json!(label_note);
    // QGIS fills in the number of each sheet.
    pages["page"] = json!(page("[% \"sheet\" %]", atlas.sheets.len()));
    pages["key"] = key_map(lease, atlas);
    vec![whole, pages]
}

/// Returns the totals that the sheet of the whole plan shows, one a line.
fn main_figures(lease: &Lease, plan: &Plan) -> String {
    let language = lease.language;
    let totals = &plan.summary.totals;
    let mut figures = vec![
        ("timber_cut", totals.volume_m3, 0),
        ("new_road_km", totals.new_road_km, 1),
        ("build_cost", totals.build_cost, 0),
        ("profit", totals.profit, 0),
    ];
    if lease.felling.is_some() {
        figures.extend([
            ("cutting_area_count", plan.cutting_areas.len() as f64, 0),
            ("largest_opening_ha", plan.summary.largest_opening_ha, 1),
        ]);
    }
    let line = |(id, value, decimals)| {
        format!(
            "{}: {}",
            heading(id, lease, language),
            language.number(value, decimals)
        )
    };
    inert(&Vec::from_iter(figures.into_iter().map(line)).join("\n"))
}

/// Describes the small map that shows where a sheet lies among the others.
fn key_map(lease: &Lease, atlas: &Atlas) -> Value {
    let all = atlas
        .sheets
        .iter()
        .fold(Bounds::EMPTY, |all, sheet| all.union(sheet.bounds()));
    let half = KEY_MAP_MM * (0.54 * (all.size().x / KEY_MAP_MM.x).max(all.size().y / KEY_MAP_MM.y));
    json!({
        "size": [KEY_MAP_MM.x, KEY_MAP_MM.y],
        "extent": corners(Bounds { min: all.centre() - half, max: all.centre() + half }),
        // The atlas takes its pages from the first of these layers.
        "layers": [id_of("sheets"), id_of(if lease.has_quarters() { "quarters" } else { "stands" })],
        "here": [fill(palette::road_stage_colour(0), "solid", palette::road_stage_colour(0))],
    })
}

/// Returns what every layout has, for a map around `centre`.
fn layout(lease: &Lease, backdrop: &Backdrop, tree: &LayerTree, centre: Xy, scale: f64) -> Value {
    let language = lease.language;
    let word = |id| label(id, language);
    let legend = tree.legend();
    let legend_lines: usize = legend.iter().map(|layer| layer.legend_lines()).sum();
    let crs = crs_name(
        lease.ground().map_or("", |ground| &ground.crs.label),
        language,
    );
    let relief = match &backdrop.contours {
        Some(contours) if scale <= Contours::SMALLEST_SCALE => Phrase::ContoursEvery {
            interval_m: contours.interval_m,
        }
        .say(language),
        None if is_flat(lease) => word("no_relief"),
        _ => String::new(),
    };
    // A segment of the scale bar is at most 25 mm long on paper.
    let segment_m = round_number(scale * 0.025);
    let (unit, unit_m) = if segment_m < 1000.0 {
        ("m", 1)
    } else {
        ("km", 1000)
    };
    let title_size = (18.0 * TITLE_LETTERS / lease.name.chars().count() as f64)
        .clamp(8.0, 18.0)
        .floor();
    json!({
        "width": FRAME_MM.x,
        "height": FRAME_MM.y,
        "extent": corners(frame_around(centre, scale)),
        "grid_m": round_number(scale * 0.07),
        "grid_line": [line("0,0,0,90", 0.1, "solid")],
        "title": inert(&lease.name),
        "title_size": title_size,
        "subtitle": word("subtitle"),
        "legend_columns": 1 + usize::from(legend_lines > LEGEND_LINES),
        "legend": legend,
        "ratio": format!("{} 1 : {} (A3)", word("scale"), language.number(scale, 0)),
        "crs": inert(format!("{}: {crs}\n{relief}", word("crs")).trim_end()),
        "bar": { "unit": word(unit), "unit_m": unit_m, "segment_m": segment_m },
        "roles": [word("drawn_by"), word("checked_by")],
        "date": word("date"),
        "caveat": format!("{} lesovoz {}", word("sheet_caveat"), env!("CARGO_PKG_VERSION")),
    })
}
