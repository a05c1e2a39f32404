//! Reads a lease whose candidate roads are given as links between named nodes, in place of terrain.
//! The links come as a list or as square matrices.

mod list;
mod matrix;
mod named_links;
mod neighbours;
mod remarks;

use crate::error::{Failure, Place, Problems, Result, all_rows};
use crate::model::{Cell, LinkTable, Notes, Site, Stand};
use crate::read::project::{self, LinkTables, Project, Source};
use crate::read::sources::open;
use crate::read::stands::{self, Inventory};
use crate::text::{Fault, Warning, first_few};
use named_links::NamedLinks;

/// Reads the stands and the links, and finds the node of each stand and landing.
pub fn read(
    project: &Project,
    spec: &project::LinkSources,
    notes: &mut Notes,
) -> Result<(Inventory, Site)> {
    let mut problems = Problems::default();
    let inventory = problems.keep(read_stands(project, notes));
    let links = problems.keep(match &spec.tables {
        LinkTables::List(source) => list::read(source, project, notes),
        LinkTables::Matrices(sources) => matrix::read(sources, notes),
    });
    let (inventory, links) = problems.finish(inventory.zip(links))?;
    check_winter_class(&links, project)?;

    let node = |name: &str, place: Place| links.node(name).ok_or_else(|| unknown_node(name, place));
    let table = &inventory.table;
    let id_column = table.column(&project.stands.id[0], "stands.id")?;
    let landing_node = |name: &String| node(name, "links.landings".into());
    let stand_node = |(row, stand): (usize, &Stand)| {
        let place = table.cell_place(row, id_column);
        // A stand without an identifier is named by its row, which must not pass for a node.
        if table.rows[row][id_column] == Cell::Null {
            return Err(unknown_node("", place));
        }
        node(&stand.id, place)
    };
    let landings = problems.keep(all_rows(spec.landings.iter().map(landing_node)));
    let stand_nodes = problems.keep(all_rows(
        inventory.stands.iter().enumerate().map(stand_node),
    ));
    let neighbours = spec
        .neighbours
        .as_ref()
        .and_then(|source| problems.keep(neighbours::read(source, &links, notes)));
    let (landings, stand_nodes) = problems.finish(landings.zip(stand_nodes))?;
    let link_table = LinkTable {
        nodes: links.nodes,
        links: links.links,
        landings,
        stand_nodes,
        neighbours: neighbours.unwrap_or_default(),
    };
    if let LinkTables::List(source) = &spec.tables {
        warn_of_dead_ends(&link_table, source, notes);
    }
    Ok((inventory, Site::Links(link_table)))
}

/// Warns of the nodes that one link names and nothing else does. Such a link leads nowhere, so the
/// name is likely misspelt.
fn warn_of_dead_ends(table: &LinkTable, source: &Source, notes: &mut Notes) {
    let mut mentions = vec![0usize; table.nodes.len()];
    let ends = table.links.iter().flat_map(|link| &link.ends);
    for &node in ends.chain(&table.landings).chain(&table.stand_nodes) {
        mentions[node] += 1;
    }
    let ends = table.links.iter().flat_map(|link| link.ends);
    let dead_ends = Vec::from_iter(ends.filter(|&node| mentions[node] == 1));
    if !dead_ends.is_empty() {
        notes.warn(Warning::DeadEndNodes {
            file: source.path().display().to_string(),
            count: dead_ends.len(),
            few: first_few(dead_ends.iter().map(|&node| &table.nodes[node])),
        });
    }
}

fn read_stands(project: &Project, notes: &mut Notes) -> Result<Inventory> {
    let fields = stands::fields_used(project);
    let layer = open::read(
        &project.stands.source,
        stands::request(project, &fields),
        notes,
    )?;
    layer.table.note_as_source(None, &fields, notes);
    stands::read(layer, project, notes)
}

/// Refuses a first winter class that costs nothing to build, if any link has a winter cost. The
/// other winter classes are priced in proportion to it.
fn check_winter_class(links: &NamedLinks, project: &Project) -> Result<()> {
    let has_winter_costs = links
        .links
        .iter()
        .any(|link| link.winter_build_cost.is_some());
    if has_winter_costs
        && let Some(class) = project.first_winter_class()
        && class.build_per_km == 0.0
    {
        let key = format!("class.{}.build_per_km", class.name);
        return Err(Failure::new(key, Fault::FreeFirstClass));
    }
    Ok(())
}

fn unknown_node(name: &str, place: Place) -> Failure {
    Failure::new(place, Fault::UnknownNode { name: name.into() })
}
