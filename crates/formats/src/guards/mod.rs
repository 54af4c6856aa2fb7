//! Transitions that are labelled with formulae over bits, as in Mata's `@NFA-bits`.
//!
//! Thirty bits have too many assignments to give each an event. Instead the assignments are split
//! into *letters*: those that no guard tells apart are one letter. An automaton keeps what its
//! letters stand for, so that several automata can be brought to one split later.

mod diagram;
mod formula;
mod split;

use std::collections::BTreeSet;
use std::sync::Arc;

use timeveil_automata::{Alphabet, Budget, Limit, Meter, Nfa, NfaBuilder, Stop, Symbol};

use self::diagram::{Cube, Diagram, Node, STAGE, Steps, Variable};
pub(crate) use self::formula::{Formula, Word};
use self::split::{Split, split};
use crate::error::shown;
use crate::{Automaton, Error};

/// The work on diagrams recurses once for each variable.
pub(crate) const MOST_VARIABLES: usize = 1024;
/// How many transitions the letters of one automaton may add to those of its file.
const MOST_EXTRA_TRANSITIONS: usize = 1 << 25;
/// A letter of more cubes than this is named by its first, and [`AND_OTHERS`].
const MOST_CUBES_IN_NAME: usize = 3;
const AND_OTHERS: &str = "|...";

/// What each event of an automaton stands for.
#[derive(Clone, Debug)]
pub(crate) struct Letters {
    /// In the order of the diagram.
    variables: Vec<String>,
    diagram: Arc<Diagram>,
    nodes: Vec<Node>,
}

impl Letters {
    pub(crate) fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The letter as a formula, unless that has more than `most` cubes.
    pub(crate) fn formula(&self, letter: Symbol, most: usize) -> Option<String> {
        let cubes = self.diagram.cubes(self.nodes[letter.index()], most + 1);
        let spelt = cubes.iter().map(|cube| self.spell(cube, " & ", "\\true"));
        (cubes.len() <= most).then(|| spelt.collect::<Vec<_>>().join(" | "))
    }

    /// Drops the letters that have left the alphabet.
    pub(crate) fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        let kept = self.nodes.iter().enumerate().filter(|&(index, _)| is_kept(index));
        self.nodes = kept.map(|(_, &node)| node).collect();
    }

    /// Letters are disjoint, so their names differ. They have no blanks, to be one word in a trace.
    fn name(&self, node: Node) -> String {
        let cubes = self.diagram.cubes(node, MOST_CUBES_IN_NAME + 1);
        let spelt: Vec<_> = cubes.iter().map(|cube| self.spell(cube, "&", "true")).collect();
        if spelt.len() > MOST_CUBES_IN_NAME {
            format!("{}{AND_OTHERS}", spelt[0])
        } else {
            spelt.join("|")
        }
    }

    fn spell(&self, cube: &Cube, and: &str, empty: &str) -> String {
        let literal = |&(variable, value): &(Variable, bool)| {
            format!("{}{}", if value { "" } else { "!" }, self.variables[variable as usize])
        };
        let literals: Vec<_> = cube.iter().map(literal).collect();
        if literals.is_empty() { empty.to_owned() } else { literals.join(and) }
    }
}

/// Some guards, split into letters.
pub(crate) struct Lettering {
    letters: Letters,
    alphabet: Alphabet,
    of_guard: Vec<Vec<Symbol>>,
}

impl Lettering {
    /// `names` are those that the formulae refer to by number.
    pub(crate) fn of_formulae(
        names: &[String],
        formulae: &[Formula],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut meter = budget.meter(STAGE);
        let steps = &mut Steps::new(&mut meter, formulae.iter().map(Formula::len).sum());
        let (variables, mut diagram) = (in_order(names), Diagram::new());
        let order = places(names, &variables);
        let guards = formulae.iter().map(|formula| formula.build(&mut diagram, &order, steps));
        let guards = guards.collect::<Result<Vec<_>, _>>()?;
        Self::new(variables, diagram, &guards, steps)
    }

    /// The guards are the letters of all the parts, one part after another.
    fn of_letters(parts: &[&Letters], meter: &mut Meter) -> Result<Self, Error> {
        let variables = in_order(parts.iter().flat_map(|part| &part.variables));
        if variables.len() > MOST_VARIABLES {
            let cause = format!("the guards are over the limit of {MOST_VARIABLES} variables");
            return Err(Error::general(cause));
        }
        let (mut diagram, mut guards) = (Diagram::new(), Vec::new());
        for part in parts {
            let order = places(&part.variables, &variables);
            guards.extend(diagram.import(&part.diagram, &part.nodes, |it| order[it as usize]));
            meter.work(part.diagram.len())?;
        }
        let steps = &mut Steps::new(meter, guards.len() * variables.len());
        Ok(Self::new(variables, diagram, &guards, steps)?)
    }

    fn new(
        variables: Vec<String>,
        mut scratch: Diagram,
        guards: &[Node],
        steps: &mut Steps,
    ) -> Result<Self, Stop> {
        let Split { letters, of_guard } = split(&mut scratch, guards, steps)?;
        let mut diagram = Diagram::new();
        let nodes = diagram.import(&scratch, &letters, |variable| variable);
        let letters = Letters { variables, diagram: Arc::new(diagram), nodes };
        let mut alphabet = Alphabet::new();
        for &node in &letters.nodes {
            let name = letters.name(node);
            steps.take(name.len() / 8)?;
            alphabet.intern(&name);
        }
        Ok(Self { letters, alphabet, of_guard })
    }

