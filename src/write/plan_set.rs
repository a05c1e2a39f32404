//! Writes several plans, each into a subfolder, together with the tables that compare them. They replace
//! an earlier set as a whole.

use std::path::{Path, PathBuf};

use super::folder::Folder;
use super::names::Output;
use super::plan_files::{likely_names, names_of, write_files};
use crate::accounts::Plan;
use crate::error::Result;
use crate::model::Lease;

/// Describes where a set of plans goes, and which files it has.
pub struct PlanSet<'a> {
    pub path: &'a Path,
    /// Each plan has these kinds of file, or the usual ones if there are none.
    pub only: &'a [Output],
    /// Names the files that lie beside the subfolders. The last marks a whole set.
    pub tables: &'a [&'a str],
    /// Lists the files that were read for any of the plans, which must never be replaced.
    pub inputs: &'a [PathBuf],
}

impl PlanSet<'_> {
    /// Describes the folder, given the name of each subfolder with those of its files.
    fn folder<'n>(&self, plans: impl Iterator<Item = (&'n str, Vec<String>)>) -> Folder<'_> {
        let of_plans = plans.flat_map(|(subfolder, names)| {
            names
                .into_iter()
                .map(move |name| format!("{subfolder}/{name}"))
        });
        Folder {
            path: self.path,
            names: of_plans
                .chain(self.tables.iter().map(|&name| name.into()))
                .collect(),
            inputs: self.inputs,
        }
    }

    /// Fails if writing a plan of each lease into its subfolder would harm anything. It can run before the
    /// work.
    pub fn check(&self, leases: &[(&str, &Lease)]) -> Result<()> {
        let mut plans = Vec::new();
        for &(subfolder, lease) in leases {
            plans.push((subfolder, likely_names(self.only, lease)?));
        }
        self.folder(plans.into_iter()).check()
    }

    /// Writes each plan into its subfolder, and has `write_tables` put the tables into the folder that it
    /// is given.
    pub fn write(
        &self,
        plans: &[(&str, &Lease, &Plan)],
        write_tables: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<()> {
        let names = |&(subfolder, lease, plan)| (subfolder, names_of(self.only, lease, plan));
        let write_all = |staging: &Path| {
            for member @ &(_, lease, plan) in plans {
                let (subfolder, names): (&str, _) = names(member);
                write_files(
                    &names,
                    &staging.join(subfolder),
                    &self.path.join(subfolder),
                    lease,
                    plan,
                )?;
            }
            write_tables(staging)
        };
        self.folder(plans.iter().map(names))
            .publish(write_all)
            .map(drop)
    }
}
