//! Which choices leave a way to meet all that they need.
//!
//! A need is followed through the choices as a token: along the plant's steps to the goal, or along
//! ticks to a release. On that way the supervisor may pick any choice that is left. A choice is
//! dropped if one of its needs has no such way, or if it can force a position that has no choice
//! left. That repeats until nothing changes.

use std::collections::VecDeque;

use timeveil_automata::{Edge, Nfa, StateId, StateSet, Stop, Symbol};

use super::base::BaseGame;
use super::choices::{Choice, Choices, Effort, Need, STAGE};

/// A need, before or after the choice at a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Token {
    AtPosition(usize, Need),
    AtChoice(usize, Need),
}

impl Token {
    pub(super) fn need(self) -> Need {
        match self {
            Token::AtPosition(_, need) | Token::AtChoice(_, need) => need,
        }
    }
}

/// A shortest way to meet a need.
#[derive(Clone, Copy)]
struct Way {
    observations: u32,
    /// `None` if it is met already.
    first: Option<Edge>,
}

pub(super) struct Needs<'a> {
    pub(super) choices: &'a Choices,
    /// Its states are the tokens, and it reads what is seen. A token accepts if its need is met.
    pub(super) graph: Nfa,
    pub(super) tokens: Vec<Token>,
    /// The first token of each choice. Its others follow, in the order of its needs.
    first_tokens: Vec<usize>,
    is_dropped: Vec<bool>,
    ways: Vec<Option<Way>>,
}

