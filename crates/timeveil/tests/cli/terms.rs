//! Automata that are written as TPA, and read back.

use proptest::prelude::*;
use timeveil::automata::{Alphabet, Inclusion, Symbol};
use timeveil::formats::{Automaton, Format, write};
use timeveil::{Budget, Model};
use timeveil_testkit::{Graph, alphabet, cyclic_graph, seeded};

fn written(graph: &Graph, alphabet: &Alphabet, name: &str) -> Result<String, String> {
    let mut text = Vec::new();
    let automaton = Automaton::new(alphabet.clone(), graph.nfa()).with_name(name);
    let result = write(&mut text, &automaton, Format::Tpa).map(drop);
    assert_eq!(result.is_err(), text.is_empty());
    result.map(|()| String::from_utf8(text).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn each_state_says_whether_time_passes() {
    assert_eq!(
        written(&Graph::parse("0 t 1, 1 a 2, 2 b 2, 2 t 2, 3 h 0"), &alphabet(), "P").unwrap(),
        "P = P_0 | 0;\nP_0 = tau.t.P_1;\nP_1 = a.P_2 + tau.P_1;\nP_2 = b.P_2;\n"
    );
}

#[test]
fn what_cannot_be_spelt_is_refused_by_name() {
    let graph = Graph::parse("0 t 0");
    for (action, shown) in [("", "``"), ("a\nb", "`a\\nb`")] {
        let error = written(&graph, &[action].into_iter().collect(), "P").unwrap_err();
        assert!(error.contains(&format!("the event {shown}")), "{error}");
    }
    for name in ["p", "Nil", "P Q", ""] {
        assert!(written(&graph, &alphabet(), name).unwrap_err().contains("cannot name a process"));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn awkward_actions_survive(action in "'{0,2}(t|tau|mu|_t|[aZ1 \t,<>\"\\\\é/.']{1,3})") {
        let text = written(&Graph::parse("0 t 0"), &[&action].into_iter().collect(), "P").unwrap();
        let model = Model::parse("p.tpa", &text).unwrap();
        let symbol = model.alphabet().symbol(&action).unwrap();
        let read = model.plant("P").unwrap().explore(&Budget::new()).unwrap().clone();
        prop_assert!(model.alphabet().tick() != Some(symbol));
        prop_assert!(read.with_all_accepting().accepts(&[symbol, symbol]), "{}", text);
    }

    #[test]
    fn weak_traces_survive(graph in cyclic_graph(5), is_urgent: bool) {
        let mut names: Alphabet = ["tock", "a", "'a", "secret"].into_iter().collect();
        names.intern_tick("tock");
        let option = if is_urgent { "option urgent_tau;" } else { "" };
        let text = written(&graph, &names, "P").unwrap() + option;
        let (model, budget) = (Model::parse("p.tpa", &text).unwrap(), Budget::new());
        let original = |symbol| match model.alphabet().name(symbol) {
            "t" => names.tick().unwrap(),
            name => names.symbol(name).unwrap_or(Symbol::SILENT),
        };
        let read = model.plant("P").unwrap().explore(&budget).unwrap().relabel(original);
        let sides = [read.with_all_accepting(), graph.nfa().with_all_accepting()];
        for (left, right) in [(0, 1), (1, 0)] {
            let extra = Inclusion::between(&sides[left], &sides[right]).decide(&budget);
            prop_assert_eq!(extra.counterexample(), Ok(None), "{}", text);
        }
    }
}
