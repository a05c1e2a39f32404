//! Puts files into the user's folder so that nothing there is lost.
//!
//! New files are written under `.lesovoz/new` and then renamed into place. The files that they
//! replace wait in `.lesovoz/old` until all are in, so a failure is rolled back, at once or by the
//! next run. `.lesovoz/files.json` lists what lesovoz wrote; it replaces nothing else.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use rayon::prelude::*;

use crate::error::{Failure, Result};
use crate::text::{Fault, Phrase};

/// Maps the name of each file to its size and its CRC-32.
type Manifest = BTreeMap<String, (u64, u32)>;

/// Lists the staging folders in use. The lock is held during a swap, which Ctrl-C must let finish.
static STAGING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn staging() -> MutexGuard<'static, Vec<PathBuf>> {
    STAGING
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Waits for any swap, removes what is half written, and ends the process.
pub fn abandon_and_exit(status: i32) -> ! {
    let folders = staging();
    for folder in folders.iter() {
        _ = fs::remove_dir_all(folder);
    }
    std::process::exit(status)
}

pub fn unwritable(path: &Path, why: impl Into<Phrase>) -> Failure {
    Failure::new(path.display(), Fault::Unwritable { why: why.into() })
}

/// Writes all of the files or, if one exists or fails, none.
pub fn create_files(files: &[(PathBuf, &[u8])]) -> Result<()> {
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return Err(Failure::new(path.display(), Fault::FileExists));
    }
    let mut created = Vec::new();
    for (path, bytes) in files {
        let mut create = || {
            if let Some(parent) = path.parent() {
                fs::create_dir_all(parent)?;
            }
            let mut file = File::create_new(path)?;
            created.push(path);
            file.write_all(bytes)
        };
        if let Err(error) = create() {
            for created_path in created {
                _ = fs::remove_file(created_path);
            }
            return Err(unwritable(path, error));
        }
    }
    Ok(())
}

/// Writes a file whole, or leaves it as it was.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let Ok(real) = dunce::canonicalize(path) else {
        return create_files(&[(path.into(), bytes)]);
    };
    let replace = || {
        // A rename would also replace a file that the user has made read-only.
        let permissions = File::options()
            .write(true)
            .open(&real)?
            .metadata()?
            .permissions();
        let mut new = tempfile::NamedTempFile::new_in(real.parent().unwrap_or(&real))?;
        new.write_all(bytes)?;
        new.as_file().set_permissions(permissions)?;
        new.as_file().sync_all()?;
        new.persist(&real).map(drop).map_err(io::Error::from)
    };
    replace().map_err(|error| unwritable(path, error))
}

/// Tells whether another program, such as Excel or QGIS, has the file open so that Windows cannot rename it.
#[cfg(windows)]
fn is_held_open(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE: u32 = 0x0001_0000;
    const SHARING_VIOLATION: i32 = 32;
    let opened = File::options().access_mode(DELETE).open(path);
    opened.is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
}

#[cfg(not(windows))]
fn is_held_open(_: &Path) -> bool {
    false
}

/// Describes a set of files that are to go into a folder together.
pub struct Folder<'a> {
    pub path: &'a Path,
    /// Names the files. The last is moved in last and out first, so its presence marks a whole set.
    pub names: Vec<String>,
    /// Lists the files that the run has read, which must never be replaced.
    pub inputs: &'a [PathBuf],
}

