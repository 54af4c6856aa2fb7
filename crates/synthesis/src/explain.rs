//! Why no supervisor is valid: one play that the plant wins, as traces.

use std::fmt;

use timeveil_automata::{Edge, Nfa, StateId, Stop, Symbol};

use crate::abstraction::Gated;
use crate::demand::Demand;
use crate::game::{Cause, Game};
use crate::gate::{Gate, Letter, Role};
use crate::policy::Policy;
use crate::setting::Setting;
use crate::verify::{Verifier, self_check};
use crate::words::{Ticks, When};
use crate::{Fault, Violation};

/// How the plant forces a failure whatever is withheld.
///
/// Each action of the violation's trace is one that cannot be withheld, or one whose delay had to
/// end. A supervisor that holds out differently meets another such play.
#[derive(Clone, Debug)]
pub struct Impossible {
    releases: Vec<Release>,
    violation: Violation,
    max_delay: Option<u32>,
    pub(crate) size: usize,
}

/// An action that must be released, though no moment for that is good.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Release {
    trace: Vec<String>,
    action: String,
    ticks: u32,
}

impl Release {
    /// A trace after which the action is on offer. The supervisor cannot tell it from the start of
    /// the violation's trace.
    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// The action.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// The ticks for which it is held in this play.
    pub fn ticks(&self) -> u32 {
        self.ticks
    }
}

impl Impossible {
    /// The releases that the supervisor is forced into, in order.
    pub fn releases(&self) -> &[Release] {
        &self.releases
    }

    /// How the play ends.
    pub fn violation(&self) -> &Violation {
        &self.violation
    }
}

impl fmt::Display for Impossible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Release { trace, action, ticks } in &self.releases {
            let within =
                self.max_delay.map(|most| format!(" within {}", Ticks(most))).unwrap_or_default();
            writeln!(
                f,
                "`{action}` is on offer {}, and must be released{within}, but no moment for that is good.",
                When(trace)
            )?;
            match ticks {
                0 => writeln!(f, "Say it is released at once."),
                _ => writeln!(f, "Say it is held for {}.", Ticks(*ticks)),
            }?;
        }
        let lead = if self.releases.is_empty() { "Whatever is withheld," } else { "Then" };
        let safely =
            if self.violation.fault() == &Fault::Blocks { " by any valid way" } else { "" };
        write!(f, "{lead} {}{safely}.", self.violation)
    }
}

/// The letters of a play, with each forced release: its place in them, its demand and its wait.
#[derive(Default)]
struct Play {
    letters: Vec<Symbol>,
    releases: Vec<(usize, Demand, u32)>,
    /// Set if it ends with a trace that cannot reach the goal.
    blocked: Option<StateId>,
}

/// Explains why `root` is lost.
pub(crate) fn defeat(
    setting: &Setting<'_>,
    game: &Game<'_>,
    root: StateId,
    gate: &Gate,
    covers: &[Nfa],
) -> Result<Box<Impossible>, Stop> {
    let (facts, budget) = (setting.facts, setting.facts.budget);
    let play = follow_causes(game, root).ok_or_else(self_check)?;
    let script: Vec<Letter> = play.letters.iter().map(|&letter| gate.letters.get(letter)).collect();
    let violation = match play.blocked.zip(facts.goal.as_ref()) {
        Some((state, goal)) => {
            let trace = Gated::unobserved(goal, gate, budget)?.lift_letters(
                &play.letters,
                &[state].into_iter().collect(),
                budget,
            )?;
            Violation::new(Fault::Blocks, facts.spell(&trace))
        }
        None => Verifier::new(setting, &scripted(setting, &script)?)?
            .unsafe_trace(covers)?
            .ok_or_else(self_check)?,
    };

    // The verifier may have found a way that leaves the script early, and needs fewer releases.
    let trace: Vec<Symbol> =
        violation.trace().iter().filter_map(|name| facts.plant.alphabet().symbol(name)).collect();
    let seen = setting.powers.observer.observe(&trace).unwrap_or_default();
    let followed =
        script.iter().zip(seen).take_while(|(letter, seen)| letter.shown == *seen).count();
    let mut gate = gate.clone();
    let traces = Gated::traces(&setting.traces, &mut gate, budget)?;
    let mut releases = Vec::new();
    for (place, demand, ticks) in
        play.releases.into_iter().filter(|&(place, _, ticks)| place + (ticks as usize) < followed)
    {
        let owed = gate.letters.intern(Letter { shown: Symbol::SILENT, role: Role::Owed(demand) });
        let trace = traces.lift_letters(
            &[&play.letters[..place], &[owed]].concat(),
            traces.nfa.accepting(),
            budget,
        )?;
        releases.push(Release {
            trace: facts.spell(&trace),
            action: facts.name(game.demands.pattern(demand).action),
            ticks,
        });
    }
    Ok(Box::new(Impossible {
        releases,
        violation,
        max_delay: setting.powers.max_delay,
        size: game.estimates.len() + traces.nfa.state_count(),
    }))
}

fn follow_causes(game: &Game<'_>, mut estimate: StateId) -> Option<Play> {
    let mut play = Play::default();
    loop {
        let edges = match game.cause(estimate)? {
            Cause::Unsafe => return Some(play),
            Cause::Blocked(state) => return Some(Play { blocked: Some(state), ..play }),
            Cause::Forced(letter) => {
                vec![Edge::new(letter, game.estimates.next(estimate, letter)?)]
            }
            Cause::Stalled(demand) => {
                let edges = last_release(game, estimate, demand)?;
                play.releases.push((play.letters.len(), demand, edges.len() as u32 - 1));
                edges
            }
        };
        play.letters.extend(edges.iter().map(|edge| edge.symbol));
        estimate = edges.last()?.target;
    }
}

/// The ticks that `max_delay` allows, and then the release. With no bound, the release at once.
fn last_release(game: &Game<'_>, mut estimate: StateId, mut demand: Demand) -> Option<Vec<Edge>> {
    let (mut ticks, mut last) = (Vec::new(), None);
    for _ in 0..=(game.powers.max_delay.unwrap_or(0) as usize).min(game.estimates.len()) {
        let pattern = game.demands.pattern(demand);
        last = game
            .showing(estimate, pattern.shown)
            .filter(|_| pattern.is_offered)
            .map(|edge| (ticks.len(), edge))
            .or(last);
        let Some((tick, next)) = game.showing(estimate, game.powers.clock?).zip(pattern.next)
        else {
            break;
        };
        ticks.push(tick);
        (estimate, demand) = (tick.target, next);
    }
    let (waited, release) = last?;
    Some([&ticks[..waited], &[release]].concat())
}

/// The policy that withholds all it can, except the letters of `script` in their turn.
fn scripted(setting: &Setting<'_>, script: &[Letter]) -> Result<Policy, Stop> {
    let visible = setting.powers.visible();
    Policy::unfold(0, setting.facts.budget, |&at, withheld, moves| {
        let letter = script.get(at);
        withheld.extend(
            setting.powers.withholdable().filter(|&action| {
                letter.is_none_or(|letter| letter.withholdable() != Some(action))
            }),
        );
        let next = |shown| {
            if letter.is_some_and(|letter| letter.shown == shown) { at + 1 } else { script.len() }
        };
        moves.extend(visible.iter().map(|&shown| (shown, next(shown))));
    })
}
