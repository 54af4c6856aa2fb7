//! Automata from Python's lists, and back.

use indexmap::IndexSet;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use timeveil::automata::{Alphabet, NfaBuilder, StateId, Symbol};
use timeveil::formats::{Automaton, Language};
use timeveil::syntax::did_you_mean;

use crate::failure::Failure;
use crate::options::Keywords;
use crate::subject::Subject;

/// A source, an event unless the move is silent, and a target.
type Transition = (String, Option<String>, String);

/// The states and events are those of the transitions, and those that are declared. Any other name
/// is refused, since a misspelt secret or hidden event would change the verdict in silence.
#[pyfunction]
pub fn build(
    name: &str,
    transitions: Vec<Transition>,
    keywords: Keywords<'_>,
) -> PyResult<Subject> {
    let names = |key| keywords.or_default::<Vec<String>>(key);
    let mut states: IndexSet<String> = names("states")?.into_iter().collect();
    let mut alphabet = Alphabet::new();
    names("events")?.iter().for_each(|event| _ = alphabet.intern(event));
    let mut nfa = NfaBuilder::new();
    if transitions.is_empty() && states.is_empty() {
        states.extend(names("initial")?);
    }
    states.iter().for_each(|_| _ = nfa.add_state());
    for (source, event, target) in transitions {
        let event = event.map_or(Symbol::SILENT, |it| alphabet.intern(&it));
        let [source, target] = [source, target].map(|it| StateId::new(states.insert_full(it).0));
        nfa.add_edge(source, event, target);
    }

    let find_states = |key| -> PyResult<Vec<StateId>> {
        let known = states.iter().map(String::as_str);
        find(key, "state", &names(key)?, known, |it| states.get_index_of(it).map(StateId::new))
    };
    let find_events = |key, names: &[String]| {
        let known = alphabet.symbols().map(|it| alphabet.name(it));
        find(key, "event", names, known, |it| alphabet.symbol(it))
    };
    let initial = find_states("initial")?;
    if initial.is_empty() {
        return Err(Failure::input("an automaton needs an initial state").into());
    }
    initial.into_iter().for_each(|state| _ = nfa.add_initial(state));
    find_states("marked")?.into_iter().for_each(|state| _ = nfa.add_accepting(state));
    let controllable = find_events("controllable", &names("controllable")?)?;
    let unobservable = find_events("unobservable", &names("unobservable")?)?;
    let secret = find_states("secret")?;
    if let Some(tick) = keywords.get::<String>("tick")? {
        find_events("tick", std::slice::from_ref(&tick))?;
        alphabet.intern_tick(&tick);
    }
    let languages = [("traces", Language::Traces), ("accepted", Language::Accepted)];
    // As in a file, either all events have flags or none has. Then other parts decide them.
    let has_flags = !controllable.is_empty() || !unobservable.is_empty();
    let flagged = alphabet.symbols().filter(|_| has_flags);
    let automaton = Automaton::new(alphabet, nfa.build())
        .with_name(name)
        .with_language(keywords.choice("language", &languages)?.unwrap_or(Language::Traces))
        .with_state_names(states.into_iter().collect())
        .with_secret_states(secret)
        .with_uncontrollable(flagged)
        .with_controllable(controllable)
        .with_unobservable(unobservable);
    Ok(Subject::of_automaton(name, automaton))
}

fn find<'a, T>(
    key: &str,
    kind: &str,
    names: &[String],
    known: impl Iterator<Item = &'a str> + Clone,
    look_up: impl Fn(&str) -> Option<T>,
) -> PyResult<Vec<T>> {
    let refuse = |name: &str| {
        let hint = did_you_mean(name, known.clone().map(|it| -> &str { it }));
        let cause =
            format!("`{key}` names `{name}`, which is in no transition and not in `{kind}s`{hint}");
        Failure::input(cause).into()
    };
    names.iter().map(|name| look_up(name).ok_or_else(|| refuse(name))).collect()
}

/// The arguments that would build the one automaton of `subject`.
#[pyfunction]
pub fn describe<'py>(py: Python<'py>, subject: &Subject) -> PyResult<Bound<'py, PyDict>> {
    let Some([automaton]) = subject.parts() else { return Err(subject.no_automaton().into()) };
    let (nfa, alphabet) = (automaton.nfa(), automaton.alphabet());
    // Each name becomes one object, however many transitions have it.
    let states: Vec<_> = automaton.state_names().iter().map(|it| PyString::new(py, it)).collect();
    let events: Vec<_> =
        alphabet.symbols().map(|it| PyString::new(py, alphabet.name(it))).collect();
    let state = |id: StateId| &states[id.index()];
    let event = |symbol: Symbol| events.get(symbol.index());
    let events_that = |test: &dyn Fn(Symbol) -> bool| {
        Vec::from_iter(alphabet.symbols().filter(|&it| test(it)).map(event))
    };
    let transitions =
        nfa.transitions().map(|(from, it)| (state(from), event(it.symbol), state(it.target)));

    let parts = PyDict::new(py);
    parts.set_item("states", &states)?;
    parts.set_item("events", &events)?;
    parts.set_item("transitions", Vec::from_iter(transitions))?;
    parts.set_item("initial", Vec::from_iter(nfa.initial().iter().copied().map(state)))?;
    parts.set_item("marked", Vec::from_iter(nfa.accepting().iter().map(state)))?;
    parts.set_item("secret", Vec::from_iter(automaton.secret_states().iter().map(state)))?;
    parts.set_item("controllable", events_that(&|it| automaton.is_controllable(it)))?;
    parts.set_item("unobservable", events_that(&|it| !automaton.is_observable(it)))?;
    Ok(parts)
}
