//! What the heading of a column says about it.

use crate::Unit;

const TIME: [&str; 9] =
    ["time", "timing", "duration", "latency", "elapsed", "runtime", "rtt", "took", "cycles"];
const CLASS: [&str; 7] = ["class", "label", "group", "case", "category", "kind", "secret"];
const REMARK: [&str; 6] = ["note", "notes", "remark", "remarks", "comment", "comments"];
/// What numbers the rows, or dates them.
const ROW: [&str; 10] =
    ["n", "i", "nr", "id", "index", "row", "run", "sample", "iteration", "timestamp"];

/// The words of a heading such as `Time (ms)`, `time_ms` or `timeMs`, each with its offset.
fn words(heading: &str) -> Vec<(usize, &str)> {
    let (mut words, mut start, mut previous) = (Vec::new(), 0, ' ');
    for (at, letter) in heading.char_indices().chain([(heading.len(), ' ')]) {
        let is_hump = previous.is_lowercase() && letter.is_uppercase();
        if previous.is_alphanumeric() && (is_hump || !letter.is_alphanumeric()) {
            words.push((start, &heading[start..at]));
        }
        if is_hump || !previous.is_alphanumeric() {
            start = at;
        }
        previous = letter;
    }
    words
}

fn has_word(heading: &str, among: &[&str]) -> bool {
    words(heading).iter().any(|(_, word)| among.iter().any(|it| word.eq_ignore_ascii_case(it)))
}

/// The unit that a heading ends in, and what stands before it.
pub(super) fn split_unit(heading: &str) -> (&str, Option<Unit>) {
    let Some(&(at, last)) = words(heading).last() else { return (heading, None) };
    let is_country = last == "US" && heading.chars().any(char::is_lowercase);
    match Unit::named(last).filter(|_| !is_country) {
        Some(unit) => {
            (heading[..at].trim_end_matches(|it: char| !it.is_alphanumeric()), Some(unit))
        }
        None => (heading, None),
    }
}

pub(super) fn is_unit(heading: &str) -> bool {
    matches!(split_unit(heading), ("", Some(_)))
}

pub(super) fn is_time(heading: &str) -> bool {
    has_word(heading, &TIME) || split_unit(heading).1.is_some()
}

/// Whether it says no more than that times follow, as a title would.
pub(super) fn is_just_time(heading: &str) -> bool {
    is_time(heading) && words(split_unit(heading).0).len() <= 2
}

pub(super) fn is_class(heading: &str) -> bool {
    words(heading).len() == 1 && has_word(heading, &CLASS)
}

pub(super) fn is_remark(heading: &str) -> bool {
    words(heading).len() == 1 && has_word(heading, &REMARK)
}

pub(super) fn is_row(heading: &str) -> bool {
    match words(heading)[..] {
        [] => true,
        [(_, word)] => has_word(word, &ROW),
        [.., (_, last)] => last.eq_ignore_ascii_case("id"),
    }
}
