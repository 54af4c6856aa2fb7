//! Bytes to text, for every reader.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Warning};

/// How many bytes are decoded at a time.
pub(crate) const BLOCK: usize = 1 << 16;
/// The most text that is held whole.
pub(crate) const MAX_BYTES: usize = 256 << 20;

/// The text of a file, however it was saved: no byte-order mark, and every line ends in `\n`.
///
/// ```
/// use timeveil_formats::Text;
///
/// let text = Text::read(&b"caf\xe9\r\n"[..])?;
/// assert_eq!(text.as_str(), "café\n");
/// assert!(text.warning().is_some());
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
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
    /// If `input` fails, is not text, breaks the encoding that its byte-order mark declares, or
    /// holds over 256 MiB of text. Reading ends at the first fault, so `input` may be endless.
    pub fn read(mut input: impl Read) -> Result<Self, Error> {
        let (mut decoder, mut text) = (Decoder::new(&mut input)?, String::new());
        while decoder.append_to(&mut text)? {
            if text.len() > MAX_BYTES {
                return Err(Error::general("the text is over the limit of 256 MiB"));
            }
        }
        text.shrink_to_fit();
        Ok(Self { text, warning: decoder.warning })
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

/// Does what [`Text::read`] does, a block at a time.
pub(crate) struct Decoder<'a> {
    input: &'a mut dyn Read,
    /// Read, and not yet decoded.
    bytes: Vec<u8>,
    /// Set if the first bytes tell the encoding.
    strict: Option<encoding_rs::Decoder>,
    /// The line that has been reached.
    line: usize,
    ended_in_return: bool,
    is_finished: bool,
    pub(crate) warning: Option<Warning>,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(input: &'a mut dyn Read) -> Result<Self, Error> {
        let mut bytes = Vec::with_capacity(BLOCK + 4);
        input.take(4).read_to_end(&mut bytes)?;
        if let [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] = bytes[..] {
            return Err(Error::new(1, "the file is in UTF-32; save it as UTF-8"));
        }
        let strict = evident_encoding(&bytes).map(Encoding::new_decoder_with_bom_removal);
        let (ended_in_return, is_finished) = (false, false);
        Ok(Self { input, bytes, strict, line: 1, ended_in_return, is_finished, warning: None })
    }

    /// Appends the next block, and says whether there was one.
    pub(crate) fn append_to(&mut self, text: &mut String) -> Result<bool, Error> {
        if self.is_finished {
            return Ok(false);
        }
        self.is_finished = self.input.take(BLOCK as u64).read_to_end(&mut self.bytes)? < BLOCK;
        let mut bytes = std::mem::take(&mut self.bytes);
        let used = self.decode(&bytes, text)?;
        bytes.drain(..used);
        self.bytes = bytes;
        Ok(true)
    }

    /// Returns how many of the bytes it used.
    fn decode(&mut self, bytes: &[u8], text: &mut String) -> Result<usize, Error> {
        let Some(strict) = &mut self.strict else { return self.decode_leniently(bytes, text) };
        // Two bytes of UTF-16 make at most three of UTF-8; the decoder wants a little slack.
        let mut piece = String::with_capacity(2 * bytes.len() + 16);
        let (result, used) =
            strict.decode_to_string_without_replacement(bytes, &mut piece, self.is_finished);
        let encoding = strict.encoding().name();
        self.push(&piece, text)?;
        if result == DecoderResult::InputEmpty {
            return Ok(used);
        }
        Err(Error::new(self.line, format!("the file starts as {encoding}, but is damaged here")))
    }

    /// Keeps what is valid UTF-8, since files edited on two systems mix it with Latin-1.
    fn decode_leniently(&mut self, bytes: &[u8], text: &mut String) -> Result<usize, Error> {
        if let Ok(piece) = str::from_utf8(bytes) {
            return self.push(piece, text).map(|()| bytes.len());
        }
        let mut used = 0;
        for chunk in bytes.utf8_chunks() {
            self.push(chunk.valid(), text)?;
            used += chunk.valid().len();
            let may_go_on = used + chunk.invalid().len() == bytes.len() && !self.is_finished;
            if chunk.invalid().is_empty() || may_go_on {
                break;
            }
            let guess = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
            self.warning.get_or_insert_with(|| {
                let cause =
                    format!("the file is not UTF-8; read as Latin-1, it has `{guess}` here");
                Warning::new(self.line, cause)
            });
            self.push(&guess, text)?;
            used += chunk.invalid().len();
        }
        Ok(used)
    }

    /// Appends decoded text, with `\n` for every line end.
    fn push(&mut self, piece: &str, text: &mut String) -> Result<(), Error> {
        if piece.is_empty() {
            return Ok(());
        }
        let was_return = std::mem::replace(&mut self.ended_in_return, piece.ends_with('\r'));
        let mut piece = Cow::from(piece.strip_prefix('\n').filter(|_| was_return).unwrap_or(piece));
        if piece.contains('\r') {
            piece = piece.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        if let Some(offset) = piece.find('\0') {
            let line = self.line + count_lines(&piece[..offset]);
            return Err(Error::new(line, "a NUL byte: this is not text"));
        }
        self.line += count_lines(&piece);
        text.push_str(&piece);
        Ok(())
    }
}

/// The number of line ends. Counting in bytes lets the compiler use vector instructions.
pub(crate) fn count_lines(text: &str) -> usize {
    let count = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    text.as_bytes().chunks(128).map(|chunk| usize::from(count(chunk))).sum()
}

/// The start of a file, decoded well enough to tell its format.
pub(crate) fn preview(start: &[u8]) -> Cow<'_, str> {
    let start = &start[..start.len().min(BLOCK)];
    evident_encoding(start).unwrap_or(UTF_8).decode_with_bom_removal(start).0
}

/// Every format starts with ASCII, which UTF-16 pads with a zero byte.
fn evident_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [1..=127, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(start).map(|(encoding, _)| encoding),
    }
}