impl Folder<'_> {
    /// Returns the path of an entry of the hidden folder `.lesovoz`.
    fn state_path(&self, name: &str) -> PathBuf {
        self.path.join(".lesovoz").join(name)
    }

    /// Reads a list of files from the hidden folder. One that is missing or damaged counts as empty.
    fn manifest(&self, name: &str) -> Manifest {
        let read: Option<Manifest> = fs::read(self.state_path(name))
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        // The list may have come with someone else's folder; it can name nothing outside.
        read.into_iter()
            .flatten()
            .filter(|(name, _)| {
                Path::new(name)
                    .file_name()
                    .is_some_and(|file_name| file_name == name.as_str())
            })
            .collect()
    }

    fn is_input(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| {
            self.inputs
                .iter()
                .any(|input| input.canonicalize().is_ok_and(|input| input == path))
        })
    }

    /// Fails if writing would harm anything. It changes nothing, so it can run before the work.
    pub fn check(&self) -> Result<()> {
        if let Some(nearest) = self.path.ancestors().find(|path| path.exists())
            && !nearest.is_dir()
        {
            return Err(Failure::new(nearest.display(), Fault::OutIsFile));
        }
        let ours = self.manifest("files.json");
        let pending = self.manifest("pending.json");
        for name in self.names.iter().chain(ours.keys()) {
            let path = self.path.join(name);
            let Ok(metadata) = path.symlink_metadata() else {
                continue;
            };
            let fault = |fault| Err(Failure::new(path.display(), fault));
            if self.is_input(&path) {
                return fault(Fault::OutHoldsInput);
            }
            if !metadata.is_file() || !(ours.contains_key(name) || pending.contains_key(name)) {
                return fault(Fault::NotOurFile);
            }
            if is_held_open(&path) {
                return fault(Fault::FileIsHeld);
            }
            // SQLite would apply the old file's log to the new one.
            if let Some(log) = ["-wal", "-journal"]
                .map(|suffix| format!("{name}{suffix}"))
                .into_iter()
                .find(|log| self.path.join(log).exists())
            {
                return fault(Fault::FileIsOpen { log });
            }
        }
        Ok(())
    }

    /// Has `write` fill the staging folder with the named files, and moves them into place. Returns the
    /// names under which files of an earlier run were kept, because they had been edited since.
    pub fn publish(&self, write: impl FnOnce(&Path) -> Result<()>) -> Result<Vec<String>> {
        self.check()?;
        let new_folders: Vec<_> = self
            .path
            .ancestors()
            .take_while(|path| !path.as_os_str().is_empty() && !path.exists())
            .collect();
        let failed = |error: io::Error| unwritable(self.path, error);
        let lock = fs::create_dir_all(self.state_path(""))
            .and_then(|()| File::create(self.state_path("lock")))
            .map_err(failed)?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Failure::new(self.path.display(), Fault::FolderIsBusy));
        }
        staging().push(self.state_path("new"));
        let published = self
            .roll_back()
            .and_then(|()| fs::create_dir(self.state_path("new")))
            .map_err(failed)
            .and_then(|()| write(&self.state_path("new")))
            .and_then(|()| self.swap());
        _ = fs::remove_dir_all(self.state_path("new"));
        staging().retain(|folder| *folder != self.state_path("new"));
        drop(lock);
        // A first run that fails leaves no trace.
        if published.is_err()
            && !self.state_path("files.json").exists()
            && !self.state_path("pending.json").exists()
        {
            _ = fs::remove_dir_all(self.state_path(""));
            for folder in new_folders {
                _ = fs::remove_dir(folder);
            }
        }
        published
    }

    /// Replaces the files of the earlier run by the staged ones. Returns the names of the copies that were
    /// made of edited files.
    fn swap(&self) -> Result<Vec<String>> {
        let sync_and_fingerprint = |name: &String| {
            let path = self.state_path("new").join(name);
            File::options().write(true).open(&path)?.sync_all()?;
            Ok((name.clone(), fingerprint(&path)?))
        };
        let failed = |error: io::Error| unwritable(self.path, error);
        let new: Manifest = self
            .names
            .par_iter()
            .map(sync_and_fingerprint)
            .collect::<io::Result<_>>()
            .map_err(failed)?;
        let old = self.manifest("files.json");
        let edited: Vec<_> = old
            .par_iter()
            .filter(|(name, known)| {
                fingerprint(&self.path.join(name)).is_ok_and(|found| found != **known)
            })
            .map(|(name, _)| name)
            .collect();
        // The user may have opened or added a file while the new ones were written.
        self.check()?;
        let _uninterrupted = staging();
        let kept = edited
            .iter()
            .map(|name| self.keep_copy(name))
            .collect::<io::Result<Vec<_>>>()
            .map_err(failed)?;
        let renamed = self.rename_all(&old, &new);
        // After a success this only clears up, which on Windows may have to wait until an old file is closed.
        _ = self.roll_back();
        renamed.map(|()| kept)
    }

    /// Copies a file to the first free name such as `plan.edited-1.gpkg`, and returns that name.
    fn keep_copy(&self, name: &str) -> io::Result<String> {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let kept = (1..)
            .map(|number| format!("{stem}.edited-{number}.{extension}"))
            .find(|kept| !self.path.join(kept).exists())
            .unwrap_or_default();
        fs::copy(self.path.join(name), self.path.join(&kept))?;
        Ok(kept)
    }

    /// Moves the old files out and the new ones in. While it works, `pending.json` lists the new ones, so that
    /// an interrupted swap can be undone. Renaming that list to `files.json` commits the swap.
    fn rename_all(&self, old: &Manifest, new: &Manifest) -> Result<()> {
        let prepare = || {
            fs::create_dir(self.state_path("old"))?;
            fs::write(
                self.state_path("draft.json"),
                serde_json::to_vec_pretty(new)?,
            )?;
            fs::rename(
                self.state_path("draft.json"),
                self.state_path("pending.json"),
            )
        };
        prepare().map_err(|error| unwritable(self.path, error))?;
        let rename = |from: PathBuf, to: PathBuf, name: &str| {
            fs::rename(from, to).map_err(|error| unwritable(&self.path.join(name), error))
        };
        // The file that marks a whole set goes out first.
        for name in self.names.last().into_iter().chain(old.keys()) {
            if old.contains_key(name) && self.path.join(name).exists() {
                rename(
                    self.path.join(name),
                    self.state_path("old").join(name),
                    name,
                )?;
            }
        }
        for name in &self.names {
            rename(
                self.state_path("new").join(name),
                self.path.join(name),
                name,
            )?;
        }
        rename(
            self.state_path("pending.json"),
            self.state_path("files.json"),
            "",
        )
    }

    /// Undoes a swap that did not finish, and removes what any run left behind.
    fn roll_back(&self) -> io::Result<()> {
        if self.state_path("pending.json").exists() {
            for (name, new) in self.manifest("pending.json") {
                let path = self.path.join(&name);
                let is_moved_in = !self.state_path("new").join(&name).exists();
                if is_moved_in && fingerprint(&path).is_ok_and(|found| found == new) {
                    fs::rename(path, self.state_path("new").join(&name))
                        .or_else(|_| fs::remove_file(self.path.join(&name)))?;
                }
            }
            for name in self.manifest("files.json").keys() {
                let set_aside = self.state_path("old").join(name);
                if set_aside.exists() {
                    fs::rename(set_aside, self.path.join(name))?;
                }
            }
            fs::remove_file(self.state_path("pending.json"))?;
        }
        for name in ["old", "new"] {
            let leftover = self.state_path(name);
            if leftover.exists() {
                fs::remove_dir_all(leftover)?;
            }
        }
        Ok(())
    }
}

