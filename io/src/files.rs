//! Reading files within a limit, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use hullform_kernel::limits;
use tempfile::TempPath;

use crate::{Error, ErrorKind};

/// The content of a file that is neither empty nor larger than [`limits::FILE_SIZE`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let cannot_read = |error| refused("cannot be read", path, error);
    let too_large = || {
        let most = limits::FILE_SIZE >> 20;
        Error::over_limit(format!("the file is larger than the limit of {most} MiB")).in_file(path)
    };
    let file = File::open(path).map_err(cannot_read)?;
    let size = file.metadata().map_err(cannot_read)?.len();
    if size > limits::FILE_SIZE {
        return Err(too_large());
    }
    let mut content = Vec::with_capacity(size as usize);
    // A pipe or a device gives no size beforehand.
    file.take(limits::FILE_SIZE + 1).read_to_end(&mut content).map_err(cannot_read)?;
    if content.len() as u64 > limits::FILE_SIZE {
        return Err(too_large());
    }
    if content.trim_ascii().is_empty() {
        return Err(Error::malformed("the file is empty")
            .in_file(path)
            .with_help("save or export it again"));
    }
    Ok(content)
}

/// A file that has been written in full beside its destination, and has yet to take its place.
///
/// Dropping it removes it, and leaves whatever is at the destination as it was.
#[derive(Debug)]
pub struct Staged {
    temporary: TempPath,
    destination: PathBuf,
}

impl Staged {
    /// Writes the content under a hidden name in the destination's folder, which is made if need be.
    pub fn new(destination: &Path, content: &[u8]) -> Result<Self, Error> {
        let cannot_write = |error| cannot_write(destination, error);
        // A link is followed, as it would be by a plain write.
        let target = fs::canonicalize(destination).unwrap_or_else(|_| destination.to_owned());
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Err(Error::new("cannot be written: it is a folder or a device, not a file")
                .with_kind(ErrorKind::FileSystem)
                .in_file(destination));
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(cannot_write)?;
        // `create_new` gives the user's usual permissions, where tempfile's own would be private.
        let temporary = tempfile::Builder::new()
            .prefix(".hullform-")
            .make_in(folder, |path| File::create_new(path));
        let (mut file, temporary) = temporary.map_err(cannot_write)?.into_parts();
        file.write_all(content).map_err(cannot_write)?;
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions()).map_err(cannot_write)?;
        }
        Ok(Self { temporary, destination: target })
    }

    /// Puts the file in its place, in one step.
    pub fn commit(self) -> Result<(), Error> {
        self.temporary
            .persist(&self.destination)
            .map_err(|failure| cannot_write(&self.destination, failure.error))
    }
}

fn cannot_write(path: &Path, error: std::io::Error) -> Error {
    refused("cannot be written", path, error)
}

fn refused(what: &str, path: &Path, error: std::io::Error) -> Error {
    Error::new(format!("{what}: {error}"))
        .with_kind(ErrorKind::FileSystem)
        .in_file(path)
        .caused_by(error)
}
