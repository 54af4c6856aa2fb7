//! The quick way through the lines that make up nearly all of a large file: three short, plain names
//! with one blank between them. Any other line is left to the careful way.

use timeveil_automata::{StateId, Symbol};

use crate::Error;
use crate::read::draft::Draft;
use crate::read::lines::Lines;
use crate::read::names::{Names, Short};

/// Adds the plain lines that come next, as long as their symbols are among `events`.
pub(super) fn read(
    lines: &mut Lines,
    events: &Names<Symbol>,
    draft: &mut Draft,
) -> Result<(), Error> {
    let first = lines.number();
    let text = lines.rest()?.as_bytes();
    let (mut rest, mut line) = (text, first);
    let mut previous: Option<(Short, StateId)> = None;
    while let Some(([source, event, target], after)) = three_names(rest)
        && let Some(&event) = events.short.get(&event)
    {
        let from = match previous {
            Some((name, state)) if name == source => state,
            _ => previous.insert((source, draft.short_state(source, line)?)).1,
        };
        let to = draft.short_state(target, line)?;
        draft.add_transition(from, event, to)?;
        (rest, line) = (after, line + 1);
    }
    let bytes = text.len() - rest.len();
    lines.skip(bytes, line - first);
    Ok(())
}

#[inline]
fn three_names(line: &[u8]) -> Option<([Short; 3], &[u8])> {
    let (source, rest) = name(line, b' ')?;
    let (event, rest) = name(rest, b' ')?;
    let (target, rest) = name(rest, b'\n')?;
    let is_continued = line[line.len() - rest.len() - 2] == b'\\';
    (line[0] != b'@' && !is_continued).then_some(([source, event, target], rest))
}

/// The plain name that `bytes` starts with, if `end` closes it, and what follows. ASCII from `0`
/// upwards is plain: blanks, quotes, `#` and `%` all come before it.
#[inline]
fn name(bytes: &[u8], end: u8) -> Option<(Short, &[u8])> {
    const ONES: u64 = u64::MAX / 255;
    let eight = u64::from_le_bytes(*bytes.first_chunk()?);
    // The lowest bit that is set is the top one of the first byte that is not plain.
    let others = (eight.wrapping_sub(ONES * u64::from(b'0')) | eight) & (ONES * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    let is_closed = (1..8).contains(&length) && bytes[length] == end;
    is_closed.then(|| (Short::from_start(eight, length), &bytes[length + 1..]))
}
