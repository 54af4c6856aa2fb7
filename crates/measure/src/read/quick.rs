//! The ordinary lines of a table, read in place.
//!
//! A line is ordinary if it has every column, a class that has come before and plain numbers. Any
//! other line is left, untouched, to the general reader, which alone reports errors.
//!
//! Cells are scanned eight bytes at a time. The lengths of classes and times vary at random, so a loop
//! over bytes would end in a mispredicted branch twice a line.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::decimal::Decimal;
use crate::samples::TOO_LONG;
use crate::{DecimalMark, Samples};

/// So many digits are a whole number that an `f64` holds exactly.
const EXACT_DIGITS: usize = 15;

#[derive(Clone, Copy)]
pub(super) enum Field {
    Ignored,
    Class,
    /// A time of the row's class.
    Time,
    /// A time of this class.
    TimeOf(usize),
}

pub(super) struct Quick {
    separator: u8,
    fields: Vec<Field>,
    /// The names of under eight bytes, each as one word.
    short_classes: FxHashMap<u64, usize>,
    long_classes: FxHashMap<Box<[u8]>, usize>,
    /// The classes and times that have been read.
    found: Vec<(usize, f64)>,
}

impl Quick {
    pub fn new(separator: u8, fields: Vec<Field>) -> Self {
        let (short_classes, long_classes) = Default::default();
        Self { separator, fields, short_classes, long_classes, found: Vec::new() }
    }

    pub fn learn(&mut self, name: &str, class: usize) {
        if name.len() < 8 {
            let word = name.bytes().rfold(0, |word, byte| word << 8 | u64::from(byte));
            self.short_classes.insert(word, class);
        } else {
            self.long_classes.insert(name.as_bytes().into(), class);
        }
    }

    /// Reads whole lines up to the first that is not ordinary. Returns their length and number.
    pub fn read(&mut self, bytes: &[u8], mark: Option<DecimalMark>) -> (usize, usize) {
        let (mut length, mut lines) = (0, 0);
        loop {
            let found = self.found.len();
            let Some(end) = self.line(bytes, length, mark) else {
                self.found.truncate(found);
                return (length, lines);
            };
            (length, lines) = (end, lines + 1);
        }
    }

    pub fn hand_over(&mut self, samples: &mut Samples) {
        for (class, time) in self.found.drain(..) {
            samples.classes[class].push(time);
        }
    }

    #[inline]
    fn line(&mut self, bytes: &[u8], mut at: usize, mark: Option<DecimalMark>) -> Option<usize> {
        let (mut class, mut time) = (None, 0.0);
        for (column, field) in self.fields.iter().enumerate() {
            if column > 0 {
                at = (*bytes.get(at)? == self.separator).then_some(at + 1)?;
            }
            match *field {
                Field::Ignored => (_, at) = self.text(bytes, at)?,
                Field::Class => {
                    let name;
                    (name, at) = self.text(bytes, at)?;
                    class = Some(self.class(bytes, name)?);
                }
                Field::Time => (time, at) = self.number(bytes, at, mark)?,
                Field::TimeOf(class) => {
                    (time, at) = self.number(bytes, at, mark)?;
                    self.found.push((class, time));
                }
            }
        }
        self.found.extend(class.map(|class| (class, time)));
        match bytes.get(at..)? {
            [b'\r', b'\n', ..] => Some(at + 2),
            [b'\n' | b'\r', ..] => Some(at + 1),
            _ => None,
        }
    }

    #[inline]
    fn class(&self, bytes: &[u8], name: Range<usize>) -> Option<usize> {
        if name.len() < 8 {
            let word = word_at(bytes, name.start)? & ((1 << (8 * name.len())) - 1);
            self.short_classes.get(&word).copied()
        } else {
            self.long_classes.get(&bytes[name]).copied()
        }
    }

    /// Where the text of a cell lies, if it has any and no quote inside, and where the cell ends.
    #[inline(always)]
    fn text(&self, bytes: &[u8], at: usize) -> Option<(Range<usize>, usize)> {
        let is_quoted = *bytes.get(at)? == b'"';
        let (start, last) = if is_quoted { (at + 1, b'"') } else { (at, self.separator) };
        let mut end = start;
        loop {
            let word = word_at(bytes, end)?;
            let stops = below(word ^ each_byte(last), 1) | below(word, b' ');
            end += stops.trailing_zeros() as usize / 8;
            if stops != 0 {
                break;
            }
        }
        let is_whole = end > start && (!is_quoted || bytes[end] == b'"');
        is_whole.then_some((start..end, end + usize::from(is_quoted)))
    }

    #[inline(always)]
    fn number(&self, bytes: &[u8], at: usize, mark: Option<DecimalMark>) -> Option<(f64, usize)> {
        let (mut digits, mut end) = append_digits(0, bytes, at)?;
        let (whole, mut decimals) = (end - at, 0);
        let next = *bytes.get(end)?;
        if next != self.separator && mark.is_some_and(|mark| mark.sign() == char::from(next)) {
            let start = end + 1;
            (digits, end) = append_digits(digits, bytes, start)?;
            decimals = end - start;
        }
        if whole == 0 {
            return None;
        }
        if whole + decimals > EXACT_DIGITS || matches!(bytes.get(end)?, b'e' | b'E') {
            return self.long_number(bytes, at).filter(|_| mark == Some(DecimalMark::Point));
        }
        Some((Decimal { digits: digits.into(), exponent: -(decimals as i32) }.to_f64(), end))
    }

    fn long_number(&self, bytes: &[u8], at: usize) -> Option<(f64, usize)> {
        let (text, end) = self.text(bytes, at)?;
        let time: f64 = str::from_utf8(&bytes[text]).ok()?.parse().ok()?;
        (time > 0.0 && time < TOO_LONG).then_some((time, end))
    }
}

/// Eight bytes, the first of them lowest. The last line at hand may lack them, and is not ordinary.
#[inline]
fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..)?.first_chunk().copied().map(u64::from_le_bytes)
}

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Its lowest bit that is set lies in the first byte of `word` that is below `limit`.
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(each_byte(limit)) & !word & each_byte(0x80)
}

/// Appends the digits from `at` on to `number`, and says where they end. Too many wrap around.
#[inline(always)]
fn append_digits(mut number: u64, bytes: &[u8], mut at: usize) -> Option<(u64, usize)> {
    const POWERS: [u64; 9] =
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    loop {
        let values = word_at(bytes, at)? ^ each_byte(b'0');
        let over_nine = (values.wrapping_add(each_byte(0x80 - 10)) | values) & each_byte(0x80);
        let count = over_nine.trailing_zeros() / 8;
        // Zeros go in front. Then neighbours are joined: into pairs, into fours, and into eight.
        let ones = values.checked_shl(64 - 8 * count).unwrap_or(0);
        let pairs = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        let eight = (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff;
        number = number.wrapping_mul(POWERS[count as usize]).wrapping_add(eight);
        at += count as usize;
        if count < 8 {
            return Some((number, at));
        }
    }
}
