//! Output files, which are written whole or not at all, and never over an input.
//!
//! The content goes into a file that has no name yet, so however the program ends meanwhile, by a
//! signal too, nothing is left behind. No handler is needed, and `nohup` keeps working.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::host::destination::{folder_of, is_same, probe, resolve};
use crate::host::paths::is_standard_stream;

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
    pub fn claim(&mut self, path: &Path) -> Result<Output, Error> {
        if is_standard_stream(path) {
            return Err(cannot_write(path, "only `convert` writes to standard output"));
        }
        let real = resolve(path).map_err(|error| cannot_write(path, error))?;
        if let Some((_, role)) = self.taken.iter().find(|(taken, _)| is_same(taken, &real)) {
            return Err(cannot_write(path, format!("it is also {role}")));
        }
        probe(&real).map_err(|error| cannot_write(path, error))?;
        self.taken.push((real.clone(), "another output"));
        Ok(Output { given: path.to_owned(), real })
    }
}

pub fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::output(path, cause)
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
    ) -> Result<Staged<'_>, Error> {
        let written = tempfile::tempfile_in(folder_of(&self.real)).and_then(|mut file| {
            let mut buffer = BufWriter::new(&mut file);
            write(&mut buffer)?;
            buffer.into_inner()?.sync_data()?;
            Ok(Staged { output: self, file })
        });
        written.map_err(|error| cannot_write(&self.given, error))
    }
}

/// A finished output that is not yet in place. Dropping it leaves nothing behind.
pub struct Staged<'a> {
    output: &'a Output,
    file: File,
}

impl Staged<'_> {
    pub fn commit(self) -> Result<(), Error> {
        self.put_in_place().map_err(|error| cannot_write(&self.output.given, error))
    }

    /// Only a file with a name can replace another in one step, so it gets one for a moment.
    fn put_in_place(&self) -> io::Result<()> {
        let (real, names) = (&self.output.real, tempfile::Builder::new());
        let permissions = fs::metadata(real).ok().map(|old| old.permissions());
        let protect =
            |file: &File| permissions.clone().map_or(Ok(()), |it| file.set_permissions(it));
        protect(&self.file)?;
        if let Ok(linked) = names.make_in(folder_of(real), |path| link(&self.file, path)) {
            return linked.persist(real).map_err(|failed| failed.error);
        }
        let mut copy = names.make_in(folder_of(real), |path| File::create_new(path))?;
        protect(copy.as_file())?;
        (&self.file).rewind()?;
        io::copy(&mut &self.file, copy.as_file_mut())?;
        copy.as_file().sync_data()?;
        Ok(copy.persist(real).map(drop)?)
    }
}

/// Gives a name to a file that has none. Not every file system can.
#[cfg(target_os = "linux")]
fn link(file: &File, path: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, linkat};

    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
