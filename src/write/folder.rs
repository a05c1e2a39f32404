//! Puts files into the user's folder so that nothing there is lost.
//!
//! New files are written aside and then swapped in by the [`Journal`], so a failure is rolled back, at once
//! or by the next run. Each folder lists what lesovoz wrote there, and nothing else is replaced. A set of
//! files may have *members*: subfolders that are swapped with it, but keep lists of their own, so that each
//! can also be replaced alone.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use rayon::prelude::*;

use super::journal::{Journal, MANIFEST, Manifest, fingerprint};
use super::single_files::unwritable;
use crate::error::{Failure, Result};
use crate::text::Fault;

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
    /// Names the files, those of a member as `member/file`. The last is moved in last and out first, so its
    /// presence marks a whole set.
    pub names: Vec<String>,
    /// Lists the files that the run has read, which must never be replaced.
    pub inputs: &'a [PathBuf],
}

/// Returns the members that the names lead into.
fn members_of<'a>(names: impl IntoIterator<Item = &'a String>) -> BTreeSet<String> {
    let member = |name: &String| Some(name.split_once('/')?.0.into());
    names.into_iter().filter_map(member).collect()
}

impl Folder<'_> {
    fn journal(&self) -> Journal<'_> {
        Journal(self.path)
    }

    fn is_input(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| {
            self.inputs
                .iter()
                .any(|input| input.canonicalize().is_ok_and(|input| input == path))
        })
    }

    /// Lists the files that lesovoz wrote into a member, with that list itself.
    fn files_of_member(&self, member: &str) -> Manifest {
        let path = self.path.join(member);
        let mut files = Journal(&path).committed();
        files.retain(|name, _| !name.contains('/'));
        files.extend(
            fingerprint(&path.join(MANIFEST))
                .ok()
                .map(|found| (MANIFEST.into(), found)),
        );
        files
            .into_iter()
            .map(|(name, known)| (format!("{member}/{name}"), known))
            .collect()
    }

    /// Lists the files of the earlier run, which are to go. A member that the new set lacks goes too, unless
    /// it has been planned again by itself or holds an input. A single plan leaves all members alone.
    fn earlier_files(&self) -> Manifest {
        let committed = self.journal().committed();
        let mut files = committed.clone();
        files.retain(|name, _| !name.contains('/'));
        let members = members_of(&self.names);
        if members.is_empty() {
            return files;
        }
        for member in members.union(&members_of(committed.keys())) {
            let of_member = self.files_of_member(member);
            let list = format!("{member}/{MANIFEST}");
            let is_leftover = || {
                of_member.get(&list) == committed.get(&list)
                    && !of_member
                        .keys()
                        .any(|name| self.is_input(&self.path.join(name)))
            };
            if members.contains(member) || is_leftover() {
                files.extend(of_member);
            }
        }
        files
    }

    /// Fails if writing would harm anything, so it can run before the work. It changes nothing but to undo
    /// the unfinished swap of a run that was killed.
    pub fn check(&self) -> Result<()> {
        if let Some(nearest) = self.path.ancestors().find(|path| path.exists())
            && !nearest.is_dir()
        {
            return Err(Failure::new(nearest.display(), Fault::OutIsFile));
        }
        self.journal().recover();
        for member in members_of(&self.names) {
            let path = self.path.join(member);
            if path
                .symlink_metadata()
                .is_ok_and(|metadata| !metadata.is_dir())
            {
                return Err(Failure::new(path.display(), Fault::NotOurFile));
            }
            Journal(&path).recover();
        }
        let ours = self.earlier_files();
        let pending = self.journal().pending();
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
        let journal = self.journal();
        let new_folders: Vec<_> = self
            .path
            .ancestors()
            .take_while(|path| !path.as_os_str().is_empty() && !path.exists())
            .collect();
        let members = members_of(self.names.iter().chain(journal.committed().keys()));
        let members = Vec::from_iter(members.iter().map(|member| self.path.join(member)));
        let written_members = members
            .iter()
            .map(|path| Journal(path))
            .filter(|member| !member.is_unused());
        let locks = std::iter::once(journal).chain(written_members).map(lock);
        let locks = locks.collect::<Result<Vec<_>>>()?;
        let staged = journal.path_of("new");
        staging().push(staged.clone());
        let make_staging = || {
            journal.roll_back()?;
            let mut folders = self
                .names
                .iter()
                .map(|name| staged.join(name).with_file_name(""));
            folders.try_for_each(fs::create_dir_all)
        };
        let published = make_staging()
            .map_err(|error| unwritable(self.path, error))
            .and_then(|()| write(&staged))
            .and_then(|()| self.swap());
        _ = fs::remove_dir_all(&staged);
        staging().retain(|folder| *folder != staged);
        drop(locks);
        // A member that is gone leaves no trace, and nor does a first run that fails.
        if !journal.path_of("pending.json").exists() {
            for member in members.iter().filter(|path| Journal(path).is_unused()) {
                _ = fs::remove_file(Journal(member).path_of("lock"));
                _ = fs::remove_dir(Journal(member).path_of(""));
                _ = fs::remove_dir(member);
            }
        }
        if published.is_err() && journal.is_unused() {
            _ = fs::remove_dir_all(journal.path_of(""));
            for folder in new_folders {
                _ = fs::remove_dir(folder);
            }
        }
        published
    }

    /// Flushes the staged files to the disk, and gives each member its own list. Returns the list of them
    /// all, and the order in which they are to be moved in.
    fn seal(&self) -> io::Result<(Manifest, Vec<String>)> {
        let staged = self.journal().path_of("new");
        let sync_and_fingerprint = |name: &String| {
            let path = staged.join(name);
            File::options().write(true).open(&path)?.sync_all()?;
            Ok((name.clone(), fingerprint(&path)?))
        };
        let mut files: Manifest = self
            .names
            .par_iter()
            .map(sync_and_fingerprint)
            .collect::<io::Result<_>>()?;
        let mut order = Vec::new();
        for member in members_of(&self.names) {
            let prefix = format!("{member}/");
            let of_member = files
                .iter()
                .filter_map(|(name, known)| Some((name.strip_prefix(&prefix)?.into(), *known)));
            let list = serde_json::to_vec_pretty(&Manifest::from_iter(of_member))?;
            let name = prefix + MANIFEST;
            fs::create_dir(Journal(&staged.join(member)).path_of(""))?;
            fs::write(staged.join(&name), list)?;
            files.extend([sync_and_fingerprint(&name)?]);
            order.push(name);
        }
        order.extend_from_slice(&self.names);
        Ok((files, order))
    }

    /// Replaces the files of the earlier run by the staged ones. Returns the names of the copies that were
    /// made of edited files.
    fn swap(&self) -> Result<Vec<String>> {
        let failed = |error: io::Error| unwritable(self.path, error);
        let (new, order) = self.seal().map_err(failed)?;
        let old = self.earlier_files();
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
        let renamed = self.journal().rename_all(&old, &new, &order);
        // After a success this only clears up, which on Windows may have to wait until an old file is closed.
        _ = self.journal().roll_back();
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
}

