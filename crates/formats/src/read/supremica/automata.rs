//! Supremica's `.xml` files: a list of automata, each with events and states that go by an `id`.

use rustc_hash::FxHashMap;
use timeveil_automata::{Budget, StateId, Symbol};

use super::xml::Element;
use super::{FORBIDDEN, STAGE};
use crate::automaton::Flags;
use crate::error::shown;
use crate::read::draft::Draft;
use crate::{Automaton, Error, Warning};

pub(super) fn read(root: &Element, budget: &Budget) -> Result<Vec<Automaton>, Error> {
    // `<Execution>` ties events to the signals of a controller.
    root.confirm_children(&["Automaton", "Execution"])?;
    let read = |element| automaton(element, Draft::new(budget.meter(STAGE)));
    let mut automata: Vec<Automaton> = root.all("Automaton").map(read).collect::<Result<_, _>>()?;
    let mut unmarked =
        automata.iter_mut().zip(root.all("Automaton")).filter(|it| it.0.nfa.accepting().is_empty());
    if let Some((first, element)) = unmarked.next() {
        let cause = match unmarked.count() {
            0 => format!("{} has no accepting state, so none is marked", shown(&first.name)),
            more => format!(
                "{} and {more} more have no accepting state, so none is marked",
                shown(&first.name)
            ),
        };
        first.warnings.push(Warning::new(element.line, cause));
    }
    Ok(automata)
}

fn automaton(element: &Element, mut draft: Draft) -> Result<Automaton, Error> {
    element.confirm_children(&["Events", "States", "Transitions"])?;
    let (mut events, mut states) = (Ids::default(), Ids::default());
    for declaration in element.items("Events", "Event")? {
        events.insert(declaration, event(declaration, &mut draft)?)?;
    }
    let mut forbidden = None;
    for declaration in element.items("States", "State")? {
        states.insert(declaration, state(declaration, &mut draft)?)?;
        if declaration.truth("forbidden", false)? {
            forbidden.get_or_insert(Warning::new(declaration.line, FORBIDDEN));
        }
    }
    for transition in element.items("Transitions", "Transition")? {
        transition.confirm_attributes(&["source", "dest", "event", "probability"])?;
        transition.confirm_children(&[])?;
        let (source, target) = (states.get(transition, "source")?, states.get(transition, "dest")?);
        draft.add_transition(source, events.get(transition, "event")?, target)?;
    }
    let mut automaton = draft.finish().with_name(element.require("name")?);
    automaton.tell_states_apart();
    automaton.warnings.extend(forbidden);
    Ok(automaton)
}

fn event(element: &Element, draft: &mut Draft) -> Result<Symbol, Error> {
    const FLAGS: [&str; 5] = ["controllable", "observable", "prioritized", "immediate", "epsilon"];
    const OTHERS: [&str; 4] = ["id", "label", "operatorIncrease", "operatorReset"];
    element.confirm_attributes(&[&FLAGS[..], &OTHERS].concat())?;
    element.confirm_children(&[])?;
    // These change how the event takes part in a product.
    for (key, usual) in [("prioritized", true), ("immediate", false)] {
        if element.truth(key, usual)? != usual {
            return Err(element.error(&format!("with `{key}=\"{}\"` is not supported", !usual)));
        }
    }
    let flags = Flags {
        controllable: element.truth("controllable", true)?,
        observable: element.truth("observable", true)?,
    };
    if element.truth("epsilon", false)? {
        return Ok(Symbol::SILENT);
    }
    let name = element.get("label").map_or_else(|| element.require("id"), Ok)?;
    Ok(draft.flagged_event(name, flags, element.line))
}

fn state(element: &Element, draft: &mut Draft) -> Result<StateId, Error> {
    const FLAGS: [&str; 3] = ["initial", "accepting", "forbidden"];
    const OTHERS: [&str; 5] = ["id", "name", "cost", "active", "mutuallyAccepting"];
    element.confirm_attributes(&[&FLAGS[..], &OTHERS].concat())?;
    element.confirm_children(&[])?;
    let name = element.get("name").map_or_else(|| element.require("id"), Ok)?;
    let state = draft.add_unlisted_state(name.to_owned(), element.line)?;
    if element.truth("initial", false)? {
        draft.nfa.add_initial(state);
    }
    if element.truth("accepting", false)? {
        draft.nfa.add_accepting(state);
    }
    Ok(state)
}

/// The events or the states of one automaton.
struct Ids<'a, T>(FxHashMap<&'a str, T>);

impl<T> Default for Ids<'_, T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<'a, T: Copy> Ids<'a, T> {
    fn insert(&mut self, element: &'a Element, value: T) -> Result<(), Error> {
        let id = element.require("id")?;
        match self.0.insert(id, value) {
            Some(_) => Err(element.error(&format!("has the `id` {} of an earlier one", shown(id)))),
            None => Ok(()),
        }
    }

    fn get(&self, transition: &Element, key: &str) -> Result<T, Error> {
        let id = transition.require(key)?;
        let unknown = || transition.error(&format!("has the undeclared `{key}` {}", shown(id)));
        self.0.get(id).copied().ok_or_else(unknown)
    }
}
