//! How a name of any characters is written in a model.
//!
//! The tree holds each action and state in one standard spelling, with quotes only where they are
//! needed. So equal spellings mean equal names, and the event `"t"` is never the tick `t`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Bound;

/// The standard spelling of the ordinary action called `name`. A leading `'` makes a co-action.
///
/// ```
/// use timeveil_syntax::spelling::{action, unquote};
/// assert_eq!([action("go"), action("t"), action("'Go")], ["go", "\"t\"", "'\"Go\""]);
/// assert_eq!(unquote("'\"Go\""), "'Go");
/// ```
pub fn action(name: &str) -> String {
    let channel = name.strip_prefix('\'').filter(|it| !it.is_empty() && !it.starts_with('\''));
    let (mark, channel) = channel.map_or(("", name), |channel| ("'", channel));
    let is_bare = is_bare_action(indices(channel).map_or(channel, |it| it.0));
    format!("{mark}{}", if is_bare { channel.to_owned() } else { quote(channel) })
}

/// The standard spelling of a state or a process of an imported file, as it stands after `G.`.
pub fn state(name: &str) -> String {
    let is_bare = is_word(name, u8::is_ascii_uppercase) && name != "Nil";
    if is_bare { name.to_owned() } else { quote(name) }
}

/// The name that `spelling` stands for. In quotes, a backslash stands for the character after it.
pub fn unquote(spelling: &str) -> String {
    let (mark, rest) = spelling.split_at(usize::from(spelling.starts_with('\'')));
    let Some(inner) = rest.strip_prefix('"').and_then(|it| it.strip_suffix('"')) else {
        return spelling.to_owned();
    };
    let mut characters = inner.chars();
    let unescaped = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next(),
        plain => Some(plain),
    });
    mark.chars().chain(unescaped).collect()
}

/// The two parts of a name in the standard spelling of an instance, such as `at(1,-2)`.
pub fn indices(name: &str) -> Option<(&str, Vec<i64>)> {
    let (family, list) = name.strip_suffix(')')?.split_once('(')?;
    let standard = |it: &str| {
        let is_padded = it.starts_with(['+', '0']) && it != "0" || it.starts_with("-0");
        it.parse().ok().filter(|_| !is_padded)
    };
    Some((family, list.split(',').map(standard).collect::<Option<_>>()?))
}

/// The standard spelling of an instance, or if an index is `None`, of a family.
pub(crate) fn indexed(name: &str, indices: &[Option<i64>]) -> String {
    let mut text = name.to_owned();
    for (place, index) in indices.iter().enumerate() {
        text.push(if place == 0 { '(' } else { ',' });
        match index {
            Some(index) => _ = write!(text, "{index}"),
            None => text.push('_'),
        }
    }
    text + ")"
}

/// Whether indices can follow the action or co-action with this spelling.
pub(crate) fn takes_indices(action: &str) -> bool {
    is_bare_action(action.trim_start_matches('\''))
}

/// A name with `_` for some of its indices, such as `at(_,0)`.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Family<'a> {
    /// All before the first `_`.
    start: &'a str,
    /// The indices from there on.
    rest: &'a str,
}

impl<'a> Family<'a> {
    /// The family with this standard spelling, if it is one.
    pub fn new(spelling: &'a str) -> Option<Self> {
        let open = spelling.strip_suffix(')')?.find('(')?;
        let (start, rest) =
            spelling[..spelling.len() - 1].split_at(open + spelling[open..].find('_')?);
        Some(Self { start, rest })
    }

    /// Each of `names` that has to be looked at, and whether it is a member.
    pub fn search(self, names: &BTreeSet<String>) -> impl Iterator<Item = (&str, bool)> {
        let from = names.range::<str, _>((Bound::Included(self.start), Bound::Unbounded));
        from.map_while(move |name| {
            let mut given = name.strip_prefix(self.start)?.trim_end_matches(')').split(',');
            let fits = |wanted| given.next().is_some_and(|it| wanted == "_" || wanted == it);
            Some((name.as_str(), self.rest.split(',').all(fits) && given.next().is_none()))
        })
    }
}

fn is_bare_action(name: &str) -> bool {
    is_word(name, u8::is_ascii_lowercase) && !matches!(name, "t" | "tau" | "mu")
}

fn is_word(name: &str, is_initial: fn(&u8) -> bool) -> bool {
    name.as_bytes().first().is_some_and(is_initial)
        && name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

fn quote(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Extends a token from its opening quote to the closing one, if the line has that. A regular
/// expression would take stack for each character.
pub(crate) fn close_quote<'a, T: logos::Logos<'a, Source = str>>(
    lexer: &mut logos::Lexer<'a, T>,
) -> bool {
    let mut is_escaped = false;
    let end = lexer.remainder().bytes().position(|byte| {
        let ends = byte == b'\n' || (byte == b'"' && !is_escaped);
        is_escaped = byte == b'\\' && !is_escaped;
        ends
    });
    let rest = lexer.remainder();
    let closing = end.filter(|&at| rest.as_bytes()[at] == b'"');
    lexer.bump(closing.map_or(end.unwrap_or(rest.len()), |at| at + 1));
    closing.is_some()
}
