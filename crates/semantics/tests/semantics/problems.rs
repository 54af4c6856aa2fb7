//! What a problem's fields compile to.

use timeveil_automata::{Actions, Budget};
use timeveil_semantics::Expectation;

use crate::model;

const MODEL: &str = "
    P = h.delay.0 + 'when.0;
    observer O { hide h; show 'when as as when past (delay); }
    secret S = contains h;
    secret Done = matches (_* delay);
    problem full {
        plant P; secret S, Done; attacker O; supervisor O; goal Done; aware; persistent;
        control _; delay [^h, as]; max_delay 0; expect leak, none, worst_delay 2;
    }
    problem Bare { plant P; secret S; attacker O; }
";

#[test]
fn every_field_is_kept() {
    let problem = model(MODEL).problem("full", &Budget::new()).unwrap();
    let symbols = ["'when", "delay"].map(|it| problem.plant().alphabet().symbol(it).unwrap());
    assert_eq!(problem.secrets().iter().map(|it| it.name()).collect::<Vec<_>>(), ["S", "Done"]);
    assert_eq!(problem.goal().unwrap().name(), "Done");
    assert_eq!(
        (problem.control(), problem.delay()),
        (&Actions::All, &Actions::Only(symbols.into()))
    );
    assert!(problem.is_aware() && problem.is_persistent() && problem.max_delay() == Some(0));
    let expected = [Expectation::Leak, Expectation::NoSupervisor, Expectation::WorstDelay(2)];
    assert_eq!(problem.expectations(), expected);
}

#[test]
fn by_default_the_supervisor_sees_all_and_may_do_nothing() {
    let problem = model(MODEL).problem("Bare", &Budget::new()).unwrap();
    let all: Vec<_> = problem.plant().alphabet().symbols().collect();
    assert_eq!(problem.supervisor().observe(&all), Some(all));
    assert_eq!((problem.control(), problem.delay()), (&Actions::default(), &Actions::default()));
    assert!(!problem.is_aware() && !problem.is_persistent() && problem.goal().is_none());
}

#[test]
fn an_unknown_name_is_not_a_stop() {
    let model = model(MODEL);
    assert_eq!(model.problem_names().collect::<Vec<_>>(), ["full", "Bare"]);
    let error = model.problem("ful", &Budget::new()).unwrap_err();
    assert_eq!(error.to_string(), "no problem is named `ful`; did you mean `full`?");
    assert!(error.stop().is_none());
}

#[test]
fn exploding_secrets_and_observers_obey_the_budget() {
    let any = "_ ".repeat(40);
    for (secret, rule) in [
        (format!("matches (_* a {any})"), String::new()),
        ("contains a".to_owned(), format!("hide a when future ({any} a _*);")),
    ] {
        let text = format!(
            "P = a.P; secret S = {secret}; observer O {{ {rule} }} problem p {{ plant P; secret S; attacker O; }}"
        );
        let error = model(&text).problem("p", &Budget::new().with_max_states(1000)).unwrap_err();
        assert!(error.stop().is_some());
    }
}

#[test]
fn a_named_state_is_told_from_its_twin_and_outlasts_its_delay() {
    let model = model(
        "P = ((x.Pub + y.Sec + z.Brief) | c.0) \\ {c}; Pub = t.a.0; Sec = t.a.0; Brief = t^2.Pub;
         secret S = in Sec, Brief; observer O {} problem p { plant P; secret S; attacker O; }",
    );
    let problem = model.problem("p", &Budget::new()).unwrap();
    let mut plant = problem.plant();
    plant.explore(&Budget::new()).unwrap();
    let secret = plant.states_named(problem.secrets()[0].states().unwrap());
    let is_secret = |word: &str| {
        let word = crate::symbols(&model, &word.split(' ').collect::<Vec<_>>());
        plant.nfa().after(&word).iter().all(|state| secret.contains(state))
    };
    assert_eq!(["y", "y t t", "z", "z t"].map(is_secret), [true; 4]);
    assert_eq!(["x", "x t", "y t a", "z t t"].map(is_secret), [false; 4]);
}

#[test]
fn a_plant_can_track_names_that_no_secret_has() {
    let model = model("P = x.Pub + y.Sec; Pub = a.0; Sec = a.0; problem p { plant P; snni y; }");
    let names = ["Sec".to_owned()];
    let mut plant = model.problem("p", &Budget::new()).unwrap().plant_tracking(&names);
    plant.explore(&Budget::new()).unwrap();
    let secret = plant.states_named(&names);
    let is_secret = |action| {
        plant.nfa().after(&crate::symbols(&model, &[action])).iter().any(|it| secret.contains(it))
    };
    assert_eq!(["x", "y"].map(is_secret), [false, true]);
}
