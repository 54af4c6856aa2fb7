//! Finds a pacer's input and replies in a supervisor, or says why they are not there.

use super::builder::ReplyName;
use crate::error::Cause;
use crate::tables::Tables;

/// A message lists so many of a supervisor's names.
const MOST_NAMES: usize = 8;

pub(super) fn check_reply_list(replies: &[ReplyName], input: Option<&str>) -> Result<(), Cause> {
    for (index, reply) in replies.iter().enumerate() {
        if input == Some(&reply.action) {
            return Err(Cause::InputAsReply(reply.action.clone()));
        }
        if replies[..index].iter().any(|earlier| earlier.action == reply.action) {
            return Err(Cause::RepeatedReply(reply.action.clone()));
        }
    }
    if replies.is_empty() { Err(Cause::NoReply) } else { Ok(()) }
}

/// A reply's action, and the symbol that it is seen as.
pub(super) fn reply(tables: &Tables, name: &ReplyName) -> Result<(u32, u32), Cause> {
    let unknown = || Cause::UnknownReply { name: name.action.clone(), known: known(tables) };
    let action = action(tables, &name.action)?.ok_or_else(unknown)?;
    let seen = match (&name.symbol, own_name(tables, action)) {
        (Some(seen), _) => symbol(tables, seen)?,
        (None, Some(own)) => own,
        (None, None) => return Err(Cause::NoOwnName(name.action.clone())),
    };
    Ok((action, seen))
}

/// The state in which a request starts.
pub(super) fn start(tables: &Tables, initial: u32, input: Option<&str>) -> Result<u32, Cause> {
    let Some(input) = input else { return Ok(initial) };
    let action = action(tables, input)?;
    let seen = match action.and_then(|action| own_name(tables, action)) {
        Some(own) => own,
        None => symbol(tables, input)
            .map_err(|_| Cause::UnknownInput { name: input.into(), known: known(tables) })?,
    };
    let is_allowed = action.is_none_or(|action| tables.allows(initial, action, seen));
    let next = tables.next(initial, seen).filter(|_| is_allowed);
    next.ok_or_else(|| Cause::InputNotAccepted(input.into()))
}

/// Only the clock gives ticks, so their symbol is not found.
pub(super) fn symbol(tables: &Tables, name: &str) -> Result<u32, Cause> {
    let is_event = |&index: &u32| tables.is_symbol[index as usize] && tables.tick != Some(index);
    tables.names.find(name).filter(is_event).ok_or_else(|| Cause::UnknownSymbol(name.into()))
}

/// The names that a pacer could have been given, for a message.
fn known(tables: &Tables) -> String {
    let events = (0..tables.is_action.len() as u32).filter(|&index| tables.tick != Some(index));
    let mut names: Vec<String> =
        events.take(MOST_NAMES + 1).map(|it| format!("`{}`", tables.names.get(it))).collect();
    match names.get_mut(MOST_NAMES) {
        Some(surplus) => *surplus = "and more".to_owned(),
        None if tables.is_action.len() == 1 => return "only the tick".to_owned(),
        None => {}
    }
    names.join(", ")
}

fn action(tables: &Tables, name: &str) -> Result<Option<u32>, Cause> {
    match tables.names.find(name).filter(|&index| tables.is_action[index as usize]) {
        Some(index) if tables.is_misnamed[index as usize] => Err(Cause::Misnamed(name.into())),
        found => Ok(found),
    }
}

fn own_name(tables: &Tables, action: u32) -> Option<u32> {
    tables.seen_as[action as usize].filter(|&seen| tables.tick != Some(seen))
}
