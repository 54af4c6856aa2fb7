//! Telling the forms of a supervisor file apart.

use crate::error::Cause;
use crate::{Error, Supervisor};

/// How a binary file starts. No text does, and a transfer as text would change the line end.
pub(crate) const MAGIC: &[u8] = b"\x89TVSUP\r\n";

impl Supervisor {
    /// Whether `bytes` start as a binary supervisor file does.
    pub fn is_binary(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC[..6])
    }

    /// Reads a supervisor file, be it binary or JSON in UTF-8.
    ///
    /// # Errors
    /// If the file is not a supervisor, or the feature that reads its form is off.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if Self::is_binary(bytes) { from_binary(bytes) } else { from_text(bytes) }
    }
}

pub(crate) fn refuse(message: impl Into<String>) -> Error {
    Cause::File(message.into()).into()
}

#[cfg(feature = "bincode")]
use crate::binary::decode as from_binary;

#[cfg(not(feature = "bincode"))]
fn from_binary(_: &[u8]) -> Result<Supervisor, Error> {
    Err(refuse("a binary supervisor file needs the `bincode` feature of timeveil-runtime"))
}

#[cfg(feature = "json")]
fn from_text(bytes: &[u8]) -> Result<Supervisor, Error> {
    let text = str::from_utf8(bytes)
        .map_err(|_| refuse("neither a binary supervisor file nor JSON in UTF-8"))?;
    Supervisor::from_json(text)
}

#[cfg(not(feature = "json"))]
fn from_text(_: &[u8]) -> Result<Supervisor, Error> {
    Err(refuse(
        "not a binary supervisor file, and JSON needs the `json` feature of timeveil-runtime",
    ))
}
