//! The question that a user asks.

mod exact_time;
mod secrets;

use std::sync::Arc;

use exact_time::ExactTime;
use secrets::Secrets;
use timeveil_automata::{
    Budget, Dfa, Limit, Notion, Plant, Secret, StateSet, Stop, Symbol, Transducer,
};

use crate::check::persistence::{self, Extent};
use crate::check::{Exposure, Search};
use crate::exact::{Layout, ensure_countable};
use crate::explain::{knowledge, nearest, safe};
use crate::modular::{self, Question};
use crate::{Knowledge, Leak, OutputTiming, Step, StepId, Undecided, Urgency, Verdict, View};

/// A plant, what is secret about it, and what the attacker sees.
///
/// The plant is explored on demand, and what one call explores is kept for the next. Every method
/// that returns a [`Stop`] does so when a limit is hit, or with [`Limit::IllPosed`] when the problem
/// has no answer: a secret names a state that the plant lacks, time can stop, or two of the
/// options do not go together. The [crate's page](crate) has an example.
#[derive(Debug)]
pub struct Problem {
    plant: Plant,
    secrets: Secrets,
    attacker: Transducer,
    horizon: Option<usize>,
    notion: Notion,
    is_persistent: bool,
    exact: Option<ExactTime>,
    buckets: Option<u32>,
    uses_product: bool,
}

impl Problem {
    /// The secrets and the attacker use the plant's alphabet.
    pub fn new(
        plant: Plant,
        secrets: impl IntoIterator<Item = Secret>,
        attacker: Transducer,
    ) -> Problem {
        let secrets = Secrets::new(secrets);
        Problem {
            plant,
            secrets,
            attacker,
            horizon: None,
            notion: Notion::default(),
            is_persistent: false,
            exact: None,
            buckets: None,
            uses_product: true,
        }
    }

    /// Strong nondeterministic non-interference: can an attacker who sees all but the `high`
    /// actions tell that one of them happened?
    pub fn snni(plant: Plant, high: &[Symbol]) -> Problem {
        let hide = |action| if high.contains(&action) { Symbol::SILENT } else { action };
        let attacker = Transducer::from_fn(plant.alphabet(), hide);
        Problem::detection(plant, attacker, high)
    }

    /// Can `observer` ever be sure that one of `actions` happened? It can if the check finds a leak.
    pub fn detection(plant: Plant, observer: Transducer, actions: &[Symbol]) -> Problem {
        let secret = Secret::containing(plant.alphabet(), actions);
        Problem::new(plant, [secret], observer)
    }

    /// Sets the points of a run that the attacker asks about. A notion about the past exempts no
    /// observation, and replaces persistence.
    #[must_use]
    pub fn with_notion(mut self, notion: Notion) -> Problem {
        self.is_persistent &= notion == Notion::CurrentState;
        self.notion = notion;
        self
    }

    /// Asks that every reachable state be opaque as a plant of its own, with the secrets and the
    /// attacker started afresh. It replaces a notion about the past.
    #[must_use]
    pub fn with_persistence(mut self, is_persistent: bool) -> Problem {
        self.notion = if is_persistent { Notion::CurrentState } else { self.notion };
        self.is_persistent = is_persistent;
        self
    }

    /// Also asks that all these cases give the same observations: each is a secret
    /// [against](Secret::against) each other one.
    #[must_use]
    pub fn with_alike(mut self, cases: &[Secret]) -> Problem {
        self.secrets.add_alike(cases);
        self.exact = self.exact.map(|exact| ExactTime::new(exact.urgency));
        self
    }

    /// Makes durations mean what they say. The environment starts `inputs` whenever it likes. Any
    /// other action goes as soon as it is ready, so that no run can dawdle and pass for a slower one.
    ///
    /// It goes with neither persistence nor a notion about the past.
    #[must_use]
    pub fn with_exact_time(mut self, inputs: &[Symbol]) -> Problem {
        self.exact = Some(ExactTime::new(Urgency::new(self.plant.alphabet(), inputs)));
        self
    }

    /// Also asks that no output have more than this many [moments](OutputTiming::buckets), which must be
    /// at least 1. It needs exact time.
    #[must_use]
    pub fn with_buckets(mut self, most: impl Into<Option<u32>>) -> Problem {
        self.buckets = most.into();
        self
    }

    /// Whether durations mean what they say.
    pub fn has_exact_time(&self) -> bool {
        self.exact.is_some()
    }

    /// The most moments that an output may have, if that is asked.
    pub fn buckets(&self) -> Option<u32> {
        self.buckets
    }

    /// The points of a run that the attacker asks about.
    pub fn notion(&self) -> Notion {
        self.notion
    }