impl<'a> Needs<'a> {
    /// `fulfilled` are the arena's states that satisfy the goal.
    pub(super) fn solve(
        choices: &'a Choices,
        base: &BaseGame<'_>,
        fulfilled: &StateSet,
        effort: &mut Effort,
    ) -> Result<Needs<'a>, Stop> {
        let (mut initial, mut first_tokens) = (Vec::new(), Vec::new());
        for (at, choice) in choices.all.iter().enumerate() {
            first_tokens.push(initial.len());
            initial.extend(choice.needs.iter().map(|&need| Token::AtChoice(at, need)));
        }
        let (graph, tokens) =
            Nfa::unfold(initial, base.budget.meter(STAGE), |&token, moves| match token {
                Token::AtPosition(position, need) => {
                    let picks = choices.of_position[position].clone();
                    moves.extend(picks.map(|at| (Symbol::SILENT, Token::AtChoice(at, need))));
                }
                Token::AtChoice(at, need) => advance(base, (at, &choices.all[at]), need, moves),
            })?;
        let met = StateSet::select(&tokens, |&token| match token {
            Token::AtPosition(..) => false,
            Token::AtChoice(_, Need::Goal(state)) => fulfilled.contains(state),
            Token::AtChoice(at, Need::Release(obligation)) => {
                let pattern = base.game.obligations.pattern(obligation);
                pattern.is_offered && !choices.all[at].withholds(pattern.action)
            }
        });
        let (graph, is_dropped) = (graph.with_accepting(met), vec![false; choices.all.len()]);
        let mut needs =
            Needs { choices, graph, tokens, first_tokens, is_dropped, ways: Vec::new() };
        needs.prune(base, effort)?;
        Ok(needs)
    }

    fn prune(&mut self, base: &BaseGame<'_>, effort: &mut Effort) -> Result<(), Stop> {
        let (choices, mut meter) = (self.choices, base.budget.meter(STAGE));
        let mut left: Vec<usize> = choices.of_position.iter().map(ExactSizeIterator::len).collect();
        let (mut forcing, mut dropping) = (vec![Vec::new(); left.len()], Vec::new());
        for (at, choice) in choices.all.iter().enumerate() {
            for step in choice.moves.iter().filter(|step| !step.is_optional) {
                forcing[step.position].push(at);
                if left[step.position] == 0 {
                    dropping.push(at);
                }
            }
        }
        let backwards = self.graph.reverse();
        loop {
            while let Some(at) = dropping.pop() {
                if !std::mem::replace(&mut self.is_dropped[at], true) {
                    let position = choices.all[at].position;
                    left[position] -= 1;
                    if left[position] == 0 {
                        dropping.append(&mut forcing[position]);
                    }
                }
            }
            effort.spend(self.tokens.len())?;
            meter.work(self.graph.edge_count() + self.tokens.len())?;
            self.ways = self.shortest_ways(&backwards);
            for (&token, way) in self.tokens.iter().zip(&self.ways) {
                if let (Token::AtChoice(at, _), None) = (token, way)
                    && !self.is_dropped[at]
                {
                    dropping.push(at);
                }
            }
            if dropping.is_empty() {
                return Ok(());
            }
        }
    }

    /// Searches backwards from the needs that are met. Steps that show nothing are free.
    fn shortest_ways(&self, backwards: &Nfa) -> Vec<Option<Way>> {
        let mut ways = vec![None; self.tokens.len()];
        let met = self.graph.accepting().iter();
        let mut queue: VecDeque<_> =
            met.map(|token| (token, Way { observations: 0, first: None })).collect();
        while let Some((token, way)) = queue.pop_front() {
            let is_dropped =
                matches!(self.tokens[token.index()], Token::AtChoice(at, _) if self.is_dropped[at]);
            if is_dropped || ways[token.index()].is_some() {
                continue;
            }
            ways[token.index()] = Some(way);
            for &Edge { symbol, target: source } in backwards.edges(token) {
                let first = Some(Edge::new(symbol, token));
                if symbol.is_silent() {
                    queue.push_front((source, Way { first, ..way }));
                } else {
                    queue.push_back((source, Way { first, observations: way.observations + 1 }));
                }
            }
        }
        ways
    }

    /// The choices of a position that are left. One that permits more comes earlier.
    pub(super) fn left(&self, position: usize) -> impl Iterator<Item = usize> + '_ {
        self.choices.of_position[position].clone().filter(|&at| !self.is_dropped[at])
    }

    /// The token of one of a choice's needs.
    pub(super) fn token(&self, choice: usize, need: Need) -> Option<StateId> {
        let place = self.choices.all[choice].needs.binary_search(&need).ok()?;
        Some(StateId::new(self.first_tokens[choice] + place))
    }

    /// How many observations it takes to meet a need after a choice, if it can be met.
    pub(super) fn distance(&self, choice: usize, need: Need) -> Option<u32> {
        Some(self.ways[self.token(choice, need)?.index()]?.observations)
    }

    /// The next observation on a need's shortest way, and the need after it. `None` if it is met sooner.
    pub(super) fn exit(&self, choice: usize, need: Need) -> Option<(Symbol, Need)> {
        let mut token = self.token(choice, need)?;
        loop {
            let edge = self.ways[token.index()]?.first?;
            if !edge.symbol.is_silent() {
                return Some((edge.symbol, self.tokens[edge.target.index()].need()));
            }
            token = edge.target;
        }
    }
}

/// Lists the steps that a need can take after a choice.
fn advance(
    base: &BaseGame<'_>,
    (at, choice): (usize, &Choice),
    need: Need,
    moves: &mut Vec<(Symbol, Token)>,
) {
    let mut step = |shown: Symbol, need| {
        if shown.is_silent() {
            moves.push((shown, Token::AtChoice(at, need)));
        } else if let Some(position) = choice.after(shown) {
            moves.push((shown, Token::AtPosition(position, need)));
        }
    };
    match need {
        Need::Goal(state) => {
            for &edge in base.arena.edges(state) {
                let letter = base.game.letters.on(edge);
                if !letter.role.withholdable().is_some_and(|action| choice.withholds(action)) {
                    step(letter.shown, Need::Goal(edge.target));
                }
            }
        }
        Need::Release(obligation) => {
            let pattern = base.game.obligations.pattern(obligation);
            let must_wait = !pattern.is_offered || choice.withholds(pattern.action);
            if must_wait
                && let Some((clock, later)) = base.game.capabilities.clock.zip(pattern.next)
            {
                step(clock, Need::Release(later));
            }
        }
    }
}
