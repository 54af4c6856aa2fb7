//! How a name of any characters is written in a model.
//!
//! The tree holds each action and state in one standard spelling, with quotes only where they are
//! needed. So equal spellings mean equal names, and the event `"t"` is never the tick `t`.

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
    let is_bare =
        is_word(channel, u8::is_ascii_lowercase) && !matches!(channel, "t" | "tau" | "mu");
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
