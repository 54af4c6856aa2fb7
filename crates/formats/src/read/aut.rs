//! The `.aut` files of CADP and mCRL2.

use timeveil_automata::{Alphabet, Meter, NfaBuilder, StateId, Symbol};

use super::lines::{Line, Lines};
use crate::error::shown;
use crate::{Automaton, Error, Warning};

const HEADING: &str = "`des (initial, transitions, states)`";
const TRANSITION: &str = "a transition, as `(from, label, to)`";

pub(super) fn read(
    lines: &mut Lines,
    mut meter: Meter,
    silent: &[String],
    tick: Option<&str>,
) -> Result<Automaton, Error> {
    let first = lines.next()?.ok_or_else(|| Error::new(1, "the file is empty"))?;
    let heading = Heading::read(first)?;
    let (mut alphabet, mut transitions, mut clues) =
        (Alphabet::new(), Vec::new(), Clues::default());
    let mut reordered = None;
    while let Some(line) = lines.next()? {
        let [source, label, target] = triple(line.text).ok_or_else(|| line.expected(TRANSITION))?;
        let [source, target] = [source, target].map(|it| state(it, heading.states, line));
        clues.note(label, line.number);
        let label = unquote(label, line)?;
        let sorted = sort_multi_action(label);
        if let Some(sorted) = &sorted {
            reordered.get_or_insert_with(|| {
                let [label, sorted] = [label, sorted].map(shown);
                Warning::new(line.number, format!("{label} is read as {sorted}, as in mCRL2"))
            });
        }
        transitions.push((source?, alphabet.intern(sorted.as_deref().unwrap_or(label)), target?));
        meter.work(1)?;
    }
    let (declared, found) = (heading.transitions, transitions.len() as u64);
    if declared != found {
        let hint = if found < declared { "; is the file cut off?" } else { "" };
        let cause = format!("{declared} transitions are declared, but {found} follow{hint}");
        return Err(Error::new(heading.line, cause));
    }
    let numbers = heading.numbers_in_use(&transitions);
    meter.states(numbers.len())?;
    let mut automaton = assemble(alphabet, heading.initial, transitions, &numbers);
    automaton.warnings.extend(reordered);
    let (usual, warning) = clues.assume();
    if silent.is_empty() {
        automaton.silence(|label| label == usual);
        automaton.warnings.extend(warning);
    } else if !silent.iter().any(|label| label == usual) && tick != Some(usual) {
        let cause = format!("`{usual}` is visible, since it is not among the silent labels given");
        automaton.warnings.extend(clues.tau.or(clues.bare_i).map(|line| Warning::new(line, cause)));
    }
    Ok(automaton)
}

/// mCRL2 takes `b|a(1)` and `a(1)|b` for one multi-action. This is the sorted form of a label that
/// is a multi-action out of order.
pub(crate) fn sort_multi_action(label: &str) -> Option<String> {
    if !label.contains('|') {
        return None;
    }
    let mut depth = 0isize;
    let is_outer_bar = |character| {
        depth += isize::from(character == '(') - isize::from(character == ')');
        character == '|' && depth == 0
    };
    let mut actions: Vec<&str> = label.split(is_outer_bar).collect();
    let is_action = |action: &&str| {
        let name = action.split('(').next().unwrap_or_default();
        name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
            && name.chars().all(|it| it.is_ascii_alphanumeric() || "_'".contains(it))
    };
    if depth != 0 || actions.is_sorted() || !actions.iter().all(is_action) {
        return None;
    }
    actions.sort_unstable();
    Some(actions.join("|"))
}

type Transition = (u32, Symbol, u32);

struct Heading {
    line: usize,
    initial: u32,
    transitions: u64,
    states: u64,
}

impl Heading {
    fn read(line: Line) -> Result<Self, Error> {
        let fields = line.text.strip_prefix("des").and_then(|rest| triple(rest.trim_start()));
        let [initial, transitions, states] = fields.ok_or_else(|| line.expected(HEADING))?;
        let (Ok(transitions), Ok(states)) = (transitions.parse(), states.parse()) else {
            return Err(line.expected(HEADING));
        };
        Ok(Self { line: line.number, initial: state(initial, states, line)?, transitions, states })
    }