    /// Gives `automaton`, whose event `n` is guard `first + n`, a transition for each letter.
    pub(crate) fn apply(
        &self,
        automaton: &mut Automaton,
        first: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        automaton.nfa = self.expand(&automaton.nfa, first, budget.meter(STAGE))?;
        let mut flags = vec![None; self.alphabet.len()];
        for (letters, &known) in self.of_guard[first..].iter().zip(&automaton.flags) {
            letters.iter().for_each(|letter| flags[letter.index()] = known);
        }
        automaton.flags = flags;
        automaton.alphabet = self.alphabet.clone();
        automaton.letters = Some(self.letters.clone());
        Ok(())
    }

    fn expand(&self, nfa: &Nfa, first: usize, mut meter: Meter) -> Result<Nfa, Stop> {
        let letters_of = |guard: Symbol| {
            if guard.is_silent() {
                &[Symbol::SILENT]
            } else {
                &self.of_guard[first + guard.index()][..]
            }
        };
        let count: usize = nfa.transitions().map(|(_, edge)| letters_of(edge.symbol).len()).sum();
        if count > nfa.edge_count() + MOST_EXTRA_TRANSITIONS {
            let stop = Stop::new(Limit::Steps(MOST_EXTRA_TRANSITIONS), STAGE);
            return Err(stop.with_cause(format!("the letters make {count} transitions")));
        }
        let mut expanded = NfaBuilder::from(&nfa.filter_map(|_, _| None));
        for (source, edge) in nfa.transitions() {
            let letters = letters_of(edge.symbol);
            for &letter in letters {
                expanded.add_edge(source, letter, edge.target);
            }
            meter.work(letters.len())?;
        }
        Ok(expanded.build())
    }
}

/// `a2` comes before `a10`. The order depends on the names alone, so all automata agree on it.
fn in_order<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let sorted: BTreeSet<_> = names.into_iter().map(|name| rank(name)).collect();
    sorted.into_iter().map(|(_, name)| name.to_owned()).collect()
}

fn rank(name: &str) -> (usize, &str) {
    (name.len(), name)
}

fn places(names: &[String], ordered: &[String]) -> Vec<Variable> {
    let place = |name| ordered.partition_point(|other| rank(other) < rank(name)) as Variable;
    names.iter().map(|name| place(name)).collect()
}

impl Automaton {
    /// Whether the events are letters that stand for formulae over bits, as in `@NFA-bits`. Their
    /// names match those of another automaton only after [`Automaton::share_letters`].
    pub fn has_guards(&self) -> bool {
        self.letters.is_some()
    }

    /// Splits the guards of all these automata into the same letters, so that they can be compared
    /// by the names of their events. It changes nothing if none [has guards](Self::has_guards).
    ///
    /// ```
    /// use timeveil_automata::Budget;
    /// use timeveil_formats::{Automaton, ReadOptions, read};
    ///
    /// let with_guard = |guard| {
    ///     let file = format!("@NFA-bits\n%Initial q0\n%Final q1\nq0 {guard} q1");
    ///     read(file.as_bytes(), &ReadOptions::new())
    /// };
    /// let (mut wide, mut narrow) = (with_guard("a1")?, with_guard("a1 & a2")?);
    /// Automaton::share_letters([&mut wide, &mut narrow], &Budget::new())?;
    ///
    /// let letter = wide.alphabet().symbol("a1&!a2").unwrap();
    /// assert!(wide.nfa().accepts(&[letter]) && !narrow.nfa().accepts(&[letter]));
    /// # Ok::<(), timeveil_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// If one has guards and another has an event that is none of the letters, if a letter is the
    /// tick, or if the budget or the limit on this work runs out. Some of the automata may then have
    /// the new letters already, but each stands for what it did.
    pub fn share_letters<'a>(
        automata: impl IntoIterator<Item = &'a mut Automaton>,
        budget: &Budget,
    ) -> Result<(), Error> {
        let (guarded, plain): (Vec<_>, Vec<_>) =
            automata.into_iter().partition(|automaton| automaton.has_guards());
        if guarded.is_empty() {
            return Ok(());
        }
        if guarded.iter().any(|automaton| automaton.alphabet.tick().is_some()) {
            return Err(Error::general("a letter of `@NFA-bits` cannot be the tick"));
        }
        let parts: Vec<_> = guarded.iter().filter_map(|it| it.letters.as_ref()).collect();
        let lettering = Lettering::of_letters(&parts, &mut budget.meter(STAGE))?;
        for Automaton { alphabet, .. } in plain {
            let is_letter = |name: &str| {
                lettering.alphabet.symbol(name).is_some() && !name.ends_with(AND_OTHERS)
            };
            let mut names = alphabet.symbols().map(|event| alphabet.name(event));
            if let Some(name) = names.find(|name| !is_letter(name)) {
                return Err(Error::general(format!(
                    "one automaton has formulae over bits for labels, and another has the event {}",
                    shown(name)
                )));
            }
        }
        let mut first = 0;
        for automaton in guarded {
            let count = automaton.alphabet.len();
            lettering.apply(automaton, first, budget)?;
            first += count;
        }
        Ok(())
    }
}
