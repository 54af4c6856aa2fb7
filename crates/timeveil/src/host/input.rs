//! The inputs that are read whole, of which supervisors are the largest.

use std::fmt::Display;
use std::io::{self, Read};
use std::path::Path;

use super::paths::extension;
use crate::formats::{Format, Text};
use crate::{Error, FileFormat, Supervisor};

/// All of an input that is held whole. Only our binary files may be longer than a text.
pub fn read_whole(mut input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.by_ref().take(1).read_to_end(&mut bytes)?;
    let (most, size) = if bytes == b"\x89" { (1 << 30, "1 GiB") } else { (256 << 20, "256 MiB") };
    if input.take(most).read_to_end(&mut bytes)? as u64 == most {
        return Err(io::Error::other(format!("the file is over the limit of {size}")));
    }
    Ok(bytes)
}

/// Whether the file is in one of the supervisors' own formats, or at least in no other.
pub fn is_saved(path: &Path, bytes: &[u8]) -> bool {
    let has_other_extension = FileFormat::of_path(path).is_some() && extension(path) != "bin";
    Supervisor::is_binary(bytes) || !has_other_extension && Format::sniff(bytes).is_none()
}

/// The supervisor in the `bytes` of a file that [`is_saved`].
pub fn saved_supervisor(
    path: &Path,
    bytes: &[u8],
    warn: &dyn Fn(String),
) -> Result<Supervisor, Error> {
    let file = path.display().to_string();
    let fault = |cause: &dyn Display| Error::in_file(&file, cause);
    if Supervisor::is_binary(bytes) {
        return Supervisor::from_bytes(bytes).map_err(|it| fault(&it));
    }
    let text = Text::read(bytes).map_err(|it| fault(&it))?;
    text.warning().iter().for_each(|warning| warn(format!("{file}: {warning}")));
    Supervisor::from_json(text.as_str()).map_err(|it| fault(&it))
}
