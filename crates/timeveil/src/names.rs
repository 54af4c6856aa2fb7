//! Looking up the names that a user gives, with a suggestion for one that is misspelt.

use crate::automata::{Alphabet, Symbol};
use crate::syntax::did_you_mean;

/// The `chosen` declarations of some kind, or all that are `known` if none is chosen: at least one.
pub fn choose<'a>(
    kind: &str,
    chosen: &'a [String],
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<Vec<&'a str>, String> {
    if let Some(stray) = chosen.iter().find(|name| known.clone().all(|it| it != *name)) {
        return Err(unknown(kind, stray, known));
    }
    let names: Vec<_> = if chosen.is_empty() {
        known.collect()
    } else {
        chosen.iter().map(String::as_str).collect()
    };
    if names.is_empty() { Err(format!("the model has no `{kind}`")) } else { Ok(names) }
}

/// The symbols with these names, each of which must be among `actions`.
pub fn find_actions(
    kind: &str,
    alphabet: &Alphabet,
    actions: &[Symbol],
    names: &[String],
) -> Result<Vec<Symbol>, String> {
    let known = actions.iter().map(|&action| alphabet.name(action));
    let find = |name: &String| {
        let action = alphabet.symbol(name).filter(|action| actions.contains(action));
        action.ok_or_else(|| unknown(kind, name, known.clone()))
    };
    names.iter().map(find).collect()
}

/// Says that `name` is not one of `known`, and suggests the nearest, or else shows a few.
pub fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 8;
    let known: Vec<&str> = known.collect();
    let mut hint = did_you_mean(name, known.iter().copied()).to_string();
    let mut some: Vec<_> = known.iter().take(SHOWN + 1).map(|known| format!("`{known}`")).collect();
    if let Some(last) = some.get_mut(SHOWN) {
        *last = "...".to_owned();
    }
    if hint.is_empty() && !some.is_empty() {
        hint = format!("; the file has {}", some.join(", "));
    }
    format!("there is no {kind} `{name}`{hint}")
}
