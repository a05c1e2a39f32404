//! Names say what they hold, and each says one thing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{Ident, Item};

/// The names that one source file defines and uses.
#[derive(Default)]
struct Names {
    types: Vec<String>,
    identifiers: Vec<String>,
}

impl Visit<'_> for Names {
    fn visit_item(&mut self, item: &Item) {
        let defined = match item {
            Item::Struct(definition) => Some(&definition.ident),
            Item::Enum(definition) => Some(&definition.ident),
            Item::Trait(definition) => Some(&definition.ident),
            Item::Type(definition) => Some(&definition.ident),
            _ => None,
        };
        self.types.extend(defined.map(Ident::to_string));
        visit::visit_item(self, item);
    }

    fn visit_ident(&mut self, identifier: &Ident) {
        self.identifiers.push(identifier.to_string());
    }
}

/// Reads every Rust file under a folder of the repository.
fn names_under(folder: &str) -> Vec<(PathBuf, Names)> {
    let mut files = Vec::new();
    let mut waiting = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)];
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let mut names = Names::default();
            names.visit_file(&syn::parse_file(&std::fs::read_to_string(&path).unwrap()).unwrap());
            files.push((path, names));
        }
    }
    assert!(!files.is_empty(), "{folder} has no Rust files");
    files
}

/// Lists the files, tests aside, that use one of the identifiers.
fn users_of(identifiers: &[&str], folder: &str) -> Vec<PathBuf> {
    let mut files = names_under(folder);
    files.retain(|(path, names)| {
        let is_used = |identifier: &&str| names.identifiers.iter().any(|used| used == identifier);
        !path.ends_with("tests.rs") && identifiers.iter().any(is_used)
    });
    files.into_iter().map(|(path, _)| path).collect()
}

#[test]
fn no_type_name_is_defined_twice() {
    let mut files_by_type = BTreeMap::<String, Vec<PathBuf>>::new();
    for (path, names) in names_under("src") {
        for name in names.types {
            files_by_type.entry(name).or_default().push(path.clone());
        }
    }
    assert!(files_by_type.contains_key("Ledger"));
    files_by_type.retain(|_, files| files.len() > 1);
    assert!(files_by_type.is_empty(), "{files_by_type:#?}");
}

#[test]
fn no_value_has_a_name_that_says_nothing() {
    assert_eq!(users_of(&["own", "it"], "src"), [] as [PathBuf; 0]);
}

#[test]
fn no_move_names_a_stage_limit() {
    let limits = ["Resource", "allowable_cut_m3", "most_of", "wanted_of"];
    assert!(!users_of(&limits, "src/model").is_empty());
    for folder in [
        "src/search/moves",
        "src/search/tree",
        "src/search/rounds",
        "src/search/sketch/moves",
    ] {
        assert_eq!(users_of(&limits, folder), [] as [PathBuf; 0]);
    }
}
