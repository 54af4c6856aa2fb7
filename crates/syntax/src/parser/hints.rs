//! What to write for a character that starts no token. Most come from a paper or a word processor.

use std::ops::Range;

use crate::Dialect;

/// Characters, and what the language has for them.
const REPLACEMENTS: [(&str, &str); 15] = [
    ("τ𝜏", "tau"),
    ("μµ𝜇", "mu"),
    ("‘’‛′´`ʼ", "'"),
    ("“”„«»″", "\""),
    ("−–—‐‑", "-"),
    ("·∙⋅•。", "."),
    ("…‥", ".."),
    ("∣‖∥¦｜", "|"),
    ("∖", "\\"),
    ("≝≜≔", "="),
    ("⟨〈‹", "<"),
    ("⟩〉›", ">"),
    ("∧", "and"),
    ("∨", "or"),
    ("\u{37e}；", ";"),
];

/// The end of a message about a character: what to write instead, if that is known.
pub(super) fn for_character(spelling: &str) -> String {
    let Some(character) = spelling.chars().next() else { return String::new() };
    if let Some((_, plain)) = REPLACEMENTS.iter().find(|it| it.0.contains(character)) {
        return format!("; write `{plain}`");
    }
    match character {
        '\u{304}' | '\u{305}' | '¯' | '‾' => "; a co-action is written `'a`".to_owned(),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{feff}' => {
            "; it is invisible, so type this place again".to_owned()
        }
        _ if character.is_whitespace() => "; write a plain space".to_owned(),
        _ => String::new(),
    }
}

/// The message for the text at `place`, which is no token.
pub(super) fn stray(text: &str, place: Range<usize>, dialect: Dialect) -> String {
    let spelling = &text[place.clone()];
    let is_caal = dialect != Dialect::Tpa;
    let hint = match spelling {
        _ if spelling.trim_start_matches('\'').starts_with('"') => {
            let cause = if is_caal {
                "CAAL has no names in quotes"
            } else {
                "this quote is not closed on its line"
            };
            return cause.to_owned();
        }
        _ if spelling.starts_with("/*") => return "this comment has no closing `*/`".to_owned(),
        "(" => {
            return "CAAL has no parameters or indices; a `.` may be missing before `(`".to_owned();
        }
        "#" | "%" if is_caal => "; a comment starts with `*`".to_owned(),
        "#" | "%" => "; a comment starts with `//`".to_owned(),
        _ => in_word(text, place, is_caal).unwrap_or_else(|| for_character(spelling)),
    };
    let shown = if spelling == "'" { spelling.into() } else { spelling.escape_debug().to_string() };
    format!("unexpected character `{shown}`{hint}")
}

/// The hint for a letter or an accent that is not ASCII, unless it stands alone for a keyword.
fn in_word(text: &str, place: Range<usize>, is_caal: bool) -> Option<String> {
    const MAX_SHOWN: usize = 80;
    let is_accent = |it| matches!(it, '\u{300}'..='\u{303}' | '\u{306}'..='\u{36f}');
    let is_letter = |it: char| it.is_alphanumeric() || it == '_' || is_accent(it);
    let spelling = &text[place.clone()];
    let start = text[..place.start].trim_end_matches(is_letter).len();
    let end = text.len() - text[place.start..].trim_start_matches(is_letter).len();
    let word = &text[start..end];
    // As in `τ.P` and `μX.P`.
    let stands_alone =
        word.strip_prefix(spelling).is_some_and(|it| !it.starts_with(char::is_lowercase));
    if !spelling.starts_with(is_letter) || (stands_alone && !for_character(spelling).is_empty()) {
        return None;
    }
    let rule = "; a name or an action has only ASCII letters, digits and `_`";
    if is_caal || word.starts_with(char::is_uppercase) || word.len() > MAX_SHOWN {
        return Some(rule.to_owned());
    }
    Some(format!("{rule}, but an action may stand in quotes, as in `\"{word}\"`"))
}