    /// Whether every reachable state must be opaque.
    pub fn is_persistent(&self) -> bool {
        self.is_persistent
    }

    /// Looks only for leaks with at most this many observed symbols.
    #[must_use]
    pub fn with_horizon(mut self, symbols: usize) -> Problem {
        self.horizon = Some(symbols);
        self
    }

    /// Has a check go by the plant's components however small their product is, to test that way.
    #[doc(hidden)]
    #[must_use]
    pub fn without_product(mut self) -> Problem {
        self.uses_product = false;
        self
    }

    /// The plant.
    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    /// The plant, to explore it.
    pub fn plant_mut(&mut self) -> &mut Plant {
        &mut self.plant
    }

    /// The secrets. Cases that must look alike are here as one secret for each ordered pair.
    pub fn secrets(&self) -> &[Secret] {
        self.secrets.all()
    }

    /// The secrets and those that they are against, each on its own. In a problem with neither
    /// `against` nor `alike`, these are the secrets.
    pub fn cases(&self) -> Vec<Secret> {
        self.secrets.cases()
    }

    /// What the attacker sees.
    pub fn attacker(&self) -> &Transducer {
        &self.attacker
    }

    /// Proves every secret opaque, or finds a leak whose observation is as short as any. Too many
    /// buckets are a leak too.
    pub fn check(&mut self, budget: &Budget) -> Verdict {
        let verdict = self.decide(budget);
        let Verdict::Leak(leak) = verdict else { return verdict };
        let untimed = self.plant.alphabet().tick().map(|tick| self.attacker.ignoring(tick));
        let timing_attack = match untimed.map(|attacker| self.search(Some(&attacker), budget)) {
            Some(Verdict::Opaque(_)) => Some(true),
            Some(Verdict::Leak(_)) | None => Some(false),
            Some(Verdict::Unknown(bug)) if bug.stop.limit() == Limit::SelfCheck => {
                return Verdict::Unknown(bug);
            }
            Some(Verdict::Unknown(_)) => None,
        };
        Verdict::Leak(Leak { timing_attack, ..leak })
    }

    /// [`Problem::check`], without the second check that tells a timing attack.
    #[doc(hidden)]
    pub fn decide(&mut self, budget: &Budget) -> Verdict {
        let decided = self.ensure_compatible().and_then(|()| {
            let verdict = self.search(None, budget);
            let Some(exact) = &mut self.exact else { return Ok(verdict) };
            let (plant, secrets) = (&mut self.plant, &self.secrets);
            exact.conclude(verdict, plant, secrets, &self.attacker, self.buckets, budget)
        });
        decided.unwrap_or_else(|stop| Verdict::Unknown(Undecided { stop, horizon: None }))
    }

    /// When the outputs come. `None` without exact time, and for an attacker who looks ahead or
    /// confuses the tick with an action.
    ///
    /// ```
    /// use timeveil_opacity::automata::{Budget, Plant, Transducer};
    /// use timeveil_opacity::Problem;
    ///
    /// // The reply comes at once, or after one tick.
    /// let plant = Plant::builder("idle")
    ///     .with_tick("t")
    ///     .with_transitions([("idle", "t", "idle"), ("ready", "reply", "idle")])
    ///     .with_transitions([("idle", "ask", "ready"), ("idle", "ask", "busy")])
    ///     .with_transitions([("busy", "t", "ready")])
    ///     .build();
    /// let inputs = Vec::from_iter(plant.alphabet().symbol("ask"));
    /// let attacker = Transducer::identity(plant.alphabet());
    /// let mut problem = Problem::new(plant, [], attacker).with_exact_time(&inputs);
    ///
    /// let timing = problem.timing(&Budget::new())?.expect("the attacker has a clock");
    /// assert_eq!(timing.buckets(), Some(2));
    /// assert_eq!(timing.outputs()[0].ticks(), [0..=1]);
    /// # Ok::<(), timeveil_opacity::automata::Stop>(())
    /// ```
    pub fn timing(&mut self, budget: &Budget) -> Result<Option<OutputTiming>, Stop> {
        let Some(exact) = &mut self.exact else { return Ok(None) };
        exact.timing(&mut self.plant, &self.secrets, &self.attacker, budget)
    }

