//! Whether the supervisor can keep the waits within any bound at all.
//!
//! Raising the bound would never prove that it cannot. So this game marks the waits that are open,
//! and passes a *breakpoint* when all the marked ones have ended (Miyano and Hayashi, 1984). The
//! supervisor wins a play with endlessly many breakpoints, and one in which the waits stop growing,
//! as they do if inputs come for ever with no tick. That is a parity game with three priorities,
//! solved by Zielonka's attractors. A winner needs no more memory than this game has, so its waits
//! are bounded.

use timeveil_automata::{Budget, Meter, Nfa, StateId, StateSet, Stop, Symbol};

use super::arena::Arena;

const STAGE: &str = "deciding whether any delay will do";

/// What happened on the way into a turn.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Event {
    Nothing,
    WaitGrew,
    Breakpoint,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Turn {
    position: u32,
    /// Set once the supervisor has chosen, and it is the plant's turn.
    choice: Option<usize>,
    /// The moments that each output has used.
    used: Vec<u32>,
    /// The waits that have been open since the last breakpoint, in order.
    marked: Vec<u32>,
    event: Event,
}

pub(super) fn is_won(arena: &Arena, budget: &Budget) -> Result<bool, Stop> {
    let used = vec![0; arena.output_count()];
    let start = Turn { position: 0, choice: None, used, marked: Vec::new(), event: Event::Nothing };
    let (graph, turns) = Nfa::unfold([start], budget.meter(STAGE), |turn, moves| {
        moves.extend(next_turns(arena, turn).into_iter().map(|next| (Symbol::SILENT, next)));
    })?;
    let mut game = Game {
        backwards: graph.reverse(),
        of_plant: StateSet::select(&turns, |turn| turn.choice.is_some()),
        graph,
        meter: budget.meter(STAGE),
    };
    let after = |event, region: &StateSet| -> StateSet {
        region.iter().filter(|turn| turns[turn.index()].event == event).collect()
    };

    // Where the supervisor has no choice it has lost, which the first attractor takes care of.
    let (mut region, mut lost) = (game.graph.states().collect(), StateSet::new());
    loop {
        region = game.outside_attractor(Player::Plant, &region, lost)?;
        if !region.contains(StateId::new(0)) {
            return Ok(false);
        }
        let breakpoints = after(Event::Breakpoint, &region);
        lost = game.outside_attractor(Player::Supervisor, &region, breakpoints)?;
        loop {
            let calm =
                game.outside_attractor(Player::Plant, &lost, after(Event::WaitGrew, &lost))?;
            if calm.is_empty() {
                break;
            }
            lost = game.outside_attractor(Player::Supervisor, &lost, calm)?;
        }
        if lost.is_empty() {
            return Ok(true);
        }
    }
}

fn next_turns(arena: &Arena, turn: &Turn) -> Vec<Turn> {
    let choices = arena.choices(turn.position);
    let Some(choice) = turn.choice.map(|number| &choices[number]) else {
        let fits = |&number: &usize| {
            arena.outputs(&choices[number]).all(|output| turn.used[output] < arena.buckets)
        };
        let chosen = |number| Turn { choice: Some(number), event: Event::Nothing, ..turn.clone() };
        return (0..choices.len()).filter(fits).map(chosen).collect();
    };
    let next = arena.steps(choice).iter().map(|step| {
        let mut used = vec![0; turn.used.len()];
        if step.is_tick {
            used.clone_from(&turn.used);
            arena.outputs(choice).for_each(|output| used[output] += 1);
        }
        let carries = arena.carries(step);
        let is_marked = |origin: u32| turn.marked.binary_search(&origin).is_ok();
        let lasting = carries.iter().filter(|carry| carry.origin.is_some_and(is_marked));
        let mut marked: Vec<u32> = lasting.map(|carry| carry.wait).collect();
        marked.dedup();
        let event = if marked.is_empty() {
            marked.extend(0..arena.wait_count(step.target) as u32);
            Event::Breakpoint
        } else if carries.iter().any(|carry| carry.ticks > 0) {
            Event::WaitGrew
        } else {
            Event::Nothing
        };
        Turn { position: step.target, choice: None, used, marked, event }
    });
    next.collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Player {
    Supervisor,
    Plant,
}

struct Game<'a> {
    graph: Nfa,
    backwards: Nfa,
    /// The turns of the plant.
    of_plant: StateSet,
    meter: Meter<'a>,
}

impl Game<'_> {
    /// The turns of `region` from which `player` can force neither a visit to `goal`, nor a turn
    /// in which the other has no move that stays in the region.
    fn outside_attractor(
        &mut self,
        player: Player,
        region: &StateSet,
        mut goal: StateSet,
    ) -> Result<StateSet, Stop> {
        let is_own = |turn| self.of_plant.contains(turn) == (player == Player::Plant);
        // How many more successors of each turn must be attracted before it is.
        let mut missing = vec![0; self.graph.state_count()];
        for turn in region.iter() {
            let inside = self.graph.edges(turn).iter().filter(|edge| region.contains(edge.target));
            missing[turn.index()] = if is_own(turn) { 1 } else { inside.count() };
            if missing[turn.index()] == 0 {
                goal.insert(turn);
            }
        }
        let mut stack: Vec<StateId> = goal.iter().collect();
        while let Some(turn) = stack.pop() {
            for source in self.backwards.edges(turn).iter().map(|edge| edge.target) {
                if region.contains(source) && !goal.contains(source) {
                    missing[source.index()] -= 1;
                    if missing[source.index()] == 0 {
                        goal.insert(source);
                        stack.push(source);
                    }
                }
            }
        }
        self.meter.work(self.graph.edge_count())?;
        Ok(region.iter().filter(|&turn| !goal.contains(turn)).collect())
    }
}
