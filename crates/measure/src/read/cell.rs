//! What one cell holds.

use crate::{DecimalMark, Unit};

/// What stands between thousands whatever the decimal mark is.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];
/// How programs write that there is no number.
const MISSING: [&str; 13] = [
    "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "nil", "inf", "-inf", "infinity",
    "-",
];

/// A number as it is written, before it is known what its points and commas mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number<'a> {
    pub is_negative: bool,
    digits: &'a str,
    exponent: Option<i32>,
    pub unit: Option<Unit>,
}

/// What a number says about the decimal mark of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    Nothing,
    Sure(DecimalMark),
    /// As in `1,234`: this sign is the decimal mark, or else it stands between thousands.
    Ambiguous(DecimalMark),
}

impl<'a> Number<'a> {
    pub fn parse(cell: &'a str) -> Option<Self> {
        let unsigned = cell.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(cell);
        if !unsigned.starts_with(|it: char| it.is_ascii_digit() || it == '.' || it == ',') {
            return None;
        }
        let number = unsigned.trim_end_matches(char::is_alphabetic);
        let unit = match &unsigned[number.len()..] {
            "" => None,
            name => Some(Unit::named(name)?),
        };
        let (digits, exponent) = match number.trim_end().split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse::<i16>().ok()?.into())),
            None => (number.trim_end(), None),
        };
        let is_negative = cell.starts_with(['-', '\u{2212}']);
        let number = Self { is_negative, digits, exponent, unit };
        let is_legal = |mark| number.parts(mark).is_some();
        (is_legal(DecimalMark::Point) || is_legal(DecimalMark::Comma)).then_some(number)
    }

    pub fn evidence(self) -> Evidence {
        match [DecimalMark::Point, DecimalMark::Comma].map(|mark| self.parts(mark)) {
            [Some(_), None] => Evidence::Sure(DecimalMark::Point),
            [None, _] => Evidence::Sure(DecimalMark::Comma),
            _ if self.digits.contains('.') => Evidence::Ambiguous(DecimalMark::Point),
            _ if self.digits.contains(',') => Evidence::Ambiguous(DecimalMark::Comma),
            _ => Evidence::Nothing,
        }
    }

    /// The size times ten to the power `shift`, rounded once, if the number can have this mark.
    pub fn size(self, mark: DecimalMark, shift: i32) -> Option<f64> {
        let (whole, fraction) = self.parts(mark)?;
        let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
        format!("{whole}.{fraction}e{}", self.exponent.unwrap_or(0) + shift).parse().ok()
    }

    /// What stands before and after the mark.
    fn parts(self, mark: DecimalMark) -> Option<(&'a str, &'a str)> {
        let (whole, fraction) = self.digits.split_once(mark.sign()).unwrap_or((self.digits, ""));
        let is_whole = is_digits(whole) || self.exponent.is_none() && is_grouped(whole, mark);
        let has_digits = !whole.is_empty() || !fraction.is_empty();
        (is_whole && is_digits(fraction) && has_digits).then_some((whole, fraction))
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_grouped(whole: &str, mark: DecimalMark) -> bool {
    let mut groups = whole.split(|it| it == mark.other().sign() || GROUPING.contains(&it));
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

pub(super) fn is_number(cell: &str) -> bool {
    Number::parse(cell).is_some()
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell that is no number was more likely meant for a time than for a heading.
pub(super) fn is_spoilt_time(cell: &str) -> bool {
    const FAILURES: [&str; 5] = ["timeout", "timed out", "error", "fail", "failed"];
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    let is_date = cell.matches(['-', '/']).count() > 1;
    FAILURES.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || cell.starts_with('#') && cell.ends_with(['!', '?'])
        || 2 * digits >= cell.len() && !cell.starts_with(char::is_alphabetic) && !is_date
}

/// The value of a cell such as `12`, `-1` or `12.0`.
pub(super) fn whole_number(cell: &str) -> Option<i64> {
    cell.strip_suffix(".0").or(cell.strip_suffix(",0")).unwrap_or(cell).parse().ok()
}