    /// Under exact time, whether a secret holds at times, but never when an output is sent. It then
    /// protects nothing about the outputs, which is seldom what was meant.
    #[doc(hidden)]
    pub fn misses_outputs(&mut self, case: &Secret, budget: &Budget) -> Result<bool, Stop> {
        let (plant, _, Exposure { attacker, urgency, .. }) = self.parts(budget);
        let Some(urgency) = urgency else { return Ok(false) };
        let view = View::of_whole(plant, case, attacker, Some(urgency), budget)?;
        let mut outputs = view.nfa().transitions().filter(|(_, edge)| {
            let step = StepId::of(edge.symbol);
            urgency.is_urgent(view.action(step)) && !view.shown(step).is_silent()
        });
        Ok(!view.holds.is_empty() && !outputs.any(|(_, edge)| view.holds.contains(edge.target)))
    }

    /// The actions of the initial states that the attacker sees. For a problem without exact time,
    /// they are the best guess at its inputs.
    pub fn likely_inputs(&mut self, budget: &Budget) -> Result<Vec<Symbol>, Stop> {
        let last = self.plant.nfa().initial().last().map_or(0, |state| state.index());
        self.plant.explore_up_to(last + 1, budget)?;
        let (nfa, attacker) = (self.plant.nfa(), &self.attacker);
        let mut actions = nfa.symbols_from(nfa.initial().iter().copied());
        actions.retain(|&action| {
            let mut moves = attacker.initial().iter().flat_map(|&it| attacker.moves(it, action));
            Some(action) != self.plant.alphabet().tick() && moves.any(|it| !it.output.is_silent())
        });
        Ok(actions)
    }

    /// A leak that the problem would have under exact time with these inputs. If it is opaque as
    /// it stands, that verdict then rests on fast runs dawdling.
    pub fn leak_under_exact_time(
        &mut self,
        inputs: &[Symbol],
        budget: &Budget,
    ) -> Result<Option<Leak>, Stop> {
        let urgency = Urgency::new(self.plant.alphabet(), inputs);
        urgency.ensure_time_passes(&self.plant)?;
        let stated = self.exact.replace(ExactTime::new(urgency));
        let verdict = self.decide(budget);
        self.exact = stated;
        match verdict {
            Verdict::Opaque(_) => Ok(None),
            Verdict::Leak(leak) => Ok(Some(leak)),
            Verdict::Unknown(undecided) => Err(undecided.stop),
        }
    }

    /// What the attacker knows after each prefix of `trace`, from the empty one, about each of the
    /// [cases](Problem::cases). It is always about the present, whatever the notion. The plant is
    /// explored as far as needed.
    pub fn knowledge(
        &mut self,
        trace: &[Symbol],
        budget: &Budget,
    ) -> Result<Vec<Vec<Knowledge>>, Stop> {
        self.knowledge_about(&self.cases(), trace, &|_| true, budget)
    }

