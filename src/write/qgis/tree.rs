//! Builds the layer tree of the QGIS project, and the map themes that show it stage by stage.

use serde::Serialize;

use super::styles::{LayerStyle, style};
use crate::accounts::Plan;
use crate::model::Lease;
use crate::text::label;
use crate::write::layers::OutputLayer;
use crate::write::machines::names_machines;
use crate::write::names::{BACKDROP, HILLSHADE, PLAN};
use crate::write::relief::dem;
use crate::write::words::stage_name;

/// These layers would hide the rest at the scale of a lease.
const HIDDEN_AT_FIRST: [&str; 3] = ["loads", "parts", "right_of_way"];

/// These layers of the backdrop are not among the inputs, and have places of their own in the tree.
const NOT_INPUTS: [&str; 3] = ["sheets", "cable_lines", "machine_ground"];

#[derive(Clone, Serialize)]
pub struct TreeLayer {
    id: String,
    name: String,
    source: String,
    provider: &'static str,
    is_shown: bool,
    /// Tells whether a legend heads the layer's symbols with its name.
    is_titled: bool,
    /// This is `None` for the hillshade, which is a raster.
    style: Option<LayerStyle>,
}

/// Tells which map themes show a group.
#[derive(Clone, Copy, PartialEq)]
enum ThemeScope {
    Every,
    WholePlan,
    UpToStage(usize),
}

/// Holds a group of the tree. If its name is empty, its layers stand in the tree without a group.
#[derive(Serialize)]
pub struct LayerGroup {
    name: String,
    is_shown: bool,
    layers: Vec<TreeLayer>,
    #[serde(skip)]
    scope: ThemeScope,
}

/// Lists the ids of the layers, and the names of the groups, that a map theme shows.
#[derive(Serialize)]
pub struct MapTheme {
    name: String,
    layers: Vec<String>,
    groups: Vec<String>,
}

/// Holds the groups, from the top of the map down.
pub struct LayerTree {
    pub groups: Vec<LayerGroup>,
}

/// Returns the id of a layer in the project. It has a prefix, since QGIS replaces an id of ten characters or
/// fewer.
pub fn id_of(layer: &str) -> String {
    format!("lesovoz_plan_{layer}")
}

/// Returns the stages that get groups and a theme. A link table has no map, and so none.
fn stages_on_map(lease: &Lease) -> std::ops::Range<usize> {
    if lease.ground().is_some() {
        0..lease.rates.stage_count()
    } else {
        0..0
    }
}

impl TreeLayer {
    /// Returns the most lines that the layer can take in a legend.
    pub fn legend_lines(&self) -> usize {
        usize::from(self.is_titled) + self.style.as_ref().map_or(0, LayerStyle::rule_count)
    }

    fn of_layer(layer: &OutputLayer, file: &str, lease: &Lease, plan: &Plan) -> Self {
        Self {
            id: id_of(layer.name),
            is_titled: [
                "roads",
                "stands",
                "cutting_areas",
                "violations",
                "machine_ground",
            ]
            .contains(&layer.name),
            name: label(layer.name, lease.language),
            source: format!("./{file}|layername={}", layer.name),
            provider: "ogr",
            is_shown: match layer.name {
                "loading_points" => names_machines(lease),
                name => !HIDDEN_AT_FIRST.contains(&name),
            },
            style: Some(style(layer, lease, plan)),
        }
    }

    fn of_hillshade(lease: &Lease) -> Option<Self> {
        dem(lease)?;
        Some(Self {
            id: id_of("hillshade"),
            is_titled: false,
            name: label("hillshade", lease.language),
            source: format!("./{HILLSHADE}"),
            provider: "gdal",
            is_shown: true,
            style: None,
        })
    }

    /// Returns the layer with only the features of the stages up to and including `stage`.
    fn up_to(self, stage: usize) -> Self {
        Self {
            id: format!("{}_{}", self.id, stage + 1),
            source: format!("{}|subset=\"stage\" <= {}", self.source, stage + 1),
            ..self
        }
    }
}

impl LayerGroup {
    fn unnamed(scope: ThemeScope, layers: Vec<TreeLayer>) -> Self {
        Self {
            name: String::new(),
            is_shown: true,
            layers,
            scope,
        }
    }

    /// Yields a group for each stage, with what the layers hold by its end.
    fn by_stage(
        layers: Vec<TreeLayer>,
        subject: &str,
        lease: &Lease,
    ) -> impl Iterator<Item = Self> {
        let subject = label(subject, lease.language).to_lowercase();
        stages_on_map(lease).map(move |stage| Self {
            name: format!("{}: {subject}", stage_name(stage, lease, lease.language)),
            is_shown: false,
            layers: layers
                .iter()
                .map(|layer| layer.clone().up_to(stage))
                .collect(),
            scope: ThemeScope::UpToStage(stage),
        })
    }
}

