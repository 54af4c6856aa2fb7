//! The rule of exact time: no tick passes while an action other than an input is ready to go.

use timeveil_automata::{Alphabet, Components, Edge, Limit, Nfa, Plant, StateId, Stop, Symbol};

/// Which actions wait for the environment. All others, and `tau`, are urgent.
#[derive(Clone, Debug)]
pub struct Urgency {
    is_input: Vec<bool>,
    tick: Option<Symbol>,
}

impl Urgency {
    /// The rule for a plant with this alphabet.
    pub fn new(alphabet: &Alphabet, inputs: &[Symbol]) -> Urgency {
        let mut is_input = vec![false; alphabet.len()];
        for input in inputs.iter().filter(|&&input| Some(input) != alphabet.tick()) {
            if let Some(flag) = is_input.get_mut(input.index()) {
                *flag = true;
            }
        }
        Urgency { is_input, tick: alphabet.tick() }
    }

    /// Whether the environment starts this action.
    #[inline]
    pub fn is_input(&self, action: Symbol) -> bool {
        self.is_input.get(action.index()).is_some_and(|&is_input| is_input)
    }

    /// Whether this is the tick.
    #[inline]
    pub fn is_tick(&self, action: Symbol) -> bool {
        Some(action) == self.tick
    }

    /// Whether this action goes as soon as it is ready.
    #[inline]
    pub fn is_urgent(&self, action: Symbol) -> bool {
        !self.is_tick(action) && !self.is_input(action)
    }

    /// The transitions that a state with these can take, if nothing is withheld.
    pub(crate) fn enabled<'a>(
        urgency: Option<&Urgency>,
        edges: &'a [Edge],
    ) -> impl Iterator<Item = Edge> + use<'a> {
        let hurried = urgency.filter(|it| edges.iter().any(|edge| it.is_urgent(edge.symbol)));
        let barred = hurried.and_then(|urgency| urgency.tick);
        edges.iter().copied().filter(move |edge| Some(edge.symbol) != barred)
    }

    /// The same states, without the ticks that an urgent action rules out.
    pub fn apply(&self, nfa: &Nfa) -> Nfa {
        let is_hurried = |state| nfa.edges(state).iter().any(|edge| self.is_urgent(edge.symbol));
        nfa.filter_map(|state, edge| {
            (!self.is_tick(edge.symbol) || !is_hurried(state)).then_some(edge)
        })
    }

    /// Fails, and shows the cycle, if the explored plant can go round one of urgent actions alone.
    pub fn ensure_time_passes(&self, plant: &Plant) -> Result<(), Stop> {
        let nfa = plant.nfa();
        let urgent = |state| nfa.edges(state).iter().filter(|edge| self.is_urgent(edge.symbol));
        let components = Components::new(nfa.state_count(), |state| {
            urgent(StateId::new(state)).map(|edge| edge.target.index())
        });
        let closing_edge = |state: StateId| {
            let component = components.of[state.index()];
            urgent(state).find(|edge| components.of[edge.target.index()] == component)
        };
        let on_cycle = nfa.reachable().iter().find_map(|it| Some((it, *closing_edge(it)?)));
        let Some((state, first)) = on_cycle else { return Ok(()) };

        let hurried = nfa.filter_map(|_, edge| self.is_urgent(edge.symbol).then_some(edge));
        let back = hurried.with_initial([first.target]).shortest_path(|found| found == state);
        let cycle = [first].into_iter().chain(back.into_iter().flat_map(|(_, path)| path));
        let cycle: Vec<Symbol> = cycle.map(|edge| edge.symbol).collect();
        let lead = nfa.shortest_word(|found| found == state).map(|(word, _)| word);
        let spell = |word: &[Symbol]| folded(&plant.alphabet().spell(word));
        let when = match lead.as_deref() {
            None | Some([]) => "from the start".to_owned(),
            Some(word) => format!("after `{}`", spell(word)),
        };
        Err(Stop::new(Limit::IllPosed, "letting time pass").with_cause(format!(
            "time would stop: {when}, the plant can repeat `{}` for ever, with no tick and no \
             input. Put a delay in that cycle, or make one of its actions an input",
            spell(&cycle)
        )))
    }
}

/// A trace as a model would write it, with long runs of one action as `t^9`.
#[doc(hidden)]
pub fn folded(trace: &[String]) -> String {
    let fold = |run: &[String]| {
        if run.len() > 2 { format!("{}^{}", run[0], run.len()) } else { run.join(".") }
    };
    trace.chunk_by(|a, b| a == b).map(fold).collect::<Vec<_>>().join(".")
}
