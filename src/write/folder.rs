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

use crate::error::{Error, Result};
use crate::text::{Fault, Phrase};

/// File names with their size and CRC-32.
type Manifest = BTreeMap<String, (u64, u32)>;

/// The staging folders in use. The lock is held during a swap, which Ctrl-C must let finish.
static STAGING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn staging() -> MutexGuard<'static, Vec<PathBuf>> {
    STAGING
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Waits for any swap, removes what is half written, and ends the process.
pub fn abandon_and_exit(status: i32) -> ! {
    let folders = staging();
    folders
        .iter()
        .for_each(|folder| _ = fs::remove_dir_all(folder));
    std::process::exit(status)
}

pub fn unwritable(path: &Path, why: impl Into<Phrase>) -> Error {
    Error::new(path.display(), Fault::Unwritable { why: why.into() })
}

/// Writes all of the files or, if one exists or fails, none.
pub fn create_files(files: &[(PathBuf, &[u8])]) -> Result<()> {
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return Err(Error::new(path.display(), Fault::FileExists));
    }
    for (done, (path, bytes)) in files.iter().enumerate() {
        let mut made = done;
        let file = path
            .parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| File::create_new(path))
            .inspect(|_| made += 1);
        if let Err(error) = file.and_then(|mut file| file.write_all(bytes)) {
            files[..made]
                .iter()
                .for_each(|(path, _)| _ = fs::remove_file(path));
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

/// Windows renames no file that is open without leave for that, as in Excel or QGIS.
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

pub struct Folder<'a> {
    pub path: &'a Path,
    /// The last is the one whose presence marks a whole set.
    pub names: Vec<String>,
    pub inputs: &'a [PathBuf],
}

