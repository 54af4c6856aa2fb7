//! Bytes to text, for every reader.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Warning};

/// The text of a file, however it was saved: no byte-order mark, and every line ends in `\n`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    text: String,
    warning: Option<Warning>,
}

impl Text {
    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are neither are
    /// taken for Latin-1 (Windows-1252), with a warning.
    ///
    /// # Errors
    /// If the bytes are not text, or break the encoding that their byte-order mark declares.
    pub fn decode(bytes: Vec<u8>) -> Result<Self, Error> {
        if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::new(1, "the file is in UTF-32; save it as UTF-8"));
        }
        let (text, warning) = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
            Some((encoding, mark)) => (decode_strictly(encoding, &bytes[mark..])?, None),
            None => match String::from_utf8(bytes) {
                Ok(text) => (text, None),
                Err(error) => decode_latin1(error.as_bytes()),
            },
        };
        if let Some(offset) = text.find('\0') {
            return Err(Error::new(line_after(&text[..offset]), "a NUL byte: this is not text"));
        }
        Ok(Self { text: unify_line_ends(text), warning })
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Set if the encoding had to be guessed.
    pub fn warning(&self) -> Option<&Warning> {
        self.warning.as_ref()
    }
}

/// Every format starts with ASCII, which UTF-16 pads with a zero byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes {
        [1..=127, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    }
}

fn decode_strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Error> {
    // Two bytes of UTF-16 make at most three of UTF-8; the decoder wants a little slack.
    let growth = if encoding == UTF_8 { 0 } else { bytes.len() / 2 };
    let mut text = String::with_capacity(bytes.len() + growth + 8);
    let mut decoder = encoding.new_decoder_without_bom_handling();
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => {
            let cause = format!("the file starts as {}, but is damaged here", encoding.name());
            Err(Error::new(line_after(&text), cause))
        }
    }
}

/// Keeps what is valid UTF-8, since files edited on two systems mix the two encodings.
fn decode_latin1(bytes: &[u8]) -> (String, Option<Warning>) {
    let mut text = String::with_capacity(bytes.len());
    let mut warning = None;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let guess = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        warning.get_or_insert_with(|| {
            let cause = format!("the file is not UTF-8; read as Latin-1, it has `{guess}` here");
            Warning::new(line_after(&text), cause)
        });
        text.push_str(&guess);
    }
    (text, warning)
}

fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn line_after(start: &str) -> usize {
    1 + unify_line_ends(start.to_owned()).matches('\n').count()
}