    /// The same for some cases, with the possible states only after the lengths that `is_detailed`.
    #[doc(hidden)]
    pub fn knowledge_about(
        &mut self,
        cases: &[Secret],
        trace: &[Symbol],
        is_detailed: &dyn Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Vec<Knowledge>>, Stop> {
        let (plant, _, exposure) = self.parts(budget);
        knowledge::table(&exposure, plant, cases, trace, is_detailed)
    }

    /// The actions that can follow `trace`, in order. `None` if it is no trace of the plant.
    pub fn offers(
        &mut self,
        trace: &[Symbol],
        budget: &Budget,
    ) -> Result<Option<Vec<Symbol>>, Stop> {
        let (plant, _, exposure) = self.parts(budget);
        knowledge::offers(plant, exposure.urgency, trace, budget)
    }

    /// An innocent run that looks most like a leak of this problem: if possible, one that differs in
    /// its ticks alone. `None` if a bounded search finds no innocent run.
    pub fn nearest_innocent(
        &mut self,
        leak: &Leak,
        budget: &Budget,
    ) -> Result<Option<Vec<Step>>, Stop> {
        let (plant, secrets, exposure) = self.parts(budget);
        let is_leaked = |secret: &&Secret| {
            secret.name() == leak.secret() && secret.cover().map(Secret::name) == leak.against()
        };
        match secrets.all().iter().find(is_leaked) {
            Some(secret) => nearest::innocent_run(&exposure, plant, secret, leak),
            None => Ok(None),
        }
    }

    /// Explores the whole plant, and finds the states that are not opaque as plants of their own.
    pub fn leaking_states(&mut self, budget: &Budget) -> Result<StateSet, Stop> {
        let (plant, secrets, exposure) = self.parts(budget);
        plant.explore(budget)?;
        let exposure = Exposure { notion: Notion::CurrentState, ..exposure };
        let mut states = StateSet::new();
        for secret in secrets.decisive() {
            let leaking = persistence::leaking_states(&exposure, plant, secret, Extent::All)?;
            leaking.stop.map_or(Ok(()), Err)?;
            states.extend(leaking.states.iter());
        }
        Ok(states)
    }

    /// The least automaton of K, the safe traces, which need not be closed under prefixes. With
    /// persistence, a safe trace also leads to opaque states only. A notion about the past is ignored.
    pub fn safe_traces(&mut self, budget: &Budget) -> Result<Dfa, Stop> {
        let leaking =
            if self.is_persistent { self.leaking_states(budget)? } else { StateSet::new() };
        let views = self.views(budget)?;
        let traces = self.plant.explore(budget)?;
        match &self.exact {
            Some(exact) => safe::safe_traces(&exact.urgency.apply(traces), &views, leaking, budget),
            None => safe::safe_traces(traces, &views, leaking, budget),
        }
    }

    /// Explores the whole plant, and fails if the secrets or the attacker do not fit it.
    #[doc(hidden)]
    pub fn ensure_posed(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.ensure_compatible()?;
        let (plant, secrets, Exposure { attacker, .. }) = self.parts(budget);
        plant.explore(budget)?;
        secrets.all().iter().try_for_each(|secret| crate::view::ensure_named(secret, plant))?;
        crate::view::ensure_total(attacker, plant, budget)
    }

    /// The view of the whole plant for each secret.
    #[doc(hidden)]
    pub fn views(&mut self, budget: &Budget) -> Result<Vec<View>, Stop> {
        self.ensure_compatible()?;
        let (plant, secrets, Exposure { attacker, urgency, .. }) = self.parts(budget);
        let view = |secret| View::of_whole(plant, secret, attacker, urgency, budget);
        secrets.all().iter().map(view).collect()
    }

    /// The whole plant, laid out for exact time: with the problem's own inputs if it has exact
    /// time, and otherwise with `guessed`.
    #[doc(hidden)]
    pub fn layout(&mut self, guessed: &[Symbol], budget: &Budget) -> Result<Arc<Layout>, Stop> {
        self.ensure_compatible()?;
        let mut guess = ExactTime::new(Urgency::new(self.plant.alphabet(), guessed));
        let exact = self.exact.as_mut().unwrap_or(&mut guess);
        let layout = exact.layout(&mut self.plant, &self.secrets, &self.attacker, budget)?;
        ensure_countable(&self.plant, &self.attacker, self.buckets)?;
        Ok(layout)
    }

    fn ensure_compatible(&self) -> Result<(), Stop> {
        let is_about_past = self.notion != Notion::CurrentState;
        let cause = if self.exact.is_some() && self.is_persistent {
            "exact time does not go with persistence"
        } else if self.exact.is_some() && is_about_past {
            "exact time does not go with a notion about the past"
        } else if is_about_past && self.secrets().iter().any(|it| it.cover().is_some()) {
            "`against` and `alike` do not go with a notion about the past"
        } else if self.exact.is_none() && self.buckets.is_some() {
            "buckets need exact time"
        } else {
            return Ok(());
        };
        Err(Stop::new(Limit::IllPosed, "posing the problem").with_cause(cause))
    }

    /// The plant, apart from what only reads it.
    fn parts<'a>(&'a mut self, budget: &'a Budget) -> (&'a mut Plant, &'a Secrets, Exposure<'a>) {
        let urgency = self.exact.as_ref().map(|exact| &exact.urgency);
        let exposure = Exposure { attacker: &self.attacker, notion: self.notion, urgency, budget };
        (&mut self.plant, &self.secrets, exposure)
    }

    fn search(&mut self, untimed: Option<&Transducer>, budget: &Budget) -> Verdict {
        let Problem { horizon, is_persistent, uses_product, .. } = *self;
        let (plant, secrets, exposure) = self.parts(budget);
        let (attacker, is_refinement) = (untimed.unwrap_or(exposure.attacker), untimed.is_some());
        let secrets: Vec<&Secret> = secrets.decisive().collect();
        let on_product = |plant: &mut Plant, budget: &Budget| {
            let exposure = Exposure { attacker, budget, ..exposure };
            let starts = plant.nfa().initial().to_vec();
            let search = Search { secrets: secrets.clone(), horizon, is_refinement, budget };
            search.run(plant, |plant, secret, length| match is_persistent {
                true => persistence::examine_all(&exposure, plant, secret, length),
                false => exposure.examine(plant, &starts, secret, length),
            })
        };
        if is_persistent || exposure.notion != Notion::CurrentState || exposure.urgency.is_some() {
            return on_product(plant, budget);
        }
        let question =
            Question { secrets: secrets.clone(), attacker, horizon, is_refinement, uses_product };
        modular::decide(plant, &question, budget, on_product)
    }
}
