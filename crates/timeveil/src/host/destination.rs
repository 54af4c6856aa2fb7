//! Whether a path can take an output file, found out before the work and without changing anything.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf, is_separator};

use same_file::Handle;

/// The path with every link followed, whether or not the file exists.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let exists = match fs::metadata(path) {
        Ok(found) if found.is_file() => true,
        // Renaming over a device or a pipe would replace it.
        Ok(_) => return Err(io::Error::other("it is not a regular file")),
        Err(error) if error.kind() == ErrorKind::NotFound => false,
        Err(error) => return Err(error),
    };
    let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), names_folder(path))
    else {
        return Err(io::Error::other("it names a folder, not a file"));
    };
    let folder = Path::new(".").join(folder).canonicalize()?;
    if exists && lists_descriptors(&folder) {
        return Err(io::Error::other("it stands for a file that is open; name the file itself"));
    }
    match fs::read_link(path) {
        // This ends: a cycle of links is another error than `NotFound`.
        Ok(target) => resolve(&folder.join(target)),
        Err(_) => Ok(folder.join(name)),
    }
}

/// Confirms that a resolved path can be given new content, and that nothing else is lost by that.
pub fn probe(real: &Path) -> io::Result<()> {
    if let Ok(old) = fs::metadata(real) {
        // A rename asks the folder alone, and would replace a file that is protected.
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let file = Handle::from_file(File::options().write(true).open(real)?)?;
        for (stream, name) in [(Handle::stdout(), "output"), (Handle::stderr(), "error")] {
            if stream.is_ok_and(|stream| stream == file) {
                return Err(io::Error::other(format!("standard {name} goes there too")));
            }
        }
    }
    tempfile::tempfile_in(folder_of(real)).map(drop).map_err(|error| {
        io::Error::other(format!("no file can be made in its folder: {}", error.kind()))
    })
}

/// Whether two resolved paths name one file, perhaps by a hard link or in another letter case.
pub fn is_same(one: &Path, other: &Path) -> bool {
    // The comparison opens both, which would block on a named pipe.
    let are_files = one.is_file() && other.is_file();
    one == other || are_files && same_file::is_same_file(one, other).unwrap_or(false)
}

pub fn folder_of(real: &Path) -> &Path {
    real.parent().unwrap_or(Path::new("."))
}

/// As `new/` and `new/.` do. `Path` forgets both endings.
fn names_folder(path: &Path) -> bool {
    let text = path.to_string_lossy();
    text.strip_suffix('.').unwrap_or(&text).ends_with(is_separator)
}

/// `/dev/stdout` and `/dev/fd/3` lead here, and the file behind them may be open for appending.
fn lists_descriptors(folder: &Path) -> bool {
    folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}
