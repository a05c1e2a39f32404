//! Swaps the files of a folder so that a swap which does not finish can be undone.
//!
//! All its state is in the hidden folder `.lesovoz`. New files wait in `new`, and those that they replace
//! in `old`. `pending.json` lists the new ones while they are moved, and renaming that list to `files.json`
//! commits the swap. A name may lead into a subfolder, as `base/plan.gpkg` does.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::single_files::unwritable;
use crate::error::Result;

/// Maps the name of each file to its size and its CRC-32.
pub type Manifest = BTreeMap<String, (u64, u32)>;

/// This is the name, within a folder, of the list of the files that lesovoz wrote there.
pub const MANIFEST: &str = ".lesovoz/files.json";

/// Undoes the swap that a killed run has left unfinished in the folder of a plan, so that the earlier plan
/// can be read. The plan may be named by its folder, or by any file in that.
pub fn recover(plan: &Path) {
    let Ok(mut folder) = std::path::absolute(plan) else {
        return;
    };
    // A file that the swap has set aside is missing, and so is told by its folder's being there.
    if !folder.is_dir() {
        folder.pop();
    }
    Journal(&folder).recover();
}

/// Gives access to the state of the folder at this path.
#[derive(Clone, Copy)]
pub struct Journal<'a>(pub &'a Path);

impl Journal<'_> {
    /// Returns the path of an entry of the hidden folder.
    pub fn path_of(self, name: &str) -> PathBuf {
        self.0.join(".lesovoz").join(name)
    }

    /// Whether the name stays within the folder. The state may have come with someone else's folder, and
    /// must not reach anything outside it.
    fn is_within(self, name: &Path) -> bool {
        let is_plain = |part| matches!(part, Component::Normal(_));
        let mut subfolders = name
            .ancestors()
            .skip(1)
            .filter(|folder| *folder != Path::new(""));
        name.file_name().is_some()
            && name.components().all(is_plain)
            && subfolders.all(|folder| !self.0.join(folder).is_symlink())
    }

    /// Reads a list of files. One that is missing or damaged counts as empty.
    fn manifest(self, name: &str) -> Manifest {
        let bytes = fs::read(self.path_of(name)).unwrap_or_default();
        let mut manifest: Manifest = serde_json::from_slice(&bytes).unwrap_or_default();
        manifest.retain(|name, _| self.is_within(name.as_ref()));
        manifest
    }

    /// Lists the files of the last swap that was committed.
    pub fn committed(self) -> Manifest {
        self.manifest("files.json")
    }

    /// Lists the new files of a swap that has not finished.
    pub fn pending(self) -> Manifest {
        self.manifest("pending.json")
    }

    /// Whether no swap has been committed here, and none is under way.
    pub fn is_unused(self) -> bool {
        !self.path_of("files.json").exists() && !self.path_of("pending.json").exists()
    }

    /// Takes the folder for this process until the file is dropped. It is `None` if another has it.
    pub fn lock(self) -> io::Result<Option<File>> {
        fs::create_dir_all(self.path_of(""))?;
        let lock = File::create(self.path_of("lock"))?;
        let is_busy = matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock));
        Ok((!is_busy).then_some(lock))
    }

    /// Undoes an unfinished swap of this folder's files, which the folder above may have begun. It leaves
    /// alone a swap that is still running. If it fails, reading or writing the folder reports why.
    pub fn recover(self) {
        let absolute = std::path::absolute(self.0).unwrap_or_default();
        let above = absolute
            .parent()
            .zip(absolute.file_name())
            .and_then(|(above, name)| {
                let pending = Journal(above).pending();
                let takes_this = pending.keys().any(|file| Path::new(file).starts_with(name));
                (takes_this || Journal(above).path_of("old").join(name).exists())
                    .then_some(Journal(above))
            });
        for journal in above.into_iter().chain([self]) {
            if journal.path_of("pending.json").exists()
                && let Ok(Some(_lock)) = journal.lock()
            {
                _ = journal.roll_back();
            }
        }
    }

    /// Moves the `old` files out, and then the `new` ones in, so that the two are never mixed. `order` names
    /// the new ones. The old go out in its reverse, so a file that marks a whole set leaves first and
    /// arrives last.
    pub fn rename_all(self, old: &Manifest, new: &Manifest, order: &[String]) -> Result<()> {
        let prepare = || {
            fs::create_dir(self.path_of("old"))?;
            fs::write(self.path_of("draft.json"), serde_json::to_vec_pretty(new)?)?;
            fs::rename(self.path_of("draft.json"), self.path_of("pending.json"))
        };
        prepare().map_err(|error| unwritable(self.0, error))?;
        for name in order.iter().rev().chain(old.keys()) {
            let path = self.0.join(name);
            if old.contains_key(name) && path.exists() {
                move_file(&path, &self.path_of("old").join(name))
                    .map_err(|error| unwritable(&path, error))?;
            }
        }
        for name in order {
            let path = self.0.join(name);
            move_file(&self.path_of("new").join(name), &path)
                .map_err(|error| unwritable(&path, error))?;
        }
        fs::rename(self.path_of("pending.json"), self.path_of("files.json"))
            .map_err(|error| unwritable(self.0, error))
    }

    /// Undoes a swap that did not finish, and removes what any run left behind. The folder must be locked.
    pub fn roll_back(self) -> io::Result<()> {
        if self.path_of("pending.json").exists() {
            for (name, new) in self.pending() {
                let (path, staged) = (self.0.join(&name), self.path_of("new").join(&name));
                if !staged.exists() && fingerprint(&path).is_ok_and(|found| found == new) {
                    move_file(&path, &staged).or_else(|_| fs::remove_file(&path))?;
                }
            }
            self.put_back(Path::new(""))?;
            fs::remove_file(self.path_of("pending.json"))?;
        }
        for leftover in ["old", "new"].map(|name| self.path_of(name)) {
            if leftover.exists() {
                fs::remove_dir_all(leftover)?;
            }
        }
        Ok(())
    }

    /// Returns to their places the files that were set aside from a subfolder, and from those below it.
    fn put_back(self, subfolder: &Path) -> io::Result<()> {
        let set_aside = self.path_of("old").join(subfolder);
        if !set_aside
            .symlink_metadata()
            .is_ok_and(|metadata| metadata.is_dir())
        {
            return Ok(());
        }
        for entry in fs::read_dir(set_aside)?.collect::<io::Result<Vec<_>>>()? {
            let name = subfolder.join(entry.file_name());
            if entry.file_type()?.is_dir() {
                self.put_back(&name)?;
            } else if self.is_within(&name) {
                move_file(&entry.path(), &self.0.join(name))?;
            }
        }
        Ok(())
    }
}

/// Renames a file, and first makes the folder that it goes into.
fn move_file(from: &Path, to: &Path) -> io::Result<()> {
    if let Some(folder) = to.parent() {
        fs::create_dir_all(folder)?;
    }
    fs::rename(from, to)
}

/// Returns the size and the CRC-32 of a file, which tell whether it has been edited.
pub fn fingerprint(path: &Path) -> io::Result<(u64, u32)> {
    let mut file = File::open(path)?;
    let mut hasher = crc32fast::Hasher::new();
    let mut size = 0;
    let mut block = vec![0; 1 << 16];
    while let count @ 1.. = file.read(&mut block)? {
        // SQLite changes its header, the first 100 bytes, when QGIS merely opens a GeoPackage.
        let header = if size == 0 && block.starts_with(b"SQLite format 3") {
            count.min(100)
        } else {
            0
        };
        hasher.update(&block[header..count]);
        size += count as u64;
    }
    Ok((size, hasher.finalize()))
}
