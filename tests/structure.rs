//! The rooms keep their order, and no modules import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree};

/// From the top down. A room may use only those on later floors.
const FLOORS: &[&[&str]] = &[
    &["app"],
    &["read", "write"],
    &["gis"],
    &["methods"],
    &["search"],
    &["accounts"],
    &["graph"],
    &["terrain"],
    &["model"],
    &["progress"],
    &["error"],
    &["text"],
    &["geometry"],
];

/// The crates that only some rooms may name.
const OUTER_CRATES: &[(&str, &[&str])] = &[
    ("clap", &["app"]),
    ("gdal", &["read", "write", "gis"]),
    ("gdal_sys", &["read", "write", "gis"]),
    ("proj", &["gis"]),
    ("rstar", &["geometry"]),
];

type Name = Vec<String>;

/// One source file, without its tests.
#[derive(Default)]
struct Module {
    children: Vec<String>,
    /// What `use` brings in, by the name that it gets.
    imports: BTreeMap<String, Name>,
    /// Every path that is written, in `use` or in code.
    paths: Vec<Name>,
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let is_test =
        |list: &syn::MetaList| list.path.is_ident("cfg") && list.tokens.to_string() == "test";
    attributes
        .iter()
        .any(|attribute| attribute.meta.require_list().is_ok_and(is_test))
}

impl Module {
    fn import(&mut self, mut path: Name, tree: &UseTree) {
        let (own, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|item| self.import(path.clone(), item));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(last) => (last.ident.to_string(), None),
            UseTree::Rename(last) => (last.ident.to_string(), Some(last.rename.to_string())),
        };
        path.extend(Some(own).filter(|own| own != "self"));
        self.imports
            .insert(name.unwrap_or(path[path.len() - 1].clone()), path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Mod(own) if is_for_tests(&own.attrs) => {}
            Item::Use(own) if is_for_tests(&own.attrs) => {}
            Item::Fn(own) if is_for_tests(&own.attrs) => {}
            Item::Mod(own) if own.content.is_none() => self.children.push(own.ident.to_string()),
            Item::Use(own) => self.import(Name::new(), &own.tree),
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(
                path.segments
                    .iter()
                    .map(|part| part.ident.to_string())
                    .collect(),
            );
        }
        visit::visit_path(self, path);
    }
}

struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read() -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let (mut modules, mut waiting) = (BTreeMap::new(), vec![Name::new()]);
        while let Some(name) = waiting.pop() {
            let stem = source.join(name.join("/"));
            let files = [
                stem.with_extension("rs"),
                stem.join("mod.rs"),
                stem.join("lib.rs"),
            ];
            let text = files
                .iter()
                .find_map(|file| std::fs::read_to_string(file).ok())
                .unwrap();
            let mut module = Module::default();
            module.visit_file(&syn::parse_file(&text).unwrap());
            waiting.extend(
                module
                    .children
                    .iter()
                    .map(|child| [&name[..], std::slice::from_ref(child)].concat()),
            );
            modules.insert(name, module);
        }
        Self(modules)
    }

    /// The module that defines what a path names, through any re-exports; `None` outside the crate.
    fn resolve(&self, from: &Name, path: &[String]) -> Option<Name> {
        let mut at = from.clone();
        for (place, step) in path.iter().enumerate() {
            let module = &self.0[&at];
            match (step.as_str(), module.imports.get(step)) {
                ("crate", _) => at.clear(),
                ("super", _) => _ = at.pop(),
                ("self", _) => {}
                _ if module.children.contains(step) => at.push(step.clone()),
                (_, Some(origin)) if origin[0] != *step => {
                    return self.resolve(&at, &[origin, &path[place + 1..]].concat());
                }
                _ => return (place > 0).then_some(at),
            }
        }
        Some(at)
    }

    /// The modules that each one uses.
    fn uses(&self) -> BTreeMap<&Name, BTreeSet<Name>> {
        let uses_of = |name: &Name, module: &Module| {
            let owners = module
                .paths
                .iter()
                .filter_map(|path| self.resolve(name, path));
            owners.filter(|owner| owner != name).collect()
        };
        self.0
            .iter()
            .map(|(name, module)| (name, uses_of(name, module)))
            .collect()
    }
}

fn floor(module: &Name) -> usize {
    let Some(room) = module.first() else { return 0 };
    let floor = FLOORS
        .iter()
        .position(|rooms| rooms.contains(&room.as_str()));
    1 + floor.unwrap_or_else(|| panic!("the room `{room}` has no floor"))
}

#[test]
fn paths_are_followed_to_the_file_that_defines_them() {
    let name = |path: &str| path.split("::").map(String::from).collect::<Name>();
    let source = Crate::read();
    assert!(source.uses()[&name("accounts::roads")].contains(&name("model::piece")));
    assert_eq!(
        source.resolve(&name("model::piece"), &name("std::fmt::Display")),
        None
    );
}

#[test]
fn a_room_uses_only_those_below_it() {
    let (source, mut faults) = (Crate::read(), Vec::new());
    for (user, used) in source.uses() {
        let is_wrong = |other: &&Name| other.first() != user.first() && floor(other) <= floor(user);
        faults.extend(
            used.iter()
                .filter(is_wrong)
                .map(|other| format!("{} uses {}", user.join("::"), other.join("::"))),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn outer_crates_stay_in_their_rooms() {
    for (name, module) in Crate::read().0.iter().filter(|(name, _)| !name.is_empty()) {
        for (outer, rooms) in OUTER_CRATES {
            let is_used = module.paths.iter().any(|path| path[0] == *outer);
            assert!(
                !is_used || rooms.contains(&name[0].as_str()),
                "{name:?} uses {outer}"
            );
        }
    }
}

#[test]
fn no_modules_import_each_other() {
    let source = Crate::read();
    let mut left = source.uses();
    // What uses nothing that is left, or is used by nothing, is on no cycle.
    while let Some(&free) = left.keys().find(|&&name| {
        !left[name].iter().any(|used| left.contains_key(used))
            || !left.values().any(|used| used.contains(name))
    }) {
        left.remove(free);
    }
    let within = |used: &BTreeSet<Name>| {
        used.iter()
            .filter(|other| left.contains_key(other))
            .map(|other| other.join("::"))
            .collect::<Vec<_>>()
    };
    let cycles: Vec<_> = left
        .iter()
        .map(|(name, used)| format!("{} uses {:?}", name.join("::"), within(used)))
        .collect();
    assert!(cycles.is_empty(), "{cycles:#?}");
}
