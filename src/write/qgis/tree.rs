//! The layer tree of the QGIS project, and the map themes that show it stage by stage.

use serde::Serialize;

use super::styles::{Style, style};
use crate::accounts::Plan;
use crate::model::Lease;
use crate::text::label;
use crate::write::layers::OutputLayer;
use crate::write::names::{BACKDROP, HILLSHADE, PLAN};
use crate::write::words::stage_name;

/// They would hide the rest at the scale of a lease.
const HIDDEN_AT_FIRST: [&str; 3] = ["loads", "parts", "right_of_way"];

#[derive(Clone, Serialize)]
pub struct Entry {
    id: String,
    name: String,
    source: String,
    provider: &'static str,
    is_shown: bool,
    /// Whether a legend heads its symbols with its name.
    is_titled: bool,
    /// None for the hillshade.
    style: Option<Style>,
}

/// The themes that show a group.
#[derive(Clone, Copy, PartialEq)]
enum View {
    Every,
    WholePlan,
    UpToStage(usize),
}

/// Layers without a group have one without a name.
#[derive(Serialize)]
pub struct Group {
    name: String,
    is_shown: bool,
    layers: Vec<Entry>,
    #[serde(skip)]
    view: View,
}

#[derive(Serialize)]
pub struct Theme {
    name: String,
    layers: Vec<String>,
    groups: Vec<String>,
}

/// From the top of the map down.
pub struct Tree {
    pub groups: Vec<Group>,
}

/// QGIS replaces an id of ten characters or fewer.
pub fn id_of(layer: &str) -> String {
    format!("lesovoz_plan_{layer}")
}

fn stages_on_map(lease: &Lease) -> std::ops::Range<usize> {
    0..lease.ground().map_or(0, |_| lease.rates.stages())
}

impl Entry {
    /// Its lines in a legend, at most.
    pub fn legend_lines(&self) -> usize {
        usize::from(self.is_titled) + self.style.as_ref().map_or(0, Style::rule_count)
    }

    fn of_layer(layer: &OutputLayer, file: &str, lease: &Lease, plan: &Plan) -> Self {
        Self {
            id: id_of(layer.name),
            is_titled: ["roads", "stands", "violations"].contains(&layer.name),
            name: label(layer.name, lease.language),
            source: format!("./{file}|layername={}", layer.name),
            provider: "ogr",
            is_shown: !HIDDEN_AT_FIRST.contains(&layer.name),
            style: Some(style(layer, lease, plan)),
        }
    }

    fn of_hillshade(lease: &Lease) -> Option<Self> {
        lease.ground()?.heights.as_ref().map(|_| Self {
            id: id_of("hillshade"),
            is_titled: false,
            name: label("hillshade", lease.language),
            source: format!("./{HILLSHADE}"),
            provider: "gdal",
            is_shown: true,
            style: None,
        })
    }

    fn up_to(self, stage: usize) -> Self {
        Self {
            id: format!("{}_{}", self.id, stage + 1),
            source: format!("{}|subset=\"stage\" <= {}", self.source, stage + 1),
            ..self
        }
    }
}

impl Group {
    fn unnamed(view: View, layers: Vec<Entry>) -> Self {
        Self {
            name: String::new(),
            is_shown: true,
            layers,
            view,
        }
    }

    /// One for each stage, with what the layers hold by its end.
    fn by_stage(layers: Vec<Entry>, subject: &str, lease: &Lease) -> impl Iterator<Item = Self> {
        let subject = label(subject, lease.language).to_lowercase();
        stages_on_map(lease).map(move |stage| Self {
            name: format!("{}: {subject}", stage_name(stage, lease, lease.language)),
            is_shown: false,
            layers: layers
                .iter()
                .map(|entry| entry.clone().up_to(stage))
                .collect(),
            view: View::UpToStage(stage),
        })
    }
}

impl Tree {
    pub fn new(
        lease: &Lease,
        plan: &Plan,
        layers: &[OutputLayer],
        backdrop: &[OutputLayer],
        has_atlas: bool,
    ) -> Self {
        let own = |names: &[&str]| -> Vec<_> {
            let named = names
                .iter()
                .filter_map(|name| layers.iter().find(|layer| layer.name == *name));
            named
                .filter(|layer| layer.name != "hairpins" || !layer.rows.is_empty())
                .map(|layer| Entry::of_layer(layer, PLAN, lease, plan))
                .collect()
        };
        let of_backdrop = |is_wanted: &dyn Fn(&str) -> bool| -> Vec<_> {
            let own = backdrop.iter().filter(|layer| is_wanted(layer.name));
            own.map(|layer| Entry::of_layer(layer, BACKDROP, lease, plan))
                .collect()
        };
        let mut groups = vec![
            Group::unnamed(View::Every, own(&["violations", "landings"])),
            Group::unnamed(
                View::Every,
                of_backdrop(&|name| name == "sheets" && has_atlas),
            ),
            Group::unnamed(
                View::WholePlan,
                own(&["hairpins", "crossings", "roads", "right_of_way", "loads"]),
            ),
        ];
        groups.extend(Group::by_stage(
            own(&["crossings", "roads"]),
            "roads",
            lease,
        ));
        groups.push(Group::unnamed(View::Every, own(&["quarters"])));
        groups.push(Group {
            name: label("inputs", lease.language),
            ..Group::unnamed(View::Every, of_backdrop(&|name| name != "sheets"))
        });
        groups.push(Group::unnamed(View::WholePlan, own(&["parts", "stands"])));
        groups.extend(Group::by_stage(own(&["stands"]), "stands", lease));
        groups.push(Group::unnamed(
            View::Every,
            Vec::from_iter(Entry::of_hillshade(lease)),
        ));
        groups.retain(|group| !group.layers.is_empty());
        Self { groups }
    }

    /// The layers that are drawn at first. QGIS then leaves out of a legend whatever its sheet does not show.
    pub fn legend(&self) -> Vec<&Entry> {
        let entries = self
            .groups
            .iter()
            .filter(|group| group.is_shown)
            .flat_map(|group| &group.layers);
        entries
            .filter(|entry| entry.is_shown && entry.style.is_some())
            .collect()
    }

    pub fn themes(&self, lease: &Lease) -> Vec<Theme> {
        let whole = self.theme(View::WholePlan, label("all_stages", lease.language));
        let of_stage = |stage| {
            self.theme(
                View::UpToStage(stage),
                stage_name(stage, lease, lease.language),
            )
        };
        std::iter::once(whole)
            .chain(stages_on_map(lease).map(of_stage))
            .collect()
    }

    fn theme(&self, view: View, name: String) -> Theme {
        let members = self
            .groups
            .iter()
            .filter(|group| [View::Every, view].contains(&group.view));
        let entries = members.clone().flat_map(|group| &group.layers);
        Theme {
            name,
            layers: entries
                .filter(|entry| entry.is_shown)
                .map(|entry| entry.id.clone())
                .collect(),
            groups: members
                .map(|group| group.name.clone())
                .filter(|name| !name.is_empty())
                .collect(),
        }
    }
}