/// Returns the size and the CRC-32 of a file, which tell whether it has been edited.
fn fingerprint(path: &Path) -> io::Result<(u64, u32)> {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn folder(path: &Path) -> Folder<'_> {
        Folder {
            path,
            names: vec!["a.txt".into(), "b.txt".into()],
            inputs: &[],
        }
    }

    fn publish(path: &Path, text: &str) -> Result<Vec<String>> {
        folder(path).publish(|staging| {
            for name in ["a.txt", "b.txt"] {
                fs::write(staging.join(name), text).unwrap();
            }
            Ok(())
        })
    }

    fn contents(path: &Path) -> [String; 2] {
        ["a.txt", "b.txt"].map(|name| fs::read_to_string(path.join(name)).unwrap())
    }

    #[test]
    fn a_swap_that_was_killed_halfway_is_rolled_back() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path();
        let folder = folder(path);
        publish(path, "first").unwrap();
        fs::create_dir(folder.state_path("new")).unwrap();
        fs::write(folder.state_path("new/a.txt"), "second").unwrap();
        let new = Manifest::from([
            (
                "a.txt".into(),
                fingerprint(&folder.state_path("new/a.txt")).unwrap(),
            ),
            ("b.txt".into(), (0, 0)),
        ]);
        assert!(
            folder
                .rename_all(&folder.manifest("files.json"), &new)
                .is_err()
        );
        assert!(!path.join("b.txt").exists());
        assert!(
            folder
                .publish(|_| Err(unwritable(path, Phrase::NoRoomOnDisk)))
                .is_err()
        );
        assert_eq!(contents(path), ["first", "first"]);
    }

    #[test]
    fn an_edited_file_is_kept_beside_the_new_one() {
        let scratch = tempfile::tempdir().unwrap();
        publish(scratch.path(), "first").unwrap();
        fs::write(scratch.path().join("a.txt"), "mine").unwrap();
        assert_eq!(
            publish(scratch.path(), "second").unwrap(),
            ["a.edited-1.txt"]
        );
        assert_eq!(contents(scratch.path()), ["second", "second"]);
        assert_eq!(
            fs::read_to_string(scratch.path().join("a.edited-1.txt")).unwrap(),
            "mine"
        );
    }

    #[test]
    fn a_failure_leaves_no_new_folder() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path().join("one/two");
        assert!(
            folder(&path)
                .publish(|_| Err(unwritable(&path, Phrase::NoRoomOnDisk)))
                .is_err()
        );
        assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 0);
    }
}
