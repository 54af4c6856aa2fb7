//! Deterministic, untimed plants, as libFAUDES files whose marked states are the secret ones.
//! Every controllable event is observable, and attacker and supervisor see the same.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Input, list, permute};

/// State 1 is initial. An event is hidden if its name starts with `h`, and controllable if with `c`.
#[derive(Default)]
struct Plant {
    moves: Vec<(u32, String, u32)>,
}

impl Plant {
    fn add(&mut self, source: u32, event: impl Into<String>, target: u32) {
        self.moves.push((source, event.into(), target));
    }

    /// A hidden guess, from state 1, that `letter` comes now and is the `length`th from the end.
    /// It takes the states from `first` on, and returns the last.
    fn add_guess(&mut self, letter: &str, first: u32, length: u32) -> u32 {
        self.add(1, format!("h{letter}"), first);
        self.add(first, letter, first + 1);
        for state in first + 1..first + length {
            self.add(state, "a", state + 1);
            self.add(state, "b", state + 1);
        }
        first + length
    }

    /// Any word over `a` and `b`, with a guess about its `n`th letter from the end.
    fn window(n: u32) -> (Plant, u32) {
        let mut plant = Plant::default();
        plant.add(1, "a", 1);
        plant.add(1, "b", 1);
        let last = plant.add_guess("a", 2, n);
        (plant, last)
    }

    /// A hidden choice among the `starts`, and then any permutation of the places. Place 0 is
    /// state 2.
    fn ring(places: u32, starts: impl Iterator<Item = u32>) -> Plant {
        let mut plant = Plant::default();
        starts.for_each(|place| plant.add(1, format!("h{place}"), place + 2));
        for place in 0..places {
            for (event, target) in ["rotate", "cross"].into_iter().zip(permute(place, places)) {
                plant.add(place + 2, event, target + 2);
            }
        }
        plant
    }

    fn named(self, name: String, secret: Range<u32>) -> Input {
        let events: BTreeSet<&str> = self.moves.iter().map(|(_, event, _)| &**event).collect();
        let events = list(events.iter().map(|event| match event.chars().next() {
            Some('h') => format!("{event} +o+"),
            Some('c') => format!("{event} +C+"),
            _ => (*event).to_owned(),
        }));
        let states = list(1..=self.moves.iter().map(|(.., target)| *target).max().unwrap_or(1));
        let moves =
            list(self.moves.iter().map(|(from, event, to)| format!("{from} {event} {to}\n")));
        let secret = list(secret);
        let text = format!(
            "<Generator name=\"{name}\">\n<Alphabet> {events}</Alphabet>\n<States> {states}</States>\n\
             <TransRel>\n {moves}</TransRel>\n<InitStates> 1 </InitStates>\n\
             <MarkedStates> {secret}</MarkedStates>\n</Generator>\n"
        );
        Input { name, text }
    }
}

/// Opaque, with 2^n estimates. One innocent state covers everything, so antichains need few of them.
pub fn opaque_window(n: u32) -> Input {
    let (plant, last) = Plant::window(n);
    plant.named(format!("opaque-window-{n}"), last..last + 1)
}

/// Opaque, since there are fewer secret places than `tokens`. Every set of that many places is an
/// estimate: none contains another, and no two states are bisimilar.
pub fn opaque_ring(places: u32, tokens: u32) -> Input {
    Plant::ring(places, 0..tokens).named(format!("opaque-ring-{places}-{tokens}"), 2..tokens + 1)
}

/// The controllable `call` leaks if the `n`th letter from the end is `a`, unless the one after it
/// is `b`. The supervisor has to remember the last `n` letters.
pub fn leaky_window(n: u32) -> Input {
    let (mut plant, guilty) = Plant::window(n);
    let innocent = plant.add_guess("b", guilty + 1, n - 1);
    plant.add(innocent, "call", innocent + 1);
    plant.add(guilty, "call", innocent + 2);
    plant.named(format!("leaky-window-{n}"), innocent + 2..innocent + 3)
}

/// It leaks when the tokens fill the first places. Rotation cannot be refused, so the supervisor
/// must keep them from ever standing side by side.
pub fn leaky_ring(places: u32, tokens: u32) -> Input {
    let plant = Plant::ring(places, (0..tokens - 1).chain([tokens]));
    plant.named(format!("leaky-ring-{places}-{tokens}"), 2..tokens + 2)
}

/// The model that poses the problem of the plant in `NAME.gen`.
pub fn problem(name: &str) -> String {
    format!(
        "import G = \"{name}.gen\";\n\
         observer Outside {{ hide G.unobservable; }}\n\
         secret Marked = in G.marked;\n\
         problem p {{ plant G; secret Marked; attacker Outside; supervisor Outside; \
         control G.controllable; }}\n"
    )
}

#[cfg(test)]
mod tests {
    use std::fs;

    use timeveil::{Budget, Loader, Outcome, Problem, Verdict};

    use super::*;

    fn posed(plant: &Input) -> Problem {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(format!("{}.gen", plant.name)), &plant.text).unwrap();
        let (text, path) = (problem(&plant.name), folder.path().join("model.tpa"));
        let document = Loader::new().read(text.as_bytes(), &path, None).unwrap();
        Problem::new(document.model().unwrap(), "p", &Budget::new()).unwrap()
    }

    #[test]
    fn the_opaque_plants_are_opaque() {
        for plant in [opaque_window(5), opaque_ring(7, 3)] {
            let verdict = posed(&plant).opacity().check(&Budget::new());
            assert!(matches!(verdict, Verdict::Opaque { .. }), "{}", plant.name);
        }
    }

    #[test]
    fn the_leaky_plants_leak_and_have_a_supervisor() {
        for plant in [leaky_window(4), leaky_ring(7, 3)] {
            let (problem, budget) = (posed(&plant), Budget::new());
            assert!(matches!(problem.opacity().check(&budget), Verdict::Leak(_)));
            let outcome = problem.synthesis().unwrap().synthesize(&budget).unwrap();
            assert!(matches!(outcome, Outcome::Supervisor(_)), "{}", plant.name);
        }
    }
}