impl Folder<'_> {
    fn state(&self, name: &str) -> PathBuf {
        self.path.join(".lesovoz").join(name)
    }

    fn manifest(&self, name: &str) -> Manifest {
        let read: Option<Manifest> = fs::read(self.state(name))
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        // The list may have come with someone else's folder; it can name nothing outside.
        read.into_iter()
            .flatten()
            .filter(|(name, _)| {
                Path::new(name)
                    .file_name()
                    .is_some_and(|own| own == name.as_str())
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
        if let Some(file) = self
            .path
            .ancestors()
            .find(|path| path.exists())
            .filter(|path| !path.is_dir())
        {
            return Err(Error::new(file.display(), Fault::OutIsFile));
        }
        let (ours, pending) = (self.manifest("files.json"), self.manifest("pending.json"));
        for name in self.names.iter().chain(ours.keys()) {
            let path = self.path.join(name);
            let Ok(about) = path.symlink_metadata() else {
                continue;
            };
            let fault = |fault| Err(Error::new(path.display(), fault));
            if self.is_input(&path) {
                return fault(Fault::OutHoldsInput);
            }
            if !about.is_file() || !(ours.contains_key(name) || pending.contains_key(name)) {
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

    /// `write` fills the staging folder with the named files. Returns the names under which files
    /// of an earlier run were kept, because they had been edited since.
    pub fn publish(&self, write: impl FnOnce(&Path) -> Result<()>) -> Result<Vec<String>> {
        self.check()?;
        let made: Vec<_> = self
            .path
            .ancestors()
            .take_while(|path| !path.as_os_str().is_empty() && !path.exists())
            .collect();
        let failed = |error: io::Error| unwritable(self.path, error);
        let lock = fs::create_dir_all(self.state(""))
            .and_then(|()| File::create(self.state("lock")))
            .map_err(failed)?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::new(self.path.display(), Fault::FolderIsBusy));
        }
        staging().push(self.state("new"));
        let published = self
            .roll_back()
            .and_then(|()| fs::create_dir(self.state("new")))
            .map_err(failed)
            .and_then(|()| write(&self.state("new")))
            .and_then(|()| self.swap());
        _ = fs::remove_dir_all(self.state("new"));
        staging().retain(|folder| *folder != self.state("new"));
        drop(lock);
        if published.is_err()
            && !self.state("files.json").exists()
            && !self.state("pending.json").exists()
        {
            _ = fs::remove_dir_all(self.state(""));
            made.into_iter()
                .for_each(|folder| _ = fs::remove_dir(folder));
        }
        published
    }

    fn swap(&self) -> Result<Vec<String>> {
        let seal = |name: &String| {
            let path = self.state("new").join(name);
            File::options().write(true).open(&path)?.sync_all()?;
            Ok((name.clone(), fingerprint(&path)?))
        };
        let failed = |error: io::Error| unwritable(self.path, error);
        let new: Manifest = self
            .names
            .par_iter()
            .map(seal)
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
        self.check()?;
        let _uninterrupted = staging();
        let keep = |name: &&String| {
            let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
            let kept = (1..)
                .map(|number| format!("{stem}.edited-{number}.{extension}"))
                .find(|kept| !self.path.join(kept).exists())
                .unwrap_or_default();
            fs::copy(self.path.join(name), self.path.join(&kept)).map(|_| kept)
        };
        let kept = edited
            .iter()
            .map(keep)
            .collect::<io::Result<Vec<_>>>()
            .map_err(failed)?;
        let renamed = self.rename_all(&old, &new);
        // After a success this only clears up, which on Windows may have to wait until an old file is closed.
        _ = self.roll_back();
        renamed.map(|()| kept)
    }

    fn rename_all(&self, old: &Manifest, new: &Manifest) -> Result<()> {
        let prepare = || {
            fs::create_dir(self.state("old"))?;
            fs::write(self.state("draft.json"), serde_json::to_vec_pretty(new)?)?;
            fs::rename(self.state("draft.json"), self.state("pending.json"))
        };
        prepare().map_err(|error| unwritable(self.path, error))?;
        let rename = |from: PathBuf, to: PathBuf, name: &str| {
            fs::rename(from, to).map_err(|error| unwritable(&self.path.join(name), error))
        };
        for name in self
            .names
            .last()
            .into_iter()
            .chain(old.keys())
            .filter(|name| old.contains_key(*name))
        {
            if self.path.join(name).exists() {
                rename(self.path.join(name), self.state("old").join(name), name)?;
            }
        }
        self.names.iter().try_for_each(|name| {
            rename(self.state("new").join(name), self.path.join(name), name)
        })?;
        rename(self.state("pending.json"), self.state("files.json"), "")
    }

    /// Undoes a swap that did not finish, and removes what any run left behind.
    fn roll_back(&self) -> io::Result<()> {
        if self.state("pending.json").exists() {
            for (name, new) in self.manifest("pending.json") {
                let (path, is_moved_in) = (
                    self.path.join(&name),
                    !self.state("new").join(&name).exists(),
                );
                if is_moved_in && fingerprint(&path).is_ok_and(|found| found == new) {
                    fs::rename(path, self.state("new").join(&name))
                        .or_else(|_| fs::remove_file(self.path.join(&name)))?;
                }
            }
            for name in self
                .manifest("files.json")
                .keys()
                .filter(|name| self.state("old").join(name).exists())
            {
                fs::rename(self.state("old").join(name), self.path.join(name))?;
            }
            fs::remove_file(self.state("pending.json"))?;
        }
        ["old", "new"]
            .into_iter()
            .map(|name| self.state(name))
            .filter(|path| path.exists())
            .try_for_each(fs::remove_dir_all)
    }
}

fn fingerprint(path: &Path) -> io::Result<(u64, u32)> {
    let (mut file, mut hasher, mut size) = (File::open(path)?, crc32fast::Hasher::new(), 0);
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
            ["a.txt", "b.txt"]
                .into_iter()
                .for_each(|name| fs::write(staging.join(name), text).unwrap());
            Ok(())
        })
    }

    fn contents(path: &Path) -> [String; 2] {
        ["a.txt", "b.txt"].map(|name| fs::read_to_string(path.join(name)).unwrap())
    }

    #[test]
    fn a_swap_that_was_killed_halfway_is_rolled_back() {
        let scratch = tempfile::tempdir().unwrap();
        let (path, folder) = (scratch.path(), folder(scratch.path()));
        publish(path, "first").unwrap();
        fs::create_dir(folder.state("new")).unwrap();
        fs::write(folder.state("new/a.txt"), "second").unwrap();
        let new = Manifest::from([
            (
                "a.txt".into(),
                fingerprint(&folder.state("new/a.txt")).unwrap(),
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