impl LayerTree {
    pub fn new(
        lease: &Lease,
        plan: &Plan,
        layers: &[OutputLayer],
        backdrop: &[OutputLayer],
        has_atlas: bool,
    ) -> Self {
        let from_plan = |names: &[&str]| -> Vec<_> {
            names
                .iter()
                .filter_map(|name| layers.iter().find(|layer| layer.name == *name))
                .filter(|layer| layer.name != "hairpins" || !layer.rows.is_empty())
                .map(|layer| TreeLayer::of_layer(layer, PLAN, lease, plan))
                .collect()
        };
        let from_backdrop = |is_wanted: &dyn Fn(&str) -> bool| -> Vec<_> {
            backdrop
                .iter()
                .filter(|layer| is_wanted(layer.name))
                .map(|layer| TreeLayer::of_layer(layer, BACKDROP, lease, plan))
                .collect()
        };
        let cable_lines = || from_backdrop(&|name| name == "cable_lines");
        let machine_ground = || from_backdrop(&|name| name == "machine_ground");
        let mut staged_points = from_plan(&["loading_points"]);
        staged_points.retain(|layer| layer.is_shown);
        let mut groups = vec![
            LayerGroup::unnamed(ThemeScope::Every, from_plan(&["violations", "landings"])),
            LayerGroup::unnamed(
                ThemeScope::Every,
                from_backdrop(&|name| name == "sheets" && has_atlas),
            ),
            LayerGroup::unnamed(
                ThemeScope::WholePlan,
                [
                    from_plan(&["hairpins", "crossings", "loading_points"]),
                    cable_lines(),
                    from_plan(&["roads", "right_of_way", "loads"]),
                ]
                .concat(),
            ),
        ];
        groups.extend(LayerGroup::by_stage(
            [
                from_plan(&["crossings"]),
                staged_points,
                cable_lines(),
                from_plan(&["roads"]),
            ]
            .concat(),
            "roads",
            lease,
        ));
        groups.push(LayerGroup::unnamed(
            ThemeScope::Every,
            from_plan(&["quarters"]),
        ));
        groups.push(LayerGroup {
            name: label("inputs", lease.language),
            ..LayerGroup::unnamed(
                ThemeScope::Every,
                from_backdrop(&|name| !NOT_INPUTS.contains(&name)),
            )
        });
        groups.push(LayerGroup::unnamed(
            ThemeScope::Every,
            from_plan(&["recent_cuts"]),
        ));
        groups.push(LayerGroup::unnamed(
            ThemeScope::WholePlan,
            [
                machine_ground(),
                from_plan(&["cutting_areas", "parts", "stands"]),
            ]
            .concat(),
        ));
        groups.extend(LayerGroup::by_stage(
            [machine_ground(), from_plan(&["cutting_areas", "stands"])].concat(),
            "stands",
            lease,
        ));
        groups.push(LayerGroup::unnamed(
            ThemeScope::Every,
            Vec::from_iter(TreeLayer::of_hillshade(lease)),
        ));
        groups.retain(|group| !group.layers.is_empty());
        Self { groups }
    }

    /// Returns the vector layers that are drawn at first. QGIS then leaves out of a legend whatever its
    /// sheet does not show.
    pub fn legend(&self) -> Vec<&TreeLayer> {
        let layers = self
            .groups
            .iter()
            .filter(|group| group.is_shown)
            .flat_map(|group| &group.layers);
        layers
            .filter(|layer| layer.is_shown && layer.style.is_some())
            .collect()
    }

    /// Returns the theme of the whole plan, and then one for each stage.
    pub fn themes(&self, lease: &Lease) -> Vec<MapTheme> {
        let whole = self.theme(ThemeScope::WholePlan, label("all_stages", lease.language));
        let stage_theme = |stage| {
            self.theme(
                ThemeScope::UpToStage(stage),
                stage_name(stage, lease, lease.language),
            )
        };
        std::iter::once(whole)
            .chain(stages_on_map(lease).map(stage_theme))
            .collect()
    }

    fn theme(&self, scope: ThemeScope, name: String) -> MapTheme {
        let members = self
            .groups
            .iter()
            .filter(|group| [ThemeScope::Every, scope].contains(&group.scope));
        let layers = members.clone().flat_map(|group| &group.layers);
        MapTheme {
            name,
            layers: layers
                .filter(|layer| layer.is_shown)
                .map(|layer| layer.id.clone())
                .collect(),
            groups: members
                .map(|group| group.name.clone())
                .filter(|name| !name.is_empty())
                .collect(),
        }
    }
}
