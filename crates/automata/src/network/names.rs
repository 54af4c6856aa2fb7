//! A network whose parts and states have names, and the states that a name stands for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Cube, Decomposition, Effort, Goal, Network, Wanted};
use crate::{Budget, StateId, StateSet};

/// What one part and its states are called.
#[derive(Clone, Debug)]
pub struct PartNames {
    part: String,
    states: Vec<String>,
}

impl PartNames {
    /// `states` has a name for each state of the part.
    pub fn new(part: impl Into<String>, states: Vec<String>) -> PartNames {
        PartNames { part: part.into(), states }
    }
}

#[derive(Debug)]
struct Directory {
    parts: Vec<PartNames>,
    /// The states of parts that `state` or `part:state` stands for.
    locals: FxHashMap<String, Vec<(usize, StateId)>>,
}

/// A network of automata that were given one by one. Clones share the parts and the names.
#[derive(Clone, Debug)]
pub struct NamedNetwork {
    network: Arc<Network>,
    directory: Arc<Directory>,
    groups: FxHashMap<String, Vec<Cube>>,
}

impl NamedNetwork {
    /// `parts` has the names of each part of the network. Namesakes become `lamp~1` and `lamp~2`.
    pub fn new(network: Network, mut parts: Vec<PartNames>) -> NamedNetwork {
        let mut namesakes: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        parts
            .iter()
            .enumerate()
            .for_each(|(at, it)| namesakes.entry(it.part.clone()).or_default().push(at));
        for (name, places) in namesakes.into_iter().filter(|it| it.1.len() > 1) {
            (1..).zip(places).for_each(|(number, at)| parts[at].part = format!("{name}~{number}"));
        }
        let mut locals: FxHashMap<String, Vec<_>> = FxHashMap::default();
        for (number, PartNames { part, states }) in parts.iter().enumerate() {
            for (at, state) in states.iter().enumerate() {
                for name in [format!("{part}:{state}"), state.clone()] {
                    locals.entry(name).or_default().push((number, StateId::new(at)));
                }
            }
        }
        let directory = Arc::new(Directory { parts, locals });
        NamedNetwork { network: Arc::new(network), directory, groups: FxHashMap::default() }
    }

    /// Gives a set of states a name, which comes before any other meaning of it.
    #[must_use]
    pub fn with_group(mut self, name: impl Into<String>, states: Vec<Cube>) -> NamedNetwork {
        self.groups.insert(name.into(), states);
        self
    }

    /// The same names for a network with the same states.
    #[must_use]
    pub fn map_network(self, change: impl FnOnce(Network) -> Network) -> NamedNetwork {
        NamedNetwork { network: Arc::new(change(Arc::unwrap_or_clone(self.network))), ..self }
    }

    /// Whether `name` has the form `(idle,busy)`. Only the product tells whether there is such a state.
    pub fn is_tuple(name: &str) -> bool {
        name.starts_with('(')
    }

    /// The states that a name stands for. `part:state` is a state of one part, `state` is one of
    /// any part that has it, `a&b` is both at once, and `(a,b)` has a state of each part.
    pub fn states_called(&self, name: &str) -> Option<Vec<Cube>> {
        if let Some(group) = self.groups.get(name) {
            return Some(group.clone());
        }
        if let Some(cube) = self.whole_state(name) {
            return Some(vec![cube]);
        }
        if let Some(locals) = self.directory.locals.get(name) {
            let cube = |&(part, state)| Cube::from_iter([(part, StateSet::from_iter([state]))]);
            return Some(locals.iter().map(cube).collect());
        }
        let condition = |name: &str| match self.directory.locals.get(name.trim())?[..] {
            [(part, state)] => Some((part, StateSet::from_iter([state]))),
            _ => None,
        };
        Some(vec![name.split('&').map(condition).collect::<Option<Cube>>()?])
    }

    /// Whether a short search shows that no state of `cubes` can be reached.
    pub fn cannot_reach(&self, cubes: &[Cube], budget: &Budget) -> bool {
        let goals: Vec<Goal> =
            cubes.iter().map(|it| Goal { cube: it.clone(), ..Goal::default() }).collect();
        let mut effort = Effort::new(budget).share(self.network.trial());
        let survey = self.network.survey(&goals, Wanted::Any, &|_| true, &mut effort);
        cubes.iter().zip(survey.findings).all(|(cube, it)| cube.is_empty() || it.is_unreachable())
    }

    /// Where commas in the parts' names leave a choice, each takes the longest of its own that fits.
    fn whole_state(&self, name: &str) -> Option<Cube> {
        let mut rest = name.strip_prefix('(')?.strip_suffix(')')?;
        let (last, mut conditions) = (self.directory.parts.len() - 1, Vec::new());
        for (part, names) in self.directory.parts.iter().enumerate() {
            let after = |state: &str| match rest.strip_prefix(state)? {
                "" if part == last => Some(""),
                after => after.strip_prefix(',').filter(|_| part < last),
            };
            let fitting =
                names.states.iter().enumerate().filter_map(|(at, it)| Some((at, after(it)?)));
            let (state, after) = fitting.min_by_key(|(_, after)| after.len())?;
            conditions.push((part, StateSet::from_iter([StateId::new(state)])));
            rest = after;
        }
        Some(conditions.into_iter().collect())
    }

    /// For a name that stands for nothing: the piece of it that is at fault, and what that could have
    /// been. If it starts with a part's name, those are that part's states.
    pub fn misnomer<'a>(&self, name: &'a str) -> (&'a str, Vec<&str>) {
        let locals = &self.directory.locals;
        let is_faulty = |piece: &&str| locals.get(*piece).is_none_or(|states| states.len() > 1);
        let piece = name.split('&').map(str::trim).find(is_faulty).unwrap_or(name);
        let mut known: Vec<&str> =
            locals.keys().map(String::as_str).filter(|&it| it != piece).collect();
        let part = piece.rfind(':').map_or("", |colon| &piece[..=colon]);
        if locals.contains_key(piece) {
            known.retain(|it| it.strip_suffix(piece).is_some_and(|part| part.ends_with(':')));
        } else if known.iter().any(|it| it.starts_with(part)) {
            known.retain(|it| it.starts_with(part));
        }
        known.sort_unstable();
        (piece, known)
    }

    /// The name of the state whose parts are in the states that `local` gives.
    pub(super) fn tuple(&self, local: impl Fn(usize) -> StateId) -> String {
        let parts = self.directory.parts.iter().enumerate();
        let names: Vec<&str> = parts.map(|(part, it)| &*it.states[local(part).index()]).collect();
        format!("({})", names.join(","))
    }

    /// The states that one of `names` stands for.
    pub(super) fn states_called_any(&self, names: &[String]) -> Vec<Cube> {
        names.iter().filter_map(|name| self.states_called(name)).flatten().collect()
    }
}

impl Decomposition for NamedNetwork {
    fn network(&self) -> &Network {
        &self.network
    }

    fn states_named(&mut self, names: &[String]) -> Option<Vec<Cube>> {
        Some(self.states_called_any(names))
    }

    fn describe(&mut self, states: &[StateId]) -> String {
        self.tuple(|part| states[part])
    }

    fn describe_part(&mut self, part: usize, state: StateId) -> String {
        let names = &self.directory.parts[part];
        format!("{}:{}", names.part, names.states[state.index()])
    }
}
