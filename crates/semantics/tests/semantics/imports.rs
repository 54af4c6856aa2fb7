//! Imported automata and processes.

use proptest::prelude::*;
use timeveil_automata::{Alphabet, Budget, Nfa, NfaBuilder, Plant, StateId, Symbol};
use timeveil_semantics::{Dialect, ImportRequest, Imported, ImportedAutomaton, Model};
use timeveil_syntax::spelling;

use crate::transitions;

/// State 0 is initial, and the last is marked. An event past the alphabet is silent.
fn automaton(events: &[&str], states: usize, edges: &[(usize, usize, usize)]) -> (Alphabet, Nfa) {
    let mut nfa = NfaBuilder::new();
    let states: Vec<StateId> = (0..states).map(|_| nfa.add_state()).collect();
    nfa.add_initial(states[0]).add_accepting(states[states.len() - 1]);
    for &(source, event, target) in edges {
        let symbol = if event < events.len() { Symbol::new(event) } else { Symbol::SILENT };
        nfa.add_edge(states[source], symbol, states[target]);
    }
    (events.iter().collect(), nfa.build())
}

/// The files that these tests and `fixtures/errors` import.
pub fn resolve(request: &ImportRequest<'_>) -> Result<Imported, String> {
    let path = request.paths()[0].as_str();
    let (dialect, text) = match path {
        "door.fsm" | "twice.fsm" => {
            let edges = [(0, 0, 1), (1, 1, 2), (2, 2, 0), (2, 3, 1)];
            let (alphabet, nfa) = automaton(&["Open(1, 2)", "t", "tau", "clk"], 3, &edges);
            let starts = (0..if path == "door.fsm" { 1 } else { 2 }).map(StateId::new);
            let door = ImportedAutomaton::new(alphabet, nfa.with_initial(starts))
                .with_state_names(["shut", "marked", "q 2"].map(String::from).into())
                .with_controllable([Symbol::new(0), Symbol::new(3)]);
            return Ok(door.with_unobservable([Symbol::new(1)]).into());
        }
        "plain.ccs" => (Dialect::Ccs, "Impl = t.Wait'; Wait' = (b.Impl)[tau/c]; Other = c.0;"),
        "test.ccs" => (Dialect::Ccs, "T = 'a.ok.0;"),
        "clock.ccs" => (Dialect::Ccs, "C = tick.D; D = a.C;"),
        "urgent.tccs" => (Dialect::Tccs, "U = tau.1.U;"),
        "lazy.tpa" => (Dialect::Tpa, "L = tau.L;"),
        "nested.tpa" => (Dialect::Tpa, r#"import G = "door.fsm"; N = go.G;"#),
        "broken.ccs" => (Dialect::Ccs, "A = a.A;\nB = b.C;"),
        "loop.tpa" => (Dialect::Tpa, r#"import L = "loop.tpa";"#),
        _ => return Err(format!("{path}: no such file")),
    };
    Ok(Imported::model(dialect, path, text))
}

fn model(text: &str) -> Model {
    Model::parse_with(Dialect::Tpa, "test.tpa", text, resolve).unwrap_or_else(|it| panic!("{it}"))
}

fn lines(text: &str) -> Vec<String> {
    transitions(model(text).plant("P").unwrap())
}

fn ticks(text: &str) -> usize {
    lines(text).iter().filter(|it| it.contains("-<1>->")).count()
}

#[test]
fn a_whole_plant_has_exactly_the_transitions_of_its_file() {
    let common = ["marked -t-> q 2", "shut -Open(1, 2)-> marked"];
    for (options, last) in [
        ("", ["q 2 -clk-> marked", "q 2 -tau-> shut"]),
        ("tick clk", ["q 2 -<1>-> marked", "q 2 -tau-> shut"]),
        ("silent \"tau\" tick \"clk\"", ["q 2 -<1>-> marked", "q 2 -<tau>-> shut"]),
    ] {
        let found = lines(&format!("import G = \"door.fsm\" {options}; P = G;"));
        assert_eq!(found, [common[0], last[0], last[1], common[1]]);
    }
    assert_eq!(model(r#"import P = "twice.fsm";"#).plant("P").unwrap().nfa().initial().len(), 2);
}

#[test]
fn time_passes_for_an_untimed_import_only_beside_something_timed() {
    let imports = r#"import G = "door.fsm"; import C = "plain.ccs" : Impl;"#;
    for (term, expected) in [("C", 0), ("G | C", 0), ("G \\ {clk}", 0), ("G | 0", 3), ("go.G", 4)] {
        assert_eq!(ticks(&format!("{imports} P = {term};")), expected, "{term}");
    }
}

#[test]
fn an_imported_process_keeps_its_own_meaning() {
    assert_eq!(lines(r#"import P = "urgent.tccs";"#), ["P.U -<tau>-> t.P.U", "t.P.U -<1>-> P.U"]);
    assert_eq!(ticks(r#"option urgent_tau; import P = "lazy.tpa";"#), 1);
    assert_eq!(lines(r#"import P = "clock.ccs" : C tick tick;"#), ["C -<1>-> D", "D -a-> C"]);
    let met = lines(r#"import C = "plain.ccs" : Impl; P = (C | '"t".0) \ {"t"};"#);
    assert!(met.iter().any(|it| it.starts_with("P -<tau>->")), "{met:?}");
}

fn states_of(imports: &str, secret: &str) -> Vec<String> {
    let text = format!(
        "{imports} secret S = in {secret}; secret H = contains t; observer O {{ }}
         problem p {{ plant P; secret H; attacker O; goal S; }}"
    );
    let problem = model(&text).problem("p", &Budget::new()).unwrap();
    let mut plant: Plant = problem.plant();
    plant.explore(&Budget::new()).unwrap();
    let states = plant.states_named(problem.goal().unwrap().states().unwrap());
    states.iter().map(|it| plant.describe(it)).collect()
}

#[test]
fn states_go_by_name_or_by_mark() {
    let whole = r#"import P = "door.fsm"; import H = "door.fsm";"#;
    assert_eq!(states_of(whole, "P.marked"), ["q 2"]);
    assert_eq!(states_of(whole, r#"P."marked", P"#), ["shut", "marked"]);
    assert_eq!(states_of(whole, "H.shut, H"), [""; 0]);
    let part = r#"import G = "door.fsm"; P = go.G;"#;
    assert_eq!(states_of(part, "G.marked, G"), ["G", "G.\"q 2\""]);
    assert_eq!(states_of(r#"import P = "nested.tpa" : N;"#, "P.G.marked"), ["P.G.\"q 2\""]);
    assert_eq!(states_of(r#"import P = "plain.ccs" : Impl;"#, r#"P."Wait'""#).len(), 2);
}

#[test]
fn flags_are_sets_and_quoted_events_are_actions() {
    let model = model(
        r#"import G = "door.fsm" tick clk;
        observer O { hide G.unobservable; show "tau" as "Seen"; }
        secret S = G.controllable within 0 ticks of "t" or satisfies { <"tau">tt };
        problem p { plant G; secret S; attacker O; control G.controllable; delay "t"; }"#,
    );
    assert!(model.warnings().is_empty(), "{:?}", model.warnings());
    let problem = model.problem("p", &Budget::new()).unwrap();
    let word = |names: &[&str]| crate::symbols(&model, names);
    assert_eq!(*problem.control(), word(&["Open(1, 2)"]).into_iter().collect());
    assert_eq!(*problem.delay(), word(&["t"]).into_iter().collect());
    let secret = problem.secrets()[0].traces().unwrap();
    assert!(secret.accepts(&word(&["t", "Open(1, 2)"])) && secret.accepts(&word(&["tau"])));
    assert!(!secret.accepts(&word(&["t", "_t", "Open(1, 2)"])));
}

#[test]
fn imports_need_a_resolver_and_an_end() {
    let text = r#"import P = "x.tpa";"#;
    assert!(Model::parse("test.tpa", text).unwrap_err().to_string().contains("cannot import"));
    let endless = Model::parse_with(Dialect::Tpa, "test.tpa", text, |request| {
        Ok(Imported::model(Dialect::Tpa, format!("./{}", request.importer()), text))
    });
    assert!(endless.unwrap_err().to_string().contains("imports nest over 32 deep"));
}

#[test]
fn a_large_automaton_loads() {
    let size = 100_000;
    let edges: Vec<_> = (0..10 * size).map(|at| (at / 10, at % 2, (at + 1) % size)).collect();
    let (alphabet, nfa) = automaton(&["a", "b"], size, &edges);
    let text = r#"import G = "big"; secret S = in G.marked, G."7";"#;
    let model = Model::parse_with(Dialect::Tpa, "test.tpa", text, |_| {
        Ok(ImportedAutomaton::new(alphabet.clone(), nfa.clone()).into())
    });
    let mut plant = model.unwrap().plant("G").unwrap();
    assert_eq!(plant.nfa().edge_count(), 10 * size);
    assert_eq!(plant.states_named(&["G.marked".into(), "G.\"7\"".into()]).len(), 2);
}

/// The words of at most four strong moves.
fn behaviour(mut plant: Plant) -> std::collections::BTreeSet<Vec<String>> {
    let nfa = plant.explore(&Budget::new()).unwrap().clone();
    let mut runs = std::collections::BTreeSet::from([(Vec::new(), nfa.initial()[0])]);
    for _ in 0..4 {
        for (word, state) in runs.clone() {
            runs.extend(
                nfa.edges(state).iter().map(|it| ([&word[..], &[it.symbol]].concat(), it.target)),
            );
        }
    }
    runs.iter().map(|run| plant.alphabet().spell(&run.0)).collect()
}

proptest! {
    #![proptest_config(crate::seeded(100))]

    #[test]
    fn within_a_term_an_automaton_is_its_equations(
        edges in prop::collection::vec((0..3usize, 0..4usize, 0..3usize), 0..7),
        term in prop::sample::select(&["go.G", "G | 0", "(G | t.'a.0) \\ {a}", "G[a/\"B\"] + t.b.0", "t.(G | G)"][..]),
    ) {
        let events = ["a", "'a", "B"];
        let (alphabet, nfa) = automaton(&events, 3, &edges);
        let imported = Model::parse_with(Dialect::Tpa, "test.tpa", &format!("import G = \"g\"; P = {term};"), |_| {
            Ok(ImportedAutomaton::new(alphabet.clone(), nfa.clone()).into())
        });
        let equation = |state| {
            let summands = edges.iter().filter(|it| it.0 == state).map(|&(_, event, target)| {
                format!(" + {}.Q{target}", events.get(event).map_or("tau".into(), |it| spelling::action(it)))
            });
            format!("Q{state} = 0{};", summands.collect::<String>())
        };
        let written = model(&format!("G = Q0; P = {term}; {}", (0..3).map(equation).collect::<String>()));
        prop_assert_eq!(behaviour(imported.unwrap().plant("P").unwrap()), behaviour(written.plant("P").unwrap()));
    }

    #[test]
    fn any_name_can_be_written(name in "[a-uT'\" \\\\.é]{0,4}") {
        let model = model(&format!("P = {}.0;", spelling::action(&name)));
        let symbol = model.alphabet().symbol(&name);
        prop_assert!(symbol.is_some() && symbol != model.alphabet().tick());
    }
}

#[test]
fn a_test_that_knows_no_time_ignores_the_ticks() {
    let model = model(r#"import T = "test.ccs"; P = a.0; secret S = passes T;"#);
    let secret = model.secret("S", &Budget::new()).unwrap();
    let holds = |word: &[&str]| secret.traces().unwrap().accepts(&crate::symbols(&model, word));
    assert!(holds(&["t", "a", "t"]) && !holds(&["t"]));
}
