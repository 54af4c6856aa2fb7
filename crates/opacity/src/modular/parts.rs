//! A question in terms of a plant's parts, and the verdict that the search makes of it.

use timeveil_automata::network::{Decomposition, Effort, Size, Unprioritized, Wanted};
use timeveil_automata::{
    Alphabet, Budget, ErrorKind, Limit, Plant, Secret, Stop, Symbol, Transducer,
};

use super::cases::{Cases, Exposed};
use super::conditions::Resolved;
use super::reduce::Reducer;
use super::search::{Outcome, search};
use super::wiring::Sight;
use crate::verdict::self_check;
use crate::{Leak, Proof, Step, Undecided, Verdict};

/// A question about the present, for an attacker who may be static.
pub(crate) struct Question<'a> {
    pub secrets: Vec<&'a Secret>,
    pub attacker: &'a Transducer,
    pub horizon: Option<usize>,
    /// Whether only the kind of the verdict matters.
    pub is_refinement: bool,
    /// Whether to begin with the product, and come back to it. Only tests do without.
    pub uses_product: bool,
}

pub(super) fn unknown(stop: Stop) -> Verdict {
    Verdict::Unknown(Undecided { stop, horizon: None })
}

pub(super) struct Parts<'a> {
    question: &'a Question<'a>,
    decomposition: Box<dyn Decomposition>,
    plain: Unprioritized,
    outputs: Vec<Symbol>,
    secrets: Vec<Resolved<'a>>,
    /// The size of the product, if that was quick to tell.
    pub size: Option<Size>,
    /// What an attempt may take while the product may be small.
    pub trial: usize,
    reducer: Reducer,
}

impl<'a> Parts<'a> {
    /// `None` if the plant or a secret does not come apart, or a limit is hit.
    pub fn new(
        plant: &Plant,
        question: &'a Question<'a>,
        outputs: Vec<Symbol>,
        budget: &Budget,
    ) -> Option<Parts<'a>> {
        let (mut decomposition, mut effort) =
            (plant.composite()?.decompose(budget)?, Effort::new(budget));
        let plain = Unprioritized::new(decomposition.network(), &mut effort).ok()?;
        let mut states = |secret: Option<&Secret>| {
            let Some(names) = secret.and_then(Secret::states) else { return Some(Vec::new()) };
            let cubes = decomposition
                .states_named(names)
                .filter(|_| plant.unknown_name(names).is_none())?;
            Some(
                cubes.iter().filter(|cube| !cube.is_empty()).map(|cube| plain.lift(cube)).collect(),
            )
        };
        let resolve = |&secret: &&'a Secret| {
            let resolved = Resolved {
                secret,
                states: states(Some(secret))?,
                cover_states: states(secret.cover())?,
            };
            Some(resolved).filter(Resolved::is_separable)
        };
        let secrets = question.secrets.iter().map(resolve).collect::<Option<_>>()?;
        let trial = plain.network().trial();
        let size = plain.network().size(budget.max_plant_states(), &mut effort.share(trial)).ok();
        let size = size.filter(|&size| size == Size::Beyond || decomposition.counts_exactly());
        Some(Parts {
            question,
            decomposition,
            plain,
            outputs,
            secrets,
            size,
            trial,
            reducer: Reducer::default(),
        })
    }

    pub fn decide(&mut self, plant: &mut Plant, allowance: usize, budget: &Budget) -> Verdict {
        let (mut effort, question) = (Effort::new(budget).share(allowance), self.question);
        let sight = Sight::new(self.plain.network(), &self.outputs);
        let Outcome { leak, floor, stop } =
            match Cases::new(&sight, &self.secrets, &self.reducer, &mut effort) {
                Ok(cases) => search(cases, !question.is_refinement, &mut effort),
                Err(stop) => return unknown(stop),
            };
        if let Some(bug) = stop.clone().filter(|stop| stop.kind() == ErrorKind::Bug) {
            return unknown(bug);
        }
        let most = question.horizon.unwrap_or(usize::MAX);
        match leak.filter(|leak| leak.length <= most) {
            Some(exposed) => {
                let vacuous = self.vacuous(&sight, Some(exposed.secret), budget);
                let Some(leak) = self.witness(&exposed, plant.alphabet()) else {
                    return unknown(self_check());
                };
                Verdict::Leak(Leak { is_shortest: exposed.length <= floor, vacuous, ..leak })
            }
            None if floor == usize::MAX => {
                let vacuous = self.vacuous(&sight, None, budget);
                Verdict::Opaque(Proof { vacuous, ..self.count(plant, budget) })
            }
            None => {
                let horizon =
                    (floor > most).then(|| Stop::new(Limit::Horizon(most), "looking for a leak"));
                let stop = horizon.or(stop).unwrap_or_else(|| effort.exhausted());
                Verdict::Unknown(Undecided {
                    stop,
                    horizon: floor.checked_sub(1).map(|it| it.min(most)),
                })
            }
        }
    }

    /// The secrets but the `leaked` one that are known to hold nowhere.
    fn vacuous(&self, sight: &Sight<'_>, leaked: Option<usize>, budget: &Budget) -> Vec<String> {
        let (mut effort, mut names) = (Effort::new(budget).share(self.trial * 4), Vec::new());
        let others = self.secrets.iter().enumerate().filter(|(at, _)| Some(*at) != leaked);
        for (_, resolved) in others.filter(|_| !self.question.is_refinement) {
            let Ok(goals) = resolved.holding(sight, &mut effort) else { break };
            let survey = sight.network.survey(&goals, Wanted::Any, &|_| true, &mut effort);
            let name = resolved.secret.name().to_owned();
            if survey.findings.iter().all(|it| it.is_unreachable()) && !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// A proof with the size of the plant. If the parts could not tell it, the plant is explored for it.
    fn count(&self, plant: &mut Plant, budget: &Budget) -> Proof {
        let (plant_states, is_counted) = match self.size {
            Some(Size::Exactly(states)) => (states, true),
            Some(Size::Beyond) => (budget.max_plant_states(), false),
            None => {
                let is_counted = !self.question.is_refinement && plant.explore(budget).is_ok();
                (plant.nfa().state_count(), is_counted)
            }
        };
        Proof { plant_states, is_counted, vacuous: Vec::new() }
    }

    /// The leak, if its run can be replayed on the parts as they were given, and is secret.
    fn witness(&mut self, exposed: &Exposed, alphabet: &Alphabet) -> Option<Leak> {
        let (network, run) = (self.decomposition.network(), self.plain.lower(&exposed.run));
        let states = network.replay(&run)?;
        let actions = run.events().map(|event| network.action(event));
        let trace: Vec<Symbol> = actions.filter(|action| !action.is_silent()).collect();
        let Resolved { secret, states: cubes, .. } = &self.secrets[exposed.secret];
        let holds = match secret.traces() {
            Some(dfa) => dfa.accepts(&trace) && exposed.length > 0,
            None => cubes.iter().any(|cube| cube.contains(|part| states[part])),
        };
        let shown = self.question.attacker.align(&trace).filter(|_| holds)?;
        let steps =
            trace.into_iter().zip(shown).map(|(action, seen)| Step::new(alphabet, action, seen));
        Some(Leak {
            against: secret.cover().map(|cover| cover.name().to_owned()),
            secret_state: secret.states().map(|_| self.decomposition.describe(&states)),
            secret_parts: self
                .decomposition
                .parts_named(&states, secret.states().unwrap_or_default()),
            ..Leak::new(secret.name(), steps.collect())
        })
    }
}