/// Takes a folder for this process until the file is dropped. It fails if another run has it.
fn lock(journal: Journal) -> Result<File> {
    let lock = journal
        .lock()
        .map_err(|error| unwritable(journal.0, error))?;
    lock.ok_or_else(|| Failure::new(journal.0.display(), Fault::FolderIsBusy))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Phrase;
    use crate::write::journal::recover;

    const SINGLE: [&str; 2] = ["a.txt", "b.txt"];
    const SET: [&str; 3] = ["one/a.txt", "two/a.txt", "table.txt"];

    fn folder<'a>(path: &'a Path, names: &[&str]) -> Folder<'a> {
        Folder {
            path,
            names: names.iter().map(|&name| name.into()).collect(),
            inputs: &[],
        }
    }

    fn stage(staging: &Path, names: &[&str], text: &str) -> Result<()> {
        for path in names.iter().map(|name| staging.join(name)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Ok(())
    }

    fn publish(path: &Path, names: &[&str], text: &str) -> Result<Vec<String>> {
        folder(path, names).publish(|staging| stage(staging, names, text))
    }

    /// Leaves the folder as a kill would, just before the new file at `place` in the order is moved in.
    fn kill_swap(path: &Path, names: &[&str], place: usize) {
        let folder = folder(path, names);
        stage(&folder.journal().path_of("new"), names, "killed").unwrap();
        let (new, mut order) = folder.seal().unwrap();
        order.insert(place, "missing.txt".into());
        assert!(
            folder
                .journal()
                .rename_all(&folder.earlier_files(), &new, &order)
                .is_err()
        );
    }

    /// Returns the different texts of those of the files that exist.
    fn texts(path: &Path, names: &[&str]) -> Vec<String> {
        let texts = names
            .iter()
            .filter_map(|name| fs::read_to_string(path.join(name)).ok());
        BTreeSet::from_iter(texts).into_iter().collect()
    }

    #[test]
    fn a_swap_that_was_killed_halfway_is_rolled_back() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path();
        publish(path, &SINGLE, "first").unwrap();
        kill_swap(path, &SINGLE, 1);
        assert!(!path.join("b.txt").exists());
        assert!(
            folder(path, &SINGLE)
                .publish(|_| Err(unwritable(path, Phrase::NoRoomOnDisk)))
                .is_err()
        );
        assert!(path.join("b.txt").exists());
        assert_eq!(texts(path, &SINGLE), ["first"]);
    }

    #[test]
    fn a_set_is_never_mixed_and_comes_back_whole_through_any_member() {
        // Each of the two members has a list besides its file.
        for place in 0..=SET.len() + 2 {
            let scratch = tempfile::tempdir().unwrap();
            let path = scratch.path();
            publish(path, &SET, "first").unwrap();
            kill_swap(path, &SET, place);
            assert!(!texts(path, &SET).contains(&"first".into()));
            recover(&path.join("two/a.txt"));
            assert!(SET.iter().all(|name| path.join(name).exists()));
            assert_eq!(texts(path, &SET), ["first"]);
            assert!(publish(path, &SET, "second").unwrap().is_empty());
        }
    }

    #[test]
    fn a_member_that_is_dropped_goes_unless_it_was_written_again_by_itself() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path();
        let without_two = [SET[0], SET[2]];
        publish(path, &SET, "first").unwrap();
        publish(path, &without_two, "second").unwrap();
        assert!(!path.join("two").exists());
        publish(path, &SET, "third").unwrap();
        for member in ["one", "two"] {
            publish(&path.join(member), &SINGLE, "alone").unwrap();
        }
        assert!(publish(path, &without_two, "fourth").unwrap().is_empty());
        assert_eq!(texts(&path.join("one"), &SINGLE), ["fourth"]);
        assert_eq!(texts(&path.join("two"), &SINGLE), ["alone"]);
    }

    #[test]
    fn an_edited_file_is_kept_beside_the_new_one() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path();
        publish(path, &SINGLE, "first").unwrap();
        fs::write(path.join("a.txt"), "mine").unwrap();
        assert_eq!(
            publish(path, &SINGLE, "second").unwrap(),
            ["a.edited-1.txt"]
        );
        assert_eq!(texts(path, &SINGLE), ["second"]);
        assert_eq!(texts(path, &["a.edited-1.txt"]), ["mine"]);
    }

    #[test]
    fn a_failure_leaves_no_new_folder() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path().join("one/two");
        assert!(
            folder(&path, &SET)
                .publish(|_| Err(unwritable(&path, Phrase::NoRoomOnDisk)))
                .is_err()
        );
        assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 0);
    }
}
