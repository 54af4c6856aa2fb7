//! Bytes to characters, in the encodings that the other readers take.
//!
//! Those readers wait for whole blocks. A trace may be a live stream, so here whatever has arrived
//! is decoded at once.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Default)]
pub struct Decoder {
    /// They have arrived, but more must before they can be decoded.
    bytes: Vec<u8>,
    encoding: Option<Encoding>,
}

enum Encoding {
    Utf16(Box<encoding_rs::Decoder>),
    /// What is not UTF-8 is Latin-1. A wrong guess makes a word that is no action.
    Bytes,
}

impl Decoder {
    /// The text that `chunk` completes. An empty chunk is the end of the input.
    pub fn decode(&mut self, chunk: &[u8]) -> String {
        self.bytes.extend_from_slice(chunk);
        let is_last = chunk.is_empty();
        let encoding = match &mut self.encoding {
            Some(encoding) => encoding,
            None if self.bytes.len() < 2 && !is_last => return String::new(),
            None => self.encoding.insert(Encoding::starting_with(&self.bytes)),
        };
        let Encoding::Utf16(decoder) = encoding else { return self.decode_bytes(is_last) };
        let room = decoder.max_utf8_buffer_length(self.bytes.len()).expect("a chunk is small");
        let mut text = String::with_capacity(room);
        // There is room for all of it, and a damaged character makes a word that is no action.
        let _ = decoder.decode_to_string(&self.bytes, &mut text, is_last);
        self.bytes.clear();
        text
    }

    fn decode_bytes(&mut self, is_last: bool) -> String {
        let (mut text, mut used) = (String::new(), 0);
        for chunk in self.bytes.utf8_chunks() {
            text += chunk.valid();
            used += chunk.valid().len();
            if used + chunk.invalid().len() == self.bytes.len() && !is_last {
                // The next chunk may complete a character.
                break;
            }
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
            used += chunk.invalid().len();
        }
        self.bytes.drain(..used);
        text
    }
}

impl Encoding {
    /// UTF-16 shows by its byte-order mark, or by the zero that pads a Latin character.
    fn starting_with(bytes: &[u8]) -> Self {
        let encoding = match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => UTF_16LE,
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => UTF_16BE,
            _ => return Self::Bytes,
        };
        Self::Utf16(Box::new(encoding.new_decoder_without_bom_handling()))
    }
}
