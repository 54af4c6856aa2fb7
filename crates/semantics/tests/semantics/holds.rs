//! Formulae that are checked on states.

use timeveil_automata::{Alphabet, Budget};
use timeveil_semantics::{compile_formula, formula_warnings};

/// Whether `P` satisfies `formula`, which must also hold or fail alike once printed and read back.
fn holds(model: &str, formula: &str) -> bool {
    let mut plant = crate::plant(model);
    let alphabet = plant.alphabet().clone();
    let read =
        |text: &str| compile_formula("f", text, &alphabet).unwrap_or_else(|it| panic!("{it}"));
    let formula = read(formula);
    let again = read(&formula.display(&alphabet).to_string());
    let verdicts = [formula, again].map(|it| it.holds_of(&mut plant, &Budget::new()).unwrap());
    assert_eq!(verdicts[0], verdicts[1]);
    verdicts[0]
}

#[test]
fn delays_are_chains_of_ticks() {
    let model = "P = t^3.a.0;";
    for formula in ["<3><a>tt", "<1,3><a>tt", "[0,2][a]ff", "[3,9]<a>tt", "<0>tt", "<-><t><1><a>tt"]
    {
        assert!(holds(model, formula), "{formula}");
    }
    for formula in ["<2><a>tt", "<0,2><a>tt", "[2,3][a]ff", "[0]ff", "<\"t\">tt"] {
        assert!(!holds(model, formula), "{formula}");
    }
    let urgent = "option urgent_tau; P = tau.t.tau.t.a.0;";
    assert!(holds(urgent, "<<2>><a>tt and [1]ff"));
}

#[test]
fn quoted_labels_are_ordinary_events() {
    let model = r#"P = "tau".tau."t"."a\"\\ b"."or".'"Up".0;"#;
    assert!(holds(
        model,
        r#"[tau]ff and <"tau">(["tau"]ff and <tau><"t"><"a\"\\ b"><or><"'Up">tt)"#
    ));
    assert!(holds(model, "[absent]ff"));
}

#[test]
fn fixpoints_are_least_or_greatest() {
    assert!(holds("P = a.P;", "X max= <a>Y; Y max= <a>X; X"));
    assert!(!holds("P = a.P;", "X min= <a>Y; Y min= <a>X; X"));
}

#[test]
fn long_chains_are_fine() {
    let chain: String = (0..100_000).map(|at| format!("X{at} max= <a>X{};", at + 1)).collect();
    let mut plant = crate::plant("P = a.P;");
    let text = format!("{chain} X100000 max= [\"{}\"]ff; X0", "\\\"".repeat(100_000));
    let formula = compile_formula("f", &text, plant.alphabet()).unwrap();
    assert!(formula.holds_of(&mut plant, &Budget::new()).unwrap());
}

#[test]
fn mistakes_are_named() {
    let alphabet: Alphabet = ["send"].into_iter().collect();
    for (text, cause) in [
        ("<1,4000000000>tt", "f:1:1: the delays of a formula may add up to 1000000 ticks"),
        ("X min= Y; Y max= X; X", "`X` (min) and `Y` (max) depend on each other"),
        ("<send>Z", "no variable is named `Z`"),
    ] {
        let errors = compile_formula("f", text, &alphabet).unwrap_err().to_string();
        assert!(errors.contains(cause), "{errors}");
    }
    let warnings = formula_warnings("f", "<sned, tau, send><2>[sned]ff", &alphabet);
    assert_eq!(
        warnings.iter().map(|it| it.message()).collect::<Vec<_>>(),
        [
            "the system has no action `sned`; did you mean `send`?",
            "the system has no time, so no tick ever passes"
        ]
    );
}