    /// All states, in order; but if there are more than the file could mention, those that it does.
    fn numbers_in_use(&self, transitions: &[Transition]) -> Vec<u32> {
        if self.states <= 2 * self.transitions + 1024 {
            return (0..=u32::MAX).take(self.states as usize).collect();
        }
        let ends = transitions.iter().flat_map(|&(source, _, target)| [source, target]);
        let mut numbers: Vec<u32> = ends.chain([self.initial]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }
}

fn assemble(
    alphabet: Alphabet,
    initial: u32,
    transitions: Vec<Transition>,
    numbers: &[u32],
) -> Automaton {
    let id = |number: u32| match numbers.get(number as usize) {
        Some(&same) if same == number => StateId::new(number as usize),
        _ => StateId::new(numbers.partition_point(|&other| other < number)),
    };
    let mut nfa = NfaBuilder::new();
    nfa.add_initial(id(initial));
    for (source, label, target) in transitions {
        nfa.add_edge(id(source), label, id(target));
    }
    let nfa = nfa.build().with_accepting((0..numbers.len()).map(StateId::new).collect());
    Automaton::named(alphabet, nfa, numbers.iter().map(u32::to_string).collect())
}

/// The parts of `(a, b, c)`, of which the middle one may hold anything.
fn triple(text: &str) -> Option<[&str; 3]> {
    let (first, rest) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let (middle, last) = rest.rsplit_once(',')?;
    Some([first, middle, last].map(str::trim))
}

fn unquote<'a>(label: &'a str, line: Line) -> Result<&'a str, Error> {
    match label.strip_prefix('"') {
        Some(rest) => rest.strip_suffix('"').ok_or_else(|| line.expected(TRANSITION)),
        None if label.is_empty() => Err(line.expected(TRANSITION)),
        None => Ok(label),
    }
}

fn state(field: &str, states: u64, line: Line) -> Result<u32, Error> {
    let cause = match field.parse::<u64>() {
        Ok(number) if number >= states => {
            format!("state {number} is not declared: there are {states} states, numbered from 0")
        }
        Ok(number) => match u32::try_from(number) {
            Ok(number) => return Ok(number),
            Err(_) => format!("state {number} is over the limit of {}", u32::MAX),
        },
        Err(_) if field.contains('/') => {
            format!("{} is a probability distribution; only states are supported", shown(field))
        }
        Err(_) => format!("{} should be the number of a state", shown(field)),
    };
    Err(line.error(cause))
}

/// The first line with each label that may be silent. mCRL2 quotes every label, and may well have
/// an action `i`. CADP writes its `i` bare.
#[derive(Default)]
struct Clues {
    tau: Option<usize>,
    bare_i: Option<usize>,
    quoted_i: Option<usize>,
}

impl Clues {
    fn note(&mut self, label: &str, line: usize) {
        let clue = match label {
            "tau" | "\"tau\"" => &mut self.tau,
            "i" => &mut self.bare_i,
            "\"i\"" => &mut self.quoted_i,
            _ => return,
        };
        clue.get_or_insert(line);
    }

    fn assume(&self) -> (&'static str, Option<Warning>) {
        let warn = |line, cause| Some(Warning::new(line, cause));
        match (self.tau, self.bare_i, self.bare_i.or(self.quoted_i)) {
            (None, Some(line), _) => ("i", warn(line, "`i` is assumed to be silent, as in CADP")),
            (_, _, Some(line)) => {
                ("tau", warn(line, "`tau` is assumed to be silent, as in mCRL2, so `i` is visible"))
            }
            (Some(line), ..) => ("tau", warn(line, "`tau` is assumed to be silent, as in mCRL2")),
            (None, ..) => ("tau", None),
        }
    }
}
