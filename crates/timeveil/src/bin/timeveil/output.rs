//! Output files, which are written whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;
use crate::paths::is_standard_stream;

/// Hands out the outputs of one run, none of which is an input or another output.
pub struct Outputs {
    taken: Vec<(PathBuf, &'static str)>,
}

impl Outputs {
    pub fn apart_from<'a>(inputs: impl Iterator<Item = &'a Path>) -> Self {
        let real = inputs.filter_map(|input| input.canonicalize().ok());
        Self { taken: real.map(|input| (input, "an input")).collect() }
    }

    /// Call this before long work, so that a bad path does not waste it.
    pub fn claim(&mut self, path: &Path) -> Result<Output, Failure> {
        if is_standard_stream(path) {
            return Err(cannot_write(path, "only `convert` writes to standard output"));
        }
        let real = resolve(path).map_err(|error| cannot_write(path, error))?;
        if let Some((_, role)) = self.taken.iter().find(|(taken, _)| is_same(taken, &real)) {
            return Err(cannot_write(path, format!("it is also {role}")));
        }
        self.taken.push((real.clone(), "another output"));
        Ok(Output { given: path.to_owned(), real })
    }
}

/// Whether two resolved paths name one file, perhaps by a hard link or in another letter case.
fn is_same(one: &Path, other: &Path) -> bool {
    // The comparison opens both, which would block on a named pipe.
    let are_files = one.is_file() && other.is_file();
    one == other || are_files && same_file::is_same_file(one, other).unwrap_or(false)
}

/// The path with every link followed, whether or not the file exists.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    match (fs::metadata(path), path.parent(), path.file_name()) {
        (Ok(found), ..) if found.is_file() => path.canonicalize(),
        // Renaming over a device or a pipe would replace it.
        (Ok(_), ..) => Err(io::Error::other("it is not a regular file")),
        (Err(error), Some(folder), Some(name)) if error.kind() == io::ErrorKind::NotFound => {
            match fs::read_link(path) {
                // This ends: a cycle of links is another error than `NotFound`.
                Ok(target) => resolve(&folder.join(target)),
                Err(_) => Ok(Path::new(".").join(folder).canonicalize()?.join(name)),
            }
        }
        (Err(error), ..) => Err(error),
    }
}

pub fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot write {}: {cause}", path.display()))
}

pub struct Output {
    given: PathBuf,
    real: PathBuf,
}

impl Output {
    pub fn path(&self) -> &Path {
        &self.given
    }

    /// Writes the content beside its destination, which stays as it is until [`Staged::commit`].
    pub fn stage(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Staged<'_>, Failure> {
        let written = self.temporary().and_then(|mut file| {
            let mut buffer = BufWriter::new(file.as_file_mut());
            write(&mut buffer)?;
            buffer.into_inner()?.sync_data()?;
            Ok(Staged { output: self, file })
        });
        written.map_err(|error| cannot_write(&self.given, error))
    }

    /// A file with the permissions of the one it replaces, or those of any new file.
    fn temporary(&self) -> io::Result<NamedTempFile> {
        let folder = self.real.parent().unwrap_or(Path::new("."));
        let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        if let Ok(old) = fs::metadata(&self.real) {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(file)
    }
}

/// A finished output that is not yet in place. Dropping it leaves nothing behind.
pub struct Staged<'a> {
    output: &'a Output,
    file: NamedTempFile,
}

impl Staged<'_> {
    pub fn commit(self) -> Result<(), Failure> {
        let moved = self.file.persist(&self.output.real);
        moved.map(drop).map_err(|failed| cannot_write(&self.output.given, failed.error))
    }
}
