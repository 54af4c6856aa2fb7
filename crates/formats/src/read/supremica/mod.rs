//! The two kinds of Supremica's files. Both hold several automata, which come out apart.

mod automata;
mod module;
mod xml;

use std::io::Read;

use timeveil_automata::Budget;

use self::xml::Element;
use crate::error::shown;
use crate::{Automaton, Error, Text, Warning};

const STAGE: &str = "reading the automata";
const FORBIDDEN: &str = "a forbidden state is read as any other: it is neither secret nor avoided";

/// The names that the outermost element may have.
pub(crate) const ROOTS: [&str; 3] = ["Automata", "SupremicaProject", "Module"];

/// All the automata, or the one that is `chosen` by name. The first has the file's own warnings.
pub(super) fn read(
    input: &mut dyn Read,
    chosen: Option<&str>,
    budget: &Budget,
) -> Result<Vec<Automaton>, Error> {
    let text = Text::read(input)?;
    let root = Element::parse(text.as_str(), &mut budget.meter(STAGE))?;
    let (mut parts, elements, kind) = match root.name.as_str() {
        "Module" => {
            (module::read(&root, budget)?, root.items("ComponentList", "SimpleComponent")?, "Kind")
        }
        name if ROOTS.contains(&name) => {
            (automata::read(&root, budget)?, root.all("Automaton").collect(), "type")
        }
        _ => return Err(root.error("is neither `<Automata>` nor `<Module>`")),
    };
    if parts.is_empty() {
        return Err(root.error("holds no automaton"));
    }
    for (part, element) in parts.iter_mut().zip(&elements) {
        if part.nfa.initial().is_empty() {
            let cause = format!("{} has no initial state, so it has no traces", shown(&part.name));
            part.warnings.push(Warning::new(element.line, cause));
        }
    }
    if let Some(name) = chosen {
        parts = vec![choose(parts, name)?];
    } else if let [_, _, ..] = elements[..] {
        let is_other = |it: &str| !it.eq_ignore_ascii_case("plant");
        let mut others =
            elements.iter().enumerate().filter(|it| it.1.get(kind).is_some_and(is_other));
        if let Some((first, element)) = others.next() {
            let cause = format!(
                "automata that the file does not call plants are part of the plant too: {}{}",
                shown(&parts[first].name),
                and_more(others.count())
            );
            parts[0].warnings.push(Warning::new(element.line, cause));
        }
    }
    parts[0].warnings.extend(text.warning().cloned());
    Ok(parts)
}

fn choose(parts: Vec<Automaton>, name: &str) -> Result<Automaton, Error> {
    const LISTED: usize = 8;
    let (mut found, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|it| it.name == name);
    let name = shown(name);
    match found.pop() {
        Some(only) if found.is_empty() => Ok(only),
        Some(_) => Err(Error::general(format!("several automata are named {name}"))),
        None => {
            let known: Vec<_> = others.iter().take(LISTED).map(|it| shown(&it.name)).collect();
            let (known, more) = (known.join(", "), and_more(others.len() - known.len()));
            Err(Error::general(format!("no automaton is named {name}; the file has {known}{more}")))
        }
    }
}

fn and_more(count: usize) -> String {
    if count == 0 { String::new() } else { format!(" and {count} more") }
}
