//! Writes files that belong to no plan, such as a project, without harming what is there.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::error::{Failure, Result};
use crate::text::{Fault, Phrase};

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
