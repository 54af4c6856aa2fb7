//! Tests of the compiler, through its public API.

mod caal;
mod formulae;
mod grammar;
mod holds;
mod imports;
mod languages;
mod messages;
mod parameters;
mod phrases;
mod problems;
mod readers;
mod rules;
mod sizes;
mod time;
mod traps;

use timeveil_automata::{Budget, Plant, Stop, Symbol};
use timeveil_semantics::Model;
use timeveil_testkit::seeded;

const ACTIONS: [&str; 4] = ["a", "'a", "b", "t"];

/// Every word over [`ACTIONS`] up to a length, shortest first.
fn words(max_length: usize) -> Vec<Vec<&'static str>> {
    let spell = |word: Vec<Symbol>| word.iter().map(|it| ACTIONS[it.index()]).collect();
    timeveil_testkit::words(max_length).into_iter().map(spell).collect()
}

fn symbols(model: &Model, word: &[&str]) -> Vec<Symbol> {
    word.iter().map(|action| model.alphabet().symbol(action).unwrap()).collect()
}

/// Those of [`words`] that the secret `S` of a model holds of.
fn accepted(text: &str, max_length: usize) -> Vec<Vec<&'static str>> {
    let model = model(&format!("Every = a.'a.b.0; {text}"));
    let secret = model.secret("S", &Budget::new()).unwrap();
    let holds = |word: &Vec<&str>| secret.traces().unwrap().accepts(&symbols(&model, word));
    words(max_length).into_iter().filter(holds).collect()
}

fn model(text: &str) -> Model {
    Model::parse("test.tpa", text).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The transitions of a plant as `source -action-> target`, sorted. The tick shows as `<1>`.
fn transitions(mut plant: Plant) -> Vec<String> {
    let nfa = plant.explore(&Budget::new()).unwrap().clone();
    let show = |(source, edge): (_, timeveil_automata::Edge)| {
        let action = match edge.symbol {
            Symbol::SILENT => "<tau>",
            tick if plant.alphabet().tick() == Some(tick) => "<1>",
            other => plant.alphabet().name(other),
        };
        format!("{} -{action}-> {}", plant.describe(source), plant.describe(edge.target))
    };
    let mut lines: Vec<String> = nfa.transitions().map(show).collect();
    lines.sort();
    lines
}

/// The process `P` of a model.
fn plant(text: &str) -> Plant {
    model(text).plant("P").unwrap()
}

fn state_count(text: &str) -> Result<usize, Stop> {
    Ok(plant(text).explore(&Budget::new().with_max_states(200_000))?.state_count())
}
